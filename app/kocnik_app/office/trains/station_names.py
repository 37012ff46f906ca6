"""A station's former names, which tablets and other systems go on using for a while."""

from collections.abc import Iterable

from sqlite_utils import Database

from kocnik.catalogues.reference import Station
from kocnik_app.office.records.indexing import folded
from kocnik_app.office.reference import reference_data


def note_renamed(db: Database, old: str, new: str) -> None:
    """Every former name leads straight to today's."""
    former = reference_data.items(db, "former-station", Station)
    for name in (old, *(name for name, now in former.items() if now.name == old)):
        reference_data.put(db, "former-station", name, Station(name=new))
    reference_data.delete(db, "former-station", new)


def every_name(db: Database, names: Iterable[str]) -> set[str]:
    """Of these stations, today's and the former ones, folded."""
    former = reference_data.items(db, "former-station", Station)
    pairs = [(folded(old), folded(now.name)) for old, now in former.items()]
    asked = {*map(folded, names)}
    asked |= {now for old, now in pairs if old in asked}
    return asked | {old for old, now in pairs if now in asked}
