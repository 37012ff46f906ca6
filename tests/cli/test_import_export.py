import io
import json

import pytest
from pypdf import PdfReader

from kocnik.trains.trainfile import read_train
from kocnik_app.cli import main
from tests.core.wagon_lists.made_up import table
from tests.core.wagon_lists.samples import MESSAGE, PLAIN_LIST, varied_train
from tests.core.wagon_lists.writers import as_csv
from tests.support.days import hours, story_file
from tests.support.trains import freight_train

PLAIN = PLAIN_LIST.read_text(encoding="utf-8")
TAF = ["--sender", "9901", "--recipient", "9902", "--origin", "11111", "--destination", "SI22222"]


@pytest.fixture
def kocnik(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "train.json").write_text(varied_train(5).model_dump_json(), encoding="utf-8")

    def run(*arguments):
        return main([*map(str, arguments), "--lang", "en"]), *capsys.readouterr()

    return run


def test_import_prints_the_vehicles_of_a_train_file(kocnik):
    code, printed, warnings = kocnik("import", PLAIN_LIST)
    listed = json.loads(printed)
    assert (code, warnings, list(listed)) == (0, "", ["vehicles"])
    assert listed["vehicles"][2] == {
        **{"type": "wagon", "number": "21 78 2460 015-9", "axles": 2, "length_m": 15.5},
        **{"tare_t": 16.4, "load_t": 12.3, "position": "P", "braked_t": {"P": 27}},
        "hand_brake": True,
    }
    assert len(read_train(json.dumps(listed | {"kind": "freight"}).encode()).vehicles) == 5


def test_a_question_stops_the_import_until_it_is_answered(kocnik, tmp_path):
    (tmp_path / "list.csv").write_text(PLAIN.replace("23.8,0,", "23.8,,"), encoding="utf-8")
    code, printed, asked = kocnik("import", "list.csv")
    assert (code, printed) == (2, "")
    assert "Row 3, column F" in asked and "--answer no-load=empty" in asked
    assert kocnik("import", "list.csv", "--answer", "no-load=empty") == kocnik("import", PLAIN_LIST)


def test_warnings_stay_out_of_the_json(kocnik, monkeypatch):
    pasted = io.BytesIO(f"{PLAIN}Ukupno,,20".encode())
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(pasted))
    code, printed, warnings = kocnik("import", "-")
    assert (code, len(json.loads(printed)["vehicles"])) == (0, 5)
    assert "the total says 20" in warnings


def test_a_message_can_be_printed_as_a_whole_train(kocnik):
    assert read_train(kocnik("import", MESSAGE, "--train")[1].encode()).number == "45123"


@pytest.mark.parametrize("name", ["list.csv", "list.XLSX"])
def test_an_exported_list_imports_again(kocnik, name):
    assert kocnik("export", "train.json", "-o", name)[0] == 0
    assert kocnik("import", name)[1] == kocnik("import", "train.json")[1]


def test_export_writes_a_message_to_the_standard_output(kocnik):
    code, printed, _ = kocnik("export", "train.json", "--format", "taf", *TAF)
    assert code == 0
    assert "<MessageType>3003<" in printed and "<CountryCodeISO>SI<" in printed


def test_export_writes_the_report_on_composition(kocnik, tmp_path):
    assert kocnik("export", "train.json", "-o", "report.pdf", "--station", "Demo Luka")[0] == 0
    assert "Demo Luka" in PdfReader(tmp_path / "report.pdf").pages[0].extract_text()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["import", "missing.csv"], "missing.csv"),
        (["import", PLAIN_LIST, "--answer", "yes"], "QUESTION=ANSWER"),
        (["import", PLAIN_LIST, "--train"], "only vehicles"),
        (["export", "train.json", "-o", "list.doc"], "--format"),
        (["export", "train.json", "-o", "message.xml"], "--sender"),
        (["export", "train.json", "-o", "nowhere/list.csv"], "Cannot write"),
    ],
)
def test_bad_input_exits_with_2(kocnik, arguments, words):
    code, printed, message = kocnik(*arguments)
    assert (code, printed) == (2, "")
    assert words in message


def test_unknown_headings_are_shown_and_answered(kocnik, tmp_path):
    (tmp_path / "list.csv").write_text(PLAIN.replace("Osovine", "Akselit"), encoding="utf-8")
    code, _, asked = kocnik("import", "list.csv")
    assert code == 2 and "column-C  «Akselit»  4 | 4 | 2  → ?" in asked
    assert kocnik("import", "list.csv", "--answer", "column-C=axles") == kocnik(
        "import", PLAIN_LIST
    )
    assert "«Tara (t)»  24.0 | 23.8 | 16.4  → Tare" in kocnik("import", PLAIN_LIST, "--columns")[2]


def test_a_remark_is_answered_as_its_note_says(kocnik, tmp_path):
    rows = table(Napomena=["", "vidi brzojav", "", ""])
    (tmp_path / "list.csv").write_bytes(as_csv(rows))
    code, printed, told = kocnik("import", "list.csv")
    assert (code, json.loads(printed)["vehicles"][1]["unknown"][0]) == (0, "remark")
    [answer] = [word for word in told.split() if word.endswith("=speed-60")]
    wagon = json.loads(kocnik("import", "list.csv", "--answer", answer)[1])["vehicles"][1]
    assert (wagon["max_speed_kmh"], wagon["unknown"]) == (60, ["hand_brake"])


def test_only_a_story_with_its_test_is_exported_as_ready(kocnik, tmp_path):
    story = story_file(
        freight_train(), (0, "test", {"tests": ["A"]}), (2, "remove", {"positions": [6]})
    )
    (tmp_path / "day.json").write_bytes(story)
    (tmp_path / "formed.json").write_text(freight_train().model_dump_json(), encoding="utf-8")
    ready = ("--format", "taf-ready", *TAF[:4])
    before = kocnik("export", "day.json", *ready, "--at", hours(1).isoformat())
    assert "<TrainReady>1<" in before[1] and before[2] == ""
    for name in ("day.json", "formed.json"):
        _, printed, warned = kocnik("export", name, *ready)
        assert "<TrainReady>0<" in printed and "TEST" in warned
    assert "--sender" in kocnik("export", "day.json", "--format", "taf-ready")[2]


@pytest.mark.parametrize(
    ("paper", "title"), [("brake-sheet", "Internationaler Bremszettel"), ("se-4", "NOT READY")]
)
def test_export_writes_the_other_papers(kocnik, tmp_path, paper, title):
    assert (
        kocnik("export", "train.json", "--format", paper, "-o", "a.pdf", "--station", "Đ1")[0] == 0
    )
    words = PdfReader(tmp_path / "a.pdf").pages[0].extract_text()
    assert title in words and "Đ1" in words
