"""A train's day, told entry by entry on one or more devices."""

import json
from datetime import UTC, datetime, timedelta

from kocnik.log import acts
from kocnik.log.entries import Author, Log
from kocnik.log.status import status
from kocnik.log.story import read_story
from kocnik.rulebooks.rulebook import load_rulebook

DAWN = datetime(2027, 1, 11, 5, tzinfo=UTC)


def hours(count):
    return DAWN + timedelta(hours=count)


def as_json(model):
    return model.model_dump(mode="json", exclude_defaults=True)


def story_file(train, *lines, now=None):
    """A line is `(hour, do, keys)`; the keys may be left out."""
    log = [
        {"at": hours(hour).isoformat(), "do": do, **(keys[0] if keys else {})}
        for hour, do, *keys in lines
    ]
    at = hours(lines[-1][0] + 0.1 if now is None else now).isoformat()
    return json.dumps({"train": as_json(train), "log": log, "now": at}, default=as_json).encode()


def told(train, *lines, now=None):
    story = read_story(story_file(train, *lines, now=now))
    return status(story.log(), load_rulebook(), story.now)


class Device:
    """One copy of a log. Each act takes a minute by its own clock."""

    def __init__(self, name="tablet", log=None, at=DAWN):
        self.author, self.at = Author(f"Demo {name}", name), at
        self.log = Log("train") if log is None else log

    @classmethod
    def forming(cls, train, name="tablet"):
        return cls(name).do(acts.Formed(train=train, station="Demo Ranžirni"))

    def copy(self, name):
        return Device(name, self.log, self.at)

    def do(self, *done, record=None):
        self.at += timedelta(minutes=1)
        self.last = self.log.next_entries(done, self.at, self.author, record)
        self.log = self.log.merged(self.last)
        return self

    def test(self, letters="A", record=None, **keys):
        procedure = "full" if letters == "A" else "shortened"
        now = self.status
        checked = () if letters == "A" else [now.ids[at - 1] for at in now.check]
        keys = {"procedure": procedure, "tests": tuple(letters), "checked": checked} | keys
        return self.do(acts.Tested(**keys), record=record)

    def hear(self, *others):
        for other in others:
            self.log = self.log.merged(other.log)
        return self

    def vehicle(self, position):
        return self.status.ids[position - 1]

    @property
    def status(self):
        return status(self.log, load_rulebook(), self.at)

    @property
    def rules(self):
        return [reason.rule for reason in self.status.reasons]


def slowed_on_a_section(device):
    """As a remedy does it: the last section from 100 to 95 km/h."""
    *others, last = device.status.train.sections
    sections = [as_json(each) for each in (*others, last.changed(speed_kmh=95))]
    return device.do(acts.Changed(values={"sections": sections}, slowed=True))
