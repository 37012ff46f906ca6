"""The railway as it truly is. All of it is made up, and nothing here knows of Kočnik."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

HUB = "Demo Ranžirni"


class Section(NamedTuple):
    name: str
    to: str
    # In per mille. A fall is negative.
    gradient: int


class Route(NamedTuple):
    name: str
    start: str
    distance_m: int
    sections: tuple[Section, ...]


class Working(NamedTuple):
    number: str
    kind: str
    speed_kmh: int
    route: Route


@dataclass(eq=False)
class Vehicle:
    """`plate` is how a wagon's braked mass is painted; traction has one for each position."""

    number: str
    tare_t: int
    plate: str
    painted: dict[str, int]
    series: str = ""
    load_t: int = 0
    position: str = "P"
    hand_brake: bool = True
    brake_works: bool = True
    axles: int = 4

    @property
    def is_wagon(self):
        return not self.series

    @property
    def gross_t(self):
        return self.tare_t + self.load_t


@dataclass(eq=False)
class Person:
    id: str
    name: str
    role: str
    # The first moment at which he may no longer test.
    barred_from: datetime | None = None


@dataclass(eq=False)
class Train:
    """`owed` are letters of tests, and the vehicles that owe a test B."""

    working: Working
    vehicles: list[Vehicle]
    passed: int = 0
    owed: set = field(default_factory=lambda: {"A"})
    full_test_at: datetime | None = None
    evidence_at: datetime | None = None
    in_the_cold: bool = False

    @property
    def wagons(self):
        return [each for each in self.vehicles if each.is_wagon]

    @property
    def ahead(self):
        return self.working.route.sections[self.passed :]

    @property
    def station(self):
        route = self.working.route
        return route.sections[self.passed - 1].to if self.passed else route.start

    def numbered(self, number):
        return next((each for each in self.vehicles if each.number == number), None)


def _both_ways(line, distance_m, gradients):
    stations = [HUB, *(f"Demo {line}{at}" for at in range(1, len(gradients) + 1))]
    for way, stops, slopes in (
        ("tamo", stations, gradients),
        ("natrag", stations[::-1], [-each for each in gradients[::-1]]),
    ):
        sections = tuple(
            Section(f"{line}-{way}-{at}", to, slope)
            for at, (to, slope) in enumerate(zip(stops[1:], slopes, strict=True), 1)
        )
        yield Route(f"Demo {line} {way}", stops[0], distance_m, sections)


ROUTES = [
    *_both_ways("A", 1000, [0, -8, 3]),
    *_both_ways("B", 700, [10, 4]),
    *_both_ways("C", 1000, [15, 9, 0]),
    *_both_ways("D", 700, [-10, 0, -5]),
]
STATIONS = sorted({HUB, *(section.to for route in ROUTES for section in route.sections)})
_SERVICES = (("freight", 4, 60), ("freight", 5, 80), ("freight", 6, 100), ("multiple-unit", 7, 100))
TIMETABLE = [
    Working(f"{first}00{at:02}", kind, speed, route)
    for kind, first, speed in _SERVICES
    for at, route in enumerate(ROUTES, 1)
    if speed < 100 or route.distance_m == 1000 or kind != "freight"
]


def _wagon_number(serial):
    body = f"31785375{serial:03}"
    doubled = "".join(str(int(digit) * (2 - at % 2)) for at, digit in enumerate(body))
    return f"{body}{-sum(map(int, doubled)) % 10}"


def wagon(serial, dice):
    plate, painted = dice.choice(
        [
            ("fixed", {"P": dice.randint(26, 40)}),
            ("changeover", {"empty": 24, "loaded": dice.randint(46, 54), "changeover": 44}),
            ("continuous", {"most": dice.randint(52, 60)}),
        ]
    )
    tare_t, hand_brake = dice.randint(20, 24), dice.random() < 0.95
    return Vehicle(_wagon_number(serial), tare_t, plate, painted, hand_brake=hand_brake)


def locomotive(serial):
    """Its figures, and the unit's, are those of annex XV."""
    return Vehicle(f"1141{100 + serial}", 82, "traction", {"G": 48, "P": 56}, "1 141 100")


def unit(serial):
    return Vehicle(f"7121{serial:03}", 67, "traction", {"R": 112}, "7 121 000", 17, "R", axles=8)
