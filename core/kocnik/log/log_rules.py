"""The rules that a log is replayed under: an edition's `due.toml`, and what it brought in code."""

from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache, lru_cache

from kocnik.procedure.definitions import procedure_table
from kocnik.procedure.due import Event, events, hours_since
from kocnik.rulebooks import editions
from kocnik.rulebooks.rulebook import Rulebook

# The edition before it kept no log, so what was done under that one is read by this.
FIRST_WITH_A_LOG = 2
ON_TRUST = "taken-on-trust"


class LogRules:
    def __init__(self, edition: int, trusted: tuple[str, ...] = (), trust_source: str = "") -> None:
        self.edition = edition
        self._trusted = [name.casefold().split() for name in trusted]
        self._table = procedure_table("due", edition)
        found = {name: Event(name, **row) for name, row in self._table["found"].items()}
        # The events that a person reports, and those that the log finds by itself.
        self.causes = events(edition) | found
        if trusted and (event := self.causes.get(ON_TRUST)):
            self.causes[ON_TRUST] = replace(event, source=f"{event.source}; {trust_source}"[:80])
        self.full_test_hours = int(self._table["full_test_valid_hours"])

    def has(self, rule: str) -> bool:
        """Whether a rule that some edition brought, as editions.toml names it, holds in this."""
        return rule in editions.rules_of(self.edition)

    def cause(self, name: str) -> Event:
        """An event from a later release, which this one cannot weigh, counts as the gravest."""
        return self.causes.get(name) or self.causes["doubt"]

    def trusts(self, operator: str) -> bool:
        return ON_TRUST in self.causes and operator.casefold().split() in self._trusted

    def minutes(self, name: str) -> timedelta:
        return timedelta(minutes=self._table[name])

    def has_lapsed(self, full_test_at: datetime | None, at: datetime) -> bool:
        hours = hours_since(full_test_at, at)
        return hours is None or hours >= self.full_test_hours


@cache
def log_rules(edition: int | None = None) -> LogRules:
    """Without an edition they are today's, and so they are for one of a later release."""
    today = editions.current()
    return LogRules(min(max(edition or today, FIRST_WITH_A_LOG), today))


@lru_cache(maxsize=16)
def log_rules_of(rulebook: Rulebook) -> LogRules:
    """Those of its edition, with the operators that its own operator trusts."""
    plain = log_rules(rulebook.edition)
    if not (trusted := rulebook.trusted_operators):
        return plain
    return LogRules(plain.edition, trusted, rulebook.source("trusted_operators"))
