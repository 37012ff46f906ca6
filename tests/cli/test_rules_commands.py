import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from kocnik.rulebooks import tables
from kocnik.trains.train import Train, Vehicle
from kocnik_app.cli import main
from tests.core.braking.shorthand import train_file

DOCS = Path(__file__).parents[2] / "docs"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("go.json").write_text(json.dumps(train_file("loco", "11 wagon", speed_kmh=100)))
    Path("no-go.json").write_text(json.dumps(train_file("loco", "wagon", "isolated")))
    Path("bad.json").write_text(json.dumps(train_file("loco", "wagon tare_t=24000")))

    def run(command):
        code = main(command.split())
        return code, *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ("go.json", 0),
        ("go.json --rulebook uputa-278", 1),
        ("no-go.json go.json", 1),
        ("bad.json no-go.json", 2),
        (".", 2),
    ],
)
def test_the_exit_code_is_that_of_the_worst_file(run, arguments, code):
    assert run(f"check {arguments}")[0] == code


@pytest.mark.usefixtures("run")
def test_a_closed_pipe_ends_the_command_quietly_and_not_as_a_go():
    reading, writing = os.pipe()
    os.close(reading)
    command = [Path(sys.executable).with_name("kocnik"), "check", "no-go.json"]
    ended = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, check=False)
    os.close(writing)
    assert (ended.returncode, ended.stderr) == (141, b"")


def test_json_has_one_line_a_file_in_order(run):
    _, out, err = run("check no-go.json bad.json absent.json go.json --json")
    no_go, bad, absent, go = map(json.loads, out.splitlines())
    assert (no_go["verdict"], go["verdict"], go["total_mass_t"]) == ("no-go", "go", 522)
    assert {"rule": "last-vehicle", "vehicles": [3], "source": "U 49.4"}.items() <= no_go[
        "findings"
    ][0].items()
    assert (bad["problems"][0]["vehicle"], bad["problems"][0]["field"]) == (2, "tare_t")
    assert absent["file"] == "absent.json"
    assert "bad.json: Vozilo 2, tare_t" in err


def test_the_report_gives_remedies_or_the_margin(run):
    assert "Premjestite vozilo 3 iza vozila 1." in run("check no-go.json")[1]
    report = run("check go.json --lang en --explain")[1]
    assert "522 × 58 / 100 = 302.76 t" in report
    assert "Margin of braked mass: 193 t." in report


def test_secure(run):
    assert (
        json.loads(run("secure --axles 30 --gradient -10 --minutes 5 --coaches --json")[1])[
            "hand_brakes"
        ]
        == 4
    )
    assert "no answer" in run("secure --axles 30 --gradient 26 --minutes 5 --lang en")[1]
    assert "vozilima: 2, 12." in run("secure --train go.json --gradient 0 --minutes 45")[1]
    assert run("secure --axles 0 --gradient 1 --minutes 5")[0] == 2


def test_shunt(run):
    answer = json.loads(run("shunt --series 2132100 --axles 40 --gradient 10 --speed 30 --json")[1])
    assert (answer["direct_axles"], answer["hand_brakes"]) == (5, 4)
    assert (
        "Air brake required"
        in run("shunt --series 2132 --axles 41 --gradient 0 --speed 20 --lang en")[1]
    )
    assert json.loads(run("shunt --fly --axles 13 --json")[1])["hand_brakes"] == 2
    assert "--series" in run("shunt --axles 13 --gradient 0 --speed 20")[2]


def test_an_exported_set_loads_and_is_never_overwritten(run):
    assert run("tables --export set.zip")[0] == 0
    assert tables.tables_hash(tables.builtin_tables()) in run("tables set.zip")[1]
    assert run("tables --export set.zip")[0] == 2


def test_a_folder_of_newer_tables_is_used(run):
    Path("newer").mkdir()
    newer = tables.builtin_tables()[tables.PERCENTAGES].replace(
        "1000,0,R/P,100,58", "1000,0,R/P,100,59"
    )
    Path("newer", tables.PERCENTAGES).write_text(newer)
    assert "1 lines new or changed" in run("tables newer --lang en")[1]
    assert json.loads(run("check go.json --tables newer --json")[1])["required_percent"] == 59


@pytest.mark.parametrize("name", ["train", "result"])
def test_the_published_schema_is_current(run, name):
    published = (DOCS / "schemas" / f"{name}.json").read_text(encoding="utf-8")
    assert run(f"schema {name}")[1] == published, f"kocnik schema {name} > docs/schemas/{name}.json"


def test_the_docs_describe_every_key_and_their_example_is_a_go(run):
    page = (DOCS / "train-file.md").read_text(encoding="utf-8")
    assert [
        key for key in Train.model_fields | Vehicle.model_fields if f"`{key}`" not in page
    ] == []
    Path("example.json").write_text(page.split("```json")[1].split("```")[0], encoding="utf-8")
    assert run("check example.json")[0] == 0
