"""Saved routes and timetable entries: taking one into a train, and saving a train's own."""

from kocnik.base.errors import InputError
from kocnik.catalogues.reference import Route, TimetableEntry
from kocnik.catalogues.routes import laid_over
from kocnik.trains.train import Train
from kocnik_app.tablet.services.register import Clash
from kocnik_app.tablet.services.workspace import Workspace

SUGGESTED_ENTRIES = 3
_LONGEST_NAME = 80


def suggested_entries(workspace: Workspace, train: Train) -> list[TimetableEntry]:
    if train.speed_kmh is not None and not train.number:
        return []
    entries = workspace.register.timetable(train.number, SUGGESTED_ENTRIES)
    return [e for e in entries if (e.train_number, e.speed_kmh) != (train.number, train.speed_kmh)]


def clashes(workspace: Workspace, train: Train) -> list[tuple[Clash, str]]:
    """Where the office and the tablet disagree on this train's entry or route, with its name."""
    register = workspace.register
    found = [(register.known_timetable.clash(train.number), train.number)]
    for route in register.routes() if train.sections else ():
        clash = register.known_routes.clash(route.name)
        if clash and train.sections in (route.sections, getattr(clash.other, "sections", ())):
            found.append((clash, route.name))
    return [(clash, name) for clash, name in found if clash]


def with_route(train: Train, route: Route) -> Train:
    return laid_over(train, route=route)


def route_of(workspace: Workspace, entry: TimetableEntry) -> Route | None:
    return workspace.register.known_routes.get(entry.route) if entry.route else None


def with_entry(workspace: Workspace, train: Train, entry: TimetableEntry) -> Train:
    return laid_over(train, entry, route_of(workspace, entry))


def _as_route(train: Train, name: str) -> Route:
    return Route.model_validate(
        {"name": name, "stopping_distance_m": train.stopping_distance_m, "sections": train.sections}
    )


async def save_route(workspace: Workspace, train: Train, name: str) -> None:
    route = _as_route(train, name)
    if not route.name:
        raise InputError.of("consist.route-unnamed")
    async with workspace.store.saving():
        workspace.register.known_routes.put(route.name, route)


async def save_entry(workspace: Workspace, train: Train, route_name: str) -> None:
    """Its sections are saved as `route_name`, unless a saved route has the same."""
    register, route = workspace.register, None
    if not train.number:
        raise InputError.of("procedure.number-missing")
    if train.sections:
        same = (each for each in register.routes() if each.sections == train.sections)
        route = next(same, None) or _as_route(train, route_name[:_LONGEST_NAME])
    shared = train.model_dump(
        include={"kind", "speed_kmh", "stopping_distance_m", "timetable_percent"}
    )
    entry = TimetableEntry(train_number=train.number, route=route.name if route else None, **shared)
    async with workspace.store.saving():
        if route:
            register.known_routes.put(route.name, route)
        register.known_timetable.put(entry.train_number, entry)
