"""Leave is earned: what is reported, found or changed stops the train until there is evidence."""

import asyncio
from datetime import timedelta

import flet as ft
import pytest

from kocnik.braking.remedies import find_remedies
from kocnik.catalogues.reference import OpenDefect
from kocnik.log import acts
from kocnik_app.office.access import standing
from kocnik_app.office.storage import database
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.consists import forming, happenings
from kocnik_app.tablet.services.consists.slowing import log_stored_slowdowns, slowed_from_kmh
from kocnik_app.tablet.services.register import Slowed
from tests.releases.make import enrol
from tests.support.trains import freight_train, wagon_number
from tests.tablet.ui.pilot import Pilot, within
from tests.tablet.ui.test_two_tablets import first, office_does, second  # noqa: F401


@pytest.fixture
def tested(pilot, monkeypatch):
    # Between two logs only the clock tells what came first.
    now = clock.now
    with monkeypatch.context() as earlier:
        earlier.setattr(clock, "now", lambda: now() - timedelta(minutes=1))
        pilot.pass_test_a(freight_train(4))
    assert pilot.show(pilot.train_id).says_may_leave
    return pilot


@pytest.fixture
def other():
    other = Pilot()
    yield other
    other.close()


def home(pilot):
    pilot.do(lambda: pilot.app.perform(pilot.app.go_home))
    return pilot


def corrects(pilot, change):
    pilot.do(lambda: forming.apply(pilot.workspace, change, mistake=True))
    return pilot.show(change.train_id)


def last_of(pilot, kind):
    return [e for e in pilot.workspace.trains.log(pilot.train_id) if isinstance(e.act, kind)][-1]


@pytest.mark.parametrize(
    "answer",
    [
        ("Vagoni dodani", "Dodana vozila"),
        ("Vagoni dodani", "Isključena vozila"),
        ("Lokomotiva…", "Promijenjena"),
        ("Kočnica na vagonu", "isključena"),
    ],
)
def test_the_first_tap_stops_the_train_on_every_tablet_and_undo_frees_it(tested, other, answer):
    tested.tap("Što se dogodilo?", *answer).back()
    assert not tested.says_may_leave and "Dovrši promjenu" in tested.buttons
    assert other.knows(tested).scans(tested.code()).status.next_step == "enter-change"
    assert tested.tap("Poništi").says_may_leave


def test_a_change_left_halfway_is_taken_up_again_and_undone_as_one(tested):
    tested.tap("Što se dogodilo?", "Vagoni dodani", "Isključena vozila").back()
    tested.tap("Dovrši promjenu", "Nastavi upis", "5375 004", "Gotovo")
    assert (len(tested.status.ids), tested.status.next_step) == (4, "test")
    assert tested.status.tests == ("D",)  # U 28.6
    assert tested.tap("Poništi").status.may_leave and len(tested.status.ids) == 5


def test_added_wagons_stop_the_train_until_he_says_that_all_are_in(tested):
    tested.tap("Što se dogodilo?", "Vagoni dodani", "Dodana vozila", "Na kraj")
    wagon = freight_train(5).vehicles[-1]
    tested.do(lambda: forming.apply(tested.workspace, forming.adding(tested.status, 6, wagon)))
    assert tested.back().status.next_step == "enter-change"
    tested.tap("Dovrši promjenu", "Sve je upisano")
    assert (tested.status.next_step, tested.status.tests) == ("test", ("B", "D"))  # U 28.3


def test_a_reported_change_that_changed_nothing_ends_by_confirming_the_list_in_view(tested):
    office_does(tested, acts.Reported(event="being-edited", entering=True))
    tested.show(tested.train_id).tap("Dovrši promjenu", "Popis je točan")
    assert all(f"5375 00{at}" in tested.text for at in range(1, 5))
    assert tested.tap("Vlak je kao na popisu").says_may_leave
    assert last_of(tested, acts.Confirmed).worker == "Demo radnik 1"


def test_his_own_change_does_not_end_a_form_that_is_open_elsewhere(tested):
    office_does(tested, acts.Reported(event="being-edited", entering=True))
    tested.tap("Što se dogodilo?", "Vagoni dodani", "Isključena vozila", "5375 004", "Gotovo")
    assert tested.status.unentered == ("being-edited",)


def test_twenty_wagons_entered_as_a_mistake_were_never_tried(tested):
    wagons = freight_train(24).vehicles[5:]
    corrects(tested, forming.adding(tested.status, 6, *wagons))
    assert not tested.says_may_leave and "B" in tested.status.tests


def test_a_list_that_changed_while_he_compared_it_is_shown_again(tested):
    corrects(tested, forming.removing(tested.status, tested.status.ids[2:3])).tap("Usporedi popis")
    office_does(tested, acts.Removed(vehicles=tested.status.ids[1:2], mistake=True))
    assert not tested.tap("Vlak je kao na popisu").status.may_leave
    assert "Pogledajte ponovno" in tested.text and "5375 001" not in tested.text
    assert tested.tap("Vlak je kao na popisu").says_may_leave


