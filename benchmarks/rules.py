"""Times the rules and the status, and how they grow with the train and with its log.

Run `.venv/bin/python benchmarks/rules.py`. It needs only the core, so it also runs in a browser.
"""

import platform
import sys
import time
from collections.abc import Callable
from datetime import UTC, datetime, timedelta

from kocnik.braking.check import check_train
from kocnik.braking.margin import margin
from kocnik.braking.remedies import find_remedies
from kocnik.log import acts
from kocnik.log.entries import Author, Log, make_entry
from kocnik.log.next_working import next_working
from kocnik.log.status import status
from kocnik.rulebooks.rulebook import Rulebook, load_rulebook
from kocnik.rulebooks.tables import builtin_tables
from kocnik.trains.train import Train
from kocnik.trains.vehicle_number import check_digit

MOST_GROWTH = 12
ROUNDS = 31
# Processor time, so that other work on the machine does not count. A browser has no such clock.
_clock = time.perf_counter if sys.platform == "emscripten" else time.process_time
_GRADIENTS = (0, -6, 9, -12, 4, -8)


def _wagon(index: int, isolated: bool, lever_wrong: bool) -> dict[str, object]:
    loaded = index % 3 != 0
    number = f"31785375{index:03}"
    return {
        "type": "wagon",
        "number": f"{number}{check_digit(number)}",
        "axles": 4,
        "length_m": 12.5 + index % 4 * 0.5,
        "tare_t": 21.4 + index % 5,
        "load_t": 40 + index % 17 if loaded else 0,
        "position": "P",
        "brake": "isolated" if isolated else "on",
        "hand_brake": True,
        "load_device": {
            "kind": "manual",
            "empty_t": 24,
            "loaded_t": 52,
            "changeover_t": 44,
            "lever": "loaded" if loaded != lever_wrong else "empty",
        },
    }


def freight_train(vehicles: int = 50, *, go: bool = True) -> Train:
    """The no-go train has wrong levers, too few brakes, and unbraked wagons in the wrong places."""
    isolated = () if go else (7, 8, 9, 10, 16, 22, 23, 31, 37, 40, 44, vehicles - 1)
    locomotive = {"type": "traction", "series": "1 141 100", "axles": 4, "length_m": 15.5}
    wagons = [_wagon(i, i in isolated, not go and i % 11 == 2) for i in range(1, vehicles)]
    return Train.model_validate(
        {
            "number": "45001",
            "kind": "freight",
            "speed_kmh": 90,
            "stopping_distance_m": 1000,
            "sections": [{"gradient_permille": gradient} for gradient in _GRADIENTS],
            "vehicles": [locomotive | {"position": "G"}, *wagons],
        }
    )


def fifty_vehicle_trains() -> tuple[Train, Train]:
    """A go train and a no-go train."""
    return freight_train(), freight_train(go=False)


def busy_day(entries: int) -> Log:
    """Tests, reports, loads put right and brakes isolated and restored, on 50 vehicles."""
    at, author = datetime(2027, 1, 11, 5, tzinfo=UTC), Author("Demo", "tablet")
    [formed] = Log("day").next_entries([acts.Formed(train=freight_train())], at, author)
    made = [formed]
    for index in range(1, entries):
        wagon = formed.vehicle_id(1 + index // 10 % 49)
        done: tuple[acts.Act, ...] = (
            acts.Changed(vehicle=wagon, values={"brake": "isolated"}),
            acts.Changed(vehicle=wagon, values={"brake": "on"}),
            acts.Tested(procedure="shortened", tests=("B",), checked=(wagon,)),
            acts.Reported(event="driver-changed"),
            acts.Changed(vehicle=wagon, values={"max_speed_kmh": 100 + index % 20}),
            acts.Moved(vehicle=wagon, behind=formed.vehicle_id(0)),
            acts.Placed(station=f"Demo {index}"),
            acts.Reported(event="hand-released", vehicles=(wagon,)),
            acts.Tested(procedure="full", tests=("A",)),
            acts.Departed(),
        )
        at += timedelta(seconds=10)
        made.append(make_entry("day", done[index % 10], at, author, [made[-1].id]))
    return Log("day", made)


def a_working(rulebook: Rulebook) -> Log:
    """Fifty vehicles go on from a busy day, turn round, are tested and call at ten stations."""
    at, author, day = datetime(2027, 1, 11, 12, tzinfo=UTC), Author("Demo", "tablet"), busy_day(20)
    now = status(day, rulebook, at)
    *begun, _ = next_working(
        day, now, Log("next"), at, author, journey=now.train, same_loads=True, reverse=True
    )
    log = Log("next", begun)
    visited = tuple(status(log, rulebook, at).ids)
    done: list[acts.Act] = [acts.Tested(procedure="shortened", tests=("C", "D"), checked=visited)]
    for index in range(10):
        done += [acts.Departed(), acts.Reached(station=f"Demo {index}")]
    return log.merged(log.next_entries(done, at, author))


def _ms(work: Callable[[], object]) -> float:
    start = _clock()
    work()
    return (_clock() - start) * 1000


def measure() -> dict[str, float]:
    """Medians in milliseconds, by what was timed."""
    rulebook = load_rulebook()
    go, no_go = fifty_vehicle_trains()
    longest, working = freight_train(500), a_working(rulebook)
    day, week, evening = busy_day(500), busy_day(5000), datetime(2027, 1, 11, 20, tzinfo=UTC)
    if check_train(go, rulebook).verdict != "go" or not find_remedies(no_go, rulebook):
        raise RuntimeError("The benchmark's trains are no longer a go and a curable no-go.")
    works: dict[str, Callable[[], object]] = {
        "check, 50 vehicles": lambda: check_train(go, rulebook),
        "check, 500 vehicles": lambda: check_train(longest, rulebook),
        "check, 50 vehicles, no-go": lambda: check_train(no_go, rulebook),
        "first check with a fresh rulebook": lambda: check_train(
            go, Rulebook("pravilnik", builtin_tables())
        ),
        "remedies, 50 vehicles": lambda: find_remedies(no_go, rulebook),
        "status, a working": lambda: status(working, rulebook, evening),
        "status, 500 entries": lambda: status(day, rulebook, evening),
        "status, 5,000 entries": lambda: status(week, rulebook, evening),
        "margin, 50 vehicles": lambda: margin(go, rulebook),
    }
    # In turn, so that a machine whose speed drifts slows all of them alike.
    rounds = [{name: _ms(work) for name, work in works.items()} for _ in range(ROUNDS)]
    # The tablet has no `statistics`.
    return {name: sorted(each[name] for each in rounds)[ROUNDS // 2] for name in works}


def main() -> int:
    times = measure()
    print(f"Python {platform.python_version()} on {platform.machine()}")
    for name, milliseconds in times.items():
        print(f"{name:<36}{milliseconds:8.1f} ms")
    growth = times["check, 500 vehicles"] / times["check, 50 vehicles"]
    print(f"Ten times the vehicles take {growth:.1f} times as long (limit {MOST_GROWTH}).")
    of_log = times["status, 5,000 entries"] / times["status, 500 entries"]
    print(f"Ten times the entries take {of_log:.1f} times as long (limit {MOST_GROWTH}).")
    return int(max(growth, of_log) > MOST_GROWTH)


if __name__ == "__main__":
    sys.exit(main())
