"""A card's pages on a phone, and what becomes of what he types on the walk."""

import pytest

from kocnik.log import acts
from kocnik.log.entries import Author
from kocnik_app.tablet.services import clock
from tests.support.trains import (
    coach,
    freight_train,
    locomotive,
    passenger_train,
    train_of,
    wagon,
    wagon_number,
)
from tests.tablet.ui.pilot import Pilot

PHONE, SMALL_PHONE = (360, 740), (320, 568)


def at_first_wagon(pilot, train=None, size=(800, 1280)):
    pilot.open_train(train or freight_train(3)).tap("Proba A").begin().tap("Obavljeno")
    return pilot.resize(*size)


def observed(pilot):
    [run] = pilot.workspace.runs.values()
    return [each.kind for each in run.observations]


def office_lowers_a_load(pilot):
    change = acts.Changed(vehicle=pilot.status.ids[1], values={"load_t": 39})
    log = pilot.workspace.trains.log(pilot.train_id)
    [entry] = log.next_entries([change], clock.now(), Author("Demo ured", "office"))

    async def arrive():
        async with pilot.device.store.saving():
            pilot.device.store.logs.add([entry])
        pilot.device.sync.on_change()

    pilot.do(arrive)


@pytest.fixture
def reload(tmp_path):
    """Gives a tablet, and then the same one started again."""
    pilots = []

    def start():
        for each in pilots:
            each.close()
        pilots[:] = [Pilot(tmp_path / "tablet.sqlite")]
        return pilots[0]

    yield start
    pilots[0].close()


def test_only_the_last_page_confirms_or_sweeps(pilot):
    at_first_wagon(pilot, size=PHONE).tap("Ispravno 1/")
    assert "Ispravno 1/" in pilot.tap("Poništi").text and "Sve ispravno do…" not in pilot.buttons
    assert "Sve ispravno do…" in pilot.turn_pages().buttons and observed(pilot) == ["confirmed"]
    pilot.step()
    assert observed(pilot) == ["confirmed"] * 2
    assert "Vozilo 3 od 4" in pilot.text and "Ispravno 1/" in pilot.text


def test_no_check_is_passed_over_when_the_window_changes(pilot):
    said = at_first_wagon(pilot, size=(360, 500)).text
    lines = [line for group in pilot.app.screen.walker.card.groups("hr") for line in group.lines]
    said += pilot.tap("Ispravno 1/").text + pilot.tap("Ispravno 2/").text
    said += pilot.resize(360, 1000).text
    assert "Ispravno 3/3" in pilot.buttons and all(line in said for line in lines)


@pytest.mark.parametrize("size", [(800, 1280), (1280, 800)])
def test_a_plain_wagon_is_one_page_on_a_large_tablet(pilot, size):
    plate = {"kind": "manual", "empty_t": 24, "loaded_t": 52, "changeover_t": 44, "lever": "loaded"}
    train = train_of(locomotive(), wagon(braked_t={}, load_device=plate))
    assert "Ispravno" in at_first_wagon(pilot, train, size).buttons


def test_a_defect_cannot_confirm_signals_that_he_has_not_seen(pilot):
    pilot.pass_test_a(freight_train(2)).show(pilot.train_id)
    pilot.tap("Što se dogodilo?", "Smjena strojovođe").begin().resize(*SMALL_PHONE)
    assert "osiguran od samopokretanja" in pilot.text and "Kvar" not in pilot.buttons
    assert "Kvar" in pilot.turn_pages().buttons


def test_a_sweep_shows_each_wagon_with_its_warnings_and_its_own_checks(pilot):
    goods = {"dangerous_goods": True, "hazards": [{"hazard_number": "33", "un_number": "1203"}]}
    wagons = [*map(wagon, range(1, 7)), wagon(7, friction="disc", **goods)]
    at_first_wagon(pilot, train_of(locomotive(), *wagons), SMALL_PHONE).turn_pages()
    assert "na vozilima: 8 • Pokazivači pokazuju „otkočeno”" in pilot.tap("Sve ispravno do…").text
    assert "Do kraja" not in pilot.text and "5375 007" not in pilot.text
    assert "8. · 20+40 t, P Opasne tvari 33/1203" in pilot.turn_pages().text
    assert "Pregled druge strane" in pilot.tap("Do kraja").text


