"""Two inspectors with a tablet each and no network, and news that reaches a test under way."""

import pytest

from kocnik.log import acts
from kocnik.log.entries import Author
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.consists.handing_over import part_to_give
from tests.releases.make import enrol
from tests.support.trains import freight_train, wagon_number
from tests.tablet.ui.pilot import Pilot


@pytest.fixture
def first(pilot):
    pilot.open_train(freight_train(6)).tap("Proba A", "Vučnim vozilom", "Dodaj drugog")
    pilot.fill("Ime i prezime", "Demo radnik 3").tap(
        "Pregledač vagona", "Uzmi upisano ime", "5375 004"
    ).begin()
    assert "QR kod" in pilot.text
    return pilot.tap("Gotovo")


@pytest.fixture
def second(first):
    second = Pilot().knows(first)
    first.knows(second)
    yield second.scans(first.code()).tap("Pridruži se probi")
    second.close()


def part_of(second):
    second.walk_to("Predaj svoj dio").tap("Predaj svoj dio")
    return second.code(give=part_to_give)


def test_the_first_signs_only_once_the_part_is_in(first, second):
    second.walk_to("Provjera zakočenosti").tap("Kvar", "Ne koči", "Kočnica isključena")
    assert "Na potpis" not in first.walk_to("Skeniraj njegov dio").buttons
    first.web_page.camera.sees_code(part_of(second))
    record = first.tap("Skeniraj njegov dio").walk_to().sign().record
    assert [each.position for each in record.lists.isolated] == [5] and first.says_may_leave
    assert not second.says_may_leave and second.device.store.record_rows(1) == []


def test_a_defect_in_a_part_that_comes_too_late_stops_the_train(first, second):
    second.walk_to("Provjera zakočenosti").tap("Kvar", "Ne koči", "Kočnica isključena")
    assert first.walk_to("Sam ću obići").tap("Sam ću obići").walk_to().sign().says_may_leave
    assert first.scans(part_of(second)).status.tests == ("A",)
    assert "5375 004" in first.tap("Više radnji", "Povijest").text and "Ne koči" in first.text


def test_a_failed_part_fails_the_test(first, second):
    second.tap("Završi probu ranije", "neuspješna")
    first.scans(part_of(second)).tap("Preuzmi promjene")
    assert first.sign().record.outcome == "failed"


def test_a_part_of_another_train_is_refused(second):
    stranger, part = Pilot(), part_of(second)
    stranger.do(lambda: stranger.web_page.emit("link", f"h={part}"))
    assert stranger.app.notice[0] == "stop" and "Preuzmi vlak" not in stranger.buttons
    stranger.close()


def office_does(pilot, *done):
    log = pilot.workspace.trains.log(pilot.train_id)

    async def pull():
        async with pilot.device.store.saving():
            pilot.device.store.logs.add(log.next_entries(done, clock.now(), Author("", "office")))
        pilot.device.sync.on_change()

    pilot.do(pull)


def test_an_office_edit_is_shown_before_anyone_signs(pilot):
    pilot.open_train(freight_train(4)).tap("Proba A", "Vučnim vozilom").begin().walk_to()
    pilot.draw_signature()
    shortened = acts.Removed(vehicles=pilot.status.ids[-1:])
    office_does(pilot, shortened, acts.Changed(values={"speed_kmh": 60}))
    assert "Potpiši" not in pilot.buttons and not pilot.says_may_leave
    pilot.tap("Pogledaj promjene")
    assert pilot.device.store.record_rows(1) == []
    assert "5375 004" in pilot.text and "60 km/h" in pilot.text
    # U 28.6: the pipe was opened, so the new last wagon is tried again.
    assert "Na potpis" not in pilot.tap("Preuzmi promjene").buttons
    record = pilot.walk_to().sign().record
    assert (len(record.train.vehicles), record.train.speed_kmh) == (4, 60) and pilot.says_may_leave


def test_between_tablets_that_are_not_enrolled_the_first_confirms_the_part(first):
    second = Pilot().scans(first.code()).tap("Pridruži se probi")
    first.walk_to("Skeniraj njegov dio").web_page.camera.sees_code(part_of(second))
    assert "Demo radnik 3: sve je ispravno" in first.tap("Skeniraj njegov dio").text
    record = first.tap("Uspoređeno", "Slaže se", "Preuzmi promjene").walk_to().sign().record
    assert record.answer.may_leave and first.says_may_leave
    second.close()


def test_a_part_that_disagrees_with_the_first_is_walked_again(first, second):
    second.tap("Obavljeno", "Nije tako", "naopako")
    first.scans(part_of(second)).tap("Preuzmi promjene")
    assert first.app.notice[0] == "stop" and "obrnutim redom" in first.text
    assert first.tap("Sam ću obići").walk_to().sign().record.taken_over and first.says_may_leave


def test_a_test_under_way_elsewhere_is_taken_over_only_on_purpose(first, second):
    second.tap("Završi probu ranije", "Nije ni počela", "Proba A").begin()
    assert "Probu obavlja Demo radnik 1" in second.text and not second.workspace.runs


def test_a_train_without_a_consist_is_offered_the_known_one_of_its_number(pilot):
    known = pilot.pass_test_a(freight_train(2)).train_id
    pilot.tap("Proba bez sastava", "Teretni", "Smjena strojovođe").fill("Broj vlaka", "40101")
    assert (pilot.tap("već je na tabletu").train_id, pilot.status.tests) == (known, ("C",))


def without_a_consist(pilot, number):
    pilot.tap("Proba bez sastava", "Teretni", "Smjena strojovođe").fill("Broj vlaka", number)
    return pilot.begin()


@pytest.mark.parametrize("phone_first", [False, True])
def test_a_failure_without_a_consist_stops_the_train_of_that_number(pilot, tmp_path, phone_first):
    known, phone = pilot.pass_test_a(freight_train(2)).train_id, Pilot()
    without_a_consist(phone, "040 101").tap("Završi probu ranije", "neuspješna").sign()
    for each in (pilot, phone):
        enrol(each, tmp_path / "office.sqlite")
    for each in (phone if phone_first else pilot, phone, pilot, pilot):
        each.do(each.device.sync.exchange)
    phone.close()
    assert pilot.show(known).status.tests == ("A",)


@pytest.mark.parametrize(
    ("taps", "owed"),
    [
        (["Kvar", "Mehaničko", "Kočnica isključena"], ("A",)),
        (["Završi probu ranije", "prekinuta"], ("C",)),
        ([], ()),
    ],
)
def test_on_one_tablet_it_reaches_that_train_with_no_office(pilot, taps, owed):
    yard = Pilot()
    known = yard.pass_test_a(freight_train(2)).train_id
    twin = without_a_consist(pilot.knows(yard), "40101").train_id
    pilot.scans(yard.code(known)).show(twin).tap("Nastavi probu", *taps[:2])
    if taps[2:]:
        pilot.fill("Broj vagona", wagon_number(1)).tap(*taps[2:])
    pilot.walk_to().sign()
    yard.close()
    assert pilot.show(known).status.tests == owed


def test_what_a_refused_part_found_is_shown_at_its_wagon(first, second):
    second.tap("Obavljeno", "Nije tako", "naopako", "Kvar", "Mehaničko", "Kočnica isključena")
    first.scans(part_of(second)).tap("Preuzmi promjene", "Sam ću obići")
    assert "Sve ispravno do…" not in first.walk_to("Mehaničko oštećenje").buttons
