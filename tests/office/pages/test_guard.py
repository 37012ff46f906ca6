"""Two people at once, and one person twice."""

import re
from concurrent.futures import ThreadPoolExecutor

import pytest
from fastapi.routing import iter_route_contexts

from kocnik.log import acts
from kocnik_app.office.access import tablets, tokens, users
from kocnik_app.office.pages import guard
from kocnik_app.office.records import defects
from kocnik_app.office.reference import operator_rules, reference_data
from kocnik_app.office.trains import consists, statuses
from tests.office.editing.test_editing import ROUTE, WORKER, prepare, prepared
from tests.office.support import words
from tests.support.trains import freight_train, train_of, wagon, wagon_number

ONLY_READS = "It makes a file, and changes nothing."
EXEMPT = {
    "/office/login": "It starts a session, to which the ids of forms are bound.",
    "/office/logout": "It ends the session, so it cannot be sent again.",
    "/office/password": "The current password is its stamp.",
    "/office/tablets/import": "A record is stored once, by its hash, and never replaced.",
    "/office/records/{record_id}/consist.{extension}": ONLY_READS,
    "/office/consists/{sheet_id}/consist.{extension}": ONLY_READS,
    "/office/consists/{sheet_id}/papers/ready.xml": ONLY_READS,
    "/office/consists/{sheet_id}/incident": "It makes a file, and each download is to be logged.",
    "/office/vehicles/{number}/incident": "It makes a file, and each download is to be logged.",
}
STALE = "Nothing was saved. Since you opened the page, this has changed:"


def test_every_form_is_guarded_or_says_why_not(app):
    unguarded = {
        route.path
        for route in iter_route_contexts(app.routes)
        if route.path.startswith("/office") and "POST" in (route.methods or ())
        if not isinstance(getattr(route.endpoint, "guard", None), guard.Guard)
    }
    assert unguarded == set(EXEMPT)


def test_two_dispatchers_keep_each_others_track_time_and_gradients(dispatcher, administrator, db):
    path = prepare(db, freight_train()) + "/train"
    page = dispatcher.get(path)
    others = {"track": "7", "departs_at": "2030-01-05T10:00", "sections[1].gradient_permille": "9"}
    administrator.fill(path, others)
    refused = dispatcher.submit(page, {"speed_kmh": "55"})
    assert refused.status_code == 409 and prepared(db).speed_kmh != 55
    assert re.search(f"{STALE} Track: – → 7 .* → 2030-01-05 10:00 .* → 9 ", words(refused))
    assert "Saved" in words(dispatcher.submit(refused))
    now = statuses.judge(db, "sheet").status
    assert (now.place.track, now.place.departs_at.year, now.train.speed_kmh) == ("7", 2030, 55)
    assert now.train.sections[0].gradient_permille == 9


def test_work_on_a_wagon_does_not_stop_an_edit_of_the_track(dispatcher, administrator, db):
    path = prepare(db, train_of(wagon(1)))
    page = dispatcher.get(f"{path}/train")
    administrator.fill(f"{path}/vehicles/1", {"load_t": "7"})
    assert "Saved" in words(dispatcher.submit(page, {"track": "3", "number": "1"}))
    assert prepared(db).vehicles[0].load_t == 7


def test_a_load_never_lands_on_the_wagon_that_took_the_place(dispatcher, administrator, db):
    path = prepare(db, train_of(wagon(1), wagon(2)))
    page = dispatcher.get(f"{path}/vehicles/1")
    administrator.press(administrator.get(path), path, {"action": "down:1"})
    refused = words(dispatcher.submit(page, {"load_t": "7"}))
    assert "Load (t): 7" in refused and "go ahead" not in refused
    assert prepared(db).vehicles == (wagon(2), wagon(1))


def test_a_stale_page_does_not_cancel_a_train_that_has_left(dispatcher, db):
    page = dispatcher.get(prepare(db, freight_train()))
    consists.enter(db, "Demo Driver", statuses.judge(db, "sheet").log, [acts.Departed()])
    assert "(Demo Driver)" in words(dispatcher.press(page, "/delete"))
    assert not statuses.judge(db, "sheet").status.closed


@pytest.mark.parametrize(
    ("kind", "key", "first", "others", "his"),
    [
        ("route", ROUTE["name"], ROUTE, {"sections[1].speed_kmh": "41"}, {"from_station": "Mine"}),
        ("worker", "w1", WORKER, {"last_days.driver": "2041-01-01"}, {"name": "Mine"}),
        ("vehicle", "1", {"number": "1"}, {"tare_t": "41"}, {"series": "Mine"}),
    ],
)
def test_an_item_keeps_both_edits(administrator, tablet, kind, key, first, others, his):
    path = f"/data/{kind}/item"
    administrator.fill(path, first)
    page = administrator.get(path, key=key)
    administrator.fill(path, others, key=key)
    refused = administrator.submit(page, his)
    assert STALE in words(refused) and "Mine" not in str(tablet.pull(kind))
    assert STALE in words(administrator.press(page, str(page.url).rpartition("/item")[2]))
    administrator.submit(refused)
    held = administrator.get(path, key=key).text
    assert all(f'value="{value}"' in held for value in (others | his).values())


