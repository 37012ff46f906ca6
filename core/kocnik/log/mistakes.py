"""What an edit owes when the train did not change, and had only been entered wrong."""

from kocnik.log import acts
from kocnik.log.lineup import NEVER_A_MISTAKE
from kocnik.log.log_rules import LogRules
from kocnik.procedure.due import EventName

# What a vehicle owes that was left off the list by mistake, by the event that is excused.
_NEVER_TRIED: dict[EventName, EventName] = {
    "vehicles-added": "never-tried",
    "trains-joined": "never-tried",
    "head-loco-added": "never-tried-at-head",
    "head-loco-changed": "never-tried-at-head",
    "loco-coupled": "never-tried-at-head",
    "banker-added": "never-tried-at-rear",
}


def cause_of(act: acts.AnyEdit, event: EventName, rules: LogRules) -> EventName | None:
    """A mistake excuses the event, never the evidence."""
    if not act.mistake or event in NEVER_A_MISTAKE:
        return event
    is_new = isinstance(act, acts.Added | acts.Changed) and rules.has("grounds")
    return _NEVER_TRIED.get(event) if is_new else None
