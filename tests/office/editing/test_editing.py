"""Reference data by form and by file, and prepared consists."""

import hashlib
import re

import pytest

from kocnik.trains.train import Train, Vehicle
from kocnik.trains.vehicle_edits import with_cock
from kocnik.wagon_lists.export import wagon_list_csv
from kocnik_app.office.editing import forms, layouts
from kocnik_app.office.records import defects
from kocnik_app.office.reference import reference_data, register
from kocnik_app.office.trains import consists, statuses
from tests.core.braking import shorthand
from tests.core.braking.test_three_stages import MIDDLE, PLATE
from tests.office.support import words
from tests.support.trains import coach, freight_train, locomotive, train_of, wagon, wagon_number
from tests.support.units import unit_6112

ROUTE = {
    "name": "Demo A / B",
    "stopping_distance_m": "1000",
    "sections[1].name": "Pad",
    "sections[1].gradient_permille": "−12,5",
    "sections[3].gradient_permille": "4",
    "sections[3].speed_kmh": "60",
}
WORKER = {"id": "w1", "name": "Demo Č", "roles": ["inspector", "driver"]}
ROUTES_CSV = """Relacije za 2027.

RELACIJA;Zaustavni put;Dionica;Nagib (‰);Napomena
Sjever;1000;Čvor – Vrh;12,5;x
;;Vrh – Luka;-8;
Jug;700;;0;
"""


def preview(person, path, content):
    page = person.post(path, file=content)
    assert page.status_code == 200, words(page)
    return page


def prepare(db, train):
    consists.save(db, "test", "sheet", train, "")
    return "/consists/sheet"


def prepared(db):
    return consists.find(db, "sheet").train


def test_a_route_is_typed_with_decimal_commas_edited_and_deleted(dispatcher, tablet):
    dispatcher.fill("/data/route/item", ROUTE)
    sections = [
        {"name": "Pad", "gradient_permille": -12.5},
        {"gradient_permille": 4, "speed_kmh": 60},
    ]
    assert tablet.pull("route")["Demo A / B"]["sections"] == sections
    dispatcher.fill("/data/route/item", {"name": "Renamed"}, key="Demo A / B")
    assert {key: route["sections"] for key, route in tablet.pull("route").items()} == {
        "Renamed": sections
    }
    dispatcher.post("/data/route/delete?key=Renamed")
    assert tablet.pull("route") == {}


def test_mistakes_are_named_as_the_form_names_them_and_the_typing_stays(dispatcher, tablet):
    page = dispatcher.fill("/data/route/item", ROUTE | {"sections[3].gradient_permille": "steep"})
    assert 'Row 2, Gradient (‰): "steep" is not a number' in words(page)
    page = dispatcher.submit(page, {"sections[2].gradient_permille": "400"})
    assert "Row 2, Gradient (‰): " in words(page)
    page = dispatcher.submit(page, {"sections[2].gradient_permille": "4", "more-rows": ""})
    assert (tablet.pull("route"), "sections[12].name" in page.text) == ({}, True)
    assert "Saved" in words(dispatcher.submit(page))
    assert "already exists" in words(dispatcher.fill("/data/route/item", ROUTE))


def test_what_others_name_cannot_be_deleted(dispatcher):
    dispatcher.fill("/data/route/item", ROUTE)
    entry = {"train_number": "45001", "speed_kmh": "80", "route": ROUTE["name"]}
    assert "45001 Freight 80" in words(dispatcher.fill("/data/timetable/item", entry))
    assert "while these name it: 45001" in words(
        dispatcher.post("/data/route/delete?key=Demo A / B")
    )


