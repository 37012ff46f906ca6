"""The figures that a train lacks, asked one after another: on its screen, or on the walk."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple, Protocol

from pydantic import ValidationError

from kocnik.base.errors import InputError
from kocnik.braking.check import vehicle_problems, wanted_figures
from kocnik.braking.levers import Levers, wanted_levers, with_levers
from kocnik.log import acts
from kocnik.log.edits import changed_values
from kocnik.log.status import Status
from kocnik.procedure.asking import asked_at
from kocnik.records.run import Amendment
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains.consist_edits import replaced
from kocnik.trains.train import Train, UnknownKey, Vehicle
from kocnik.trains.trainfile import problems_of
from kocnik.trains.vehicle_edits import with_values
from kocnik_app.tablet.services.brake_tests.walker import Walker
from kocnik_app.tablet.services.consists import forming
from kocnik_app.tablet.services.workspace import Workspace

Value = Decimal | bool | str | None


class Question(NamedTuple):
    """`alike` are the positions that one answer can settle, its own among them."""

    position: int
    vehicle: Vehicle
    key: UnknownKey
    alike: tuple[int, ...] = ()

    @property
    def is_flag(self) -> bool:
        return Vehicle.model_fields[self.key].annotation is bool


class Asking(Protocol):
    @property
    def question(self) -> Question | None: ...

    async def answer(self, question: Question, value: Value, for_all: bool = False) -> None: ...


def _answered(
    train: Train, position: int, key: str, value: Value, rulebook: Rulebook, checked_later: bool
) -> Vehicle:
    """A load lever that nobody entered is put where it should stand, if a test will check it."""
    before = train.vehicles[position - 1]
    try:
        vehicle = with_values(before, {key: getattr(before.changed(**{key: value}), key)})
    except ValidationError as error:
        raise InputError(*problems_of(error)) from None
    if checked_later and all(lever is None for _, lever in vehicle.lever_settings):
        wanted = wanted_levers(replaced(train, position, vehicle), rulebook)[position - 1]
        vehicle = with_levers(vehicle, Levers(None, wanted.load_lever))
    own = vehicle_problems(vehicle, train, rulebook)
    if wrong := [each for each in own if each.field_name == key]:
        raise InputError(*wrong)
    return vehicle


def without_top_speed(status: Status) -> list[int]:
    findings = status.result.findings if status.result else ()
    return [at for each in findings if each.rule == "no-top-speed" for at in each.vehicles]


class OfTrain:
    """Loads come first. A top speed that is only warned of is asked for last, and once."""

    def __init__(self, workspace: Workspace, train_id: str) -> None:
        self._workspace, self._train_id = workspace, train_id
        self._passed: set[str] = set()
        self._asked: tuple[Status, Question | None] | None = None

    @property
    def _now(self) -> Status:
        return self._workspace.trains.status(self._train_id)

    @property
    def question(self) -> Question | None:
        now = self._now
        if self._asked is None or self._asked[0] is not now:
            self._asked = now, self._first(now)
        return self._asked[1]

    def _first(self, now: Status) -> Question | None:
        vehicles, wanted = now.train.vehicles, wanted_figures(now.train, self._workspace.rulebook)
        if loads := tuple(at for at, keys in wanted.items() if "load_t" in keys):
            return Question(loads[0], vehicles[loads[0] - 1], "load_t", loads)
        # What is painted is not guessed at from afar where a walk will ask for it.
        if wanted and "A" not in now.tests:
            at = min(wanted)
            return Question(at, vehicles[at - 1], wanted[at][0])
        lacking = [at for at in without_top_speed(now) if now.ids[at - 1] not in self._passed]
        if not lacking:
            return None
        first = vehicles[lacking[0] - 1]
        alike = tuple(at for at in lacking if vehicles[at - 1].type == first.type == "coach")
        return Question(lacking[0], first, "max_speed_kmh", alike)

    @property
    def wants_an_author(self) -> bool:
        return not self._now.untested

    async def answer(self, question: Question, value: Value, for_all: bool = False) -> None:
        now, rulebook = self._now, self._workspace.rulebook
        if question != self.question:
            raise InputError.of("missing.changed-meanwhile")
        positions: Sequence[int] = question.alike if for_all else (question.position,)
        if question.key == "max_speed_kmh":
            self._passed.update(now.ids[at - 1] for at in positions)
            self._asked = None
        edits = []
        for at in positions:
            vehicle = _answered(now.train, at, question.key, value, rulebook, now.untested)
            if values := changed_values(now.train.vehicles[at - 1], vehicle):
                # The key alone, so that what another device gives meanwhile stays given.
                values.pop("unknown", None)
                values |= vehicle.model_dump(mode="json", include={str(question.key)})
                edits.append(acts.Changed(vehicle=now.ids[at - 1], values=values))
        if edits:
            await forming.apply(self._workspace, forming.Change(self._train_id, edits))


class AtTheWagon:
    def __init__(self, walker: Walker) -> None:
        self._walker = walker

    @property
    def question(self) -> Question | None:
        walker, progress = self._walker, self._walker.progress
        task = walker.card.task if walker.card else None
        if not (task and task.vehicle and task.step.identifies and walker.can_be_amended):
            return None
        keys = asked_at(progress.consist, task.vehicle, progress.rulebook)
        vehicle = progress.consist.whole.vehicles[task.vehicle - 1]
        return Question(task.vehicle, vehicle, keys[0]) if keys else None

    async def answer(self, question: Question, value: Value, for_all: bool = False) -> None:
        if question != self.question:
            raise InputError.of("missing.changed-meanwhile")
        progress, at = self._walker.progress, question.position
        whole, rulebook = progress.consist.whole, progress.rulebook
        vehicle = _answered(whole, at, question.key, value, rulebook, checked_later=True)
        await self._walker.amend(Amendment(kind="figure", position=at, vehicle=vehicle))
