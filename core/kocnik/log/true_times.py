"""When each entry was truly made, and the log as it stood at a past moment."""

from collections.abc import Iterable
from datetime import datetime

from kocnik.log import acts
from kocnik.log.entries import OFFICE, Author, Log, make_entry


def true_times(log: Log) -> dict[str, datetime]:
    """By entry: its own time, unless its clock is known to have been wrong."""
    times = {entry.id: entry.at for entry in log}
    for entry in sorted(log, key=lambda each: (each.at, each.id)):
        if isinstance(act := entry.act, acts.Redated):
            times |= {name: act.made_at for name in act.entries if name in times}
    return times


def logged_by(log: Log, at: datetime, also: Iterable[str] = ()) -> Log:
    """The entries made by then on any device, and `also` these, with all that they knew of.

    A time that was put right later is put right here too.
    """
    times = true_times(log)
    then = log.known_at([*also, *(name for name, made in times.items() if made <= at)])
    return then.merged(
        make_entry(log.train_id, entry.act, at, Author(device=OFFICE))
        for entry in log
        if isinstance(entry.act, acts.Redated) and entry.id not in then
        if any(name in then for name in entry.act.entries)
    )