def test_a_pin_goes_down_only_as_its_hash_and_survives_an_edit(administrator, tablet):
    assert "4 to 8 digits" in words(administrator.fill("/data/worker/item", WORKER | {"pin": "12"}))
    administrator.fill("/data/worker/item", WORKER | {"pin": "004217"})
    pin = tablet.pull("worker")["w1"]["pin"]
    digest = hashlib.pbkdf2_hmac("sha256", b"004217", bytes.fromhex(pin["salt"]), pin["iterations"])
    assert pin["digest"] == digest.hex()
    for path in ("/data/worker", "/data/worker/item", "/audit"):
        assert not re.search(f"004217|{pin['digest']}", administrator.get(path, key="w1").text)
    administrator.fill("/data/worker/item", {"name": "Demo Ć"}, key="w1")
    assert tablet.pull("worker")["w1"] == WORKER | {"name": "Demo Ć", "pin": pin}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1250", "utf-16"])
def test_a_table_is_previewed_before_it_changes_anything(dispatcher, tablet, encoding):
    page = preview(dispatcher, "/data/route/import", ROUTES_CSV.encode(encoding))
    assert 'The column "Napomena" is not recognised' in words(page)
    assert tablet.pull("route") == {}
    dispatcher.submit(page, {"apply": "all"})
    routes = tablet.pull("route")
    assert routes["Jug"]["sections"] == [{"gradient_permille": 0}]
    assert routes["Sjever"]["sections"] == [
        {"name": "Čvor – Vrh", "gradient_permille": 12.5},
        {"name": "Vrh – Luka", "gradient_permille": -8},
    ]


def test_an_exported_table_imports_as_no_change(administrator):
    administrator.fill("/data/station/item", {"name": "=Demo, teretni"})
    administrator.fill("/data/worker/item", WORKER | {"stations": "=Demo, teretni", "pin": "1234"})
    administrator.fill("/data/route/item", ROUTE)
    administrator.fill("/data/timetable/item", {"train_number": "007", "speed_kmh": "80"})
    administrator.fill(
        "/data/vehicle/item", {"number": "31 78 5375 001-4", "axles": "4", "tare_t": "20,5"}
    )
    for kind in ("station", "worker", "route", "timetable", "vehicle"):
        exported = administrator.get(f"/data/{kind}.xlsx", lang="hr").content
        page = words(preview(administrator, f"/data/{kind}/import", exported))
        assert ("Items read: 1." in page, "No change" in page) == (True, True), page


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Vlak;Tko\n1;2", 'The column "Speed (km/h)" is missing'),
        ("Broj vlaka;Vrsta vlaka;Brzina\n", "no row under the headings"),
        (
            "Broj vlaka;Vrsta vlaka;Brzina\n1;teretni;80\n2;teretni;brzo",
            'Row 3: Speed (km/h): "brzo"',
        ),
        ("Broj vlaka;Vrsta vlaka;Brzina\n1;teretni;80\n1;putnicki;90", 'Row 3: "1" is repeated'),
        (
            "Broj vlaka;Vrsta vlaka;Brzina;Relacija\n1;freight;80;X",
            'Row 2: Route: "X" is not among',
        ),
        ("Broj vlaka;Vrsta vlaka;Brzina;Speed\n1;freight;80;90", '"Speed (km/h)" stands twice'),
        ("", "is missing"),
    ],
)
def test_a_bad_table_is_refused_whole_with_row_and_column(dispatcher, tablet, table, message):
    page = dispatcher.post("/data/timetable/import", {"apply": "all"}, table.encode())
    assert message in words(page)
    assert tablet.pull("timetable") == {}


def test_the_register_keeps_what_is_painted_and_not_the_journey(dispatcher, tablet):
    train = train_of(locomotive(), wagon(1, brake="isolated", dangerous_goods=True))
    page = preview(dispatcher, "/data/vehicle/import", wagon_list_csv(train))
    assert "without a number or with a repeated one: 1" in words(page)
    dispatcher.submit(page, {"apply": "all"})
    stored = tablet.pull("vehicle")[wagon_number(1)]
    assert stored.keys() == {
        "type",
        "number",
        "axles",
        "length_m",
        "tare_t",
        "braked_t",
        "hand_brake",
    }


