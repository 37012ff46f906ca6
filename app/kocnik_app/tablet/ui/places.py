"""Where a screen may send its user outside its own feature: `shell.open(places.Train(train_id))`.

A place is a name with its arguments. Only app.py knows which screen stands there.
"""

from dataclasses import dataclass

from kocnik.records.run import ProcedureId
from kocnik.trains import train
from kocnik_app.tablet.services.brake_tests import signing
from kocnik_app.tablet.services.brake_tests.walker import Walker


class NewTrain:
    pass


class TestWithoutConsist:
    pass


@dataclass(frozen=True)
class Train:
    train_id: str


@dataclass(frozen=True)
class TrainDetails:
    train_id: str


@dataclass(frozen=True)
class Verdict:
    train_id: str
    walker: Walker | None = None


@dataclass(frozen=True)
class WhatHappened:
    train_id: str
    # Goes straight on with a change that was reported and is not entered.
    resumes: bool = False


@dataclass(frozen=True)
class StartTest:
    train_id: str
    wanted: ProcedureId | None = None


@dataclass(frozen=True)
class EarlierTest:
    train_id: str


@dataclass(frozen=True)
class TestSteps:
    train_id: str


@dataclass(frozen=True)
class Sharing:
    train_id: str


@dataclass(frozen=True)
class Signing:
    """Once the record is sealed, it takes the place of the screen that came here."""

    signing: signing.Signing


@dataclass(frozen=True)
class Record:
    record_id: str


class Archive:
    pass


@dataclass(frozen=True)
class Timeline:
    train_id: str


@dataclass(frozen=True)
class Compare:
    train_id: str


@dataclass(frozen=True)
class HandOver:
    train_id: str


@dataclass(frozen=True)
class TakeOver:
    code: str


@dataclass(frozen=True)
class Import:
    """Into the train `train_id`, or into a new one."""

    train_id: str | None = None


@dataclass(frozen=True)
class Securing:
    train: train.Train


class YardTools:
    pass


class Settings:
    pass


Place = (
    NewTrain
    | TestWithoutConsist
    | Train
    | TrainDetails
    | Verdict
    | WhatHappened
    | StartTest
    | EarlierTest
    | TestSteps
    | Sharing
    | Signing
    | Record
    | Archive
    | Timeline
    | Compare
    | HandOver
    | TakeOver
    | Import
    | Securing
    | YardTools
    | Settings
)
