from decimal import Decimal

import pytest

from kocnik.catalogues.reference import OpenDefect, Route, TimetableEntry
from kocnik.trains.vehicle_number import digits
from kocnik_app.tablet.services.consists.listing import listed_trains
from tests.support.trains import coach, freight_train, locomotive, train_of, wagon, wagon_number
from tests.support.walking import START

MANUAL = {"kind": "manual", "empty_t": 22, "loaded_t": 50, "changeover_t": 45, "lever": "empty"}


def numbers(train):
    return [vehicle.number and int(digits(vehicle.number)[-4:-1]) for vehicle in train.vehicles]


def test_a_train_typed_in_from_nothing(pilot):
    pilot.tap("Novi vlak", "Teretni")
    assert "NE SMIJE KRENUTI" in pilot.text
    pilot.fill("Broj vlaka", "45 ")
    assert pilot.value("Broj vlaka") == "45 "
    pilot.tap("Brzina").type("90").tap("Sakrij", "1000 m", "Dodaj dionicu").type("0")
    pilot.tap("Gotovo", "Gotovo", "Dodaj vozila", "Vučno vozilo", "1 141 100")
    assert "15,47 m" in pilot.text
    pilot.tap("Slaže se s natpisima")
    pilot.tap("Novi vagon", "Otvoreni").type("5")
    assert "Q+L 109 t" in pilot.text
    pilot.type("0,5").tap("Ručna kočnica")
    # Annex XI: 44 % on the level at 90 km/h.
    assert "Q+L 154,5 t PKM 68 t SKM 104 t" in pilot.text
    pilot.tap("Potvrdi", "Sva su vozila unesena", "PKM")
    assert "154,5 × 44 / 100 = 67,98 t P 62.6" in pilot.text
    assert pilot.train.vehicles[1].load_device.lever == "loaded"


def test_a_known_wagon_needs_its_last_digits_and_its_load(pilot):
    known = wagon(7, braked_t={}, load_device=MANUAL)
    pilot.from_office("vehicle", known.number, known)
    pilot.open_train(train_of(locomotive())).tap("Dodaj vozila").type(known.number[-4:])
    pilot.tap("31 78 5375 007", "Dodaj")
    assert "Upišite teret" in pilot.text
    pilot.type("25")
    assert "Mjenjači trebaju stajati: P, tovareno" in pilot.text
    pilot.tap("Dodaj")
    assert pilot.train.vehicles[1] == known.changed(
        load_t=25, load_device=MANUAL | {"lever": "loaded"}
    )


def test_a_wrong_check_digit_warns_and_can_be_kept(pilot):
    pilot.open_train(freight_train(1)).tap("Dodaj vozila").type("317853751013")
    assert "31 78 5375 101-3" in pilot.text and "ne odgovara" in pilot.text
    pilot.tap("Kao prethodni").type("0").tap("Potvrdi")
    assert pilot.train.vehicles[2].number == "31 78 5375 101-3"


def test_an_impossible_figure_leaves_the_field_unknown(pilot):
    pilot.open_train(freight_train(1)).tap("31 78", "Uredi", "Vlastita masa").type("2400")
    assert "Vlastita masa" in pilot.app.notice[1]
    assert "Q+L – PKM – SKM –" in pilot.text


def test_the_back_button_keeps_an_unfinished_vehicle_out_of_the_train(pilot):
    pilot.open_train(freight_train(1)).tap("Dodaj vozila", "Novi vagon", "Cisterna").type(
        "33"
    ).back()
    assert len(pilot.train.vehicles) == 2
    assert "Proba A" not in pilot.buttons
    pilot.tap("Dovrši vozilo", "Slaže se s natpisima")
    assert pilot.train.vehicles[2].load_t == 33


def test_the_back_button_keeps_an_edit(pilot):
    pilot.open_train(freight_train(1)).tap("31 78", "Uredi", "Isključena").back()
    assert pilot.train.vehicles[1].brake == "isolated"


def test_a_load_table_can_be_typed(pilot):
    pilot.open_train(train_of(locomotive(), coach(position="P"), kind="passenger"))
    pilot.tap("61 78", "Uredi", "Tablica", "Ukupna masa").type("45")
    pilot.tap("Dalje").type("49").tap("Potvrdi")
    row = pilot.train.vehicles[1].load_device.rows[0]
    assert (row.gross_t, row.braked_t) == (45, {"P": Decimal(49)})


