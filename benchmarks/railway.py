"""An office with 800 trains a day after a year, 300 tablets and 10 open boards.

Run `.venv/bin/python -m benchmarks.railway`; `--days 5 --seconds 10` is a quick trial.
Needs Linux. Exits with 1 if a limit is missed.
"""

import argparse
import asyncio
import os
import random
import re
import sys
import tempfile
import time
from collections.abc import Awaitable, Callable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime
from itertools import count
from pathlib import Path
from statistics import median
from typing import Any

import httpx

from benchmarks.railway_year import STATION_TRAINS_A_DAY, fill
from benchmarks.reconnecting import Tablet, brought_up_to_date
from kocnik.records.record import record_text
from kocnik_app.office import clock
from kocnik_app.office.access import tablets, users
from kocnik_app.office.demo.demo_history import made_up_record, made_up_train
from kocnik_app.office.pages.visit import SESSION_COOKIE
from kocnik_app.office.reference import register
from kocnik_app.office.storage.database import connected, writing
from kocnik_app.tablet.sync.sync_loop import POLL_S
from tests.office.support import served
from tests.support.linked_page import linked_device

BOARDS, BOARD_EVERY_S, TEST_EVERY_S, ROUNDS = 10, 20, 6, 5
Call = Callable[[], Awaitable[object]]
_serials = count(1)


class Railway:
    """A running office. Each station has as many trains, whatever the railway's size."""

    def __init__(self, database: Path, url: str, stations: int, tablet_count: int) -> None:
        self.database, self.stations = database, stations
        with connected(database) as db, writing(db):
            users.create(db, "benchmark", "reader", "Reader", "auditor", "not used here")
            self._cookies = {SESSION_COOKIE: users.start_session(db, "reader")}
        self.tokens = [self._enrolled(f"tablet-{n}") for n in range(tablet_count)]
        self._url, self.pid = url, _children()[-1]

    def connect(self) -> None:
        self.client = httpx.AsyncClient(
            base_url=self._url,
            cookies=self._cookies,
            timeout=60,
            trust_env=False,
            limits=httpx.Limits(max_keepalive_connections=0),
        )

    def enrolment_code(self, name: str) -> str:
        with connected(self.database) as db:
            return tablets.issue_code(db, "benchmark", name)

    def _enrolled(self, name: str) -> str:
        code = self.enrolment_code(name)
        with connected(self.database) as db:
            enrolled = tablets.enrol(db, code, name)
        if isinstance(enrolled, str):
            raise RuntimeError(enrolled)
        return enrolled.token

    async def answer(self, path: str, headers: dict[str, str], body: bytes) -> tuple[int, bytes]:
        method = "POST" if body else "GET"
        answer = await self.client.request(method, path, headers=headers, content=body)
        return answer.status_code, answer.raise_for_status().content

    async def post(self, path: str, token: str, message: object) -> Any:
        headers = {"Authorization": f"Bearer {token}"}
        answer = await self.client.post(f"api/{path}", json=message, headers=headers)
        return answer.raise_for_status().json()

    async def page(self, path: str) -> str:
        return (await self.client.get(f"office/{path}")).raise_for_status().text

    def processor_s(self) -> float:
        """The server's, by the id that Linux gives to a process's clock."""
        return time.clock_gettime(~self.pid << 3 | 2)

    def peak_mb(self) -> float:
        status = Path(f"/proc/{self.pid}/status").read_text()
        return int(re.findall(r"VmHWM:\s+(\d+)", status)[0]) / 1024

    async def signed_test(self, station: int) -> Call:
        """Sending it ends when the station's board shows its train as tested.

        Its tablet is enrolled and its wagons are known beforehand, as most are after a year.
        """
        serial, chance = next(_serials), random.Random(1)
        name, where = f"signer-{serial}", f"Station {station}"
        train = made_up_train(chance, 70000 + serial, wagon_set=serial)
        record = made_up_record(chance, train, name, where, 1, clock.now() - clock.HOUR)
        with connected(self.database) as db:
            register.add(db, train.vehicles, clock.now() - clock.DAY)
        signer = Tablet([record_text(record)])
        brought_up_to_date(signer)
        enrolment = {"code": self.enrolment_code(name), "tablet_id": name, "key": signer.key}
        token = (await self.post("enrol", "none", enrolment))["token"]

        async def send() -> None:
            push = {"records": signer.records, "proofs": signer.proofs, "key": signer.key}
            await self.post("records", token, push | {"sent_at": _now()})
            await self.post("logs", token, {"trains": signer.logs})
            if f"/consists/{record.sheet_id}" not in await self.page(f"?station={where}"):
                raise RuntimeError("A signed test is not on the board.")

        return send

    def poller(self, number: int, cursor: str) -> Call:
        """A tablet's requests in one round, without the tablet."""
        token, wanted = self.tokens[number], {"stations": [f"Station {number % self.stations}"]}

        async def poll() -> None:
            await self.post("records", token, {"sent_at": _now()})
            changes = (await self.post(f"changes?cursor={cursor}", token, wanted))["changes"]
            news = [each["key"] for each in changes if each["kind"] == "train"]
            if news:
                parts = [{"train_id": each, "heads": []} for each in news]
                await self.post("logs", token, {"trains": parts})

        return poll


