"""An operator's rules from the office's page and API to the tablets, and back in a record."""

import asyncio
import html
import re
from datetime import timedelta

import pytest
from fastapi.testclient import TestClient

from kocnik.braking.check import check_train
from kocnik.forms.train_papers import TRAIN_PAPERS, paper_pdf
from kocnik.log.status import status
from kocnik.log.story import read_story
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.wire.protocol import Changes
from kocnik_app.office.access import tokens
from kocnik_app.office.demo import demo_operator
from kocnik_app.office.editing import rules_form
from kocnik_app.office.reference import operator_rules, reference_data, rulebooks
from kocnik_app.office.trains import consists, statuses
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.workspace import Workspace
from kocnik_app.tablet.storage.store import Store
from tests.core.forms.test_pdf import words_of
from tests.core.rulebooks.test_rules_file import WHOLE
from tests.office.support import now, words
from tests.support.days import DAWN, Device, story_file
from tests.support.rules import HEAD, rules_file, under
from tests.support.trains import freight_train

SLOW = '[set]\nfreight_speed = { value = 40, clause = "2" }'
CONTAINERS = {
    **HEAD,
    **{"hand-brakes.warns": "yes", "hand-brakes.clause": "4.2"},
    **{"freight_length.steps": "100: 740; 120: 600", "freight_length.clause": "3.1"},
    "freight_length_factor.steps": "500: 1; 600: 0,95; 700: 0.9; 740: 0,85",
    "freight_length_factor.clause": "3.2",
}


def to_save(page):
    found = (
        re.search(f'name="{name}" value="(.*?)"', page.text, re.S) for name in ("rules", "seen")
    )
    return dict(zip(("rules", "seen"), (html.unescape(each[1]) for each in found), strict=True))


def receive(store, changes):
    async def saving():
        async with store.saving():
            store.apply_changes(changes)

    asyncio.run(saving())


def test_rules_are_tried_on_the_last_trains_before_they_are_saved(administrator, db):
    consists.save(db, "test", "long", demo_operator.container_train(), "Yard")
    consists.save(db, "test", "short", freight_train(), "Yard")
    tried = administrator.post("/rules/try", CONTAINERS)
    assert "Of the last 2 trains, 1 would be judged differently" in words(tried)
    assert "41726" in words(tried) and statuses.find(db, "long").stage == "may-not-leave"
    assert "In force" in words(administrator.post("/rules", to_save(tried)))
    assert statuses.find(db, "long").stage == "planned"
    rules = operator_rules.in_force(db)
    file = administrator.get(f"/rules/{rules.ref.sha256}.toml").content
    assert "0 would be judged" in words(administrator.post("/rules/import", file=file))


@pytest.mark.parametrize("language", ["hr", "en"])
def test_the_form_holds_all_that_a_file_can(language):
    book = under(WHOLE)
    assert (
        rules_form.rules_of(rules_form.inputs_of(book.rules, language), book, language)
        == book.rules
    )
    rows = [row for group in rules_form.rows_of(book, language).values() for row in group]
    assert all(row.label != row.key for row in rows)


def test_a_refusal_is_in_plain_words_and_keeps_what_was_typed(administrator):
    typed = {"freight_speed.value": "140", "freight_speed.clause": "9", "loco_in_g.clause": "6"}
    page = administrator.post("/rules/try", CONTAINERS | typed | {"loco_in_g.above_t": "1.200"})
    assert page.status_code == 422 and 'value="100: 740; 120: 600"' in page.text
    assert "Top speed of a freight train (km/h): it may only be stricter" in words(page)
    assert "give the hauled mass in tonnes" in words(page)


def test_he_overwrites_no_version_that_he_has_not_seen(administrator, db):
    tried = administrator.post("/rules/try", CONTAINERS)
    rulebooks.save_rules(db, "another", under(SLOW).rules)
    refused = administrator.post("/rules", to_save(tried))
    assert "another version meanwhile" in words(refused)
    administrator.post("/rules", to_save(refused)).raise_for_status()
    assert len(operator_rules.versions(db).versions) == 2


