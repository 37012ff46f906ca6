import csv
import io
import tomllib
import zipfile
from decimal import Decimal

import pytest

from kocnik.base.errors import InputError
from kocnik.base.texts import has_text
from kocnik.braking.calculation.route import need_of
from kocnik.braking.check import check_train
from kocnik.rulebooks import editions, tables
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.trains.train import Section, Train
from tests.core.braking.shorthand import train_of

BUILTIN = tables.builtin_tables()
RULEBOOK = load_rulebook()


def zipped(files):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return output.getvalue()


def edited(name, old, new):
    assert old in BUILTIN[name]
    return BUILTIN[name].replace(old, new, 1).encode()


def test_every_cell_is_reached_by_a_train_at_its_speed_and_fall():
    rows = list(csv.DictReader(BUILTIN[tables.PERCENTAGES].splitlines()))
    assert len(rows) == 3950
    for row in rows:
        distance, speed = int(row["stopping_distance_m"]), int(row["speed_kmh"])
        fall, regime = Decimal(row["gradient_permille"]), row["brake"][-1]
        printed = int(row["percent"]) if row["percent"] else None
        assert RULEBOOK.percentages.cell(distance, regime, fall, speed).percent == printed
        if speed >= 20:  # U 55.2 leaves the 400 m table's column for 15 km/h unused.
            train = Train(kind="freight", regime=regime, stopping_distance_m=distance)
            assert (
                need_of(Section(gradient_permille=-fall), speed, train, RULEBOOK).percent == printed
            )


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("1 141 100", "1 141 100"),
        ("1141-105", "1 141 100"),
        ("1 141 350", "1 141 301-350"),
        ("1 141 301-350", "1 141 301-350"),
        ("1 141 351", None),
        ("1 141", None),
        ("1 142", "1 142 000"),
        ("2 132", "2 132 100"),
        ("2 061 000*", "2 061 000*"),
        ("7 123 004", "7 123"),
        ("Vectron", None),
        ("", None),
    ],
)
def test_a_series_is_found_only_where_its_figures_are_certain(typed, name):
    found = RULEBOOK.find_series(typed)
    assert (found and found.name) == name


def test_every_series_runs_alone_and_every_coach_type_has_a_name():
    for series in RULEBOOK.series.values():
        kind = "light-engine" if series.kind == "locomotive" else "multiple-unit"
        train = train_of(
            f"loco series='{series.name}' position={series.positions[-1]}", kind=kind, speed_kmh=55
        )
        assert check_train(train, RULEBOOK).verdict == "go", series.name
    assert all(has_text(f"rules.coach-type.{name}") for name in RULEBOOK.coach_types)


def test_the_builtin_set_is_valid_and_reads_back_from_a_zip():
    files = {f"tables/{name}": content for name, content in BUILTIN.items()}
    assert (
        tables.read_table_set(zipped(files | {"README.txt": "", "__MACOSX/._a.csv": ""})) == BUILTIN
    )


def test_a_table_saved_by_croatian_excel_is_the_same_table():
    rows = csv.reader(BUILTIN[tables.TRACTION].replace(",000,", ",0,").splitlines())
    output = io.StringIO()
    csv.writer(output, delimiter=";").writerows(
        [row[-1], *(c.replace(".", ",") for c in row[:-1])] for row in rows
    )
    assert tables.read_table_set((output.getvalue() + ";;;\r\n").encode("utf-16")) == BUILTIN


def test_titles_above_the_headings_are_skipped_and_lines_keep_their_numbers():
    body = BUILTIN[tables.SHUNTING].partition("\n")[2].replace(",15,", ",15.0,")
    saved = f"sep=,\nU 64.2,,\nGradient permille,Speed kmh,Axles per hand brake\n{body}"
    read = tables.read_table_set(saved.encode())
    assert read[tables.SHUNTING].split() == BUILTIN[tables.SHUNTING].split()
    with pytest.raises(InputError, match="line 4"):
        tables.read_table_set(saved.replace(",15.0,", ",1.000,", 1).encode())


def test_a_newer_set_changes_results_and_leaves_the_old_one_as_it_was():
    train = train_of("loco", "wagon", speed_kmh=70, stopping_distance_m=700, gradient=-25)
    files = tables.read_table_set(
        edited(tables.PERCENTAGES, "700,25,R/P,70,66", "700,25,R/P,70,68")
    )
    newer = load_rulebook(files=files)
    assert (check_train(train, newer).required_percent, check_train(train, newer).findings) == (
        68,
        (),
    )
    assert check_train(train, RULEBOOK).required_percent == 66
    assert newer.ref.tables_sha256 == tables.tables_hash(files) != RULEBOOK.ref.tables_sha256


