"""The answer to "may this train leave?", as it is shown, stored and printed."""

from typing import Any, Literal, get_args

from pydantic import AwareDatetime

from kocnik.base.model import Model, Name, Note
from kocnik.base.texts import Language, text
from kocnik.braking.conditions import Condition
from kocnik.records.run import TestLetter
from kocnik.trains.naming import named

State = Literal["may-leave", "test-owed", "may-not-leave"]
NextStep = Literal[
    "update",
    "confirm-consist",
    "compare",
    "add-vehicles",
    "papers",
    "complete",
    "inspect",
    "remedy",
    "add-locomotive",
    "confirm-figures",
    "finish-test",
    "test",
    "enter-change",
    "confirm-list",
    "give-figures",
    "look",
    "renew",
    "check-clock",
    "next-working",
    "give-route",
    "report-failure",
    "none",
]
Ground = Literal["vehicles", "figures", "brakes", "journey", "people", "time"]
GROUNDS: tuple[Ground, ...] = get_args(Ground)
# Nothing is known to be wrong with a train that waits only for one of these.
_WANTS_EVIDENCE: tuple[NextStep, ...] = ("confirm-list", "look", "renew", "check-clock")


class Reason(Model):
    """`tests` is empty where no test would mend it. `entry` is the one that raised it."""

    rule: Name
    source: Note
    message: str
    message_en: str
    tests: tuple[TestLetter, ...] = ()
    vehicles: tuple[int, ...] = ()
    entry: str | None = None
    # None only in a record of an earlier release.
    ground: Ground | None = None

    def words(self, language: Language) -> str:
        return self.message if language == "hr" else self.message_en


class Answer(Model):
    """`tests` are the letters owed, where A stands alone; `check` the positions to visit.

    `reasons` stand gravest first. A train that may leave has one only if a test is put off.
    `conditions` are part of the leave, and stand wherever it does. `lapsed_under_way`: it left
    with leave, and only time has passed since. That is no leave, and no cause for alarm.
    """

    state: State
    tests: tuple[TestLetter, ...] = ()
    check: tuple[int, ...] = ()
    until: AwareDatetime | None = None
    reasons: tuple[Reason, ...] = ()
    next_step: NextStep | None = None
    under_test: bool = False
    departed_at: AwareDatetime | None = None
    conditions: tuple[Condition, ...] = ()
    arrived_at: AwareDatetime | None = None
    lapsed_under_way: bool = False

    @property
    def may_leave(self) -> bool:
        return self.state == "may-leave"

    @property
    def is_conditional(self) -> bool:
        """Such leave must never look like plain leave."""
        return self.may_leave and bool(self.conditions or self.reasons)

    @property
    def is_dispensed(self) -> bool:
        """Whether its calculation holds, but only by a dispensation."""
        return any(each.kind == "dispensation" for each in self.conditions)

    @property
    def has_ended(self) -> bool:
        """Its working is over. It may not leave, and that is no cause for alarm."""
        return self.next_step in ("next-working", "none")

    def as_json(self, language: Language) -> dict[str, Any]:
        told = self.model_dump(mode="json")
        for reason, each in zip(told["reasons"], self.reasons, strict=True):
            reason["message"] = each.words(language)
        for condition, own in zip(told["conditions"], self.conditions, strict=True):
            condition["message"] = own.words(language)
        verdict = {"conditional": self.is_conditional, "headline": self.headline(language)}
        return {"may_leave": self.may_leave, **verdict, **told}

    def headline(self, language: Language) -> str:
        if self.has_ended:
            return text(f"status.headline.{self.reasons[0].rule}", language)
        if self.is_conditional:
            return self._conditional_headline(language)
        key: str = self.state
        only = self.next_step if len(self.reasons) == 1 else None
        if self.lapsed_under_way:
            key = "lapsed-under-way"
        elif self.next_step == "papers" or only == "compare" or only in _WANTS_EVIDENCE:
            key = "unconfirmed"
        elif self.state == "test-owed" and self.under_test:
            key = "under-test"
        elif self.state == "test-owed" and not self.tests:
            key = "towing-owed"
        return text(f"status.headline.{key}", language, tests=" + ".join(self.tests))

    def _conditional_headline(self, language: Language) -> str:
        kinds = {each.kind for each in self.conditions} or {"next-station"}
        speeds = [each for each in self.conditions if each.kind == "speed"]
        key = "next-station" if "next-station" in kinds else "on-condition"
        parts = []
        if slowest := min(speeds, key=lambda each: each.speed_kmh or 0, default=None):
            limit = "section-speed" if slowest.section else "speed"
            parts.append(text(f"status.headline.{limit}", language, speed=slowest.speed_kmh))
        if "dispensation" in kinds:
            parts.append(text("status.headline.dispensation", language))
        lead = text(f"status.headline.{key}", language)
        return f"{lead}: {', '.join(parts)}" if parts else lead

    def detail(self, language: Language) -> str:
        """On what conditions and until when, at which vehicles, or why not."""
        if self.may_leave:
            key = "status.until" if self.until else "status.until-changed"
            conditions = (each.words(language) for each in self.conditions)
            return " ".join([*conditions, text(key, language, at=self.until)])
        first = self.reasons[0].words(language) if self.reasons else ""
        if self.state == "test-owed" and self.check and not self.under_test:
            return text("status.visit", language, vehicles=named(self.check, language), why=first)
        if (
            self.next_step in ("remedy", "give-figures")
            and self.reasons
            and self.reasons[0].vehicles
        ):
            # During a walk this stands above some other wagon.
            return f"{named(self.reasons[0].vehicles, language).capitalize()}: {first}"
        return first

    def advice(self, language: Language) -> str:
        if self.next_step is None or self.next_step == "none":
            return ""
        key: str = "tow" if self.next_step == "test" and not self.tests else self.next_step
        if key == "confirm-consist" and self.reasons[0].rule in ("cancelled", "joined"):
            key = "reopen"
        return text(f"status.next.{key}", language, tests=" + ".join(self.tests))
