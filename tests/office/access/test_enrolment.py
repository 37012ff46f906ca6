"""One-time codes, tokens and revocation."""

import re
from dataclasses import replace

from fastapi.testclient import TestClient

from kocnik_app.office import clock
from kocnik_app.office.access import tablets
from tests.office.support import Tablet, words
from tests.support.records import sample_record


def code_on(page):
    return re.search(r"#enrol=([\w-]+)", page.text)[1]


def enrol(app, code, tablet_id="new"):
    return TestClient(app).post("/api/enrol", json={"code": code, "tablet_id": tablet_id})


def test_a_code_enrols_one_tablet_however_it_is_typed(app, administrator, office):
    page = administrator.post("/tablets", {"name": "Yard 1"})
    code = code_on(page)
    assert f'href="http://testserver/#enrol={code}"' in page.text
    answer = enrol(app, code.lower().replace("-", " ")).json()
    assert answer["name"] == "Yard 1"
    assert enrol(app, code, "another").status_code == 403
    stored = b"".join(file.read_bytes() for file in office.database.parent.iterdir())
    assert answer["token"].encode() not in stored
    assert code.encode() not in stored


def test_a_tablet_whose_answer_was_lost_may_ask_again_until_it_uses_its_token(app, db):
    tablet = Tablet(app, db)
    code = tablets.issue_code(db, "admin", "Again", for_tablet=tablet.id)
    assert [tablet.enrol(code).status_code for _ in range(2)] == [200, 200]
    tablet.push()
    assert tablet.enrol(code).status_code == 403


def test_an_expired_or_withdrawn_code_is_refused(app, db, administrator, set_clock):
    old = tablets.issue_code(db, "admin", "Old")
    set_clock(clock.DAY + 1)
    assert enrol(app, old).status_code == 403
    set_clock(0)
    administrator.post(f"/tablets/codes/{tablets.open_codes(db)[0]['sha256']}/withdraw")
    assert enrol(app, old).status_code == 403


def test_a_code_for_a_new_tablet_cannot_take_over_an_active_one(app, tablet, administrator):
    code = code_on(administrator.post("/tablets", {"name": "Impostor"}))
    assert enrol(app, code, tablet.id).status_code == 409
    assert tablet.push(sample_record()) == ["stored"]
    assert "Enrolment refused" in administrator.read("/audit")
    assert enrol(app, code).status_code == 200


def test_enrolling_again_continues_the_sequence_and_ends_the_old_token(app, tablet, administrator):
    tablet.push(sample_record())
    old = dict(tablet.client.headers)
    code = code_on(administrator.post("/tablets/tablet-1/code"))
    assert enrol(app, code, "another").status_code == 403
    tablet.enrol(code).raise_for_status()
    tablet.push(sample_record(sequence=2))
    assert tablet.held() == [[1, 2]]
    assert TestClient(app).get("/api/changes", headers=old).status_code == 401


def test_revoking_ends_the_token_and_the_codes_made_for_that_tablet(tablet, administrator):
    earlier = code_on(administrator.post("/tablets/tablet-1/code"))
    assert "is revoked" in words(administrator.post("/tablets/tablet-1/revoke"))
    assert tablet.client.get("/api/changes").status_code == 401
    assert tablet.enrol(earlier).status_code == 403
    assert tablet.enrol(code_on(administrator.post("/tablets", {"name": "Found"}))).is_success


def test_wrong_codes_are_limited_and_right_ones_are_not_counted(app, db, office):
    office.limits.bad_codes.count = 2
    codes = [tablets.issue_code(db, "admin", "Yard") for _ in range(3)]
    assert [enrol(app, code, f"t{n}").status_code for n, code in enumerate(codes)] == [200] * 3
    assert [enrol(app, "WRONG").status_code for _ in range(3)] == [403, 403, 429]


def test_only_a_demo_hands_out_codes_and_it_forgives_a_lost_answer(app, office):
    client = TestClient(app)
    assert client.get("/api/demo").status_code == 404
    app.state.office = replace(office, demo=True)
    answers = [enrol(app, client.get("/api/demo").json()["code"]) for _ in range(2)]
    assert [answer.status_code for answer in answers] == [200, 200]


def test_a_tablet_is_silent_after_three_days(tablet, db, set_clock):
    tablet.push()
    for days, silent in ((2.9, False), (3.1, True)):
        set_clock(days * clock.DAY)
        assert tablets.all_tablets(db)[0].silent is silent
