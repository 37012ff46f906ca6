"""One version of an operator's rules. `rules_file` makes it, and refuses what may not be."""

import hashlib
import json
from collections.abc import Iterable
from datetime import UTC, date, datetime, time
from functools import cached_property
from zoneinfo import ZoneInfo

from pydantic import Field, StrictBool

from kocnik.base.model import Figure, Model, Name
from kocnik.base.texts import LOCAL_ZONE, local
from kocnik.rulebooks.ref import RulesRef


class Setting(Model):
    """A figure in the shape that the tables give it, a list of names, or a heavy train's rule."""

    value: StrictBool | Figure | tuple[Name, ...] | None = None
    steps: tuple[tuple[Figure, Figure], ...] | None = None
    above_t: Figure | None = None
    count: int | None = None
    clause: Name


class OperatorRules(Model):
    """`warn` has the clause for each finding that only warns.

    They hold from the start of `valid_from` in Croatia; without it, at once.
    """

    operator: Name
    document: Name
    valid_from: date | None = None
    warn: dict[str, Name] = Field(default_factory=dict)
    set: dict[str, Setting] = Field(default_factory=dict)

    @cached_property
    def ref(self) -> RulesRef:
        """The hash is of what they say, however a file was laid out or encoded."""
        said = json.dumps(self.model_dump(mode="json", exclude_defaults=True), sort_keys=True)
        sha256 = hashlib.sha256(said.encode()).hexdigest()
        return RulesRef(sha256=sha256, operator=self.operator, document=self.document)

    def __hash__(self) -> int:
        return hash(self.ref.sha256)

    def hold_at(self, at: datetime) -> bool:
        return self.valid_from is None or self.valid_from <= local(at).date()

    @property
    def start(self) -> datetime | None:
        if self.valid_from is None:
            return None
        return datetime.combine(self.valid_from, time(), ZoneInfo(LOCAL_ZONE)).astimezone(UTC)

    def cite(self, clauses: Iterable[str]) -> str:
        return ", ".join([self.document, *dict.fromkeys(clauses)])

    def names(self, key: str) -> tuple[str, ...]:
        value = self.set[key].value if key in self.set else None
        return value if isinstance(value, tuple) else ()
