"""The answer to "may this train leave?", as it is shown, stored and printed."""

from typing import Literal

from pydantic import AwareDatetime

from kocnik.base.model import Model, Name
from kocnik.base.texts import Language, text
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
]


class Reason(Model):
    """`tests` is empty where no test would mend it. `entry` is the one that raised it."""

    rule: Name
    source: Name
    message: str
    message_en: str
    tests: tuple[TestLetter, ...] = ()
    vehicles: tuple[int, ...] = ()
    entry: str | None = None

    def words(self, language: Language) -> str:
        return self.message if language == "hr" else self.message_en


class Answer(Model):
    """`tests` are the letters owed, where A stands alone; `check` the positions to visit.

    `reasons` stand gravest first. A train that may leave has one only if it goes on a condition.
    """

    state: State
    tests: tuple[TestLetter, ...] = ()
    check: tuple[int, ...] = ()
    until: AwareDatetime | None = None
    reasons: tuple[Reason, ...] = ()
    next_step: NextStep | None = None
    under_test: bool = False
    departed_at: AwareDatetime | None = None

    @property
    def may_leave(self) -> bool:
        return self.state == "may-leave"

    def headline(self, language: Language) -> str:
        key: str = self.state
        if self.next_step == "papers" or (self.next_step == "compare" and len(self.reasons) == 1):
            key = "unconfirmed"
        elif self.state == "test-owed" and self.under_test:
            key = "under-test"
        elif self.state == "test-owed" and not self.tests:
            key = "towing-owed"
        elif self.may_leave and self.reasons:
            key = "next-station"
        return text(f"status.headline.{key}", language, tests=" + ".join(self.tests))

    def detail(self, language: Language) -> str:
        """Until when, at which vehicles, or why not."""
        if self.may_leave:
            key = "status.until" if self.until else "status.until-changed"
            return text(key, language, at=self.until)
        first = self.reasons[0].words(language) if self.reasons else ""
        if self.state == "test-owed" and self.check and not self.under_test:
            return text("status.visit", language, vehicles=named(self.check, language), why=first)
        if self.next_step == "remedy" and self.reasons and self.reasons[0].vehicles:
            # During a walk this stands above some other wagon.
            return f"{named(self.reasons[0].vehicles, language).capitalize()}: {first}"
        return first

    def advice(self, language: Language) -> str:
        if self.next_step is None:
            return ""
        key: str = "tow" if self.next_step == "test" and not self.tests else self.next_step
        if key == "confirm-consist" and self.reasons[0].rule in ("cancelled", "joined"):
            key = "reopen"
        return text(f"status.next.{key}", language, tests=" + ".join(self.tests))
