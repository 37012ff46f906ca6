"""The office at two sizes of archive: page times, the memory of exports, verify and backup.

    python -m benchmarks.office [--sizes 20000 200000]

Needs Linux and about 8 GB of temporary space, which it frees. Exits with 1 if a target is missed.
"""

import argparse
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path

import httpx
from sqlite_utils import Database

from benchmarks.reconnecting import Signer
from kocnik.records.record import Record, content_hash, record_text
from kocnik.wire.proofs import record_statement
from kocnik.wire.protocol import OwnKey
from kocnik_app.office import clock, folder
from kocnik_app.office.access import keys, tablets, users
from kocnik_app.office.demo.demo_history import made_up_record, made_up_train
from kocnik_app.office.pages.visit import SESSION_COOKIE
from kocnik_app.office.records import indexing
from kocnik_app.office.storage import ledger
from kocnik_app.office.storage.database import connected, insert, writing
from kocnik_app.office.storage.ledger import Delivery
from kocnik_app.office.trains import statuses
from kocnik_app.office.upkeep.backup import back_up

TABLETS = 200
STATIONS, WORKERS, TRAINS, WAGONS = 30, 300, 600, 5000
RECORDS_A_DAY = 200
ROUNDS = 31
# How long nginx waits for the next byte, by default.
PROXY_WAIT_S = 60
NOW = clock.now()


