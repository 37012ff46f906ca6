"""A restore undoes nothing that the office decided after the backup."""

from kocnik.rulebooks.operator_rules.rules import OperatorRules
from kocnik_app.office.reference import rulebooks
from kocnik_app.office.storage.database import connected
from kocnik_app.office.trains import board, statuses
from tests.core.log.test_dispensations import TRAIN, WHY
from tests.office.editing.test_nothing_lost import formed
from tests.office.support import Person, Tablet
from tests.office.trains.test_by_own_rules import PATH
from tests.office.trains.test_dispatching import client
from tests.support.days import as_json


def test_a_withdrawal_a_renaming_and_new_rules_outlive_it(app, office, kocnik, tmp_path):
    rules = OperatorRules(operator="Demo", document="Demo 2")
    with connected(office.database) as db:
        administrator, tablet = Person(app, db, "administrator"), Tablet(app, db)
        system, safety = client(app, db, "dispatcher"), client(app, db, "safety-manager")
        system.put("/trains/t1", json=as_json(TRAIN)).raise_for_status()
        safety.put(PATH, json=WHY).raise_for_status()
        tablet.sync(tablet.train("t1").test())
        assert statuses.judge(db, "t1").status.may_leave
        administrator.fill("/data/station/item", {"name": "Old"})
        formed(tablet, "tested")
        assert kocnik("backup", tmp_path / "backup")[0] == 0
        safety.delete(PATH).raise_for_status()
        administrator.fill("/data/station/item", {"name": "New"}, key="Old")
        rulebooks.save_rules(db, "test", rules)
    assert kocnik("restore", tmp_path / "backup")[0] == 0
    assert not system.get("/trains/t1").json()["status"]["may_leave"]
    assert list(tablet.pull("station")) == ["New"]
    with connected(office.database) as db:
        assert rulebooks.chosen_rulebook(db).rules == rules
        assert [each.card.station for each in board.today(db, "Old").trains] == ["New"]
