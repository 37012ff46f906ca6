"""The drill that knows the truth: python -m tests.drills.truth.run. See docs/drills.md.

A shift that fails is played again, step by step, with --first N --departures 1 --trace.
"""

import argparse
import math
import sys
import tempfile
import time
import traceback
from collections import Counter
from functools import partial
from pathlib import Path

from tests.drills.truth.by_log import ByLog, LogRelay
from tests.drills.truth.by_screens import ByScreens
from tests.drills.truth.by_services import ByServices
from tests.drills.truth.faults import FAULTS
from tests.drills.truth.offices import RealOffice, Relay
from tests.drills.truth.shift import Shift
from tests.drills.truth.watch import FalseGreenError

DEPARTURES_A_SHIFT = 50
LEVELS = {
    "screens": (ByScreens, RealOffice),
    "office": (ByServices, RealOffice),
    "services": (ByServices, Relay),
    "log": (ByLog, LogRelay),
}


def play(shift, level, departures=DEPARTURES_A_SHIFT):
    make_tablet, make_office = LEVELS[level]
    with tempfile.TemporaryDirectory() as folder:
        shift.play(departures, make_tablet, partial(make_office, Path(folder) / "office"))
    return shift.watch


def drill(level, seeds, departures, **options):
    counts, needless, failed = Counter(), Counter(), []
    for seed in seeds:
        shift = Shift(seed, **options)
        try:
            play(shift, level, departures)
        except Exception as error:
            what = error if isinstance(error, FalseGreenError) else traceback.format_exc(-4)
            print(f"Shift {seed}: {what}\n  after", "; ".join(shift.watch.last_steps), flush=True)
            failed.append(seed)
        counts, needless = counts + shift.watch.counts, needless + shift.watch.needless
    for title, counted in (("Done", counts), ("Needless stops", needless)):
        print(f"{title}:", *(f"{n:9} {what}" for what, n in sorted(counted.items())), sep="\n")
    print(f"Shifts that failed: {failed or 'none'}")
    return counts["departures"], failed


def find(fault, seeds, level="log"):
    """Gives the seed, the departures of all shifts until then, and what was seen. Or None."""
    departures, level = 0, "services" if level == "log" and fault.needs_services else level
    with fault.put_back():
        for seed in seeds:
            shift = Shift(seed)
            try:
                play(shift, level)
            except FalseGreenError as error:
                return seed, departures + shift.watch.counts["departures"], error
            departures += shift.watch.counts["departures"]
    return None


def find_all(level, seeds):
    found = {name: find(fault, seeds, level) for name, fault in FAULTS.items()}
    for name, finding in found.items():
        print(f"| {FAULTS[name].what} |", " | ".join(map(str, finding or ["Not found"])), "|")
    return int(not all(found.values()))


def main():
    parser = argparse.ArgumentParser(description='Every "may leave", against the true train.')
    parser.add_argument("level", choices=LEVELS)
    parser.add_argument("--departures", type=int, default=1000, help="at least so many")
    parser.add_argument("--shift", type=int, default=DEPARTURES_A_SHIFT, help="departures in each")
    parser.add_argument("--first", type=int, default=1, help="the seed of the first shift")
    parser.add_argument("--honest", action="store_true", help="no hurry and no trouble")
    parser.add_argument("--trace", action="store_true", help="print every step")
    parser.add_argument(
        "--faults", action="store_true", help="put each old fault back, and find it"
    )
    given, started = parser.parse_args(), time.process_time()
    seeds = range(given.first, given.first + math.ceil(given.departures / given.shift))
    if given.faults:
        return find_all(given.level, seeds)
    options = {"honest": given.honest, "trace": print if given.trace else None}
    made, failed = drill(given.level, seeds, given.shift, **options)
    each_ms = 1000 * (time.process_time() - started) / max(made, 1)
    print(f"{made} departures, at {each_ms:.0f} ms of processor time each")
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
