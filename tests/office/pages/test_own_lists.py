"""An operator's series and damage codes, from a file to the tablets."""

from tests.office.support import words
from tests.support import units

SERIES = "Serija;Osovine;Duljina (m);Masa (t);Kočna masa P;Boja\nDemo 193;4;18,98;90;95;x".encode()
CODES = "Šifra;Opis;Neispravnosti\n9.9;<b>Ostalo</b>;\n3.10;Spojnica;Propušta zrak".encode()
APPLY = {"apply": "all"}


def test_series_reach_the_tablets_only_once_the_preview_is_confirmed(dispatcher, tablet):
    page = dispatcher.post("/own-lists/series", file=SERIES)
    assert "Demo 193 193 4 18.98 m 90 t" in words(page) and "Boja" in words(page)
    assert tablet.pull("series") == {}
    dispatcher.submit(page, APPLY)
    (series,) = tablet.pull("series")["office"]["items"]
    assert (series["name"], series["braked_t"]) == ("Demo 193", {"P": 95})


def test_a_series_by_bogie_is_shown_and_reaches_the_tablet(dispatcher, tablet):
    page = dispatcher.post("/own-lists/series", file=units.SERIES)
    shown = words(page).replace("\u00a0", " ")
    assert "Bogie 5: P 40 t · R 60 t" in shown and "4 of 5 braking: 100 km/h" in shown
    dispatcher.submit(page, APPLY)
    (series,) = tablet.pull("series")["office"]["items"]
    assert series["bogie_speeds"] == [{"braking": 4, "speed_kmh": 100}]


def test_a_new_list_replaces_the_old_and_a_bad_one_changes_nothing(dispatcher, tablet):
    path = "/own-lists/damage-codes"
    dispatcher.submit(dispatcher.post(path, file=CODES), APPLY)
    assert "&lt;b&gt;Ostalo" in dispatcher.get(path).text
    assert "Row 2" in words(dispatcher.post(path, file="Šifra;Opis\n3.2.2001;Kotač".encode()))
    assert [each["code"] for each in tablet.pull("damage-codes")["office"]["items"]] == [
        "9.9",
        "3.10",
    ]

    dispatcher.submit(dispatcher.post(path, file="Šifra;Opis\n1;Kotač".encode()), APPLY)
    assert "Kotač" in words(dispatcher.get(path)) and "Spojnica" not in words(dispatcher.get(path))
    dispatcher.post(f"{path}/delete")
    assert "No list has been loaded" in words(dispatcher.get(path))
