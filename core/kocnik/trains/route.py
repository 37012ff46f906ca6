"""A train's route: what is left of it, and the keys that belong to one working."""

from collections.abc import Sequence

from kocnik.trains.train import OF_TRAIN, Section, Train

JOURNEY_KEYS = tuple(name for name, about in OF_TRAIN.items() if about.ground == "journey")


def same_station(one: str, other: str) -> bool:
    return bool(one) and one.casefold().split() == other.casefold().split()


def stations_ahead(sections: Sequence[Section]) -> list[str]:
    return list(dict.fromkeys(each.to for each in sections if each.to))


def sections_ahead(sections: Sequence[Section], station: str) -> tuple[Section, ...]:
    """A route that passes the station twice is taken to have reached it for the first time."""
    ends = [same_station(each.to, station) for each in sections]
    passed = ends.index(True) if True in ends else len(ends)
    while passed < len(ends) and ends[passed]:
        passed += 1
    return tuple(sections[passed if True in ends else 0 :])


def without_journey(train: Train) -> Train:
    """The next working inherits neither number, route, speed nor timetable percentage."""
    return with_journey_of(train, Train(kind=train.kind))


def with_journey_of(train: Train, other: Train) -> Train:
    return train.model_copy(update={key: getattr(other, key) for key in JOURNEY_KEYS})
