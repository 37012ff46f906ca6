"""A renamed station takes along all that names it."""

from dataclasses import dataclass

from sqlite_utils import Database

from kocnik.catalogues.reference import Route, TimetableEntry, Worker
from kocnik.log import acts
from kocnik.log.entries import Author
from kocnik.log.status import Status, status
from kocnik.trains.route import same_station
from kocnik.trains.train import Section, Train
from kocnik_app.office import clock
from kocnik_app.office.reference import reference_data, rulebooks
from kocnik_app.office.storage import logs
from kocnik_app.office.storage.database import rows
from kocnik_app.office.trains import consists, forming, station_names, statuses


@dataclass(frozen=True)
class _Renaming:
    old: str
    new: str

    def of(self, name: str) -> str:
        return self.new if same_station(name, self.old) else name

    def sections(self, of: Route | Train) -> tuple[Section, ...]:
        return tuple(each.changed(to=self.of(each.to)) for each in of.sections)


def rename(db: Database, actor: str, old: str, new: str) -> None:
    """Within the caller's transaction. Signed records keep the name of their day."""
    name = _Renaming(old, new)
    station_names.note_renamed(db, old, new)
    for key, worker in reference_data.items(db, "worker", Worker).items():
        if (own := tuple(dict.fromkeys(map(name.of, worker.stations)))) != worker.stations:
            reference_data.put(db, "worker", key, worker.changed(stations=own))
    for key, route in reference_data.items(db, "route", Route).items():
        start = name.of(route.from_station)
        renamed = route.changed(from_station=start, sections=name.sections(route))
        reference_data.put(db, "route", key, renamed)
    for key, entry in reference_data.items(db, "timetable", TimetableEntry).items():
        ends = {end: name.of(getattr(entry, end)) for end in ("from_station", "to_station")}
        reference_data.put(db, "timetable", key, entry.changed(**ends))
    query = "SELECT id FROM trains WHERE listed_until > ? AND stage NOT IN ('closed', 'ended')"
    for (train_id,) in rows(db, query, clock.now()):
        _rename_for_train(db, actor, train_id, name)


def _of_the_place(now: Status, name: _Renaming) -> list[acts.Act]:
    """It must undo nothing that a tablet has entered and not yet sent."""
    old, new = now.place.station, name.of(now.place.station)
    if old == new or now.departed_at:
        return []
    return [acts.StationRenamed(old=old, new=new)]


def _of_the_route(now: Status, name: _Renaming) -> list[acts.Act]:
    """Sections that were slowed for the brakes' sake stay slowed."""

    def laid(train: Train, *, slowed: bool) -> acts.Changed:
        sections = [each.model_dump(mode="json") for each in name.sections(train)]
        return acts.Changed(values={"sections": sections}, slowed=slowed)

    planned = now.planned or now.train
    if name.sections(now.train) == now.train.sections:
        return []
    slowed = [laid(now.train, slowed=True)] if planned.sections != now.train.sections else []
    return [laid(planned, slowed=False), *slowed]


def _standing(now: Status) -> tuple[object, ...]:
    counts = len(now.reasons), len(now.conditions)
    return now.may_leave, now.tests, counts, now.departed_at, now.train.place


def _rename_for_train(db: Database, actor: str, train_id: str, name: _Renaming) -> None:
    """No name may move a train, or change its leave."""
    judged = statuses.judge(db, train_id)
    if judged is None:
        return
    log, author = judged.log, forming.author_for(judged.log, actor)
    for done in filter(
        None, (each(judged.status, name) for each in (_of_the_place, _of_the_route))
    ):
        tried = log.merged(log.next_entries(done, judged.at, Author(author[:80], logs.OFFICE)))
        after = status(tried, rulebooks.chosen_rulebook(db), judged.at)
        if _standing(after) == _standing(judged.status):
            log = log.merged(consists.enter(db, author, log, done, whatever_its_size=True))