def test_a_threshold_can_be_changed_without_code():
    files = tables.read_table_set(
        edited(tables.UPUTA, "g_factor = { value = 0.8", "g_factor = { value = 0.75")
    )
    assert (
        check_train(
            train_of("loco", "g-wagon", "3 wagon"), load_rulebook(files=files)
        ).actual_braked_t
        == 206
    )


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        (tables.PERCENTAGES, "400,0,R/P,30,8", "400,0,R/P,30,x", 'line 5, column percent: "x"'),
        (
            tables.PERCENTAGES,
            "400,0,R/P,30,8",
            "400,0,R/P,30,5",
            "line 5: asks for fewer brakes than line 4",
        ),
        (tables.PERCENTAGES, "400,0,R/P,30,8", "400,0,R/P,30,-", "line 6: asks for fewer brakes"),
        (tables.PERCENTAGES, "400,0,R/P,30,8\n", "", "lacks the cell for 0 ‰ and 30 km/h"),
        (
            tables.PERCENTAGES,
            "400,0,R/P,30,8",
            "400,0,R/P,25,6",
            "line 5: this entry was given before",
        ),
        (tables.PERCENTAGES, "400,0,R/P,30,8", "400,0,R/P,30", "line 5: there must be 5 cells"),
        (tables.PERCENTAGES, "\n", "\n900,5,G,20,9\n", "900 m G has no row for 0 ‰"),
        (tables.PERCENTAGES, "percent", "postotak", "not recognised as a table"),
        (tables.DOUBTFUL_CELLS, "66,68", ",68", "line 2, column printed"),
        (tables.TRACTION, "112,,92", "112000,,92", "column service_mass_t"),
        (tables.TRACTION, "92,105,105", ",,", "at least one braked mass"),
        (tables.TRACTION, "190,230", "190,", "the loaded mass is missing"),
        (tables.TRACTION, "2 063", "2 064", "no top speed for the series 2 064 000"),
        (tables.SHUNTING, "2,20,28", "2,20,29", "asks for fewer brakes"),
        (tables.UPUTA, "g_factor =", "g_faktor =", "g_factor is missing"),
        (tables.UPUTA, "value = 0.8,", "value = 80,", "g_factor needs a possible value"),
        (tables.UPUTA, "speed_step = { value = 5", "speed_step = { value = 0", "speed_step needs"),
        (tables.UPUTA, "[500, 1], [600", "[650, 1], [600", "freight_length_factor needs"),
        (tables.PRAVILNIK, '"km/h"', '"mph"', "slowest_speed needs"),
        (tables.PRAVILNIK, "[figures]", "[figures", "invalid TOML"),
    ],
)
def test_a_slip_in_a_table_is_refused_with_its_place(name, old, new, message):
    with pytest.raises(InputError) as caught:
        tables.read_table_set(edited(name, old, new))
    assert message in caught.value.message("en")
    assert caught.value.message("hr")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (zipped({"percentages.csv": "a"}), "is no file of a table set"),
        (zipped({"a/traction.csv": "", "b/traction.csv": ""}), "twice"),
        (zipped({"notes.txt": ""}), "no table files"),
        (zipped({"traction.csv": " " * 3_000_000}), "2000"),
        (zipped(BUILTIN)[:-30], "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_archive_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        tables.read_table_set(data)


def test_a_tablet_of_the_first_release_finds_all_it_asks_for_in_todays_set():
    """It does not validate what the office sends, and knows no file, column or key added since."""
    first = editions.tables_of(editions.FIRST)
    assert first.keys() == BUILTIN.keys()
    for name in (name for name in first if name.endswith(".csv")):
        assert first[name].partition("\n")[0] == BUILTIN[name].partition("\n")[0]
    then, now = (tomllib.loads(files[tables.UPUTA]) for files in (first, BUILTIN))
    assert then["articles"].keys() <= now["articles"].keys()
    assert all(each.keys() == now["figures"][key].keys() for key, each in then["figures"].items())


def test_a_set_made_for_the_first_release_still_loads_and_takes_the_new_rules():
    files = tables.read_table_set(zipped(editions.tables_of(editions.FIRST)))
    result = check_train(
        train_of("loco", "2 bolster bolster.link=direct"), load_rulebook(files=files)
    )
    assert [(each.rule, each.source) for each in result.findings] == [("pipe-link", "U 68.1, VIII")]


def test_a_misspelt_rulebook_is_refused():
    with pytest.raises(InputError, match="Pravilnik"):
        load_rulebook("Pravilnik")
