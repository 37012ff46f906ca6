"""The six things that must be known before a train may leave, each with its evidence."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple, assert_never

from kocnik.base.model import Model
from kocnik.base.texts import LANGUAGES, Language, text
from kocnik.braking.result import Result
from kocnik.log import acts
from kocnik.log.entries import Entry
from kocnik.log.freshness import Renewal
from kocnik.log.replay import Replay
from kocnik.records.answer import GROUNDS, Ground, Reason


class Standing(Model):
    """Where the ground does not hold, the evidence says what is missing."""

    holds: bool
    evidence: str
    evidence_en: str

    def words(self, language: Language) -> str:
        return self.evidence if language == "hr" else self.evidence_en


class _Known(NamedTuple):
    """A text under `status.evidence`, with the entry that it tells of."""

    key: str
    entry: Entry | None = None
    at: datetime | None = None
    values: dict[str, object] | None = None

    def words(self, language: Language) -> str:
        act = self.entry and self.entry.act
        what = ""
        if isinstance(act, acts.Tested):
            what = text(f"common.procedure.{act.procedure}", language, tests=" + ".join(act.tests))
        elif isinstance(act, acts.TakenOver):
            return text("status.by.taken-over", language, operator=act.operator, at=act.tested_at)
        elif act:
            what = text(f"status.by.{act.do}", language)
        at = self.at or (self.entry and self.entry.at)
        return text(f"status.evidence.{self.key}", language, what=what, at=at, **self.values or {})


def _known(
    ground: Ground, replay: Replay, result: Result | None, renewal: Renewal | None, running: bool
) -> _Known | None:
    """None where the log can name nothing. mypy refuses a ground that has no case."""
    evidence, last, train = replay.evidence, replay.testing.last_test, replay.lineup.head
    match ground:
        case "vehicles":
            changed = evidence.list_corrected or (evidence.list_changed and not running)
            is_seen = replay.lineup.order and not changed
            return (
                _Known("entry", evidence.sheet or evidence.list_seen_by)
                if is_seen and evidence.list_seen_by
                else None
            )
        case "figures":
            if not replay.lineup.order:
                return None
            seen_by = evidence.figures_seen_by
            return _Known("entry", seen_by) if seen_by else _Known("list")
        case "brakes":
            if result is None:
                return None
            masses = {"actual": result.actual_braked_t, "required": result.required_braked_t}
            return _Known("braked", values=dict(masses))
        case "journey":
            figures = {"speed": train.speed_kmh, "percent": train.timetable_percent}
            key = "route" if train.sections else "timetable"
            is_given = train.speed_kmh and (train.sections or train.timetable_percent)
            return (
                _Known(key, values={**figures, "count": len(train.sections)}) if is_given else None
            )
        case "people":
            tested = last or replay.testing.full_test
            key = "tester" if evidence.names_verified else "tester-unverified"
            return _Known(key, values={"name": tested.tester or "–"}) if tested else None
        case "time":
            return _Known("entry", renewal.entry, renewal.at) if renewal else None
        case _:
            assert_never(ground)


def grounds_of(
    replay: Replay,
    result: Result | None,
    renewal: Renewal | None,
    against: Sequence[Reason],
    *,
    checked_running: bool,
) -> dict[Ground, Standing]:
    """A ground holds where the log names its evidence, and no reason speaks `against` it.

    `checked_running`: a driver's running check stands in for the tests that are owed.
    """
    found = {}
    for ground in GROUNDS:
        reason = next((each for each in against if each.ground == ground), None)
        known = None if reason else _known(ground, replay, result, renewal, checked_running)
        hr, en = (
            (reason or known or _Known(f"none.{ground}")).words(language) for language in LANGUAGES
        )
        found[ground] = Standing(holds=known is not None, evidence=hr, evidence_en=en)
    return found
