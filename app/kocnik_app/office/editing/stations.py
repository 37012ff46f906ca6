"""A renamed station takes along all that names it."""

from dataclasses import dataclass

from sqlite_utils import Database

from kocnik.base.model import Model
from kocnik.catalogues.reference import ReferenceKind, Route, Station, TimetableEntry, Worker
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

_NAMING: dict[ReferenceKind, type[Model]] = {
    "worker": Worker,
    "route": Route,
    "timetable": TimetableEntry,
}


@dataclass(frozen=True)
class _Renaming:
    old: str
    new: str

    def of(self, name: str) -> str:
        return self.new if same_station(name, self.old) else name

    def sections(self, of: Route | Train) -> tuple[Section, ...]:
        return tuple(each.changed(to=self.of(each.to)) for each in of.sections)

    def within(self, item: Model) -> Model:
        if isinstance(item, Worker):
            return item.changed(stations=tuple(dict.fromkeys(map(self.of, item.stations))))
        if isinstance(item, Route):
            start = self.of(item.from_station)
            return item.changed(from_station=start, sections=self.sections(item))
        if isinstance(item, TimetableEntry):
            start, end = self.of(item.from_station), self.of(item.to_station)
            return item.changed(from_station=start, to_station=end)
        return item


def with_todays_names(db: Database, item: Model) -> Model:
    """For an item that lay deleted while a station was renamed."""
    in_use = reference_data.keys(db, "station")
    for old, now in reference_data.items(db, "former-station", Station).items():
        item = item if old in in_use else _Renaming(old, now.name).within(item)
    return item


def rename(db: Database, actor: str, old: str, new: str) -> None:
    """Within the caller's transaction. Signed records keep the name of their day."""
    name = _Renaming(old, new)
    station_names.note_renamed(db, old, new)
    for kind, model in _NAMING.items():
        for key, item in reference_data.items(db, kind, model).items():
            if (renamed := name.within(item)) != item:
                reference_data.put(db, kind, key, renamed)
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