def test_another_system_puts_and_gets_them(app, db):
    headers = {"Authorization": f"Bearer {tokens.create(db, 'test', 'S', 'safety-manager')}"}
    system = TestClient(app, base_url="http://testserver/api/v1", headers=headers)
    assert system.get("/rules").json() == {"in_force": None, "versions": []}
    saved = system.put("/rules", content=rules_file(WHOLE.partition("\n")[2])).json()
    (version,) = saved["versions"]
    assert saved["in_force"] == version["sha256"]
    assert system.put("/rules", json=version["rules"]).json() == saved
    refused = system.put("/rules", json=HEAD | {"warn": {"brake-short": "1"}})
    assert (refused.status_code, refused.json()["errors"][0]["field"]) == (422, "brake-short")


def test_a_tablet_switches_offline_and_keeps_earlier_rules(db, monkeypatch):
    later = now() + timedelta(days=3)
    first, second = under("").rules, under(f"valid_from = {later.date()}\n{SLOW}").rules
    for rules in (first, second):
        rulebooks.save_rules(db, "test", rules)
    store = Store()
    receive(store, reference_data.changes_since(db, "", logs=True))
    workspace, log = Workspace(store), Device.forming(freight_train()).log
    asyncio.run(workspace.trains.keep(log.train_id, list(log)))
    before = workspace.trains.status(log.train_id)
    assert (before.rulebook.rules, before.result.verdict) == (first.ref, "go")
    monkeypatch.setattr(clock, "now", lambda: later + timedelta(days=1))
    assert workspace.trains.status(log.train_id).result.verdict == "no-go"
    # Half of a fresh pull leaves the rules in force, and a whole one without them keeps the old.
    for more, holds in ((True, second), (False, None)):
        receive(store, Changes(changes=(), cursor="", more=more, reset=True))
        workspace.forget_rulebook()
        assert workspace.rulebook.rules == holds
        assert workspace.rulebook_of(before.rulebook).rules == first


def test_a_tablet_that_knows_no_rules_stops_trains_while_they_may_be_stricter(tablet, db):
    def as_it_judges():
        ref = tablet.pull("policy")["office"]["rulebook"]
        assert set(ref) == {"name", "tables_sha256"}
        files = tablet.pull("tables")[ref["tables_sha256"]]["files"]
        return check_train(freight_train(), load_rulebook(ref["name"], files, 2))

    rulebooks.save_rules(db, "test", under(SLOW).rules)
    assert any("AŽURIRAJTE" in f.source for f in as_it_judges().findings if f.severity == "block")
    rulebooks.save_rules(db, "test", under('[warn]\nhand-brakes = "1"').rules)
    assert as_it_judges().verdict == "go"


def test_a_record_is_replayed_under_the_rules_that_it_names(db):
    first = under(SLOW)
    assert rulebooks.rulebook(db, first.ref) is None
    for book in (first, under("")):
        rulebooks.save_rules(db, "test", book.rules)
    assert rulebooks.rulebook(db, first.ref).whole("freight_speed") == 40
    misnamed = first.ref.changed(rules=first.ref.rules.changed(document="Another"))
    assert rulebooks.rulebook(db, misnamed) is None


@pytest.mark.parametrize("name", TRAIN_PAPERS)
def test_every_paper_names_the_rules(name):
    log = read_story(
        story_file(demo_operator.container_train(), (0, "test", {"tests": ["A"]}))
    ).log()
    at = DAWN + timedelta(hours=1)
    found = status(log, load_rulebook(rules=demo_operator.rules()), at)
    assert found.may_leave and int(found.result.length_m) == 726
    assert "Demo Cargo: DC-7 (demo)" in words_of(paper_pdf(name, found, at, "en"))
