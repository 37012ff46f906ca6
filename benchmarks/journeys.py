"""What a unit costs after a year of ten workings a day, against what it cost on its second day.

Run `.venv/bin/python -m benchmarks.journeys`.
"""

import asyncio
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path
from unittest.mock import patch

from kocnik.log import acts
from kocnik.log.entries import Author, Log
from kocnik.log.next_working import id_after, next_working
from kocnik.log.status import status
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.wire.log_code import log_code
from kocnik_app.office import clock
from kocnik_app.office.storage import database, logs
from kocnik_app.office.trains import statuses
from tests.drills.office import DrilledOffice
from tests.support.linked_page import linked_device
from tests.support.trains import train_of, unit_7123

A_DAY = 10
MOST_GROWTH = 1.2
ROUNDS = 7
_APART = timedelta(days=1) / A_DAY
_AUTHOR = Author("Demo", "tablet")
_SECTIONS = [{"to": f"Demo {name}", "gradient_permille": -5} for name in "AB"]
_UNIT = train_of(unit_7123(), kind="multiple-unit", sections=_SECTIONS)


def workings(days: int) -> Iterator[tuple[Log, datetime]]:
    """Up to now. Test A begins each day, and test C each other working. The last has not left."""
    rulebook, count = load_rulebook(), days * A_DAY
    at, log = datetime.now(UTC) - (count - 1) * _APART, Log("first")
    log = log.merged(log.next_entries([acts.Formed(train=_UNIT)], at, _AUTHOR))
    for index in range(count):
        test = acts.Tested(procedure="shortened-7123", tests=("C",), by="driver", edition=3)
        if index % A_DAY == 0:
            test = test.changed(procedure="full-7123", tests=("A",))
        log = log.merged(log.next_entries([test], at, _AUTHOR))
        if index == count - 1:
            break
        run = [acts.Departed(), acts.Reached(station="Demo A"), acts.Reached(station="Demo B")]
        log, at = log.merged(log.next_entries(run, at, _AUTHOR)), at + _APART
        later, journey = Log(id_after(log.train_id)), _UNIT.changed(number=f"200{index % A_DAY}")
        now = status(log, rulebook, at)
        *begun, closed = next_working(log, now, later, at, _AUTHOR, journey=journey, reverse=True)
        yield log.merged([closed]), at
        log = later.merged(begun)
    yield log, at


def _filled(folder: Path, days: int) -> tuple[DrilledOffice, Log]:
    office = DrilledOffice(folder / str(days))
    with database.writing(office.db):
        for log, at in workings(days):
            with patch.object(clock, "now", lambda at=at: int(at.timestamp())):
                statuses.add(office.db, list(log), logs.OFFICE)
    return office, log


async def _costs(office: DrilledOffice, log: Log, name: str) -> dict[str, float]:
    rulebook, now = load_rulebook(), datetime.now(UTC)
    office.stop()
    office.start()  # The two offices share one application.
    device, page = await linked_device(office, name)
    times = [time.process_time()]
    leave = [status(log, rulebook, now).may_leave for _ in range(50)]
    times.append(time.process_time())
    codes = [log_code(log) for _ in range(50)]
    times.append(time.process_time())
    await device.sync.exchange()
    times.append(time.process_time())
    if not (all(leave) and len(device.store.logs.texts(log.train_id)) == len(log)):
        raise RuntimeError("The unit may not leave, or its working did not reach the tablet.")
    return {
        "status, ms": (times[1] - times[0]) * 20,
        "hand-over code, ms": (times[2] - times[1]) * 20,
        "hand-over code, characters": len(codes[0]),
        "first sync, ms": (times[3] - times[2]) * 1000,
        "first sync, bytes": page.received,
    }


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        ages = [_filled(Path(folder), days) for days in (2, 365)]
        rounds = [
            [asyncio.run(_costs(*age, f"Demo {index}")) for age in ages] for index in range(ROUNDS)
        ]
    worst = 0.0
    for name in rounds[0][0]:
        young, old = (sorted(each[age][name] for each in rounds)[ROUNDS // 2] for age in (0, 1))
        print(f"{name:<28}{young:10.1f}{old:10.1f}{old / young:6.2f} (limit {MOST_GROWTH})")
        worst = max(worst, old / young)
    return int(worst > MOST_GROWTH)


if __name__ == "__main__":
    sys.exit(main())