@pytest.mark.parametrize(
    ("taps", "expected"),
    [
        (["5375 002", "Ukloni iz vlaka"], [None, 1, 3]),
        (["5375 003", "Premjesti", "5375 001"], [None, 3, 1, 2]),
        (["Više radnji", "Popis vagona", "Okreni redoslijed"], [None, 3, 2, 1]),
    ],
)
def test_rearranging_is_undone_with_one_tap(pilot, taps, expected):
    assert numbers(pilot.open_train(freight_train(3)).tap(*taps).train) == expected
    assert numbers(pilot.tap("Poništi").train) == [None, 1, 2, 3]


def test_splitting_and_joining_are_undone_too(pilot):
    def trains():
        return sorted(
            card.vehicles for _, card in listed_trains(pilot.workspace, "", 9) if not card.closed
        )

    pilot.open_train(freight_train(3)).tap("5375 003", "Rastavi vlak")
    assert trains() == [1, 3]
    pilot.tap("Što se dogodilo?", "Vagoni dodani", "Spojena dva vlaka", "Vlak bez broja").back()
    assert trains() == [4]
    pilot.tap("Poništi")
    assert trains() == [1, 3]
    pilot.tap("Poništi")
    assert trains() == [4]


def test_a_timetable_entry_brings_its_route_and_can_be_saved_again(pilot):
    route = Route(name="Demo pruga", stopping_distance_m=700, sections=[{"gradient_permille": -6}])
    pilot.from_office("route", route.name, route)
    pilot.from_office(
        "timetable", "451", TimetableEntry(train_number="451", speed_kmh=80, route=route.name)
    )
    pilot.tap("Novi vlak", "Teretni", "Uzmi iz voznog reda: 451")
    assert (pilot.train.stopping_distance_m, pilot.train.sections) == (700, route.sections)
    assert (pilot.fill("Broj vlaka", "999").train.speed_kmh, pilot.train.sections) == (None, ())
    pilot.tap("Spremljene relacije", "Demo pruga", "Brzina").type("80").tap("Sakrij")
    pilot.tap("Zapamti ove podatke", "Gotovo", "Natrag", "Novi vlak", "Teretni")
    assert pilot.tap("Uzmi iz voznog reda: 999").train.sections == route.sections


def test_a_copy_of_an_earlier_train_is_untested(pilot):
    pilot.pass_test_a(freight_train(2)).tap("Novi vlak", "Po uzoru", "Vlak 40101")
    pilot.tap("Samo prepiši sastav", "Gotovo")
    assert "Teret nije upisan" in pilot.text
    assert "POTREBNA PROBA A" in pilot.tap("Upiši što nedostaje", "Svi prazni").text


def test_a_remedy_is_applied_with_one_tap(pilot):
    train = train_of(locomotive(), wagon(braked_t={}, load_device=MANUAL))
    pilot.open_train(train).tap("NE SMIJE")
    assert "U 17.3" in pilot.text
    assert "POTREBNA PROBA A" in pilot.tap("Primijeni rješenje 1").text


def test_a_defect_that_the_office_knows_warns_at_its_wagon(pilot):
    defect = OpenDefect(vehicle_number=wagon_number(2), defect="no-apply", found_at=START)
    pilot.from_office("defect", f"{wagon_number(2)}:1", defect)
    pilot.open_train(freight_train(2)).tap("Proba A").begin().tap("Obavljeno")
    assert "Prijavljen kvar" not in pilot.text
    assert "Prijavljen kvar: Ne koči" in pilot.tap("Ispravno").text


def test_the_locomotive_is_not_counted_as_a_wagon(pilot):
    assert "Teretni · 3 vagona" in pilot.open_train(freight_train(3)).text


def test_wagons_without_a_locomotive_or_a_load_say_so(pilot):
    pilot.open_train(train_of(wagon(load_t=None)))
    assert "teret nije upisan" in pilot.text
    pilot.tap("Dodaj lokomotivu", "Vučno vozilo", "1 141 100", "Slaže se s natpisima")
    assert [each.type for each in pilot.train.vehicles] == ["traction", "wagon"]
