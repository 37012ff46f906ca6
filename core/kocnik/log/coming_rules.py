"""Leave is promised no longer than the operator's coming rules will let it stand."""

from collections.abc import Iterable

from kocnik.log.entries import Log
from kocnik.log.status import Status, status
from kocnik.rulebooks.operator_rules.rules import OperatorRules
from kocnik.rulebooks.rulebook import Rulebook


def foreseeing(
    now: Status, log: Log, rulebook: Rulebook, coming: Iterable[OperatorRules]
) -> Status:
    """`now` is the status of `log`. `coming` are the rules still to hold, the nearest first."""
    for rules in coming:
        if now.until and rules.start and rules.start < now.until:
            then = status(log, rulebook.with_rules(rules), rules.start)
            stands = then.may_leave and then.conditions == now.conditions
            until = min(now.until, then.until or now.until) if stands else rules.start
            now = now.model_copy(update={"until": until, "changes_at": until})
    return now
