"""Many tablets reconnect at once, to this office and then to that of release 1.0.0.

    python benchmarks/reconnecting.py [--tablets 200]

Each sends 20 records as a real tablet does: it gives up after a time, halves its batch and tries
again. To this office it also sends signatures, its trains' logs and photos. Needs Linux and the
project's Git history. Exits with 1 if a target is missed.
"""

import argparse
import base64
import hashlib
import http.client
import io
import json
import os
import random
import re
import sqlite3
import statistics
import subprocess
import sys
import tarfile
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, utils
from PIL import Image

from kocnik.log import acts
from kocnik.log.entries import Author, Log
from kocnik.log.of_tests import started, tested
from kocnik.log.status import status
from kocnik.records.record import Photo, Record, content_hash, record_text
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.wire.proofs import LogProof, key_id, record_statement
from kocnik_app.tablet.sync.office_api import SLOWEST_UPLOAD_BYTES_PER_S, TIMEOUT_S
from kocnik_app.tablet.sync.sync_loop import retry_delay_s

ROOT = Path(__file__).parents[1]
FIRST_RELEASE = "d96109f"
RECORDS_EACH = 20
PHOTO_BYTES, CHUNK_BYTES = 150_000, 64_000
# Each release makes its own records, of the same made-up trains, over the last 20 days.
MAKE_RECORDS = """
import random, time
from kocnik.record import record_text
from kocnik_app.office.demo_history import made_up_record, made_up_train
for n in range(100):
    chance, started = random.Random(n), int(time.time()) - 3600 - n * 17280
    train = made_up_train(chance, 40000 + n, too_fast=n % 20 == 7)
    outcome = "failed" if n % 25 == 0 else "passed"
    print(record_text(made_up_record(chance, train, "ORIGINAL", "Yard", 1, started, outcome)))
"""
SERVE = """
import pathlib, sys, kocnik_app.cli, kocnik_build.bundle
from kocnik_app.office import database, folder, tablets, users
data, count = pathlib.Path(sys.argv[1]), int(sys.argv[2])
folder.prepare(data / "office.sqlite")
with database.connected(data / "office.sqlite") as db, database.writing(db):
    users.create(db, "benchmark", "reader", "Reader", "auditor", "not used here")
    print(users.start_session(db, "reader"))
    for name in (f"tablet-{n}" for n in range(count)):
        print(tablets.enrol(db, tablets.issue_code(db, "benchmark", name), name).token)
kocnik_build.bundle.build_site = lambda: data
kocnik_app.cli.main(["serve", "--port", "0", "--data", str(data), "--log-level", "warning"])
"""


def ask(
    port: int, method: str, path: str, headers: dict[str, str], body: bytes, wait_s: float
) -> bytes | None:
    try:
        with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=wait_s)) as connection:
            connection.request(method, path, body or None, headers)
            answer = connection.getresponse()
            content = answer.read()
            assert answer.status in (200, 503), (path, answer.status, content)
            return content if answer.status == 200 else None
    except (OSError, http.client.HTTPException):
        return None