def test_corrected_numbers_are_looked_at_one_by_one(tested):
    for at, wagon in zip((1, 3), freight_train(6).vehicles[5:], strict=True):
        now = tested.status
        renamed = now.train.vehicles[at].changed(number=wagon.number)
        corrects(tested, forming.changing(now, now.ids[at], renamed))
    assert "5375 005" in tested.tap("Usporedi s natpisima").text
    assert not tested.tap("Vozilo 2: tako piše").says_may_leave
    assert tested.tap("Vozilo 4: tako piše").says_may_leave
    assert last_of(tested, acts.Looked).worker == "Demo radnik 1"


def test_lapsed_leave_is_renewed_after_asking_what_has_happened(tested, monkeypatch):
    later = clock.now() + timedelta(hours=25)
    monkeypatch.setattr(clock, "now", lambda: later)
    assert "Nije potvrđeno: vrijeme" in tested.show(tested.train_id).text
    assert "Smjena strojovođe" in tested.tap("Obnovi dopuštenje", "Nešto se dogodilo").text
    assert tested.back().tap("Obnovi dopuštenje", "Ništa").says_may_leave


def test_the_six_grounds_are_one_tap_from_the_train(tested):
    assert tested.tap("svih šest").text.count(": potvrđeno") == 6 and "Demo radnik 1" in tested.text


def test_another_locomotive_of_the_series_needs_its_own_number(pilot):
    train = freight_train(2)
    old = train.vehicles[0].changed(number="1141 301")
    pilot.pass_test_a(train.changed(vehicles=(old, *train.vehicles[1:])))
    pilot.tap("Što se dogodilo?", "Lokomotiva…", "Promijenjena", "iste serije")
    for refused in ("", "1141 301"):
        assert pilot.fill("Broj", refused).tap("Gotovo").app.notice[0] == "stop"
    pilot.fill("Broj", "1141 302").tap("Gotovo")
    assert (pilot.train.vehicles[0].number, pilot.status.tests) == ("1141 302", ("C",))


def by_number(pilot, *answer):
    return home(pilot).tap("Proba bez sastava", "Teretni", *answer).fill("Broj vlaka", "40101")


@pytest.mark.parametrize("answer", ["Dodana vozila", "Isključena vozila"])
def test_a_change_reported_by_number_asks_which_vehicles(tested, answer):
    known = tested.train_id
    by_number(tested, "Vagoni dodani", answer).tap("Nastavi na njemu")
    assert "5375 004" in tested.text and "Započni probu" not in tested.buttons
    assert (tested.back().train_id, tested.status.next_step) == (known, "enter-change")


def test_a_test_begun_by_number_is_made_on_the_known_train(tested):
    known = tested.train_id
    by_number(tested, "Smjena strojovođe").begin()
    assert (tested.train_id, tested.status.tests) == (known, ("C",))
    assert len(tested.workspace.store.logs.listing("", 9)) == 1


def test_a_doubt_by_number_stops_the_train_though_he_goes_no_further(tested):
    known = tested.train_id
    assert not home(by_number(tested, "Sumnja")).says_may_leave
    assert tested.show(known).status.tests == ("A",)


def exchange(*pilots):
    for each in pilots:
        each.do(each.device.sync.exchange)


@pytest.mark.parametrize(
    ("answer", "after_the_test"),
    [(("Smjena strojovođe",), None), (("Vagoni dodani", "Isključena vozila"), "enter-change")],
)
def test_the_office_passes_a_report_on_while_its_test_is_under_way(
    tested, other, tmp_path, answer, after_the_test
):
    by_number(other, *answer).begin()
    for each in (tested, other):
        enrol(each, tmp_path / "office.sqlite")
    with database.connected(tmp_path / "office.sqlite") as db:
        standing.set_listed_only(db, False)
    exchange(other, tested, tested)
    assert not tested.status.may_leave
    exchange(other.walk_to().sign(), tested)
    assert tested.status.next_step == after_the_test


def test_the_trains_own_screen_has_the_figures_of_the_test_under_way(pilot):
    pilot.open_train(freight_train(2)).tap("Proba A", "Vučnim vozilom").begin()
    for _ in range(2):
        pilot.walk_to("Provjera zakočenosti").tap("Kvar", "Ne koči", "Kočnica isključena")
    assert "NE SMIJE KRENUTI" in home(pilot).text
    assert "NE SMIJE KRENUTI" in pilot.show(pilot.train_id).text
    assert not any(each.braked for each in pilot.app.screen.train.vehicles[1:])