@dataclass(frozen=True)
class Server:
    client: httpx.Client
    pid: int

    def peak_memory_mb(self) -> float:
        status = Path(f"/proc/{self.pid}/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) / 1000


def real_records() -> list[Record]:
    chance = random.Random(1)
    return [
        made_up_record(
            chance,
            made_up_train(chance, 40000 + n, too_fast=n % 20 == 7),
            "tablet",
            "Station",
            1,
            NOW - clock.HOUR,
            "failed" if n % 25 == 0 else "passed",
        )
        for n in range(100)
    ]


def names_of(age: int, vehicles: int) -> dict[str, str]:
    """Of the `age`-th newest record. They are the same in both archives, which so find the same."""
    chance = random.Random(age)
    return {f"vehicle{at}": f"3178{chance.randrange(WAGONS):08}" for at in range(vehicles)} | {
        "train": str(chance.randrange(TRAINS)),
        "worker": f"Worker {chance.randrange(WORKERS):03}",
        "station": f"Station {chance.randrange(STATIONS):02}",
        "id": f"record-{age}",
        "sheet_id": f"sheet-{age}",
        "tablet_id": f"tablet-{age % TABLETS}",
    }


def renamed(record: Record, names: dict[str, str]) -> Record:
    wagons = [
        vehicle.model_copy(update={"number": names[f"vehicle{at}"]})
        for at, vehicle in enumerate(record.train.vehicles)
    ]
    train = record.train.model_copy(update={"number": names["train"], "vehicles": tuple(wagons)})
    worker = {"name": names["worker"]}
    plan = {
        "train": train,
        "station": names["station"],
        "testers": (record.plan.testers[0].model_copy(update=worker),),
    }
    return record.model_copy(
        update={name: names[name] for name in ("id", "sheet_id", "tablet_id")}
        | {
            "train": train,
            "plan": record.plan.model_copy(update=plan),
            "signer": record.signer.model_copy(update=worker),
        }
    )


def blank_text(record: Record) -> str:
    """For `%`, which is many times quicker than writing each record out."""
    blanks = {name: f"%({name})s" for name in names_of(0, len(record.train.vehicles))}
    text = re.sub(r"%(?!\()", "%%", record_text(renamed(record, blanks)))
    text = re.sub(r'"sequence":\d+', '"sequence":%(sequence)d', text, count=1)
    return re.sub(r'"ended_at":"[^"]+"', '"ended_at":"%(ended_at)s"', text, count=1)


def add(db: Database, age: int, original: Record, blank: str, signer: Signer) -> None:
    names = names_of(age, len(original.train.vehicles))
    ended_at = clock.moment(NOW - age * clock.DAY // RECORDS_A_DAY)
    place = {"sequence": age // TABLETS + 1, "ended_at": ended_at}
    text = blank % (names | place | {"ended_at": ended_at.isoformat()})
    number = ledger.append(db, text, Delivery(names["tablet_id"]), "stored")
    indexing.add(db, number, renamed(original, names).model_copy(update=place))
    proof = signer.proof(record_statement(content_hash(text)))
    insert(db, "record_proofs", number=number, **proof)


def fill(data: Path, size: int, originals: list[Record]) -> Path:
    """Signed, and through the office's own ledger and index, but without recomputing each."""
    data.mkdir()
    database = folder.database_path(data, demo=True)
    folder.prepare(database, demo=True)
    blanks = [(record, blank_text(record)) for record in originals]
    signers = [Signer() for _ in range(TABLETS)]
    with connected(database) as db:
        db.execute("PRAGMA cache_size = -500000")
        users.create(db, "benchmark", "reader", "Reader", "auditor", "not used")
        for name, signer in ((f"tablet-{n}", each) for n, each in enumerate(signers)):
            tablets.enrol(db, tablets.issue_code(db, "benchmark", name), name)
            keys.learn(db, name, OwnKey(public=signer.public, first_sequence=1))
        for newest in range(size, 0, -20_000):
            with writing(db):
                for age in reversed(range(max(newest - 20_000, 0), newest)):
                    add(db, age, *blanks[age % len(blanks)], signers[age % TABLETS])
        db.execute("UPDATE records SET recomputed = 'same', origin = 'signed'")
        # The trains of the last two days get their logs, and stand on the board.
        statuses.catch_up(db)
    return database


@contextmanager
def serving(database: Path) -> Iterator[Server]:
    with connected(database) as db:
        cookies = {SESSION_COOKIE: users.start_session(db, "reader")}
    command = [Path(sys.executable).with_name("kocnik"), "serve", "--demo", "--port", "0"]
    options = ["--data", database.parent, "--log-level", "warning"]
    with subprocess.Popen([*command, *options], stdout=subprocess.PIPE, text=True) as process:
        try:
            url = next(
                found[0]
                for line in process.stdout or ()
                if (found := re.search(r"http://\S+", line))
            )
            limits = httpx.Limits(max_connections=None, max_keepalive_connections=0)
            with httpx.Client(
                base_url=url,
                cookies=cookies,
                timeout=PROXY_WAIT_S,
                limits=limits,
                trust_env=False,
            ) as client:
                yield Server(client, process.pid)
        finally:
            process.terminate()


def page_times(databases: list[Path]) -> bool:
    """The two servers are asked in turn, so that other load on the machine hits both alike."""
    day = clock.today() - timedelta(days=50)
    pages = {
        "Search: newest": "records",
        "Search: one day": f"records?since={day}&until={day}",
        "Search: train": "records?train=7",
        "Search: station": "records?station=station 07",
        "Search: part of a worker's name": "records?worker=123",
        "Search: wagon": "records?vehicle=317800001234",
        "Search: a wagon's last digits": "records?vehicle=234",
        "Search: outcome": "records?outcome=failed",
        "Search: station and outcome": "records?station=station 07&outcome=failed",
        "Search: three filters, no match": "records?worker=123&station=07&outcome=abandoned",
        "A record's page": "records/record-4321",
        "The board": "",
    }
    ratios = []
    with ExitStack() as stack:
        servers = [stack.enter_context(serving(database)) for database in databases]
        for name, path in pages.items():
            times: list[list[float]] = [[], []]
            for _ in range(ROUNDS):
                for server, taken in zip(servers, times, strict=True):
                    started = time.perf_counter()
                    server.client.get(f"office/{path}").raise_for_status()
                    taken.append((time.perf_counter() - started) * 1000)
            small, large = map(statistics.median, times)
            ratios.append(large / small)
            print(f"{name:34} {small:6.1f} ms {large:6.1f} ms {large / small:5.2f} times")
    return max(ratios) <= 2


def export_memory(database: Path, path: str) -> float:
    with serving(database) as server:
        started = time.perf_counter()
        with server.client.stream("GET", f"office/{path}") as answer:
            size = sum(map(len, answer.raise_for_status().iter_raw()))
        peak, seconds = server.peak_memory_mb(), time.perf_counter() - started
    print(f"{database.parent.name:>7} {path:58}", end=" ")
    print(f"{size / 1e6:5.1f} MB {seconds:4.0f} s, peak {peak:.0f} MB")
    return peak


def exports(databases: list[Path]) -> bool:
    pairs = [
        [export_memory(each, f"records.{kind}") for each in databases] for kind in ("csv", "xlsx")
    ]
    days = (clock.today() - timedelta(days=count) for count in (3, 30))
    until = clock.today() - timedelta(days=1)
    pdfs = [f"records.zip?outcome=failed&since={since}&until={until}" for since in days]
    pairs.append([export_memory(databases[1], path) for path in pdfs])
    return all(large <= 1.2 * small for small, large in pairs)


def upkeep(database: Path) -> bool:
    """A backup verifies its copy, so one run times both."""
    copy = database.with_name("backup.sqlite")
    started, cpu = time.perf_counter(), time.process_time()
    steps: list[float] = []
    head, problems = back_up(
        database, copy, on_progress=lambda *_: steps.append(time.perf_counter())
    )
    print(
        f"{head.partition(':')[0]:>7} records, {database.stat().st_size / 1e9:.1f} GB: "
        f"backup {time.perf_counter() - started:.0f} s ({time.process_time() - cpu:.0f} s of CPU), "
        f"of which verify {steps[-1] - steps[0]:.0f} s, {len(problems)} problems"
    )
    copy.unlink()
    return not problems


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs=2, default=[20_000, 200_000])
    sizes, originals, started = parser.parse_args().sizes, real_records(), time.perf_counter()
    with tempfile.TemporaryDirectory(prefix="kocnik-office-") as scratch:
        databases = [fill(Path(scratch) / str(size), size, originals) for size in sizes]
        print(f"The archives took {time.perf_counter() - started:.0f} s to make")
        met = [
            page_times(databases),
            exports(databases),
            *map(upkeep, databases),
        ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
