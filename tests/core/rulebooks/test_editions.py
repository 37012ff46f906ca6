"""A released edition never changes, and its records replay whatever today's rules are."""

import gzip
import json
import shutil
import tomllib
from pathlib import Path

import pytest

from kocnik.base.errors import InputError
from kocnik.base.resources import TABLES
from kocnik.procedure import definitions
from kocnik.procedure.sealing import differences
from kocnik.records.record import Record
from kocnik.rulebooks import editions
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.rulebooks.tables import tables_hash
from tests.support.records import sample_record

LISTED = tomllib.loads((TABLES / "editions.toml").read_text(encoding="utf-8"))["edition"]
RELEASED = [(n, about) for n, about in enumerate(LISTED, 1) if "tables_sha256" in about]
EXPORTS = sorted((Path(__file__).parents[2] / "releases").glob("*/records.json.gz"))


def released_records():
    texts = [json.loads(gzip.decompress(each.read_bytes()))["records"] for each in EXPORTS]
    return [Record.model_validate_json(text) for export in texts for text in export]


@pytest.mark.parametrize(("edition", "about"), RELEASED)
def test_a_released_edition_is_as_it_was_released(edition, about):
    """If this fails, start a new edition: docs/rules.md says how."""
    files = (editions.folder_of(edition) / "procedures").glob("*.toml")
    procedures = {file.name: file.read_text(encoding="utf-8") for file in files}
    assert tables_hash(procedures) == about["procedures_sha256"]
    assert tables_hash(editions.earlier_tables(about["tables_sha256"])) == about["tables_sha256"]


def test_a_new_record_names_todays_edition_and_an_old_one_the_first():
    assert sample_record().plan.edition == len(LISTED)
    assert released_records()[0].plan.edition == 1


@pytest.fixture
def later_release(tmp_path, monkeypatch):
    """One with an added step and a stricter leak test. Gives a record made before it."""
    record = sample_record()
    tables = Path(shutil.copytree(TABLES, tmp_path / "tables"))
    shutil.copytree(TABLES / "procedures", tables / "editions" / str(len(LISTED)) / "procedures")
    steps = tables / "procedures" / "train-test.toml"
    added = '\n[[step]]\nid = "added"\nsource = "U 27"\nchecks = [{ id = "secured" }]\n'
    steps.write_text(steps.read_text().replace("at_most = 0.4", "at_most = 0.1") + added)
    with (tables / "editions.toml").open("a") as listed:
        listed.write('\n[[edition]]\nrelease = "99"\n')
    caches = (editions._editions, definitions.procedure_table, definitions.steps_of)
    monkeypatch.setattr(editions, "TABLES", tables)
    for cached in caches:
        cached.cache_clear()
    yield record
    for cached in caches:
        cached.cache_clear()


def test_an_added_step_and_a_changed_limit_leave_earlier_records_sound(later_release):
    for record in (later_release, *released_records()):
        files = editions.earlier_tables(record.plan.rulebook.tables_sha256)
        assert differences(record, load_rulebook(record.plan.rulebook.name, files)) == []
    assert sample_record().observations[-1].step == "added"


def test_an_edition_from_a_later_release_is_refused_by_name():
    with pytest.raises(InputError, match="edition 99"):
        definitions.steps_of("full", 99)
