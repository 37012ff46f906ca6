"""Lists in, papers out, and the operator's own lists, on the tablet's screens."""

import pytest

from kocnik.catalogues.operator_lists.damage_codes import DamageCode, DamageCodes
from kocnik.catalogues.series import OwnSeries, TractionType
from kocnik.log import acts
from kocnik.wagon_lists.wagon_list import read_wagon_list
from tests.core.forms.test_pdf import words_of
from tests.core.wagon_lists.made_up import WAGONS, table
from tests.core.wagon_lists.test_columns import ANSWERS, LIST
from tests.core.wagon_lists.writers import as_csv
from tests.support.device import save
from tests.support.trains import freight_train, train_of

FINNISH_MEANINGS = ("Osovine", "Duljina", "Tara", "Teret", "Kočnica", "Kočna masa")


def read(pilot, data):
    pilot.web_page.file_to_pick = "popis", data
    pilot.do(pilot.app.go_home)
    pilot.do(pilot.app.draw)
    return pilot.tap("Uvezi popis", "Odaberi datoteku")


def test_what_a_list_says_of_a_wagon_stands_at_that_wagon(pilot):
    read(pilot, as_csv(table(Napomena=["", "kočnica isključena", "Plane neu", "UN 1202"])))
    _, second, third, fourth = between(pilot.text, [each.number for each in WAGONS])
    assert "isključena" in second and "U popisu piše: „Plane neu”" in third
    assert "Opasne tvari" in fourth and "Opasne tvari" not in third


def between(text, marks):
    starts = [text.rindex(mark) for mark in marks]
    return [text[start:end] for start, end in zip(starts, [*starts[1:], None], strict=True)]


def test_unknown_columns_are_asked_about_once(pilot):
    read(pilot, LIST)
    assert "C «Akselit»: ? 4 · 4 · 2" in pilot.text
    pilot.tap("Zanemari stupac", "Poništi odgovor", *FINNISH_MEANINGS, "Uzmi kao novi vlak")
    assert pilot.train.vehicles == WAGONS
    assert "Uzmi kao novi vlak" in read(pilot, LIST).buttons


def test_a_remark_is_read_once(pilot):
    data = as_csv(table(Napomena=["", "vidi brzojav", "", ""]))
    assert "Napomena nije pročitana" in read(pilot, data).text
    pilot.tap("Što ovo znači?", "Ograničenje brzine", "Najviše 60 km/h", "Uzmi kao novi vlak")
    wagon = pilot.train.vehicles[1]
    assert (wagon.max_speed_kmh, wagon.unknown) == (60, ("hand_brake",))
    assert "Napomena nije pročitana" not in read(pilot, data).text


def test_the_offices_answer_needs_no_question(pilot):
    (known,) = read_wagon_list(LIST, ANSWERS).column_maps
    pilot.from_office("columns", known.key, known)
    assert read(pilot, LIST).tap("Uzmi kao novi vlak").train.vehicles == WAGONS


def test_a_column_that_was_misread_can_be_set_right(pilot):
    read(pilot, as_csv(table(Napomena=["", "da", "", ""])))
    pilot.tap(
        "Stupci popisa",
        "«Napomena»: Napomena",
        "Nešto drugo",
        "Ručna kočnica",
        "Uzmi kao novi vlak",
    )
    assert [each.hand_brake for each in pilot.train.vehicles] == [False, True, False, False]


@pytest.mark.parametrize(
    ("paper", "says"), [("SE-4:", "VLAK NIJE SPREMAN"), ("Međunarodni", "Bremsprobe erforderlich")]
)
def test_an_untested_trains_paper_is_shared_and_says_so(pilot, paper, says):
    pilot.do(lambda: pilot.web_page.emit("status", {"can_share": True}))
    pilot.open_train(freight_train(2)).tap("Više radnji", "Pe-54 (SE-2)", paper)
    assert "POTREBNA PROBA A" in pilot.text
    ((how, pdf),) = pilot.tap("Pošalji").web_page.passed_on
    assert how == "share" and says in words_of(pdf)


