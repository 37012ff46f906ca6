"""A train's day written as a file, read into the same log that a tablet keeps."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Annotated, Any, Literal, assert_never

from pydantic import AwareDatetime, BeforeValidator, Field, StrictBool, ValidationError

from kocnik.base.errors import InputError, Problem
from kocnik.base.model import Figure, Model, Name
from kocnik.log import acts
from kocnik.log.edits import added_at, changed_values, exchanging, moved_to
from kocnik.log.entries import OFFICE, YEARS, Author, Entry, Log, make_entry
from kocnik.log.log_rules import log_rules_of
from kocnik.log.next_working import id_after, loading, next_working
from kocnik.log.obligations import SUPPLEMENTARY, vehicles_of
from kocnik.log.replay import Replay
from kocnik.log.status import Status, status_of_replay
from kocnik.log.take_over import taking_over
from kocnik.log.waiving import dispensing
from kocnik.procedure.due import events
from kocnik.procedure.planning import procedure_for
from kocnik.records.record import FullTest, Outcome
from kocnik.records.run import Means, ProcedureId, TesterException, TestLetter, WorkerRole
from kocnik.rulebooks.rulebook import Rulebook, load_rulebook
from kocnik.trains.identity import is_another
from kocnik.trains.route import same_station, stations_ahead
from kocnik.trains.train import MAX_VEHICLES, Train, Vehicle
from kocnik.trains.trainfile import problems_of, read_document, refuse_silent_mistakes, train_of

MAX_BYTES = 2_000_000
MAX_ENTRIES = 5_000
TRAIN_ID = "story"
# As in a train file, 3.0 and "3" are whole numbers, but `true` is not 1.
_NO_BOOL = BeforeValidator(lambda value: str(value).lower() if isinstance(value, bool) else value)
_Position = Annotated[int, Field(ge=1, le=MAX_VEHICLES + 1), _NO_BOOL]


class _Line(Model):
    do: str
    at: str
    worker: Name = ""
    note: str = ""


class _Event(_Line):
    event: Name
    vehicles: tuple[_Position, ...] = ()


class _Edit(_Line):
    mistake: StrictBool = False


class _Add(_Edit):
    position: _Position
    vehicles: list[Any] = Field(min_length=1, max_length=MAX_VEHICLES)
    tested_at: str | None = None


class _Remove(_Edit):
    positions: tuple[_Position, ...] = Field(min_length=1)


class _Move(_Edit):
    position: _Position
    to: _Position


class _Set(_Edit):
    position: _Position | None = None
    values: dict[str, Any]


class _Test(_Line):
    tests: tuple[TestLetter, ...] = ()
    outcome: Outcome = "passed"
    means: Means = "train-locomotive"
    by: WorkerRole = "inspector"
    exception: TesterException | None = None
    procedure: ProcedureId | None = None
    yard_only: StrictBool = False
    vehicles: tuple[_Position, ...] | None = None


class _Reverse(_Edit):
    pass


class _RunningCheck(_Line):
    unstaffed_station: StrictBool = False


class _Depart(_Line):
    pass


class _Look(_Line):
    positions: tuple[_Position, ...] = Field(min_length=1)


class _Confirm(_Line):
    pass


class _Reach(_Line):
    station: Name = Field(min_length=1)


class _Arrive(_Line):
    pass


class _Next(_Line):
    values: dict[str, Any] = Field(default_factory=dict)
    reverse: StrictBool = False
    loads: Literal["same"] | list[Annotated[Figure, Field(ge=0, le=600), _NO_BOOL]] | None = None


class _TakeOver(_Line):
    operator: Name = Field(alias="from")
    tested_at: str


class _Dispense(_Line):
    finding: Name
    reason: str = Field(max_length=300)
    authority: Name


class _Withdraw(_Line):
    finding: Name


class _Time(Model):
    at: AwareDatetime


_InOneLog = (
    _Event
    | _Add
    | _Remove
    | _Move
    | _Set
    | _Reverse
    | _Test
    | _RunningCheck
    | _Depart
    | _Look
    | _Confirm
    | _Reach
    | _Arrive
    | _TakeOver
    | _Dispense
    | _Withdraw
)
_AnyLine = _InOneLog | _Next
_LINES: dict[str, type[_AnyLine]] = {
    "event": _Event,
    "add": _Add,
    "remove": _Remove,
    "move": _Move,
    "set": _Set,
    "reverse": _Reverse,
    "test": _Test,
    "running-check": _RunningCheck,
    "depart": _Depart,
    "look": _Look,
    "reach": _Reach,
    "arrive": _Arrive,
    "next": _Next,
    "confirm": _Confirm,
    "take-over": _TakeOver,
    "dispense": _Dispense,
    "withdraw": _Withdraw,
}


@dataclass(frozen=True)
class Story:
    """`entries` are in the story's order, the train's forming first. Each working has a log."""

    entries: Sequence[Entry]
    now: datetime | None
    # By vehicle id, or None for the train's own keys: where the file last wrote of it.
    written_at: Mapping[str | None, str]

    def placed(self, problems: Iterable[Problem], ids: Sequence[str]) -> InputError:
        """The calculation's problems, named by the place in the file that can mend them."""
        return InputError(
            *(
                _at(replace(each, vehicle=None), self.written_at[name])
                for each in problems
                for name in [ids[each.vehicle - 1] if each.vehicle else None]
            )
        )

    def log(self, until: datetime | None = None) -> Log:
        """That of the working at `until`, without what happened after it."""
        return self.logs(until)[-1]

    def logs(self, until: datetime | None = None) -> list[Log]:
        formed, *rest = self.entries
        workings = {formed.train_id: [formed]}
        for entry in (each for each in rest if not until or each.at <= until):
            workings.setdefault(entry.train_id, []).append(entry)
        return [Log(train_id, entries) for train_id, entries in workings.items()]


