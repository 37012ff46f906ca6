"""What holds for the project as a whole: its clocks, its texts and its docs."""

import argparse
import ast
import re
import string
import tomllib
from pathlib import Path

import pytest

from kocnik_app.cli import build_parser

ROOT = Path(__file__).parents[1]
TEXTS = ROOT / "assets" / "texts"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
CLOCK_READINGS = {"now", "utcnow", "today"}


def sources(*folders):
    return [file for folder in folders for file in sorted((ROOT / folder).rglob("*.py"))]


def nodes(file, kind):
    return [node for node in ast.walk(ast.parse(file.read_bytes())) if isinstance(node, kind)]


def test_the_core_reads_no_clock():
    used = {node.attr for file in sources("core") for node in nodes(file, ast.Attribute)}
    assert not used & CLOCK_READINGS


def test_no_screen_touches_the_store_or_writes_to_a_log():
    forbidden = re.compile(
        r"\.(store|saving)$|trains\.(do|keep|write|type|entries_for)$|\.amend$"
        r"|register\.(drafts|remarks|remember\w*|\w+\.(put|delete))$"
    )
    used = [
        (file.name, ast.unparse(node))
        for file in sources("app/kocnik_app/tablet/ui")
        for node in nodes(file, ast.Attribute)
        if forbidden.search(ast.unparse(node))
    ]
    assert used == [("app.py", "device.store")]  # To open the workspace on it.


def test_the_tablet_reads_one_clock_that_a_test_can_replace():
    files = sources("app/kocnik_app/tablet/services", "app/kocnik_app/tablet/ui")
    readings = {
        (file.name, ast.unparse(node))
        for file in files
        for node in nodes(file, ast.Attribute)
        if node.attr in CLOCK_READINGS and ast.unparse(node) != "clock.now"
    }
    assert readings == {("clock.py", "datetime.now"), ("app.py", "self.device.sync.now")}
    assert "now" not in {node.name for file in files for node in nodes(file, ast.alias)}


def entries(table, key):
    if {"hr", "en"} & set(table):
        yield key, table
    else:
        for name, inner in table.items():
            yield from entries(inner, f"{key}.{name}")


def texts_of(file):
    return dict(entries(tomllib.loads(file.read_text(encoding="utf-8")), file.stem))


def placeholders(wording):
    forms = wording if isinstance(wording, list) else [wording]
    return {name for form in forms for _, name, _, _ in string.Formatter().parse(form) if name}


@pytest.mark.parametrize("file", sorted(TEXTS.glob("*.toml")), ids=lambda file: file.stem)
def test_every_text_is_in_both_languages(file):
    for key, entry in texts_of(file).items():
        assert set(entry) == {"hr", "en"} and all(entry.values()), key
        assert placeholders(entry["hr"]) == placeholders(entry["en"]), key
        for language, plural_forms in (("hr", 3), ("en", 2)):
            assert isinstance(entry[language], str) or len(entry[language]) == plural_forms, key


def test_every_text_that_the_code_names_exists():
    topics = "|".join(file.stem for file in TEXTS.glob("*.toml"))
    files = [*sources("core", "app", "build"), *(ROOT / "app").rglob("*.html")]
    named = {
        key
        for file in files
        if file.name != "__init__.py" or file.parent.name != "kocnik"  # It names modules.
        for key in re.findall(rf'"((?:{topics})\.[a-z0-9_.-]+)"', file.read_text(encoding="utf-8"))
        if not key.endswith((".", "-", ".csv", ".toml", ".html", ".json", ".sqlite", ".js", ".css"))
    }
    known = {
        key.rsplit(".", depth)[0]
        for file in TEXTS.glob("*.toml")
        for key in texts_of(file)
        for depth in (0, 1)
    }
    # Some code names a group of texts, and picks from it.
    assert len(named) > 500 and sorted(named - known) == []


def test_every_command_and_option_is_documented():
    manual = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
    sections = dict(re.findall(r"^## kocnik (\w+)\n(.*?)(?=^## |\Z)", manual, re.M | re.S))
    actions = build_parser()._actions
    (commands,) = (each for each in actions if isinstance(each, argparse._SubParsersAction))
    assert set(sections) == set(commands.choices)
    for name, parser in commands.choices.items():
        options = set(parser._option_string_actions) - {"-h", "--help", "--lang"}
        assert {each for each in options if each not in sections[name]} == set(), name


def test_the_architecture_names_every_package():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    packages = {file.parent.name for file in sources("core", "app") if file.name == "__init__.py"}
    assert {name for name in packages if not re.search(rf"[`/]{name}[/`]", page)} == set()


@pytest.mark.parametrize(
    "folder", ["core/kocnik", "app/kocnik_app/office", "app/kocnik_app/tablet"]
)
def test_few_modules_lie_loose(folder):
    assert len(list((ROOT / folder).glob("*.py"))) <= 10


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_of_the_docs_lead_somewhere(page):
    targets = re.findall(r'\]\(([^)#:]+)[)#]|src="([^"]+)"', page.read_text(encoding="utf-8"))
    assert [each for each in map("".join, targets) if not (page.parent / each).exists()] == []
