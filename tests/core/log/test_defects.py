"""A defect belongs to its vehicle. Each wagon of these trains has the same braked mass."""

import pytest

from kocnik.braking.brake_sheet import lines_of
from kocnik.braking.check import check_train
from kocnik.braking.remedies import find_remedies
from kocnik.legacy.first_release import handover_of_status
from kocnik.log import acts, defect_news
from kocnik.log.entries import Author, Log
from kocnik.log.next_working import next_working
from kocnik.log.of_tests import changes_by
from kocnik.log.timeline import timeline
from kocnik.procedure.lost_brakes import loss_of
from kocnik.records.vehicle_defects import VehicleDefect
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.trains.train import BrakeFault
from tests.support.days import DAWN, Device
from tests.support.trains import coach, freight_train, passenger_train, wagon_number
from tests.support.walking import Walk, plan_for

FAULT = BrakeFault(id="f1", defect="no-apply")
DEFECT = VehicleDefect(vehicle_number=wagon_number(2), fault=FAULT, found_at=DAWN)
THIRD = 2


def hears(device, *defects):
    log, now = device.log, device.status
    closing = defect_news.closed(log, now, defects, device.at, Author(device="office"))
    device.log = log.merged([*defect_news.opened(log, now, defects), *closing])
    return device


def braked(device):
    return device.status.result.vehicle_braked_t[THIRD]


@pytest.fixture
def tested():
    return Device.forming(freight_train()).test()


def test_an_open_defect_costs_the_brake_and_a_repair_owes_its_test(tested):
    sound = braked(tested)
    assert sound > 0 == braked(hears(tested, DEFECT))
    assert ("open-defect", (3,)) in [(e.rule, e.vehicles) for e in tested.status.result.findings]
    hears(tested, DEFECT.changed(closed=True))
    assert (braked(tested), "B" in tested.status.tests, 3 in tested.status.check) == (sound, 1, 1)
    assert braked(hears(tested, DEFECT)) == sound
    assert "The defect is closed: 3." in timeline(tested.log, "en")[-1].words


def test_two_devices_make_one_entry_that_clashes_with_nothing(tested):
    other = tested.copy("other").do(acts.Changed(vehicle=tested.vehicle(2), values={"load_t": 1}))
    count = len(other.log)
    hears(tested, DEFECT).hear(hears(other, DEFECT))
    assert (len(tested.log), tested.status.clashing) == (count + 1, ())


def test_no_edit_takes_it_off_and_it_goes_on_with_the_next_working(tested):
    hears(tested, DEFECT).do(acts.Changed(vehicle=tested.vehicle(3), values={"open_defects": []}))
    entries = next_working(tested.log, tested.status, Log("next"), tested.at, tested.author)
    later = Device(log=Log("next", [e for e in entries if e.train_id == "next"]))
    assert later.status.train.vehicles[THIRD].open_defects == (FAULT,)


def test_an_ended_train_is_left_alone(tested):
    tested.do(acts.Departed(), acts.Arrived())
    assert defect_news.opened(tested.log, tested.status, [DEFECT]) == []


@pytest.mark.parametrize("mistake", [False, True])
def test_an_isolation_is_a_defect_unless_it_is_a_mistake_or_taken_back(tested, mistake):
    tested.do(
        acts.Changed(vehicle=tested.vehicle(3), values={"brake": "isolated"}, mistake=mistake)
    )
    reported = tested.status.defects_reported
    assert [each.vehicle_number for each in reported] == [wagon_number(2)] * (not mistake)
    hears(tested.do(acts.TakenBack(entries=[tested.last[0].id])), *reported)
    assert tested.status.may_leave and braked(tested) and not tested.status.defects_reported


@pytest.mark.parametrize("works", [True, False])
def test_a_test_that_finds_the_brake_working_closes_it(works):
    device = hears(Device.forming(freight_train()), DEFECT)
    walk = Walk(plan_for(device.status.train, vehicle_ids=device.status.ids))
    assert walk.until("applied", 3).progress.sweepable() == []
    if not works:
        walk.defect("no-apply", "isolated")
    walk.finish()
    device.do(*changes_by(device.log, walk.progress), record="r").test(record="r")
    assert bool(braked(device)) == bool(device.status.found_working) == works
    assert not device.status.tests
    assert braked(device.do(acts.Doubted(), record="r")) == 0


def test_a_failed_part_costs_only_itself():
    marks = {"position": "R+Mg", "braked_t": {"P": 50, "R": 70, "R+Mg": 95}}
    fault = BrakeFault(id="f", defect="no-mg", loss="no-mg")
    train = passenger_train(coach(1, **marks), coach(2, **marks, open_defects=[fault]))
    assert check_train(train, load_rulebook()).vehicle_braked_t[1:] == (95, 70)


def test_a_remedy_shuts_no_cock_for_an_open_defect():
    train = freight_train(4).changed(
        timetable_percent=None, sections=[{"gradient_permille": -20}], speed_kmh=100
    )
    vehicles = [*train.vehicles]
    vehicles[THIRD] = vehicles[THIRD].changed(open_defects=[FAULT])
    remedies = find_remedies(train.changed(vehicles=vehicles), load_rulebook())
    assert remedies and {v.brake for each in remedies for v in each.train.vehicles} == {"on"}


@pytest.mark.parametrize(
    ("defect", "outcome", "loss"),
    [
        ("no-apply", "isolated", "brake"),
        ("no-apply", "mended", None),
        ("no-apply", None, "brake"),
        ("self-releasing", "not-counted", "brake"),
        ("worn-blocks", "set-out", "brake"),
        ("indicator-fault", "noted", None),
        ("indicator-fault", None, None),
        ("indicator-fault", "isolated", "brake"),
        ("no-high-stage", "set-out", "no-high-stage"),
        ("hand-brake-fault", "reduced", "hand_brake"),
    ],
)
def test_what_a_defect_costs(defect, outcome, loss):
    assert loss_of(defect, outcome) == loss


def test_a_tablet_of_the_first_release_is_told_that_the_brake_is_off(tested):
    told = handover_of_status(hears(tested, DEFECT).status, tested.at).train.vehicles[THIRD]
    assert (told.brake, told.open_defects) == ("isolated", ())


def test_a_paper_names_no_hand_brake_that_has_failed(tested):
    fault = BrakeFault(id="f2", defect="hand-brake-fault", loss="hand_brake")
    now = hears(tested, DEFECT.changed(fault=fault)).status
    assert [line.vehicle.hand_brake for line in lines_of(now.train, now.result)[1:3]] == [1, 0]
