"""An operator's figure against the regulation's: whether it is kinder, and which one counts."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from kocnik.rulebooks.operator_rules.limits import Side
from kocnik.rulebooks.operator_rules.rules import Setting

Entry = Mapping[str, Any]
_Steps = Sequence[Sequence[Decimal]]


def step_at(steps: _Steps, at: Decimal | int) -> Decimal:
    return Decimal(next((value for bound, value in steps if at <= bound), steps[-1][1]))


def _bounds(own: _Steps, theirs: _Steps) -> list[Decimal]:
    return sorted({bound for bound, _ in (*own, *theirs)})


def pairs(setting: Setting, entry: Entry) -> list[tuple[Any, Any]]:
    """The operator's value and the regulation's, wherever either changes."""
    if not (own := setting.steps):
        return [(setting.value, entry["value"])]
    return [(step_at(own, at), step_at(entry["steps"], at)) for at in _bounds(own, entry["steps"])]


def is_kinder(setting: Setting, entry: Entry, side: Side) -> bool:
    return side != "any" and any(
        own > theirs if side == "lower" else own < theirs for own, theirs in pairs(setting, entry)
    )


def laid_over(setting: Setting, entry: Entry, side: Side) -> dict[str, Any]:
    """Rules may meet other tables than they were read against. The stricter figure then counts."""
    own = setting.steps
    if not is_kinder(setting, entry, side):
        return {**entry, "steps": own} if own else {**entry, "value": setting.value}
    if not own:
        return dict(entry)
    stricter, theirs = min if side == "lower" else max, entry["steps"]
    steps = [(at, stricter(step_at(own, at), step_at(theirs, at))) for at in _bounds(own, theirs)]
    return {**entry, "steps": steps}