@dataclass
class Tablet:
    records: list[str] = field(default_factory=list)
    proofs: list[dict[str, str]] = field(default_factory=list)
    key: dict[str, Any] | None = None
    logs: list[dict[str, Any]] = field(default_factory=list)
    photo: bytes = b""
    port: int = 0
    token: str = ""
    retries: int = 0
    receipted_at: float = 0

    def ask(self, method: str, path: str, message: object = None) -> Any:
        body = message if isinstance(message, bytes) else json.dumps(message).encode()
        headers = {"Authorization": f"Bearer {self.token}", "Content-Type": "application/json"}
        wait_s = TIMEOUT_S + len(body) / SLOWEST_UPLOAD_BYTES_PER_S
        answer = ask(self.port, method, f"/api/{path}", headers, body if message else b"", wait_s)
        if answer is None:
            raise TimeoutError
        return json.loads(answer)

    def push(self, batch: slice) -> None:
        texts = self.records[batch]
        push = {"sent_at": datetime.now(UTC).isoformat(), "records": texts}
        signed = {"proofs": self.proofs[batch], "key": self.key} if self.key else {}
        receipts = self.ask("POST", "records", push | signed)["receipts"]
        assert receipts == [{"sha256": content_hash(text), "status": "stored"} for text in texts]

    def send_photo(self) -> None:
        sha256 = hashlib.sha256(self.photo).hexdigest()
        held = self.ask("POST", "photos", {"sha256": [sha256]})["held"][sha256]
        while held < len(self.photo):
            path = f"photos/{sha256}?offset={held}&size={len(self.photo)}"
            held = self.ask("POST", path, self.photo[held : held + CHUNK_BYTES])["held"]

    def sync(self) -> None:
        sent, size = 0, RECORDS_EACH
        while True:
            try:
                self.push(slice(0))
                while sent < len(self.records):
                    trying, size = size, max(size // 2, 1)
                    self.push(slice(sent, sent + trying))
                    sent, size = sent + trying, min(trying + 1, RECORDS_EACH)
                    self.receipted_at = time.perf_counter()
                self.ask("GET", "changes?logs=true")
                if self.logs:
                    self.ask("POST", "logs", {"trains": self.logs})
                    self.send_photo()
                return
            except TimeoutError:
                self.retries += 1
                time.sleep(retry_delay_s(self.retries))


def with_photo(record: Record, photo: bytes) -> Record:
    """Of its first defect."""
    sha256, seen = hashlib.sha256(photo).hexdigest(), list(record.observations)
    at = next(at for at, each in enumerate(seen) if each.kind == "defect")
    seen[at] = seen[at].changed(photos=[sha256])
    found = record.defects[0]
    photos = [Photo(sha256=sha256, vehicle=found.vehicle, defect=found.defect)]
    return record.changed(observations=seen, photos=photos)


class Signer:
    """A tablet's key."""

    def __init__(self) -> None:
        self._private = ec.generate_private_key(ec.SECP256R1())
        point = serialization.Encoding.X962, serialization.PublicFormat.UncompressedPoint
        self.public = base64.b64encode(self._private.public_key().public_bytes(*point)).decode()

    def proof(self, statement: str) -> dict[str, str]:
        signed = self._private.sign(statement.encode(), ec.ECDSA(hashes.SHA256()))
        raw = b"".join(half.to_bytes(32) for half in utils.decode_dss_signature(signed))
        return {"key": key_id(self.public), "signature": base64.b64encode(raw).decode()}


def brought_up_to_date(tablet: Tablet) -> None:
    """Gives it a key, a log of each train and a photo."""
    signer = Signer()
    tablet.key = {"public": signer.public, "first_sequence": 1}
    for place, record in enumerate(map(Record.model_validate_json, tablet.records)):
        plan, log, author = record.plan, Log(record.sheet_id), Author("Demo", record.tablet_id)
        formed = acts.Formed(train=plan.train, station=plan.station)
        log = log.merged(log.next_entries([formed], record.started_at, author))
        test = [started(plan), tested(plan, record.outcome, ())]
        log = log.merged(log.next_entries(test, record.ended_at, author, record.id))
        record = record.changed(answer=status(log, load_rulebook(), record.ended_at).answer)
        if record.defects and not tablet.photo:
            picture = io.BytesIO()
            Image.new("L", (8, 8)).save(picture, "JPEG")
            tablet.photo = picture.getvalue() + random.randbytes(PHOTO_BYTES)
            record = with_photo(record, tablet.photo)
        text = tablet.records[place] = record_text(record)
        tablet.proofs.append(signer.proof(record_statement(content_hash(text))))
        vouched = LogProof.to_sign({entry.id: False for entry in log})
        tablet.logs.append(
            {
                "train_id": log.train_id,
                "heads": log.heads,
                "entries": [entry.text for entry in log],
                "proofs": [vouched.model_dump() | signer.proof(vouched.statement)],
            }
        )


def tablets_of(env: dict[str, str], count: int) -> list[Tablet]:
    originals = subprocess.check_output([sys.executable, "-c", MAKE_RECORDS], env=env, text=True)
    texts = originals.splitlines()

    def record(tablet: int, sequence: int) -> str:
        text = texts[(tablet + 5 * sequence) % len(texts)]
        text = re.sub(r'"demo-4\d+"', f'"record-{tablet}-{sequence}"', text)
        return text.replace('"ORIGINAL","sequence":1', f'"tablet-{tablet}","sequence":{sequence}')

    return [Tablet([record(n, at + 1) for at in range(RECORDS_EACH)]) for n in range(count)]


@contextmanager
def serving(env: dict[str, str], data: Path, tablets: list[Tablet]) -> Iterator[tuple[int, str]]:
    """Gives the server's process and a reader's session."""
    data.mkdir()
    command = [sys.executable, "-u", "-c", SERVE, str(data), str(len(tablets))]
    with subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True) as server:
        try:
            lines = iter(server.stdout or ())
            session, *tokens = (next(lines).strip() for _ in range(len(tablets) + 1))
            port = next(int(at[1]) for line in lines if (at := re.search(r"1:(\d+)/", line)))
            for tablet, token in zip(tablets, tokens, strict=True):
                tablet.port, tablet.token = port, token
            yield server.pid, session
        finally:
            server.terminate()


