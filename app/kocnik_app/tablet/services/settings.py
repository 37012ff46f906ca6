"""What the tablet's user has chosen, and what it remembers of his last test."""

from datetime import datetime
from typing import Literal

from pydantic import Field

from kocnik.base.model import Model, Name
from kocnik.base.texts import Language
from kocnik.records.run import Means, Tester
from kocnik.rulebooks.ref import RulebookName

ThemeName = Literal["sunlight", "night"]


class Settings(Model):
    """`rulebook` and `tables_sha256` are the tablet's own choice, else the office's holds."""

    language: Language = "hr"
    theme: ThemeName = "sunlight"
    rulebook: RulebookName | None = None
    tables_sha256: str | None = None
    tester: Tester | None = None
    station: Name = ""
    stations: tuple[Name, ...] = ()
    unit: Name = ""
    means: Means = "stationary-plant"
    receivers: tuple[Name, ...] = ()
    taf_header: dict[str, str] = Field(default_factory=dict)
    wrong_pins: int = 0
    last_wrong_pin_at: datetime | None = None
