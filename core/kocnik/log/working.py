"""How far a train has come on its working: one run under one number."""

from datetime import datetime

from kocnik.braking.run_parts import Leg
from kocnik.log.acts import Changed
from kocnik.log.lineup import Lineup
from kocnik.trains.route import sections_ahead, stations_ahead
from kocnik.trains.train import Train, Vehicle

_OF_THE_ROUTE = {"speed_kmh", "stopping_distance_m", "timetable_percent", "sections"}


def _up_to_next_station(leg: Leg) -> Leg:
    sections = leg.train.sections
    ahead = sections_ahead(sections, next(iter(stations_ahead(sections)), ""))
    run = sections[: len(sections) - len(ahead)] or sections
    return leg.model_copy(update={"train": leg.train.model_copy(update={"sections": run})})


class Working:
    def __init__(self, lineup: Lineup) -> None:
        self._lineup = lineup
        self.has_left = False
        self.arrived_at: datetime | None = None
        # The train as it came into the last station.
        self.came_in: Train | None = None
        # It got a new number after it had left, and nobody has said that the route still holds.
        self.route_in_doubt = False
        # What it has run, up to each station. `left_as` is the train since it last departed.
        self._legs: list[Leg] = []
        self._left_as: Leg | None = None
        self._at_last_station: dict[str, Vehicle] = {}

    def is_as_at_last_station(self, position: int) -> bool:
        """Whether nothing was entered of this vehicle since the train left a station."""
        name = self._lineup.order[position - 1]
        return self._at_last_station.get(name) is self._lineup.vehicles[name]

    def _set(self, **values: object) -> None:
        self._lineup.head = self._lineup.head.model_copy(update=values)

    def departed(self, station: str = "") -> None:
        self.has_left = True
        self._left_as = self._left_as or Leg(start=station, end="", train=self._lineup.train)
        if self._lineup.head.place != "open-line":
            self._at_last_station = dict(self._lineup.vehicles)
            self._set(place="en-route")

    def reached(self, station: str, at: datetime, last_station: str = "") -> None:
        """The end of its last section is its arrival."""
        self.has_left, self.came_in = True, self._lineup.train
        self._at_last_station = dict(self._lineup.vehicles)
        sections = self._lineup.head.sections
        ahead = sections_ahead(sections, station)
        if self._left_as and self._left_as.train.vehicles != self.came_in.vehicles:
            self._legs.append(_up_to_next_station(self._left_as))
            last_station = ""
        run = sections[: len(sections) - len(ahead)] or sections
        train = self.came_in.model_copy(update={"sections": run})
        self._legs.append(Leg(start=last_station, end=station, train=train))
        self._left_as = None
        if sections and not ahead:
            self.arrived_at = at
        self._set(place="en-route", sections=ahead or sections)

    def run_otherwise(self) -> list[Leg]:
        """The legs that it ran before its vehicles last changed."""
        legs = [*self._legs, *([_up_to_next_station(self._left_as)] if self._left_as else [])]
        vehicles = self._lineup.train.vehicles if legs else ()
        while legs and legs[-1].train.vehicles == vehicles:
            legs.pop()
        return legs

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