def test_a_wagon_that_he_adds_is_seen_whole_first(pilot):
    pilot.open_train(train_of(locomotive())).tap("Proba A").begin().tap("Obavljeno")
    pilot.tap("Sljedeće vozilo").type(wagon_number(1)).tap("Prazan")
    pilot.resize(*SMALL_PHONE, 1.3)
    assert "amended" not in observed(pilot.tap("Ispravno 1/"))
    assert "amended" in observed(pilot.turn_pages().tap("Slaže se"))


def test_no_list_of_defects_has_more_than_seven_choices(pilot):
    train = passenger_train(coach(friction="disc", ep=True), coach(2))
    at_first_wagon(pilot, train)
    count, offered = len(pilot.app.screen.walker.card.defects()), []
    pilot.tap("Kvar")
    while True:
        choices = [each for each in pilot.buttons if each != "Natrag"]
        assert len(choices) <= 7
        offered += [each for each in choices if each != "Drugi kvar…"]
        if "Drugi kvar…" not in choices:
            break
        pilot.tap("Drugi kvar…")
    assert len(set(offered)) == count > 7
    assert "Vozilo 2 od 3" in pilot.tap("Ep kočnica", "Otklonjeno").text


def test_a_figure_that_he_typed_and_left_holds_the_walk(reload):
    pilot = at_first_wagon(reload()).tap("Teret").type("12").back()
    assert not {"Ispravno", "Kvar", "Poništi", "Sve ispravno do…"} & set(pilot.buttons)
    assert "Najprije dovršite" in pilot.tap("Crtež vlaka").text
    pilot = reload()
    assert "nije potvrđeno" in pilot.text and "12" in pilot.text and "Q+L 262 t" in pilot.text
    office_lowers_a_load(pilot)
    assert "Teret 40 t" not in pilot.tap("Odbaci", "Preuzmi promjene").text
    pilot.tap("Teret").type("12").back().tap("Dovrši", "Potvrdi")
    assert "Teret 12 t" in pilot.text and "Ispravno" in pilot.buttons


def test_a_figure_opened_and_left_as_it_was_holds_nothing(pilot):
    assert "Ispravno" in at_first_wagon(pilot).tap("Teret").type("40").back().buttons
    office_lowers_a_load(pilot)
    assert "39 t" in pilot.tap("Preuzmi promjene", "Teret").text


def test_a_figure_that_was_asked_for_is_kept(reload):
    train = train_of(locomotive(), wagon(tare_t=None, unknown=["tare_t"]))
    at_first_wagon(reload(), train).tap("Upiši: Vlastita masa").type("21").back()
    pilot = reload()
    assert "nije potvrđeno 21" in pilot.text
    assert "Tara 21 t" in pilot.tap("Dovrši", "Dalje").text and "Ispravno" in pilot.buttons


def test_a_note_that_he_left_is_finished_after_a_reload(reload):
    at_first_wagon(reload()).tap("Kvar", "Mehaničko").fill("Bilješka", "Puknuta poluga").back()
    pilot = reload().tap("Dovrši", "Mehaničko", "Otklonjeno")
    assert pilot.app.screen.walker.run.observations[-1].note == "Puknuta poluga"
    assert "nije potvrđeno" not in pilot.text


def test_a_reading_outlasts_back_news_and_a_reload(reload):
    pilot = at_first_wagon(reload()).walk_to("Vrijeme je mjerio").tap("Vrijeme je mjerio")
    assert "4,8 bar" in pilot.type("4,8").back().tap("Nastavi probu").text
    office_lowers_a_load(pilot)
    pilot.tap("Preuzmi promjene")
    pilot = reload().walk_to("Tlak na kraju")
    assert "Tlak na kraju 4,8 bar" in pilot.text
    assert "4,8" not in pilot.tap("Upiši", "Poništi", "Vrijeme je mjerio").text


def test_the_reason_for_ending_outlasts_the_wagon(pilot):
    at_first_wagon(pilot).tap("Završi probu ranije").fill("Razlog", "Nema zraka").back()
    assert pilot.tap("Ispravno", "Završi probu ranije").value("Razlog") == "Nema zraka"


def test_thirty_wagons_are_swept_from_one_page_on_a_large_tablet(pilot):
    assert (
        "Do kraja, vozilo 31"
        in at_first_wagon(pilot, freight_train(30)).tap("Sve ispravno").buttons
    )
