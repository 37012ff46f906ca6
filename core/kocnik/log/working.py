"""How far a train has come on its working: one run under one number."""

from datetime import datetime

from kocnik.log.acts import Changed
from kocnik.log.lineup import Lineup
from kocnik.trains.route import sections_ahead
from kocnik.trains.train import Train, Vehicle

_OF_THE_ROUTE = {"speed_kmh", "stopping_distance_m", "timetable_percent", "sections"}


class Working:
    def __init__(self, lineup: Lineup) -> None:
        self._lineup = lineup
        self.has_left = False
        self.arrived_at: datetime | None = None
        # The train as it came into the last station.
        self.came_in: Train | None = None
        # It got a new number after it had left, and nobody has said that the route still holds.
        self.route_in_doubt = False
        self._at_last_station: dict[str, Vehicle] = {}

    def is_as_at_last_station(self, position: int) -> bool:
        """Whether nothing was entered of this vehicle since the train left a station."""
        name = self._lineup.order[position - 1]
        return self._at_last_station.get(name) is self._lineup.vehicles[name]

    def _set(self, **values: object) -> None:
        self._lineup.head = self._lineup.head.model_copy(update=values)

    def departed(self) -> None:
        self.has_left = True
        if self._lineup.head.place != "open-line":
            self._at_last_station = dict(self._lineup.vehicles)
            self._set(place="en-route")

    def reached(self, station: str, at: datetime) -> None:
        """The end of its last section is its arrival."""
        self.has_left, self.came_in = True, self._lineup.train
        self._at_last_station = dict(self._lineup.vehicles)
        sections = self._lineup.head.sections
        ahead = sections_ahead(sections, station)
        if sections and not ahead:
            self.arrived_at = at
        self._set(place="en-route", sections=ahead or sections)

    def stands_at_another_station(self) -> None:
        if self._lineup.head.place == "open-line":
            self.came_in = self._lineup.train
            self._set(place="en-route")

    def changed(self, act: Changed, before: Train) -> None:
        renumbered = before.number not in ("", self._lineup.head.number) and not act.mistake
        if act.values.keys() & _OF_THE_ROUTE:
            self.route_in_doubt = False
        if renumbered and self.has_left:
            self.route_in_doubt = True