@pytest.mark.parametrize("finds", [False, True])
def test_the_second_is_told_that_the_test_was_signed_without_him(first, second, finds):  # noqa: F811
    second.walk_to("Provjera zakočenosti")
    if finds:
        second.tap("Kvar", "Ne koči", "Kočnica isključena")
    first.walk_to("Sam ću obići").tap("Sam ću obići").walk_to().sign()
    assert not home(second.scans(first.code())).says_may_leave
    assert not second.workspace.shown_status(second.train_id).may_leave
    assert "završena bez vas" in second.tap("Vlak 40101").text and not second.says_may_leave
    assert second.tap("Predaj nalaz").status.tests == (("A",) if finds else ())
    assert first.scans(second.code()).status.may_leave != finds


def test_all_sound_stops_short_of_a_wagon_with_an_open_defect(pilot):
    defect = OpenDefect(vehicle_number=wagon_number(4), defect="no-apply", found_at=clock.now())
    pilot.from_office("defect", f"{wagon_number(4)}:1", defect)
    pilot.open_train(freight_train(6)).tap("Proba A", "Vučnim vozilom")
    pilot.begin().walk_to("Sve ispravno do…").tap("Sve ispravno do…")
    assert "5375 003" in pilot.text and "5375 004" not in pilot.text
    assert "Prijavljen kvar" in pilot.tap("5375 003").text
    assert (
        "Sve ispravno do…" not in pilot.buttons
        and "Sve ispravno do…" in pilot.tap("Ispravno").buttons
    )


def test_leave_at_a_lowered_speed_is_never_plain_green(pilot):
    pilot.open_train(
        freight_train(4).changed(
            timetable_percent=None, sections=[{"gradient_permille": -20}], speed_kmh=100
        )
    )
    remedies = find_remedies(pilot.train, pilot.workspace.rulebook)
    slower = next(each for each in remedies if each.cost.lost_kmh)
    pilot.do(lambda: forming.apply_remedy(pilot.workspace, pilot.train_id, slower))
    speed = pilot.train.speed_kmh
    pilot.show(pilot.train_id).tap("Proba A", "Vučnim vozilom").begin().walk_to().sign()
    assert pilot.record.plan.slowed_from_kmh == 100
    for screen in (lambda: pilot.show(pilot.train_id), lambda: home(pilot)):
        assert not screen().says_may_leave
        controls = list(within(pilot._root))
        texts = [each for each in controls if isinstance(each, ft.Text)]
        [limit] = [e for e in texts if e.value.replace("\u00a0", " ") == f"NAJVIŠE {speed} km/h"]
        assert all(each.size < limit.size for each in texts if each is not limit)
        fills = {getattr(each, "bgcolor", None) for each in controls}
        assert pilot.app.kit.palette.signal["may-leave"].fill not in fills


def test_a_lowered_speed_that_an_earlier_release_stored_becomes_a_condition(tested):
    workspace, speed = tested.workspace, tested.train.speed_kmh

    async def store():
        async with workspace.store.saving():
            workspace.register.slowed.put(tested.train_id, Slowed(from_kmh=120, to_kmh=speed))

    tested.do(store)
    assert slowed_from_kmh(workspace, tested.status) == 120
    tested.do(lambda: log_stored_slowdowns(workspace))
    assert [each.speed_kmh for each in tested.status.conditions] == [speed]
    assert slowed_from_kmh(workspace, tested.status) == 120 and tested.status.may_leave


def test_entering_his_own_change_leaves_a_half_entered_one_standing(tested):
    train_id, workspace = tested.train_id, tested.workspace
    theirs = acts.Reported(event="vehicles-added", entering=True)
    extra = freight_train(7).vehicles[-1]
    office_does(tested, theirs, acts.Added(behind=tested.status.ids[1], vehicles=[extra]))
    tested.do(lambda: happenings.begin_entering(workspace, train_id, "vehicles-removed"))
    tested.do(lambda: workspace.trains.do(train_id, acts.Removed(vehicles=tested.status.ids[3:4])))
    tested.do(lambda: happenings.end_entering(workspace, train_id))
    assert tested.status.unentered == ("vehicles-added",)


def test_what_the_second_found_reaches_the_log_without_his_tap(first, second):  # noqa: F811
    second.walk_to("Provjera zakočenosti").tap("Kvar", "Ne koči", "Kočnica isključena")
    first.walk_to("Sam ću obići").tap("Sam ću obići").walk_to().sign()
    office_sends = first.workspace.trains.log(first.train_id)

    async def pull():
        async with second.device.store.saving():
            second.device.store.logs.add(office_sends)
        second.device.sync.on_change()
        await asyncio.sleep(0.05)

    second.do(pull)
    assert second.status.tests == ("A",) and second.train_id in second.workspace.runs
    log = second.tap("Predaj nalaz").workspace.trains.log(second.train_id)
    assert sum(isinstance(each.act, acts.PartGiven) for each in log) == 1


def test_a_test_a_that_must_be_made_again_is_not_said_to_hold(tested):
    assert "vrijedi još" in tested.text
    office_does(tested, acts.Reported(event="doubt"))
    assert "vrijedi još" not in tested.show(tested.train_id).text
