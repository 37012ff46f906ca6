from kocnik.trains.vehicle_number import painted
from kocnik.wire.handover import link_to
from kocnik_app.tablet.services.consists import forming
from tests.support.trains import freight_train, locomotive, train_of, wagon, wagon_number
from tests.tablet.ui.pilot import Pilot

CAMERA = "Pročitaj broj kamerom"


def opened(pilot, train):
    train_id = pilot.do(lambda: forming.form(pilot.workspace, train))
    pilot.do(lambda: pilot.app.perform(lambda: pilot.app.show_train(train_id)))
    return train_id


def vehicles(pilot, train_id):
    return pilot.workspace.trains.status(train_id).train.vehicles


def test_a_known_wagon_that_is_read_needs_only_its_load(pilot):
    known = wagon(7)
    pilot.from_office("vehicle", known.number, known)
    train_id = opened(pilot, train_of(locomotive()))
    pilot.web_page.camera.sees_number(painted(known.number))
    pilot.tap("Dodaj vozila", CAMERA).type("25").tap("Dodaj")
    assert vehicles(pilot, train_id)[1] == known.changed(load_t=25)


def test_a_misread_number_is_not_bent_to_a_known_wagon_and_the_keypad_goes_on(pilot):
    pilot.from_office("vehicle", "317853751012", wagon(1, number="31 78 5375 101-2"))
    opened(pilot, train_of(locomotive()))
    pilot.web_page.camera.sees_number("31 78 5875 101-2")
    pilot.web_page.camera.asks_for_keypad()
    pilot.tap("Dodaj vozila").type("31").tap(CAMERA).type("80")
    assert "31 80" in pilot.text and "5375" not in pilot.text


def test_the_form_takes_its_number_from_the_camera(pilot):
    train_id, number = opened(pilot, freight_train(1)), painted(wagon_number(9))
    pilot.web_page.camera.sees_number(number)
    pilot.tap("Dodaj vozila", "Kao prethodni").type("0").tap(CAMERA)
    assert pilot.value("Broj") == number
    pilot.tap("Potvrdi")
    assert vehicles(pilot, train_id)[2].number == number


def test_a_train_is_taken_over_by_its_code(pilot):
    giver = Pilot()
    train_id = opened(giver, freight_train(3))
    link = link_to(giver.code(train_id), "https://kocnik.example/")
    giver.close()
    pilot.web_page.camera.sees_code("https://kocnik.example/#enrol=ABCD")
    pilot.web_page.camera.sees_code(link)
    pilot.tap("Novi vlak", "Preuzmi s drugog tableta", "Preuzmi vlak")
    assert vehicles(pilot, train_id) == freight_train(3).vehicles


def test_without_the_camera_a_train_comes_from_a_file(pilot):
    pilot.web_page.camera.asks_for_keypad()
    assert "Odaberi datoteku" in pilot.tap("Novi vlak", "Preuzmi s drugog tableta").buttons


def test_the_offices_code_is_scanned_or_typed(pilot):
    codes = []

    async def enrol(code):
        codes.append(code)

    pilot.device.sync.enrol = enrol
    pilot.web_page.camera.sees_code("https://kocnik.example/office/setup")
    pilot.web_page.camera.sees_code("https://kocnik.example/#enrol=ABCD-1234")
    pilot.web_page.camera.asks_for_keypad()
    pilot.tap("Postavke", "Prijavi tablet", "Prijavi tablet").fill("kod", "EFGH").tap("Gotovo")
    assert codes == ["ABCD-1234", "EFGH"]