def cpu_s(pid: int) -> float:
    """With that of the processes that it has started and seen end."""
    ticks = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:15]
    return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")


def any_pending(data: Path) -> bool:
    with closing(sqlite3.connect(data / "office.sqlite")) as db:
        query = "SELECT 1 FROM records WHERE recomputed != 'same' AND recomputed = 'pending'"
        return db.execute(query).fetchone() is not None


def run(name: str, env: dict[str, str], data: Path, tablets: list[Tablet]) -> tuple[float, float]:
    """Gives the seconds until the last receipt, and those of the slowest opening page."""
    with serving(env, data, tablets) as (pid, session), ThreadPoolExecutor(len(tablets)) as pool:
        page = tablets[0].port, "GET", "/office", {"Cookie": f"kocnik_session={session}"}, b"", 600
        assert ask(*page)
        together, waits = threading.Barrier(len(tablets) + 1), []
        syncs = [pool.submit(lambda t: (together.wait(), t.sync()), each) for each in tablets]
        together.wait()
        began, cpu_before = time.perf_counter(), cpu_s(pid)
        while not all(each.done() for each in syncs) or any_pending(data):
            time.sleep(1)
            asked = time.perf_counter()
            ask(*page)
            waits.append(time.perf_counter() - asked)
        whole_s, cpu = time.perf_counter() - began, cpu_s(pid) - cpu_before
        for each in syncs:
            each.result()
    with closing(sqlite3.connect(data / "office.sqlite")) as db:
        kept = db.execute("SELECT sha256, recomputed FROM records JOIN ledger USING (number)")
        sent = ((content_hash(text), "same") for each in tablets for text in each.records)
        assert sorted(kept) == sorted(sent), "a record was lost, doubled or flagged"
    seconds = max(each.receipted_at for each in tablets) - began
    print(
        f"{name}: last receipt after {seconds:.0f} s, all sent and judged after {whole_s:.0f} s, "
        f"{cpu:.0f} s of CPU, {sum(each.retries for each in tablets)} retries; opening page "
        f"{statistics.median(waits):.2f} s, at worst {max(waits):.2f} s",
        flush=True,
    )
    return seconds, max(waits)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tablets", type=int, default=200)
    parser.add_argument("--only-today", action="store_true", help="leave 1.0.0 out")
    options, env = parser.parse_args(), dict(os.environ)
    with tempfile.TemporaryDirectory(prefix="kocnik-reconnecting-") as name:
        scratch, tablets = Path(name), tablets_of(env, options.tablets)
        for tablet in tablets:
            brought_up_to_date(tablet)
        seconds, page_s = run("Today", env, scratch / "today", tablets)
        if options.only_today:
            return int(page_s > 1)
        archive = subprocess.check_output(["git", "-C", ROOT, "archive", FIRST_RELEASE])
        with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
            tar.extractall(scratch / "old", filter="data")
        env["PYTHONPATH"] = os.pathsep.join(f"{name}/old/{at}" for at in ("core", "app", "build"))
        before, _ = run("1.0.0", env, scratch / "before", tablets_of(env, options.tablets))
    print(f"{before / seconds:.2f} times as fast")
    return int(before < 2 * seconds or page_s > 1)


if __name__ == "__main__":
    sys.exit(main())
