"""On 31 October 2027 the clocks go back at 01:00 UTC, and on 28 March 2027 forward."""

from datetime import UTC, date, datetime

import pytest

from kocnik.base import spreadsheet, xlsx
from kocnik.base.texts import date_and_time, time_of_day
from kocnik.catalogues.reference import TimetableEntry
from kocnik.catalogues.timetable import departure_on
from kocnik_app.office.pages.rendering import environment
from kocnik_app.office.storage.database import value
from kocnik_app.office.trains import consists
from tests.office.support import words
from tests.support.trains import freight_train

FIRST, SECOND = (datetime(2027, 10, 31, hour, 30, tzinfo=UTC) for hour in (0, 1))


def test_only_the_repeated_hour_is_marked():
    around = [datetime(2027, 10, 30, 23, 59, tzinfo=UTC), FIRST, SECOND, FIRST.replace(hour=2)]
    assert [*map(time_of_day, around)] == ["01:59", "02:30 CEST", "02:30 CET", "03:30"]
    assert date_and_time(SECOND, "hr") == "31. 10. 2027. 02:30 CET"
    assert environment("hr").filters["clock"](FIRST) == "02:30:00 CEST"


def test_exports_tell_the_two_apart():
    assert spreadsheet._csv_text(FIRST, "hr") == "2027-10-31 02:30:00 CEST"
    assert ">2027-10-31 02:30:00 CET<" in xlsx._content(SECOND, 0)


@pytest.mark.parametrize(
    ("day", "shown"), [(date(2027, 10, 31), "02:30 CEST"), (date(2027, 3, 28), "03:30")]
)
def test_the_timetable_forms_one_train_that_night(day, shown):
    entry = TimetableEntry.model_construct(train_number="1", departs="02:30", days=("sun",))
    assert time_of_day(departure_on(entry, day).at) == shown


def test_a_form_asks_which_is_meant_keeps_it_and_refuses_the_skipped_hour(db, dispatcher):
    consists.save(db, "test", "train", freight_train(), "Demo")
    path = "/consists/train/train"
    assert "no such time" in words(dispatcher.fill(path, {"departs_at": "2027-03-28T02:30"}))
    asked = dispatcher.fill(path, {"departs_at": "2027-10-31T02:30"})
    assert "comes twice" in words(asked)
    assert '<option value="2027-10-31T02:30 CET">' in asked.text
    assert value(db, "SELECT departs_at FROM trains") is None
    for mark, moment in (("CEST", FIRST), ("CET", SECOND)):
        dispatcher.fill(path, {"departs_at": f"2027-10-31T02:30 {mark}"}).raise_for_status()
        dispatcher.fill(path, {"track": mark}).raise_for_status()
        assert value(db, "SELECT departs_at FROM trains") == moment.timestamp()
