"""With no network, a defect that this tablet found follows its wagon."""

from kocnik.log import acts
from kocnik.records.vehicle_defects import VehicleDefect
from kocnik.trains.train import BrakeFault
from kocnik_app.tablet.services import clock
from tests.support.trains import freight_train, wagon_number


def counts(pilot):
    return pilot.status.result.vehicle_braked_t[2] > 0


def isolate(pilot):
    act = acts.Changed(vehicle=pilot.status.ids[2], values={"brake": "isolated"})
    pilot.do(lambda: pilot.workspace.trains.do(pilot.train_id, act))
    pilot.do(pilot.workspace.trains.settle)


def test_it_counts_in_no_other_train_until_a_test_finds_it_working(pilot):
    isolate(pilot.open_train(freight_train(5)))
    pilot.open_train(freight_train(5, number="40102"))
    assert not counts(pilot) and "prijavljen kvar" in pilot.text
    pilot.do(pilot.workspace.trains.settle)
    assert any(
        isinstance(e.act, acts.Defective) for e in pilot.workspace.trains.log(pilot.train_id)
    )
    pilot.pass_test_a(freight_train(5, number="40103"))
    assert pilot.record.result.vehicle_braked_t[2] > 0
    assert pilot.show(pilot.train_id).says_may_leave and counts(pilot)
    assert counts(pilot.open_train(freight_train(5, number="40104")))


def test_an_isolation_that_is_undone_leaves_no_defect(pilot):
    isolate(pilot.open_train(freight_train(5)))
    pilot.do(pilot.workspace.trains.undo)
    pilot.do(pilot.workspace.trains.settle)
    assert counts(pilot) and counts(pilot.open_train(freight_train(5, number="40102")))


def test_the_offices_defect_counts_at_once(pilot):
    fault = BrakeFault(id="f1", defect="no-apply")
    defect = VehicleDefect(vehicle_number=wagon_number(2), fault=fault, found_at=clock.now())
    pilot.from_office("brake-defect", defect.key, defect)
    assert not counts(pilot.open_train(freight_train(5)))
    assert "Ne računa se" in pilot.tap("5375 002", "Uredi").text