def test_a_paper_is_withdrawn_when_its_train_changes(pilot):
    pilot.pass_test_a(freight_train(2)).tap("Vlak 40101", "Više radnji", "Pe-54 (SE-2)", "SE-4:")
    pilot.wait(1)
    assert "VLAK JE SPREMAN" in words_of(pilot.tap("Otvori za ispis").web_page.passed_on.pop()[1])
    status = pilot.app.stack[-2].status
    pilot.do(
        lambda: pilot.workspace.trains.do(status.train_id, acts.Removed(vehicles=status.ids[-1:]))
    )
    assert pilot.tap("Otvori za ispis").web_page.passed_on == []
    pilot.tap("Izradi ponovno", "Otvori za ispis")
    assert "VLAK NIJE SPREMAN" in words_of(pilot.web_page.passed_on.pop()[1])


def test_a_record_can_be_passed_on(pilot):
    pilot.open_train(freight_train(2)).tap("Proba A").begin().walk_to().sign()
    pilot.tap("Pošalji ili ispiši", "Otvori za ispis")
    assert "TV-54" in words_of(pilot.web_page.passed_on.pop()[1])


def test_a_browser_that_cannot_share_prints_or_says_what_to_do(pilot):
    pilot.open_train(freight_train(2)).tap("Više radnji", "Pe-54 (SE-2)", "Za strojovođu")
    assert "Pošalji" not in pilot.buttons
    pilot.web_page.refuses_files = True
    assert "Spremite je" in pilot.tap("Otvori za ispis").text


def test_the_ready_message_follows_the_status(pilot):
    pilot.open_train(freight_train(2)).tap("Više radnji", "Pe-54 (SE-2)", "3006")
    assert "VLAK NIJE SPREMAN" in pilot.text
    pilot.fill("prijevoznika", "0001").fill("upravitelja", "0002").tap("Spremi")
    assert b"<TrainReady>0<" in pilot.web_page.downloads["40101-3006.xml"]


def add_locomotive(pilot):
    return pilot.open_train(train_of()).tap("Dodaj", "Vučno vozilo")


def test_the_operators_series_is_offered_with_its_braked_masses(pilot):
    own = TractionType(
        name="Demo 193", axles=4, length_m=19, tare_t=90, braked_t={"P": 95}, max_speed_kmh=160
    )
    pilot.from_office("series", "office", OwnSeries(items=[own]))
    (added,) = add_locomotive(pilot).tap("Demo 193", "Slaže se").train.vehicles
    assert (added.tare_t, added.braked_t, added.guessed) == (90, {"P": 95}, False)


def test_the_catalogue_is_marked_as_typical_and_invents_no_braked_mass(pilot):
    add_locomotive(pilot).tap("Novije i strane serije")
    assert "Vectron Tipični podatci, potvrdite ih uz vozilo: 4 osovine · 18,98 m" in pilot.text
    assert pilot.tap("Vectron", "Potvrdi").train.vehicles == ()

    read_once = TractionType(name="Vectron", tare_t=89, braked_t={"P": 95})
    vehicle = read_once.vehicle(pilot.workspace.rulebook).changed(guessed=False, position="P")
    with save(pilot.device.store):
        pilot.workspace.register.remember([vehicle])
    assert "89 t · P 95 t" in add_locomotive(pilot).tap("Novije i strane serije").text


def test_damage_codes_are_offered_at_their_defect(pilot):
    assert pilot.workspace.register.damage_codes("no-apply") == []
    codes = [
        DamageCode(code="9.9", text="Ostalo"),
        DamageCode(code="3.1", text="Ne koči", defects=["no-apply"]),
        DamageCode(code="3.2", text="Ne otkoči", defects=["no-release"]),
    ]
    pilot.from_office("damage-codes", "office", DamageCodes(items=codes))
    assert pilot.workspace.register.damage_codes("no-apply") == [codes[1], codes[0]]
    assert pilot.workspace.register.damage_codes("no-apply", "ost") == [codes[0]]
