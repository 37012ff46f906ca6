"""A log that release 1.1.0 let grow without end, between real tablets and a real office."""

from asyncio import run

import pytest

from kocnik.base.errors import InputError
from kocnik.log import acts
from kocnik.log.entries import MAX_ENTRIES
from kocnik.wire.log_code import read_offer
from kocnik_app.tablet.services.consists import continuing, forming, reporting
from kocnik_app.tablet.services.consists.handing_over import signed_code
from kocnik_app.tablet.services.workspace import Workspace
from kocnik_app.tablet.sync.photo_sync import PhotoSync
from tests.drills.office import DrilledOffice
from tests.support.linked_page import linked_device
from tests.support.trains import freight_train


@pytest.fixture
def office(tmp_path):
    office = DrilledOffice(tmp_path / "office")
    yield office
    office.stop()


async def long_log(office, entries):
    device, _ = await linked_device(office, "Demo 1")
    workspace = Workspace(device.store)
    train_id = await forming.form(workspace, freight_train(2))
    test = acts.Tested(procedure="full", tests=("A",), edition=3)
    await workspace.trains.do(train_id, *[acts.Placed(station="Demo")] * (entries - 2), test)
    return device, workspace, train_id


def test_a_full_log_takes_a_doubt_and_its_vehicles_go_on(office):
    async def play():
        device, workspace, train_id = await long_log(office, MAX_ENTRIES)
        trains = workspace.trains
        with pytest.raises(InputError):
            await reporting.note_departure(workspace, train_id)
        await reporting.report(workspace, train_id, "doubt")
        await device.sync.exchange()
        assert device.sync.state == "idle" and office.view(train_id)[1].tests == ("A",)
        code = await signed_code(device.keyring, trains.log(train_id))
        assert len(read_offer(code).content) == MAX_ENTRIES + 1
        working = continuing.numbered(workspace, trains.status(train_id), "2")
        later = await continuing.go_on(workspace, train_id, working, reverse=False, same_loads=True)
        assert trains.status(later).tests == ("A",) and len(trains.log(later)) == 2

    run(play())


def test_a_long_log_comes_whole_over_a_slow_link_after_the_photos(office, monkeypatch):
    held_at_photos = []

    async def play():
        giver, _, train_id = await long_log(office, 1500)
        await giver.sync.exchange()
        device, page = await linked_device(office, "Demo 2", bytes_per_s=10_000)

        async def send_photos(*_):
            held_at_photos.append(len(device.store.logs.texts(train_id)))

        monkeypatch.setattr(PhotoSync, "send", send_photos)
        await device.sync.exchange()
        assert device.sync.state == "idle" and page.received > 20 * 10_000
        assert Workspace(device.store).trains.status(train_id).may_leave
        assert len(device.store.logs.texts(train_id)) == 1500

    run(play())
    assert held_at_photos == [0]
