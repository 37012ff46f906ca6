from asyncio import run

import pytest

from kocnik_app.tablet.services.drafts import Remark, VehicleDraft
from kocnik_app.tablet.services.workspace import Workspace
from kocnik_app.tablet.storage.collection import put_item
from tests.support.device import save


@pytest.mark.parametrize(
    "more", ["", ',"vehicle_id":null,"before":null,"mistake":true'], ids=["1.0.0", "1.1.0"]
)
def test_what_a_release_stored_in_any_collection_opens(device, more):
    rows = {
        "vehicle-drafts": '{"position":3,"replaces":false,"fields":{"type":"wagon"}' + more + "}",
        "remarks": '{"text":"Led na papučama"}',
        "scraps": '{"text":"3178"}',
    }
    with save(device.store):
        for collection, text in rows.items():
            put_item(device.store._db, collection, "a", text)
    drafts = Workspace(device.store).drafts
    vehicle = drafts.vehicle("a")
    assert (vehicle.position, vehicle.fields) == (3, {"type": "wagon"})
    assert vehicle.mistake is (True if more else None)
    assert (drafts.remark("a"), drafts.get("a")) == ("Led na papučama", "3178")


def test_the_registers_released_members_are_the_same_drafts(workspace):
    draft = VehicleDraft(position=1, fields={"type": "coach"})
    with save(workspace.store):
        workspace.register.drafts.put("train", draft)
    run(workspace.drafts.put_remark("run", "Led"))
    assert workspace.drafts.vehicle("train") == draft
    assert workspace.register.remarks.get("run") == Remark(text="Led")


def test_a_remark_outlasts_a_step_and_goes_with_its_test(workspace, walker):
    run_id = walker.run.id
    run(walker.set_remark("Led"))
    run(workspace.drafts.put_remark("another", "Snijeg"))
    run(workspace.observe(walker.train_id, used_up=walker.draft_key("")))
    assert walker.remark == "Led"
    run(walker.discard())
    assert (workspace.drafts.remark(run_id), workspace.drafts.remark("another")) == ("", "Snijeg")
