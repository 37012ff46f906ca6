"""A released edition never changes, and its records replay whatever today's rules are."""

import gzip
import json
import shutil
import tomllib
from pathlib import Path
from typing import get_args

import pytest

from kocnik.base.errors import InputError
from kocnik.base.resources import TABLES
from kocnik.log import acts
from kocnik.log.entries import Log, read_entry
from kocnik.log.log_rules import log_rules
from kocnik.log.reasons import cause_words
from kocnik.log.status import status
from kocnik.procedure import definitions
from kocnik.procedure.due import EventName, events
from kocnik.procedure.sealing import differences
from kocnik.records.record import Record
from kocnik.rulebooks import editions
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.rulebooks.tables import tables_hash
from tests.support.days import Device
from tests.support.records import sample_record
from tests.support.trains import freight_train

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
    """One with an added step, a stricter leak test, more owed after a test with a stationary
    plant, and no tests by conductors. Gives a record made before it.
    """
    record = sample_record()
    tables = Path(shutil.copytree(TABLES, tmp_path / "tables"))
    shutil.copytree(TABLES / "procedures", tables / "editions" / str(len(LISTED)) / "procedures")
    steps = tables / "procedures" / "train-test.toml"
    added = '\n[[step]]\nid = "added"\nsource = "U 27"\nchecks = [{ id = "secured" }]\n'
    steps.write_text(steps.read_text().replace("at_most = 0.4", "at_most = 0.1") + added)
    due = tables / "procedures" / "due.toml"
    rows = due.read_text().replace('plant = { tests = "CD"', 'plant = { tests = "A"')
    due.write_text(rows.replace('"train-manager", "conductor", ', '"train-manager", '))
    with (tables / "editions.toml").open("a") as listed:
        listed.write('\n[[edition]]\nrelease = "99"\n')
    caches = (
        editions._editions,
        definitions.procedure_table,
        definitions.steps_of,
        log_rules,
        events,
    )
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


def test_a_released_answer_follows_from_its_log_under_its_own_edition(later_release):
    export = json.loads(gzip.decompress(EXPORTS[1].read_bytes()))
    entries = [read_entry(text) for text in export["entries"]]
    for record in map(Record.model_validate_json, export["records"]):
        own = [each for each in entries if each.train_id == record.sheet_id]
        log = Log(record.sheet_id, own).known_at(e.id for e in own if e.record == record.id)
        rulebook = load_rulebook(record.plan.rulebook.name, edition=record.plan.edition)
        then = status(log, rulebook, record.signer.at)
        assert (then.state, then.tests) == (record.answer.state, record.answer.tests)
    assert then.tests == ("C", "D") and status(log, load_rulebook(), record.signer.at).tests == (
        "A",
    )


@pytest.mark.parametrize(("editions_later", "owed"), [(0, ()), (1, ("C",))])
def test_who_may_test_is_judged_by_the_edition_of_his_test(later_release, editions_later, owed):
    day = Device.forming(freight_train()).test().do(acts.Reported(event="driver-changed"))
    day.test("C", by="conductor", edition=len(LISTED) + editions_later)
    assert day.status.tests == owed


def test_the_code_knows_every_event_of_the_table_by_name():
    assert set(get_args(EventName)) == set(log_rules().causes)
    assert all(cause_words(name, "hr") for name in get_args(EventName))


def test_an_edition_from_a_later_release_is_refused_by_name():
    with pytest.raises(InputError, match="edition 99"):
        definitions.steps_of("full", 99)
