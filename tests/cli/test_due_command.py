import json

import pytest

from kocnik_app.cli import main


@pytest.mark.parametrize(
    ("arguments", "tests"),
    [
        ("loco-coupled --hours-since-a 3,5", ["C", "D"]),
        ("loco-coupled", ["A"]),
        ("direction-changed --multiple-unit", ["C"]),
        ("renumbered --hours-since-a 0", []),
    ],
)
def test_json(arguments, tests, capsys):
    assert main(["due", *arguments.split(), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["tests"] == tests


def test_the_report_names_the_test_the_vehicles_and_who(capsys):
    main(["due", "vehicles-removed"])
    report = capsys.readouterr().out
    assert report.startswith("Skraćena proba kočnica D")
    assert "posljednje kočeno vozilo" in report and "kondukter" in report


@pytest.mark.parametrize(
    "arguments", ["formd", "formed --hours-since-a=-1", "formed --hours-since-a nan"]
)
def test_bad_input_is_named(arguments, capsys):
    assert main(["due", *arguments.split()]) == 2
    assert arguments.replace("=", " ").split()[-1] in capsys.readouterr().err
