from datetime import timedelta

import pytest

from kocnik.trains.train import Vehicle
from kocnik_app.office import clock
from kocnik_app.office.reference import reference_data
from tests.office.support import now
from tests.support.records import sample_record

FAST = timedelta(hours=5)


@pytest.mark.parametrize(("hours_ago", "office_wins"), [(3, True), (1, False)])
def test_a_fast_clock_wins_only_with_what_it_truly_saw_later(
    db, tablet, set_clock, hours_ago, office_wins
):
    record = sample_record(at=now() - timedelta(hours=hours_ago) + FAST)
    seen = record.train.vehicles[1]
    set_clock(-2 * clock.HOUR)
    reference_data.put(db, "vehicle", seen.number, seen.changed(length_m=29))
    set_clock(0)
    assert seen.number in {each.number for each in record.seen_singly}
    tablet.push(record, sent_at=now() + FAST)
    assert (reference_data.get(db, "vehicle", seen.number, Vehicle).length_m == 29) == office_wins
