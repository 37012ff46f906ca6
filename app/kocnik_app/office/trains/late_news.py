"""What an earlier working hears after its vehicles have gone on is passed to the later one."""

from sqlite_utils import Database

from kocnik.log.entries import Log
from kocnik.log.next_working import earlier_ids, late_news, later_ids
from kocnik_app.office.reference import rulebooks
from kocnik_app.office.storage import audit, logs


def pass_on(db: Database, log: Log) -> list[str]:
    """To this train and from it, since either log may arrive first. Gives the trains told."""
    pairs = [(name, log.train_id) for name in earlier_ids(log)]
    pairs += [(log.train_id, name) for name in later_ids(log)]
    told = []
    for earlier, later in pairs:
        try:
            both = (
                log if name == log.train_id else logs.read(db, name) for name in (earlier, later)
            )
            news = late_news(next(both), next(both), rulebooks.chosen_rulebook(db))
        except Exception:
            # Entries are outside input, and those that came must be stored all the same.
            audit.log.exception("Train %s cannot be told of train %s", later, earlier)
            continue
        if news and logs.store(db, news, logs.OFFICE):
            told.append(later)
    return told
