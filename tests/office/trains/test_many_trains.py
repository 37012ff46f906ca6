"""More trains than a page holds."""

import re
from datetime import timedelta

from kocnik.base.texts import local
from kocnik.log import acts
from kocnik.log.entries import Log
from kocnik_app.office.pages import consist_list
from kocnik_app.office.trains import board, consists
from tests.office.support import Person, now, words
from tests.support.trains import freight_train


def plan(db, name, minutes, *done, station="Zagreb", number=None):
    train, at = freight_train(2).changed(number=number or name), now() + timedelta(minutes=minutes)
    formed = acts.Formed(train=train, station=station, departs_at=at)
    consists.enter(db, "test", Log(name), [formed, *done])


def shown(page):
    return re.findall(r'class="cover" href="/office/consists/(\w+)"', page.text)


def test_the_board_begins_with_the_trains_due_and_pages_to_the_others(db, auditor, monkeypatch):
    monkeypatch.setattr(board.today, "__defaults__", ("", "", 2, 1))
    for name, minutes in (("soon", 20), ("late", -10), ("later", 200), ("latest", 300)):
        plan(db, name, minutes)
    plan(db, "gone", -1, acts.Departed())
    first = auditor.get()
    assert shown(first) == ["late", "soon"] and "?page=2" in first.text
    assert "On the other pages: 3 (page 1 of 3)" in words(first)
    assert shown(auditor.get(page=2)) == ["later", "latest"]
    assert shown(auditor.get(page=3)) == shown(auditor.get(page=99)) == ["gone"]


def test_any_train_is_found_by_number_station_and_day(app, db, set_clock, monkeypatch):
    monkeypatch.setattr(consist_list, "PAGE_ROWS", 2)
    for day in range(3):
        plan(db, f"day{day}", day * 24 * 60, number="45 001")
    plan(db, "other", 1, station="Rijeka")
    set_clock(30 * 24 * 3600)
    auditor = Person(app, db, "auditor")
    assert shown(auditor.get("/consists")) == []
    first = auditor.get("/consists", train="45001")
    before = re.search(r"before=([\w.]+)", first.text)[1]
    assert shown(first) == ["day2", "day1"]
    assert shown(auditor.get("/consists", train="45001", before=before)) == ["day0"]
    assert shown(auditor.get("/consists", station="rijeka")) == ["other"]
    day = local(now() + timedelta(days=2)).date()
    assert shown(auditor.get("/consists", since=day, until=day)) == ["day2"]
    assert auditor.get("/consists", since="tomorrow").status_code == 422