def read_time(written: object, key: str) -> datetime:
    """A time with its offset, as in 2027-01-11T06:00:00+01:00."""
    if isinstance(written, str) and ":" in written:
        try:
            at = _Time.model_validate({"at": written.strip()}).at
            if at.year in YEARS:
                return at
        except ValidationError:
            pass
    raise InputError(Problem("story.bad-time", {"value": str(written)[:40]}, field_name=key))


def read_story(data: bytes | str, rulebook: Rulebook | None = None) -> Story:
    """What a train takes into its next working is judged by `rulebook`, or by the default one."""
    document = read_document(data, MAX_BYTES, "story.not-a-story")
    if unknown := sorted(document.keys() - {"train", "log", "now", "note"}):
        is_train = "train" not in document and "kind" in document
        key = "story.only-a-train" if is_train else "story.unknown-key"
        raise InputError(Problem(key, field_name=None if is_train else unknown[0][:40]))
    lines = document.get("log") or []
    if not isinstance(lines, list):
        raise InputError(Problem("input.not-list", {"value": str(lines)[:40]}, field_name="log"))
    if len(lines) > MAX_ENTRIES:
        raise InputError.of("story.too-many-entries", count=len(lines), limit=MAX_ENTRIES)
    if "train" not in document:
        raise InputError(Problem("input.missing", field_name="train"))
    try:
        teller = _Teller(train_of(document["train"]), rulebook or load_rulebook())
    except InputError as error:
        raise _placed(error, "train") from None
    for number, line in enumerate(lines, 1):
        try:
            teller.tell(line, f"log[{number}]")
        except ValidationError as error:
            raise _placed(InputError(*problems_of(error)), f"log[{number}]") from None
        except InputError as error:
            raise _placed(error, f"log[{number}]") from None
    now = document.get("now")
    return Story(
        teller.finished(), None if now is None else read_time(now, "now"), teller.written_at
    )


def story_of_train(train: Train, at: datetime) -> Story:
    """A train of which nothing is known but that it was formed."""
    formed = make_entry(TRAIN_ID, acts.Formed(train=train), at, Author(""), [])
    return Story([formed], at, {None: "train"})


def _at(problem: Problem, where: str) -> Problem:
    vehicle = f"vehicles[{problem.vehicle}]" if problem.vehicle else None
    path = ".".join(filter(None, [where, vehicle, problem.field_name]))
    return replace(problem, vehicle=None, field_name=path)


def _placed(error: InputError, where: str) -> InputError:
    return InputError(*(_at(problem, where) for problem in error.problems))