def test_the_register_takes_no_guess_and_no_shut_cock(db):
    (twin,) = shorthand.train_of("twin number=1 distributors.2.brake=isolated").vehicles
    assert register.add(db, [twin, wagon(2, guessed=True)]) == 1
    assert reference_data.items(db, "vehicle", Vehicle)["1"].brakes_on == {1, 2}


def test_a_mistake_in_a_distributor_is_named_by_its_row(dispatcher):
    typed = {"number": "1", "distributors[1].axles": "4", "distributors[2].braked_t.P": "x"}
    assert 'Row 2, P (t): "x" is not a number' in words(
        dispatcher.fill("/data/vehicle/item", typed)
    )


def test_the_forms_have_every_key_so_that_an_edit_drops_none(db):
    for model, form in (
        (Vehicle, layouts.vehicle_form(db, in_a_train=True)),
        (Train, layouts.train_form(db)),
    ):
        keys = {each.path.partition(".")[0] for each in forms.fields_of(form, {})}
        # A train's timetable entry follows from its number, and the log owns the open defects.
        not_typed = {"vehicles", "timetable", "open_defects"}
        assert set(model.model_fields) - not_typed <= keys | {group.rows for group in form}


def test_an_edit_neither_drops_nor_sets_an_open_defect(dispatcher, db):
    path = prepare(db, train_of(wagon(1), wagon(2)))
    defects.report(db, "Workshop", wagon_number(1), "no-apply", "")
    statuses.renew_stale(db)
    [fault] = prepared(db).vehicles[0].open_defects
    dispatcher.fill(f"{path}/vehicles/1", {"load_t": "7", "open_defects": ""})
    dispatcher.fill(f"{path}/vehicles/2", {"load_t": "8", "open_defects[1].id": fault.id})
    held = [(each.load_t, each.open_defects) for each in prepared(db).vehicles]
    assert held == [(7, (fault,)), (8, ())]


@pytest.mark.parametrize(
    "vehicle",
    [
        coach(defects=["no-high-stage", "no-mg"], coach_type="sleeper", braked_t={"R red": 75.5}),
        locomotive(role="banker", uncoupled=True),
        wagon(load_t=0, load_device={"kind": "continuous", "max_t": 58}),
        wagon(
            load_device={
                "kind": "manual",
                "empty_t": 24,
                "loaded_t": 52,
                "changeover_t": 44,
                "lever": "loaded",
            }
        ),
        wagon(
            load_device={"kind": "table", "rows": [{"gross_t": 20, "braked_t": {"P": 20, "G": 18}}]}
        ),
        wagon(load_device=PLATE | MIDDLE | {"lever": "partial"}),
        with_cock(unit_6112(), "isolated", 2),
        locomotive(position="R+E+Mg", braked_t={"R+E+Mg": 180}, remark="Demo", guessed=True),
        *shorthand.train_of(
            "g-plate-wagon load_device.g_changeover_t=44 must_run_last=true",
            "bolster bolster.gap_cm=0 bolster.load_length_m=23.5",
            "twin distributors.2.brake=isolated distributors.1.position=G",
            "lever-twin distributors.1.load_device.g_empty_t=18.5",
            "continuous-twin",
        ).vehicles,
    ],
)
def test_a_form_saved_untouched_changes_nothing(dispatcher, db, vehicle):
    train = train_of(vehicle, crewed=True, place="en-route", regime="G")
    path = prepare(db, train)
    for form in ("/vehicles/1", "/train"):
        assert dispatcher.fill(path + form, lang="hr").url.path == f"/office{path}"
    assert prepared(db) == train


