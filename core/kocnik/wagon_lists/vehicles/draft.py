"""A vehicle while it is being read."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from kocnik.wagon_lists.preview import Label, excerpt, label
from kocnik.wagon_lists.words.cells import Cell, Row

_LONGEST_REMARK = 200


@dataclass
class Draft:
    """`braked_t` is a braked mass whose column names no position.

    `by_load` has the cells of the empty and the loaded braked mass where no changeover mass says
    which applies. `said` is the text for the vehicle's remark.
    """

    row: Row
    fields: dict[str, Any] = field(default_factory=dict)
    braked_t: Decimal | None = None
    by_load: dict[str, Cell] = field(default_factory=dict)
    said: list[str] = field(default_factory=list)
    no_hand_brake: bool = False
    unread: list[Cell] = field(default_factory=list)
    set_out: bool = False
    # The top speeds when "empty" and when "loaded".
    speeds: dict[str, int] = field(default_factory=dict)

    @property
    def braked(self) -> bool:
        is_on = self.fields.get("brake", "on") == "on"
        return is_on and "self-releasing" not in self.fields.get("defects", ())

    @property
    def name(self) -> str:
        return excerpt(self.fields.get("number") or self.fields.get("series") or "–")

    def limit_speed(self, speed: int) -> None:
        self.fields["max_speed_kmh"] = min(speed, self.fields.get("max_speed_kmh", speed))

    def lacks(self, key: str) -> None:
        if key not in self.fields.setdefault("unknown", []):
            self.fields["unknown"].append(key)

    def show(self, written: str, heading: str = "", *, first: bool = False) -> None:
        """Adds to the remark. What may matter to the brake goes `first`, where no cut loses it."""
        written = " ".join(written[: 2 * _LONGEST_REMARK].split())
        line = f"{heading}: {written}" if heading else written
        if written and line not in self.said and (first or len(self.said) < _LONGEST_REMARK):
            self.said.insert(0 if first else len(self.said), line)
            whole = "; ".join(self.said)
            fits = len(whole) <= _LONGEST_REMARK
            self.fields["remark"] = whole if fits else excerpt(whole, _LONGEST_REMARK - 1)


def places(drafts: Sequence[Draft], key: str) -> Label:
    first = drafts[0].row.place_of(key)
    if len(drafts) == 1:
        return first
    return lambda language: f"{first(language)} {label('at.more', count=len(drafts) - 1)(language)}"
