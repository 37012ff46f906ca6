"""A commuter operator's day with a 6 112, in which nobody types anything untrue."""

import pytest

from kocnik.catalogues.operator_lists.series import read_series
from kocnik.catalogues.series import OwnSeries
from kocnik.forms.wording import partly_isolated
from kocnik.procedure.describe import describe_defect
from kocnik.procedure.sealing import differences
from kocnik.rulebooks.operator_rules.versions import RuleVersions
from tests.core.braking.test_three_stages import MIDDLE, PLATE
from tests.support.trains import locomotive, train_of, wagon
from tests.support.units import SERIES, commuter_train, self_testing_rulebook, unit_6112
from tests.tablet.ui.pilot import Pilot

RULES = self_testing_rulebook()


@pytest.fixture
def driver(pilot):
    pilot.from_office("rules", "office", RuleVersions(versions=[RULES.rules]))
    pilot.from_office("series", "office", OwnSeries(items=read_series(SERIES).items))
    return pilot


def report(pilot, *taps):
    return pilot.show(pilot.train_id).tap("Što se dogodilo?", *taps)


def with_bogie_2_out(driver):
    return report(driver, "Kočnica", "Kočnica isključena", "6 112", "Gotovo", "Postolje 2")


def test_a_day_with_a_bogie_cut_out_and_restored(driver):
    driver.open_train(commuter_train().changed(vehicles=[]))
    driver.tap("Dodaj", "Vučno vozilo", "6 112", "Teret").type("30").tap("Potvrdi")
    assert driver.train.vehicles == (unit_6112(max_speed_kmh=160, guessed=True),)
    driver.show(driver.train_id).tap("Proba A").begin()
    assert "Postolje 5 P 40 t" in driver.text
    assert "prema uputi proizvođača" in driver.tap("Ispravno").text
    record = driver.walk_to().sign().record
    assert (record.plan.procedure, record.plan.testers[0].role) == ("full-self", "driver")
    assert driver.status.may_leave and differences(record, RULES) == []

    with_bogie_2_out(driver)
    assert (driver.status.result.actual_braked_t, driver.says_may_leave) == (220, False)
    driver.tap("Što učiniti", "Primijeni rješenje 1")
    assert driver.status.may_leave
    assert [each.speed_kmh for each in driver.status.conditions] == [100]

    report(driver, "Smjer" if "Smjer" in driver.text else "smjer")
    assert driver.status.procedure == "shortened-self"
    driver.begin().walk_to().sign()
    assert driver.status.may_leave
    assert "postolja br. 2" in partly_isolated(driver.record.train, "hr")

    report(driver, "Kočnica", "ponovno uključena", "6 112", "Gotovo")
    assert (driver.status.tests, driver.status.result.actual_braked_t) == (("C",), 270)
    driver.begin().walk_to().sign()
    assert driver.status.may_leave and differences(driver.record, RULES) == []


def test_a_unit_stops_until_the_operator_gives_the_speed(driver):
    driver.open_train(commuter_train(unit_6112(bogie_speeds=[]), speed_kmh=80))
    driver.tap("Proba A").begin().walk_to().sign()
    assert "Prijevoznik mora dati najveću brzinu" in with_bogie_2_out(driver).text
    driver.tap("1 6 112", "Uredi", "Brzina kad koči 4 od 5").type("90").tap("Potvrdi")
    assert [(e.braking, e.speed_kmh) for e in driver.train.vehicles[0].bogie_speeds] == [(4, 90)]
    assert driver.status.result.verdict == "go" and not driver.status.may_leave


def test_the_drivers_test_isolates_one_bogie(driver):
    driver.open_train(commuter_train(speed_kmh=100)).tap("Proba A").begin()
    driver.tap("Obavljeno", "Kvar", "Postolje ne koči", "sključena", "6 112", "Postolje 3")
    record = driver.walk_to().sign().record
    assert record.train.vehicles[0].brakes_on == {1, 2, 4, 5}
    assert "postolje br. 3" in describe_defect(record.defects[0], "hr")
    assert driver.status.may_leave and differences(record, RULES) == []


def test_a_walk_isolates_one_distributor_of_a_wagon(pilot):
    twin = wagon(1, braked_t={}, distributors=[{"braked_t": {"P": 24}}] * 2)
    pilot.open_train(train_of(locomotive(), twin, wagon(2))).tap("Proba A", "Vučnim vozilom")
    pilot.begin().walk_to("Zakoč").walk_to("Ispravno")
    pilot.tap("Kvar", "Ne koči", "sključena", "Rasporednik 2")
    record = pilot.walk_to().sign().record
    assert record.train.vehicles[1].brakes_on == {1}
    assert [each.position for each in record.lists.isolated] == [2]
    assert differences(record, pilot.workspace.rulebook) == []


def test_a_third_stage_is_typed_and_handed_over(pilot):
    two_stages = wagon(1, braked_t={}, load_t=20, load_device=PLATE | {"lever": "empty"})
    pilot.open_train(train_of(locomotive(), two_stages)).tap("2 31 78", "Uredi")
    pilot.tap("Kočna masa „djelomično”").type("38").tap("Sakrij")
    pilot.tap("Prekretna masa za „djelomično”").type("36").tap("Sakrij", "djelomično")
    pilot.tap(pilot.buttons[-1])
    device = pilot.train.vehicles[1].load_device
    assert device.model_dump(exclude_none=True) == PLATE | MIDDLE | {"lever": "partial"}
    other = Pilot()
    assert other.knows(pilot).scans(pilot.code()).train == pilot.train
    other.close()


def test_a_lever_at_its_middle_stage_is_walked_past(pilot):
    half_full = wagon(load_t=18, braked_t={}, load_device=PLATE | MIDDLE | {"lever": "partial"})
    pilot.pass_test_a(train_of(locomotive(), half_full))
    assert pilot.says_may_leave
