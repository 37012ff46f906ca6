import asyncio

from kocnik.base.texts import local
from kocnik.log import acts
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.consists import forming, happenings
from kocnik_app.tablet.services.stating_time import state_time
from kocnik_app.tablet.services.workspace import Workspace
from tests.support.days import hours
from tests.support.device import fake_device
from tests.support.trains import freight_train


def test_a_locomotive_changed_under_a_slow_clock_is_not_taken_to_be_in_time(monkeypatch):
    def clock_shows(hour):
        monkeypatch.setattr(clock, "own", lambda: hours(hour))

    async def day():
        clock_shows(0)
        workspace = Workspace((await fake_device()).store)
        trains, train_id = workspace.trains, await forming.form(workspace, freight_train())
        await trains.do(train_id, acts.Tested(procedure="full", tests=["A"]))
        clock_shows(25)
        trains.status(train_id)
        clock_shows(20)
        now = trains.status(train_id)
        await forming.apply(workspace, happenings.exchanging_for_its_like(now, now.ids[0], "1"))
        await state_time(workspace, *f"{local(hours(25)):%d.%m.%Y %H:%M}".split())
        owed = trains.status(train_id).tests
        workspace.store.close()
        return owed

    assert asyncio.run(day()) == ("A",)  # U 26.4
