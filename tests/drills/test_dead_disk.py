"""The manual's recipe with Litestream: kill the office, delete its folder, restore, count."""

import hashlib
import random
import shutil
import ssl
import subprocess
import sys
import time

import httpx
import pytest

from kocnik.records.record import record_text
from kocnik_app.cli import main
from kocnik_app.office.access import tablets
from kocnik_app.office.https import keeping
from kocnik_app.office.storage.database import connected, insert, rows, value
from kocnik_app.office.upkeep.verify import verify
from tests.browser.harness import long_run_only
from tests.office.support import now, served
from tests.support.records import sample_record

ROUNDS, PAUSE_SECONDS, MAY_LOSE_SECONDS = 5, 0.1, 5
PHOTO = random.Random(278).randbytes(300_000)
pytestmark = [
    long_run_only,
    pytest.mark.skipif(not shutil.which("litestream"), reason="litestream is not on PATH"),
]


def prepared(database, client):
    """One tablet that works, one that is revoked, and a photo."""
    with connected(database) as db:
        tablets.enrol(db, tablets.issue_code(db, "drill", "Lost"), "lost")
        tablets.revoke(db, "drill", tablets.find(db, "lost"))
        sha256 = hashlib.sha256(PHOTO).hexdigest()
        insert(db, "photos", sha256=sha256, size=len(PHOTO), content=PHOTO)
        token = tablets.enrol(db, tablets.issue_code(db, "drill", "Tablet"), "tablet-1").token
    client.headers["Authorization"] = f"Bearer {token}"


def send(client, url, seconds, first):
    """Gives when each record's receipt came, by its sequence number."""
    record, until, receipts = sample_record(), time.monotonic() + seconds, {}
    while time.monotonic() < until:
        number = first + len(receipts)
        text = record_text(record.changed(id=f"r{number}", sequence=number, sheet_id=f"t{number}"))
        push = {"sent_at": now().isoformat(), "records": [text]}
        client.post(f"{url}api/records", json=push).raise_for_status()
        receipts[number] = time.monotonic()
        time.sleep(PAUSE_SECONDS)
    return receipts


def test_a_dead_disk_loses_seconds(tmp_path):
    data, replica, dice = tmp_path / "data", tmp_path / "replica", random.Random(278)
    database, client, held = data / "office.sqlite", None, set()
    replica.mkdir()
    for round_ in range(ROUNDS):
        copy, last = (replica / f"office-{round_}").as_uri(), replica / f"last-{round_}.sqlite"
        with served(tmp_path, "--https", "127.0.0.1", kill=True) as (url, _):
            if client is None:
                # It goes on trusting only this authority, and keeps its token.
                client = httpx.Client(verify=ssl.create_default_context(cafile=data / "ca.pem"))
                prepared(database, client)
                shutil.copy2(data / keeping.KEY_FILE, replica)
            command = ["litestream", "replicate", database, copy]
            with subprocess.Popen(command, stdout=subprocess.DEVNULL) as litestream:
                try:
                    receipts = send(client, url, dice.uniform(6, 9), max(held, default=0) + 1)
                finally:
                    litestream.kill()
                died_at = time.monotonic()
        shutil.rmtree(data)

        subprocess.run(["litestream", "restore", "-o", last, copy], check=True)
        assert main(["restore", str(last), "--data", str(data)]) == 0
        shutil.copy2(replica / keeping.KEY_FILE, data)
        with connected(database) as db:
            assert verify(db)[1] == []
            assert value(db, "SELECT content FROM photos") == PHOTO
            assert tablets.find(db, "lost")["token_sha256"] is None
            before, held = held, {number for (number,) in rows(db, "SELECT sequence FROM records")}
        lost = [at for number, at in receipts.items() if number not in held]
        seconds = died_at - min(lost, default=died_at)
        print(f"{len(receipts)} sent, {len(lost)} lost, {seconds:.1f} s", file=sys.stderr)
        assert before < held
        assert seconds < MAY_LOSE_SECONDS
    client.close()
