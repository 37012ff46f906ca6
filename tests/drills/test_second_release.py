"""A real tablet of 1.1.0 against today's office."""

import asyncio
import io
import json
import os
import subprocess
import sys
import tarfile
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

from kocnik.catalogues.reference import Worker
from kocnik.log import acts
from kocnik.log.entries import Log
from kocnik_app.office.access import credentials
from kocnik_app.office.reference import reference_data
from kocnik_app.office.storage import logs
from kocnik_app.office.trains import statuses
from tests.drills.office import DrilledOffice
from tests.drills.tablets import CHECKOUT, has_history
from tests.support.days import Device
from tests.support.trains import freight_train

SECOND_RELEASE = "cc8fb40"
pytestmark = pytest.mark.skipif(not has_history(), reason="needs the git history")


@pytest.fixture
def office(tmp_path):
    yield (office := DrilledOffice(tmp_path / "office"))
    office.stop()


@pytest.fixture
def tablet(office, tmp_path):
    """Gives what passes it an order."""
    code = tmp_path / "1.1.0"
    asked = ["git", "archive", SECOND_RELEASE, "core", "app", "assets", "tables"]
    asked += ["tests/drills", "tests/support"]
    with tarfile.open(fileobj=io.BytesIO(subprocess.check_output(asked, cwd=CHECKOUT))) as archive:
        archive.extractall(code, filter="data")
    paths = os.pathsep.join(str(code / name) for name in ("core", "app", ""))
    script = Path(__file__).with_name("second_release_worker.py").read_text()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    environment = os.environ | {"PYTHONPATH": paths}

    def order(*line):
        while True:
            print(json.dumps(line), file=process.stdin, flush=True)
            answer = json.loads(process.stdout.readline())
            if "gave" in answer:
                return answer["gave"]
            path, headers, body = answer["request"]
            status, text = asyncio.run(office.answer(path, headers, body and body.encode()))
            line = status, text.decode("latin-1")

    with subprocess.Popen(
        [sys.executable, "-c", script], cwd=code, env=environment, **pipes
    ) as process:
        order("open", str(tmp_path / "tablet.sqlite"))
        order("enrol", office.enrolment_code("Demo tablet"))
        yield order


def days():
    def tested(name, hours=1):
        day = Device(logs.OFFICE, Log(name), datetime.now(UTC) - timedelta(hours=hours))
        return day.do(acts.Formed(train=freight_train(number=name))).test()

    def changed(name, **values):
        day = tested(name)
        return day.do(acts.Changed(vehicle=day.vehicle(3), values=values))

    yield tested("sound")
    yield changed("unknown", unknown=["load_t"])
    yield changed("hazard", hazards=[{"un_number": "1203"}], dangerous_goods=True)
    yield changed("unseen", braked_t={"P": 60})
    yield tested("lapsed", hours=25)
    yield tested("entering").do(acts.Reported(event="being-edited", entering=True))
    yield tested("arrived").do(acts.Departed(), acts.Arrived())
    yield tested("slowed").do(acts.Changed(values={"speed_kmh": 60}, slowed=True))
    yield tested("with-pin").test(pin_checked=True)
    day = tested("corrected")
    yield day.do(acts.Removed(vehicles=[day.vehicle(3)], mistake=True))


def test_it_loses_nothing_and_stops_what_it_cannot_read(office, tablet):
    ended = {"inspector": "2020-01-31"}
    pin = credentials.hash_pin("1234")
    worker = Worker(id="w", name="Demo radnik", roles=["inspector"], pin=pin, last_days=ended)
    reference_data.put(office.db, "worker", "w", worker)
    for day in days():
        statuses.add(office.db, day.log, logs.OFFICE)
    own = tablet("form", "40999")
    tablet("start_test", own)
    record = json.loads(tablet("end_test", own, "passed"))
    tablet("sync"), tablet("sync")
    assert tablet("has_pins") == {"Demo radnik": True}
    assert statuses.judge(office.db, own).status.full_test.record_id == record["id"]
    assert tablet("holdings")["records"] == [record["id"]]
    states = tablet("states")
    assert len(states) == 11
    green = {name for name, state in states.items() if state == "may-leave"}
    allowed = {name for name in states if statuses.judge(office.db, name).status.may_leave}
    assert green & allowed == {"sound", own}
    # What it cannot know, as docs/upgrading.md says.
    assert green - allowed == {"unseen", "lapsed", "corrected"}