def _now() -> str:
    return datetime.now(UTC).isoformat()


def _children() -> list[int]:
    own = os.getpid()
    return list(map(int, Path(f"/proc/{own}/task/{own}/children").read_text().split()))


@contextmanager
def running(folder: Path, a_day: int, days: int) -> Iterator[Railway]:
    tablet_count = a_day * 3 // 8
    database = fill(folder / "data", a_day, tablet_count, days)
    with served(folder) as (url, _):
        yield Railway(database, url, a_day // STATION_TRAINS_A_DAY, tablet_count)


async def _timed(call: Call, after_s: float = 0) -> float:
    await asyncio.sleep(after_s)
    began = time.perf_counter()
    await call()
    return time.perf_counter() - began


async def _cost_ms(railway: Railway, call: Call) -> float:
    """Processor time, here and in the server."""
    began = time.process_time() + railway.processor_s()
    await call()
    return (time.process_time() + railway.processor_s() - began) * 1000


async def sync_costs(railway: Railway) -> dict[str, float]:
    """Of a real tablet. Between two rounds, every fourth station signs a test, its own too."""
    device, page = await linked_device(railway, "Demo")
    device.sync.stations = lambda: ["Station 0"]
    costs = {"first sync, ms": await _cost_ms(railway, device.sync.exchange)}
    costs["first sync, kB"] = page.received / 1000
    tests = [await railway.signed_test(station) for station in range(0, railway.stations, 4)]
    await device.sync.exchange()
    costs["quiet round, ms"] = await _cost_ms(railway, device.sync.exchange)
    for send in tests:
        await send()
    before = page.received
    costs["round with news, ms"] = await _cost_ms(railway, device.sync.exchange)
    costs["round with news, kB"] = (page.received - before) / 1000
    if device.sync.state != "idle" or not device.store.logs.heads("train-0-39"):
        raise RuntimeError("The tablet did not get its station's trains.")
    return costs


async def compare_syncs(small: Railway, large: Railway) -> bool:
    rounds = [[await sync_costs(each) for each in (small, large)] for _ in range(ROUNDS)]
    worst = 0.0
    for name in rounds[0][0]:
        few, many = (median(each[size][name] for each in rounds) for size in (0, 1))
        print(f"{name:<24}{few:9.1f}{many:9.1f}{many / few:6.2f} (limit 1.2)")
        worst = max(worst, many / few)
    return worst <= 1.2


async def page_costs(*railways: Railway) -> None:
    day = clock.moment(clock.now() - 4 * clock.DAY).date()
    searches = "", "?train=40007", "?station=Station 1", f"?since={day}&until={day}"
    for path in ("?station=Station 1", "", *(f"consists{each}" for each in searches)):
        costs = [
            median([await _cost_ms(each, lambda e=each, p=path: e.page(p)) for _ in range(ROUNDS)])
            for each in railways
        ]
        print(f"office/{path:<45}" + "".join(f"{cost:7.0f} ms" for cost in costs))


async def under_load(railway: Railway, seconds: int) -> bool:
    cursor, more = "", True
    while more:
        answer = await railway.post(f"changes?cursor={cursor}", railway.tokens[0], {})
        cursor, more = answer["cursor"], answer["more"]
    tests = [await railway.signed_test(n) for n in range(seconds // TEST_EVERY_S)]
    polls = [railway.poller(n, cursor) for n in range(len(railway.tokens) * seconds // POLL_S)]
    boards: list[Call] = [
        lambda n=n: railway.page(f"?station=Station {n % BOARDS}")
        for n in range(BOARDS * seconds // BOARD_EVERY_S)
    ]

    async def spread(calls: list[Call]) -> list[float]:
        chance = random.Random(len(calls))
        return await asyncio.gather(*(_timed(each, chance.uniform(0, seconds)) for each in calls))

    began = railway.processor_s()
    board, test, poll = await asyncio.gather(*map(spread, (boards, tests, polls)))
    for name, times in (("A station's board", board), ("A signed test", test), ("A poll", poll)):
        print(f"{name:<24}median {median(times):.3f} s, worst {max(times):.3f} s of {len(times)}")
    print(f"The server used {(railway.processor_s() - began) / seconds:.0%} of a core")
    print(f"Its peak memory: {railway.peak_mb():.0f} MB; load {os.getloadavg()[0]:.1f}")
    return median(board) <= 0.3 and max(test) <= 5 and railway.peak_mb() < 500


async def measure(small: Railway, large: Railway, seconds: int) -> bool:
    for each in (small, large):
        each.connect()
    await page_costs(small, large)
    return all([await compare_syncs(small, large), await under_load(large, seconds)])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=365)
    parser.add_argument("--seconds", type=int, default=POLL_S, choices=range(6, POLL_S + 1))
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        small, large = (
            stack.enter_context(running(Path(folder, str(a_day)), a_day, asked.days))
            for a_day in (80, 800)
        )
        is_within = asyncio.run(measure(small, large, asked.seconds))
    print(f"Processor time of the whole run: {sum(os.times()[:4]):.0f} s")
    return int(not is_within)


if __name__ == "__main__":
    sys.exit(main())
