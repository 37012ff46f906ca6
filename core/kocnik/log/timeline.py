"""A log in words, one line for each entry."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, assert_never

from kocnik.base.errors import field_words
from kocnik.base.texts import Language, has_text, number, text
from kocnik.log import acts
from kocnik.log.dispensations import is_from_the_office
from kocnik.log.entries import Entry, Log
from kocnik.log.hindsight import passed_over
from kocnik.log.history import history_of
from kocnik.log.lineup import Lineup
from kocnik.log.obligations import cause_named
from kocnik.log.reasons import cause_words
from kocnik.log.replay import Replay, play
from kocnik.procedure.describe import defect_name, describe_seen
from kocnik.records.run import Part, standing
from kocnik.trains.train import Changeover, Vehicle
from kocnik.trains.vehicle_number import painted

MOST_NAMED = 4
_UNITS = {"t": "t", "m": "m", "kmh": "km/h", "percent": "%"}


@dataclass(frozen=True)
class EntryLine:
    """`note` says why the entry counts for less than it seems to."""

    entry: Entry
    words: str
    note: str = ""
    tone: Literal["plain", "test", "alarm"] = "plain"
    void: bool = False
    can_be_taken_back: bool = False


def timeline(log: Log, language: Language) -> list[EntryLine]:
    """Oldest first."""
    history, replay = history_of(log), Replay()
    skipped = passed_over(history)
    replay.look_ahead(history.entries, skipped)
    tests = [at for at, each in enumerate(history.entries) if isinstance(each.act, acts.Tested)]
    lines, said = [], dict[str, str]()
    for place, entry in enumerate(history.entries):
        said[entry.id] = _Teller(replay, language).words(entry, said)
        play(replay, history, place, skipped)
        taken_back = entry.id in history.taken_back
        if entry.id in skipped and not taken_back:
            continue
        why = "taken-back" if taken_back else replay.testing.set_aside.get(entry.id)
        why = "too-late" if entry.id in history.too_late else why
        why = "not-the-office" if entry.needs_the_office and not is_from_the_office(entry) else why
        is_mistake = isinstance(entry.act, acts.Edit) and entry.act.mistake
        note = why or ("mistake" if is_mistake and replay.testing.last_test else None)
        notes = filter(None, [note, entry.unverified and "unverified"])
        since_last_test = not tests or place > tests[-1]
        is_own = isinstance(entry.act, acts.CAN_BE_TAKEN_BACK) and not entry.record
        # Vehicles cannot run in two workings at once.
        is_own &= not (isinstance(entry.act, acts.Closed) and entry.act.into)
        lines.append(
            EntryLine(
                entry,
                said[entry.id],
                " ".join(text(f"timeline.note.{each}", language) for each in notes),
                _tone(entry.act),
                void=why is not None,
                can_be_taken_back=is_own and since_last_test and not taken_back,
            )
        )
    return lines


def _tone(act: acts.Act) -> Literal["plain", "test", "alarm"]:
    if isinstance(act, acts.Tested):
        return "test" if act.outcome == "passed" else "alarm"
    if isinstance(act, acts.PartGiven) and act.found_something:
        return "alarm"
    return "alarm" if isinstance(act, acts.Doubted | acts.Unreadable | acts.Defective) else "plain"


def _value(key: str, value: object, language: Language) -> str:
    if isinstance(value, bool):
        return text("timeline.yes" if value else "timeline.no", language)
    if isinstance(value, Decimal | int):
        return f"{number(value, language)} {_UNITS.get(key.rpartition('_')[2], '')}".strip()
    if isinstance(value, Changeover) and value.lever:
        return text(f"procedure.lever.{value.lever}", language)
    if isinstance(value, dict):
        pairs = (f"{mark} {number(tonnes, language)} t" for mark, tonnes in value.items())
        return ", ".join(pairs) or "–"
    if key == "sections" and isinstance(value, tuple):
        return ", ".join(f"{number(each.gradient_permille, language)} ‰" for each in value) or "–"
    if key == "defects" and isinstance(value, tuple):
        return ", ".join(text(f"ui.defect.{each}", language) for each in value) or "–"
    if isinstance(value, str):
        topics = (f"common.{key}.{value}", f"consist.{key}.{value}")
        known = key in ("brake", "kind", "place", "role") and next(filter(has_text, topics), "")
        return text(known, language) if known else painted(value) or "–"
    return "…" if value else "–"


def difference(key: str, before: object, after: object, language: Language) -> str:
    was, now, name = (
        _value(key, before, language),
        _value(key, after, language),
        field_words(key, language),
    )
    if was == now or "…" in (was, now):
        return text("timeline.other", language, field=name)
    return text("timeline.was", language, field=name, now=now, was=was)


class _Teller:
    """Tells of an entry from how the train stood before it."""

    def __init__(self, replay: Replay, language: Language) -> None:
        self._lineup: Lineup = replay.lineup
        self._language = language

    def _say(self, key: str, /, **values: object) -> str:
        return text(f"timeline.{key}", self._language, **values)

    def _name(self, vehicle: Vehicle) -> str:
        kind = text(f"common.vehicle.{vehicle.type}", self._language)
        return painted(vehicle.number) or vehicle.series or kind.lower()

    def _listed(self, names: list[str]) -> str:
        more = len(names) - MOST_NAMED
        shown = ", ".join(names[:MOST_NAMED]) or "–"
        return self._say("and-more", shown=shown, count=more) if more > 0 else shown

    def _vehicles(self, ids: Iterable[str]) -> str:
        lineup = self._lineup
        return self._listed(
            [
                f"{lineup.order.index(name) + 1}. ({self._name(lineup.vehicles[name])})"
                for name in lineup.standing(ids)
            ]
        )

    def _having(self, defects: tuple[str, ...]) -> Iterator[str]:
        for name in self._lineup.order:
            if any(each.id in defects for each in self._lineup.vehicles[name].open_defects):
                yield name

    def _behind(self, name: str | None) -> str:
        return self._say("behind", vehicle=self._vehicles([name])) if name else self._say("at-head")

    def _changes(self, act: acts.Changed) -> str:
        lineup = self._lineup
        before = lineup.vehicles.get(lineup.named(act.vehicle)) if act.vehicle else lineup.head
        parts = [
            difference(key, getattr(before, key, None), value, self._language)
            for key, value in act.fields.items()
        ]
        where = self._say("vehicle", vehicle=self._vehicles([act.vehicle])) if act.vehicle else ""
        return f"{where} {'; '.join(parts)}".strip()

    def _test(self, act: acts.Started | acts.Tested) -> str:
        return text(
            f"common.procedure.{act.procedure}", self._language, tests=" + ".join(act.tests)
        )

    def _found_in(self, part: Part) -> Iterator[str]:
        """A test that never takes the part in must still not hide what he found."""
        train = self._lineup.train
        for seen in standing(part.observations):
            if seen.defect or seen.amendment or seen.kind == "failed":
                yield describe_seen(seen, train, self._language)
            # His positions are then no longer the list's.
            train = train.changed(vehicles=()) if seen.amendment else train

    def words(self, entry: Entry, said: dict[str, str]) -> str:  # noqa: C901
        language, say = self._language, self._say
        match act := entry.act:
            case acts.Formed():
                key = "split-off" if act.split_off else "met" if act.under_way else "formed"
                return say(key, count=len(act.train.vehicles))
            case acts.Added():
                names = self._listed(list(map(self._name, act.vehicles)))
                key = "joined" if act.joined else "added"
                return say(key, vehicles=names, place=self._behind(act.behind))
            case acts.Removed():
                return say(
                    "split" if act.split else "removed", vehicles=self._vehicles(act.vehicles)
                )
            case acts.Moved():
                place = self._behind(act.behind)
                return say("moved", vehicle=self._vehicles([act.vehicle]), place=place)
            case acts.Changed():
                return self._changes(act)
            case acts.Placed():
                track = act.track and say("track", track=act.track)
                departs = say("departs", at=act.departs_at) if act.departs_at else ""
                return say(
                    "placed", place=", ".join(filter(None, [act.station, track, departs])) or "–"
                )
            case acts.StationRenamed():
                return say("station-renamed", old=act.old, new=act.new)
            case acts.Reported():
                cause = cause_words(cause_named(act.event).id, language)
                return f"{cause}: {self._vehicles(act.vehicles)}" if act.vehicles else cause
            case acts.Started():
                return say("started", test=self._test(act))
            case acts.PartGiven():
                return "; ".join([say("part-given"), *self._found_in(act.part)])
            case acts.Tested():
                outcome = text(f"common.outcome.{act.outcome}", language).lower()
                by_plant = act.means != "train-locomotive"
                means = text(f"common.means.{act.means}", language).lower() if by_plant else ""
                return f"{self._test(act)}: {', '.join(filter(None, [outcome, means]))}"
            case acts.EarlierTest():
                return say("earlier-test", at=act.made_at, station=act.station).strip()
            case acts.TakenOver():
                return say("taken-over", operator=act.operator, at=act.tested_at)
            case acts.Dispensed():
                key = f"dispensation.finding.{act.finding}"
                finding = text(key, language) if has_text(key) else act.finding
                return say("dispensed", finding=finding, reason=act.reason, by=act.authority)
            case acts.Withdrawn():
                what = self._listed([said[name] for name in act.entries if name in said])
                return say("withdrawn", what=what)
            case acts.Reached():
                return say("reached", station=act.station)
            case acts.Continued():
                return say("continued", count=len(act.train.vehicles))
            case acts.Looked():
                return say("looked", vehicles=self._vehicles(act.vehicles))
            case acts.Defective():
                defect = defect_name(act.fault.defect, language)
                return say("defective", vehicle=painted(act.number), defect=defect)
            case acts.Repaired():
                key = "found-working" if entry.record else "repaired"
                return say(key, vehicles=self._vehicles(self._having(act.defects)))
            case acts.Redated():
                return say("redated", count=len(act.entries), at=act.made_at)
            case acts.Doubted():
                return say(act.why if act.why == "doubted" else f"void.{act.why}")
            case acts.Closed():
                return say(f"closed.{act.why}")
            case acts.TakenBack():
                what = self._listed([said[name] for name in act.entries if name in said])
                return say("taken-back", what=what) + (f" ({act.why})" if act.why else "")
            case acts.Copied():
                return say("copied", count=len(act.train.vehicles))
            case (
                acts.Reversed()
                | acts.Corrected()
                | acts.Entered()
                | acts.Arrived()
                | acts.RunningCheck()
                | acts.Departed()
                | acts.Confirmed()
                | acts.Compared()
                | acts.Unreadable()
            ):
                return say(act.do)
            case _:
                assert_never(act)
