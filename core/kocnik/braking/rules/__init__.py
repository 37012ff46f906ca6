"""The rulebook's rules. Each is a small function that yields the breaches it finds."""

from kocnik.braking.calculation.braking import Braking
from kocnik.braking.calculation.consist import Consist
from kocnik.braking.rules import (
    any_train,
    bolsters,
    changeovers,
    enough_brakes,
    freight,
    order,
    passenger,
    warnings,
)
from kocnik.braking.rules.breach import Breach

_COMPOSITION = (
    *changeovers.RULES,
    *passenger.RULES,
    *freight.RULES,
    *any_train.RULES,
    bolsters.right_link,
)


def _of_content(braking: Braking) -> list[Breach]:
    found = [breach for rule in enough_brakes.RULES for breach in rule(braking)]
    return found + [breach for rule in _COMPOSITION for breach in rule(braking.consist)]


def _of_order(consist: Consist) -> list[Breach]:
    return [breach for rule in order.RULES for breach in rule(consist)]


def _only_warns(breach: Breach, consist: Consist) -> bool:
    """Skids stand in for hand brakes only as far as the table says how many (U 57.3)."""
    book = consist.rulebook
    return book.only_warns(breach.key) and not (
        breach.rule == "hand-brakes" and consist.is_too_steep_for_skids
    )


def _blocking(breaches: list[Breach], consist: Consist) -> list[Breach]:
    return [each for each in breaches if not _only_warns(each, consist)]


def content_breaches(braking: Braking) -> list[Breach]:
    """What blocks the train for what it consists of, how it is set and how fast it runs."""
    return _blocking(_of_content(braking), braking.consist)


def order_breaches(consist: Consist) -> list[Breach]:
    return _blocking(_of_order(consist), consist)


def blocking_breaches(braking: Braking) -> list[Breach]:
    consist = braking.consist
    return [*content_breaches(braking), *order_breaches(consist), *any_train.duplicates(consist)]


def warning_breaches(braking: Braking) -> list[Breach]:
    """First those that would block the train, but for its operator's rules."""
    book = braking.consist.rulebook
    found = [*_of_content(braking), *_of_order(braking.consist)] if book.rules else []
    eased = [each for each in found if _only_warns(each, braking.consist)]
    return eased + [breach for rule in warnings.RULES for breach in rule(braking)]