def test_an_edit_does_not_bring_back_a_deleted_worker(administrator, tablet):
    administrator.fill("/data/worker/item", WORKER)
    page = administrator.get("/data/worker/item", key="w1")
    administrator.post("/data/worker/delete?key=w1")
    assert "has been removed" in words(administrator.submit(page, {"name": "Mine"}))
    assert tablet.pull("worker") == {}


def test_settings_keep_both_edits(dispatcher, administrator, tablet):
    page = dispatcher.get("/brake-sheet")
    administrator.fill("/brake-sheet", {"operator": "Demo"})
    refused = dispatcher.submit(page, {"company_code": "1234"})
    assert "– → Demo" in words(refused)
    dispatcher.submit(refused)
    assert tablet.pull("sheet")["office"] == {"operator": "Demo", "company_code": "1234"}


def test_a_stale_page_does_not_let_a_disabled_user_in_again(administrator, db):
    stamp = re.search(r'name="shown" value="(.+?)"', administrator.get("/users/auditor").text)[1]
    users.update(db, "test", "auditor", "Test auditor", "auditor", False)
    typed = {"shown": stamp, "name": "Mine", "role": "auditor", "active": "on"}
    refused = administrator.post("/users/auditor", typed)
    assert "yes → no" in words(refused)
    administrator.submit(refused)
    assert ("Mine", 0) in [(each["name"], each["active"]) for each in users.all_users(db)]


def test_rules_keep_both_edits(administrator, db):
    def tried(page, values):
        return administrator.press(page, "/rules/try", values)

    head = {"operator": "Demo", "document": "D 1", "valid_from": "2020-01-01"}
    administrator.press(tried(administrator.get("/rules"), head), "/rules")
    page = administrator.get("/rules")
    administrator.press(tried(page, head | {"document": "D 2"}), "/rules")
    joined = tried(page, head | {"operator": "Mine"})
    assert "D 1 → D 2" in words(joined)
    administrator.press(joined, "/rules")
    newest = operator_rules.versions(db).versions[-1]
    assert (newest.operator, newest.document) == ("Mine", "D 2")


def test_a_stale_page_does_not_close_a_defect_that_it_never_showed(dispatcher, db, set_clock):
    number = wagon_number(1)
    defects.report(db, "Workshop", number, "no-apply", "")
    page = dispatcher.get(f"/vehicles/{number}")
    defects.mark_repaired(db, "other", number, "no-apply", "")
    set_clock(60)
    defects.report(db, "Workshop", number, "no-apply", "Demo Luka")
    refused = dispatcher.press(page, "/repair", {"note": "New valve"})
    assert re.search("A new report.*Demo Luka.*New valve", words(refused))
    assert defects.history(db, number)[0]["is_open"]
    dispatcher.submit(refused)
    assert defects.history(db, number)[0]["note"] == "New valve"


def test_an_import_does_not_overwrite_what_its_preview_never_showed(dispatcher, tablet):
    page = dispatcher.post("/data/station/import", file=b"name;unit\nDemo;Mine")
    dispatcher.fill("/data/station/item", {"name": "Demo", "unit": "Other"})
    again = dispatcher.submit(page, {"apply": "all"})
    assert "Other → Mine" in words(again) and tablet.pull("station")["Demo"]["unit"] == "Other"
    dispatcher.submit(again, {"apply": "all"})
    assert tablet.pull("station")["Demo"]["unit"] == "Mine"


def test_a_double_click_shows_the_one_token_and_a_reload_makes_none(administrator, db, set_clock):
    page, typed = administrator.get("/tokens"), {"name": "Planner", "role": "dispatcher"}
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(lambda _: administrator.press(page, "/tokens", typed), range(2))
    assert first.text == second.text and "shown only now" in words(second)
    set_clock(60)
    assert "already issued" in words(administrator.press(page, "/tokens", typed))
    assert len(tokens.all_tokens(db)) == 1


def test_a_code_a_train_and_a_removal_are_made_once(administrator, db):
    path = prepare(db, train_of(wagon(1), wagon(2), wagon(3)))
    pages = [administrator.get(each) for each in ("/tablets", "/consists/new/train", path)]
    for _ in range(2):
        administrator.press(pages[0], "/tablets", {"name": "Demo"})
        administrator.submit(pages[1], {"number": "45001"})
        last = administrator.press(pages[2], path, {"action": "remove:1"})
    assert "already done" in words(last)
    assert len(tablets.open_codes(db)) == 1 and db["trains"].count == 2
    assert len(prepared(db).vehicles) == 2


@pytest.mark.parametrize("stamp", ["x", "č", "AAAA", "sheet nothing"])
def test_a_stamp_that_cannot_be_read_changes_nothing(dispatcher, db, stamp):
    path = prepare(db, freight_train())
    assert dispatcher.post(f"{path}/delete", {"shown": stamp}).status_code == 409
    assert dispatcher.post("/data/station/item", {"name": "A", "shown": stamp}).status_code == 409
    assert reference_data.keys(db, "station") == [] and consists.find(db, "sheet")