def test_a_consist_is_built_from_the_timetable_a_wagon_list_and_the_register(
    dispatcher, tablet, db
):
    dispatcher.fill("/data/route/item", ROUTE)
    dispatcher.fill(
        "/data/timetable/item", {"train_number": "45001", "speed_kmh": "60", "route": ROUTE["name"]}
    )
    reference_data.put(db, "vehicle", wagon_number(9), wagon(9, load_t=None))
    page = preview(dispatcher, "/consists/new/import", wagon_list_csv(freight_train(2)))
    assert tablet.pull("prepared") == {}
    page = dispatcher.submit(page, {"apply": "create", "number": "45001", "kind": "freight"})
    path = page.url.path.removeprefix("/office")
    page = dispatcher.fill(f"{path}/vehicles/4", {"load_t": "10,5"}, number=wagon_number(9)[-4:])
    # 82 t of locomotive, two wagons of 60 t and one of 30.5 t.
    assert "Train mass Q+L 232.5 t" in words(page)
    (consist,) = tablet.pull("prepared").values()
    assert (consist["train"]["speed_kmh"], len(consist["train"]["sections"])) == (60, 2)
    dispatcher.post(f"{path}/delete")
    assert tablet.pull("prepared") == {}


def test_what_is_ambiguous_in_a_wagon_list_is_asked(dispatcher, db):
    path = prepare(db, train_of(locomotive()))
    pasted = wagon_list_csv(train_of(wagon())).decode("utf-8-sig").replace("uključena", "možda")
    page = dispatcher.post(f"{path}/import", {"pasted": pasted})
    assert "možda" in words(page)
    (question,) = set(re.findall(r'name="(answer:[^"]+)"', page.text))
    dispatcher.submit(dispatcher.submit(page, {question: "isolated"}), {"apply": "append"})
    assert [(each.type, each.brake) for each in prepared(db).vehicles] == [
        ("traction", "on"),
        ("wagon", "isolated"),
    ]


def test_vehicles_are_moved_and_removed_but_not_from_a_stale_page(dispatcher, db):
    path = prepare(db, train_of(wagon(1), wagon(2), wagon(3)))

    def seen():
        return re.search(r'name="seen" value="(\w+)"', dispatcher.get(path).text)[1]

    stale = seen()
    dispatcher.post(path, {"action": "down:1", "seen": stale})
    assert "changed this consist meanwhile" in words(
        dispatcher.post(path, {"action": "remove:1", "seen": stale})
    )
    dispatcher.post(path, {"action": "remove:3", "seen": seen()})
    assert prepared(db).vehicles == (wagon(2), wagon(1))


def test_an_incomplete_consist_says_what_it_lacks(auditor, db):
    page = auditor.read(prepare(db, train_of(locomotive(), wagon(tare_t=None))))
    assert "The calculation still needs these" in page
    assert "Vehicle 2, Tare" in page


def test_an_edit_settles_only_the_unknown_figures_that_it_gives(dispatcher, db):
    listed = wagon(unknown=["load_t", "hand_brake", "tare_t"])
    path = prepare(db, train_of(listed)) + "/vehicles/1"
    dispatcher.fill(path, {"tare_t": "21"})
    [now] = prepared(db).vehicles
    assert (now.tare_t, now.load_t, now.unknown) == (21, None, ("load_t", "hand_brake"))


def test_a_load_left_blank_in_the_form_is_unknown(dispatcher, db):
    dispatcher.fill(prepare(db, train_of(wagon())) + "/vehicles/1", {"load_t": ""})
    assert prepared(db).vehicles[0].unknown == ("load_t",)


def test_an_unlikely_braked_mass_is_asked_about(dispatcher, db):
    path = prepare(db, train_of(wagon(braked_t={"P": 37}))) + "/vehicles/1"
    asked = dispatcher.fill(path, {"braked_t.P": "97"})
    assert 'name="as_painted"' in asked.text and prepared(db).vehicles[0].braked_t["P"] == 37
    dispatcher.fill(path, {"braked_t.P": "97", "as_painted": "on"})
    assert prepared(db).vehicles[0].braked_t["P"] == 97