class _Teller:
    """Positions count in the train as it then stands, so the story is replayed as it is read."""

    def __init__(self, train: Train, rulebook: Rulebook) -> None:
        self._train, self._rulebook = train, rulebook
        self._train_id, self._replay = TRAIN_ID, Replay(log_rules_of(rulebook))
        self._of_earlier_workings: list[Entry] = []
        self.written_at: dict[str | None, str] = {None: "train"}

    def finished(self) -> list[Entry]:
        self._form(datetime.fromisoformat(f"{YEARS[1]}-01-01T00:00Z"))
        return [*self._of_earlier_workings, *self._replay.entries]

    def _form(self, at: datetime) -> None:
        if not self._replay.entries:
            self._append(acts.Formed(train=self._train), at, "", "train")

    def _append(self, act: acts.Act, at: datetime, worker: str, where: str) -> None:
        parents = [entry.id for entry in self._replay.entries[-1:]]
        author = Author(worker, OFFICE if isinstance(act, acts.Dispensed) else "")
        entry = make_entry(self._train_id, act, at, author, parents)
        self._replay.apply(entry)
        if isinstance(act, acts.Changed):
            self.written_at[act.vehicle] = f"{where}.values"
        elif isinstance(act, acts.Formed | acts.Added):
            for index in range(len((act.train if isinstance(act, acts.Formed) else act).vehicles)):
                self.written_at[entry.vehicle_id(index)] = f"{where}.vehicles[{index + 1}]"

    def tell(self, written: object, where: str) -> None:
        if not isinstance(written, dict):
            raise InputError.of("input.not-object", value=str(written)[:40])
        refuse_silent_mistakes(written)
        given = {key: value for key, value in written.items() if value is not None}
        model = next((model for do, model in _LINES.items() if do == given.get("do")), None)
        if model is None:
            key = "input.not-one-of" if "do" in given else "input.missing"
            raise InputError(Problem(key, {"allowed": ", ".join(_LINES)}, field_name="do"))
        known = [field.alias or name for name, field in model.model_fields.items()]
        if unknown := sorted(given.keys() - known):
            values = {"do": given["do"], "known": ", ".join(known)}
            raise InputError(Problem("story.unknown-line-key", values, field_name=unknown[0][:40]))
        if "at" not in given:
            raise InputError(Problem("input.missing", field_name="at"))
        at = read_time(given["at"], "at")
        line = model.model_validate(given)
        self._form(at)
        if at < (before := self._replay.entries[-1].at):
            raise InputError(Problem("story.out-of-order", {"before": before}, field_name="at"))
        if isinstance(line, _Set) and self._is_new_number(line):
            line = _Next(
                do="next", at=line.at, worker=line.worker, values=line.values, loads="same"
            )
        if isinstance(line, _Next):
            self._next(line, at, where)
            return
        for act in self._acts(line):
            if isinstance(line, _Edit):
                act = act.model_copy(update={"mistake": line.mistake})
            self._append(act, at, line.worker, where)
            if isinstance(line, _Set) and isinstance(act, acts.Added):
                self.written_at[self._replay.entries[-1].vehicle_id(0)] = f"{where}.values"

    def _is_new_number(self, line: _Set) -> bool:
        """After a departure, that is a next working whose loads are the same."""
        number = self._replay.lineup.head.number
        is_new = not line.position and line.values.get("number", number) != number
        return bool(number) and is_new and self._replay.working.has_left and not line.mistake

    def _status(self, at: datetime) -> Status:
        return status_of_replay(self._replay, self._train_id, self._rulebook, at)

    def _next(self, line: _Next, at: datetime, where: str) -> None:
        earlier, now = Log(self._train_id, self._replay.entries), self._status(at)
        self._train_id, self._replay = id_after(self._train_id), Replay(self._replay.rules)
        *own, closed = next_working(
            earlier,
            now,
            Log(self._train_id),
            at,
            Author(line.worker),
            same_loads=line.loads == "same",
            reverse=line.reverse,
        )
        self._of_earlier_workings += [*earlier, closed]
        for entry in own:
            self._replay.apply(entry)
            if isinstance(entry.act, acts.Continued):
                for index, name in enumerate(now.ids):
                    self.written_at[entry.vehicle_id(index)] = self.written_at[name]
        for act in self._set(_Set(do="set", at=line.at, values=line.values)):
            self._append(act, at, line.worker, where)
        try:
            loads = loading(self._status(at), line.loads) if isinstance(line.loads, list) else []
        except InputError as error:
            raise _placed(error, "loads") from None
        for act in loads:
            self._append(act, at, line.worker, where)

    def _reach(self, line: _Reach) -> acts.Reached:
        ahead = stations_ahead(self._replay.lineup.head.sections)
        if ahead and not any(same_station(each, line.station) for each in ahead):
            values = {"station": line.station, "known": ", ".join(ahead)}
            raise InputError(Problem("story.no-such-station", values, field_name="station"))
        return acts.Reached(station=line.station)

    def _names(self, positions: Iterable[int], key: str) -> tuple[str, ...]:
        order = self._replay.lineup.order
        if beyond := [position for position in positions if position > len(order)]:
            values = {"position": beyond[0], "count": len(order)}
            raise InputError(Problem("story.no-such-vehicle", values, field_name=key))
        return tuple(dict.fromkeys(order[position - 1] for position in positions))

    def _acts(self, line: _InOneLog) -> Sequence[acts.Act]:
        match line:
            case _Event() if line.event not in events():
                values = {"event": line.event, "known": ", ".join(sorted(events()))}
                raise InputError(Problem("due.unknown-event", values, field_name="event"))
            case _Event():
                names = self._names(line.vehicles, "vehicles")
                return [acts.Reported(event=line.event, vehicles=names)]
            case _Add():
                return [self._add(line)]
            case _Remove():
                return [acts.Removed(vehicles=self._names(line.positions, "positions"))]
            case _Move():
                [name], _ = self._names([line.position], "position"), self._names([line.to], "to")
                return [moved_to(self._replay.lineup.order, name, line.to)]
            case _Set():
                return self._set(line)
            case _Test():
                return [self._test(line)]
            case _Reverse():
                return [acts.Reversed()]
            case _RunningCheck():
                return [acts.RunningCheck(unstaffed_station=line.unstaffed_station)]
            case _Depart():
                return [acts.Departed()]
            case _Look():
                return [acts.Looked(vehicles=self._names(line.positions, "positions"))]
            case _Reach():
                return [self._reach(line)]
            case _Arrive():
                return [acts.Arrived()]
            case _TakeOver():
                tested_at, at = read_time(line.tested_at, "tested_at"), read_time(line.at, "at")
                return [taking_over(self._replay.lineup.train, line.operator, tested_at, at)]
            case _Dispense():
                lineup, why = self._replay.lineup, (line.finding, line.reason, line.authority)
                return [dispensing(lineup.train, lineup.order, self._rulebook, *why)]
            case _Withdraw():
                return [self._replay.dispensations.withdrawing(line.finding)]
            case _Confirm():
                return [acts.Confirmed()]
            case _:
                assert_never(line)

    def _add(self, line: _Add) -> acts.Added:
        order = self._replay.lineup.order
        if line.position > len(order) + 1:
            self._names([line.position], "position")
        if len(order) + len(line.vehicles) > MAX_VEHICLES:
            values = {"limit": MAX_VEHICLES}
            raise InputError(Problem("procedure.too-many-vehicles", values, field_name="vehicles"))
        vehicles = train_of({"kind": "freight", "vehicles": line.vehicles}).vehicles
        added = added_at(order, line.position, vehicles)
        if line.tested_at is None:
            return added
        made_at = read_time(line.tested_at, "tested_at")
        if made_at > read_time(line.at, "at"):
            raise InputError(Problem("start.future-time", field_name="tested_at"))
        return added.changed(joined=acts.Carried(full_test=FullTest(at=made_at)))

    def _set(self, line: _Set) -> Sequence[acts.Act]:
        lineup, values = self._replay.lineup, dict(line.values)
        [name] = self._names([line.position], "position") if line.position else [None]
        if "vehicles" in values and not name:
            raise InputError(Problem("story.vehicles-set", field_name="values.vehicles"))
        before: Vehicle | Train = lineup.vehicles[name] if name else lineup.head
        written = before.model_dump(mode="json", exclude_defaults=True)
        if isinstance(before, Vehicle):
            written["unknown"] = [key for key in before.unknown if key not in values]
        if isinstance(device := values.get("load_device"), dict) and "kind" not in device:
            values["load_device"] = written.get("load_device", {}) | device
        try:
            if name:
                [after] = train_of({"kind": "freight", "vehicles": [written | values]}).vehicles
                if not line.mistake and is_another(lineup.vehicles[name], after):
                    return exchanging(name, after)
                changed = changed_values(before, after)
            else:
                changed = changed_values(before, train_of(written | values))
        except InputError as error:
            raise _placed(
                InputError(*(replace(p, vehicle=None) for p in error.problems)), "values"
            ) from None
        return [acts.Changed(vehicle=name, values=changed)] if changed else []

    def _test(self, line: _Test) -> acts.Tested:
        lineup = self._replay.lineup
        self_testing = self._rulebook.self_testing_series if line.by == "driver" else ()
        procedure = line.procedure or procedure_for(lineup.train, line.tests, self_testing)
        if not line.tests and procedure.startswith(("full", "shortened")):
            raise InputError(Problem("input.missing", field_name="tests"))
        checked = list(self._names(line.vehicles or (), "vehicles"))
        for obligation, _ in self._replay.testing.owed.items() if line.tests else ():
            is_meant = obligation.test in line.tests and (
                obligation.test != "B" or not line.vehicles
            )
            if is_meant or obligation.event in SUPPLEMENTARY:
                checked += vehicles_of(obligation, lineup) or ()
        return acts.Tested(
            **line.model_dump(include={"outcome", "means", "by", "exception", "yard_only"}),
            procedure=procedure,
            tests=tuple(sorted({*line.tests})),
            checked=tuple(dict.fromkeys(checked)),
            pin_checked=True,
            edition=self._replay.rules.edition,
        )
