"""The yard drill, short. docs/drills.md has the command for its 10,000 faults."""

import asyncio
from datetime import UTC, datetime

import pytest

from kocnik.log import acts
from kocnik.log.known_tests import KnownTests
from kocnik.wire.protocol import LogPart, Logs
from kocnik_app.office.storage import logs
from kocnik_app.office.trains import log_exchange
from tests.drills.office import DrilledOffice
from tests.drills.tablets import first_release_process, has_history
from tests.drills.worker import Worker
from tests.drills.yard import Yard
from tests.support.days import Device
from tests.support.trains import freight_train


def test_three_tablets_and_the_office_agree_after_a_shift_of_faults(tmp_path):
    yard = Yard(tmp_path, seed=1)
    yard.shift(faults=50)
    assert len(yard.faults) >= 9 and yard.counts["records"] and yard.counts["may leave"]


@pytest.mark.skipif(not has_history(), reason="needs the git history, for the code of 1.0.0")
def test_so_they_do_with_one_tablet_on_the_first_release(tmp_path):
    with first_release_process(tmp_path / "1.0.0") as process:
        yard = Yard(tmp_path, 2, process)
        yard.shift(faults=40)
    assert yard.counts["copies taken by 1.0.0"] and yard.counts["records"]


def test_the_witness_notices_a_core_that_forgets_what_was_reported(tmp_path, monkeypatch):
    happened = KnownTests.happened

    def forgetting(testing, name, *rest):
        return happened(testing, name, *rest) if name == "formed" else None

    monkeypatch.setattr(KnownTests, "happened", forgetting)
    with pytest.raises(AssertionError, match="though it knew of"):
        Yard(tmp_path, seed=1).shift(faults=100)


def test_a_tablet_fills_the_gap_in_a_log_that_a_restored_office_gave_it(tmp_path):
    office = DrilledOffice(tmp_path / "office")
    device = (
        Device(at=datetime.now(UTC))
        .do(acts.Formed(train=freight_train()))
        .test()
        .do(acts.Placed(track="4"))
    )
    formed, tested, placed = device.log

    async def day():
        worker = Worker(office.answer)
        await worker.open(tmp_path / "tablet.sqlite")
        await worker.enrol(office.enrolment_code("Demo tablet"))
        for entries in ([formed, placed], [tested]):
            part = LogPart(train_id="train", heads=[], entries=[each.text for each in entries])
            log_exchange.exchange(office.db, Logs(trains=[part]), "another")
            await worker.sync()
        held = worker.workspace.trains.log("train")
        await worker.close()
        return held

    assert len(asyncio.run(day())) == len(logs.read(office.db, "train")) == 3
    office.stop()
