from datetime import timedelta

import pytest

from kocnik.legacy.consist_changes import events_between
from kocnik.legacy.sheet import (
    due_for,
    handover_of,
    handover_of_record,
    new_sheet,
    received_sheet,
    untested_events,
    with_record,
    with_train,
)
from kocnik.legacy.sheet_edits import joined, split
from kocnik.trains.consist_edits import inserted, moved, removed, replaced, turned
from tests.support.records import sample_record
from tests.support.trains import freight_train, locomotive, train_of, wagon
from tests.support.walking import START

TRAIN = freight_train(4)
SOON, NEXT_DAY = START + timedelta(hours=2), START + timedelta(hours=25)
OTHER_ENGINE = locomotive(series="1 142 000")


def after_test(train=TRAIN, **options):
    return with_record(new_sheet("s", train, "Demo", START), sample_record(train, **options))


def due(sheet, now=SOON):
    return "".join(due_for(sheet, untested_events(sheet), now).tests)


@pytest.mark.parametrize(
    ("now", "expected"),
    [
        (TRAIN, {}),
        (replaced(TRAIN, 3, wagon(2, load_t=41)), {}),
        (inserted(TRAIN, 3, wagon(8), wagon(9)), {"vehicles-added": (3, 4)}),
        (removed(TRAIN, 5), {"vehicles-removed": ()}),
        (moved(TRAIN, 5, 2), {"vehicles-added": (2,), "vehicles-removed": ()}),
        (turned(TRAIN), {"direction-changed": ()}),
        (replaced(TRAIN, 1, OTHER_ENGINE), {"head-loco-changed": ()}),
        (inserted(TRAIN, 1, OTHER_ENGINE), {"head-loco-added": ()}),
        (inserted(TRAIN, 6, locomotive(role="banker")), {"banker-added": ()}),
        (inserted(TRAIN, 6, locomotive(role="banker", uncoupled=True)), {}),
        (inserted(TRAIN, 2, locomotive(role="dead")), {"vehicles-added": (2,)}),
        (replaced(TRAIN, 3, wagon(2, position="G")), {"lever-changed": (3,)}),
        (TRAIN.changed(number="40103"), {"renumbered": ()}),
    ],
)
def test_a_changed_consist_proposes_its_events(now, expected):
    assert {each.event: each.vehicles for each in events_between(TRAIN, now)} == expected


def test_a_brake_switched_on_again_needs_test_b():
    sheet = after_test(defects=[("applied", 3, "no-apply", "isolated")])
    assert sheet.train.vehicles[2].brake == "isolated"
    assert due(sheet) == ""
    assert due(with_train(sheet, TRAIN, SOON)) == "B"


def test_a_new_train_and_one_whose_test_did_not_pass_need_test_a():
    assert due(new_sheet("s", TRAIN, "Demo", START)) == "A"
    assert due(after_test(outcome="failed")) == due(after_test(outcome="abandoned")) == "A"


def test_an_abandoned_shortened_test_is_still_due():
    sheet = after_test()
    options = {"plan": {"events": ["driver-changed"]}, "full_test": sheet.full_test}
    record = sample_record(TRAIN, procedure="shortened", outcome="abandoned", **options)
    assert due(with_record(sheet, record)) == "C"


def test_a_new_locomotive_after_24_hours_needs_test_a():
    sheet = with_train(after_test(), replaced(TRAIN, 1, OTHER_ENGINE), SOON)
    assert (due(sheet), due(sheet, NEXT_DAY)) == ("C", "A")


def test_the_timeline_holds_tests_changes_and_corrections():
    sheet = with_train(with_train(after_test(), removed(TRAIN, 5), SOON), removed(TRAIN, 4), SOON)
    sheet = with_record(sheet, sample_record(TRAIN, sequence=2, corrects="tablet-1-1"))
    assert [entry.kind for entry in sheet.timeline] == ["created", "tested", "changed", "corrected"]
    assert len(sheet.train.vehicles) == 4


def test_splitting():
    front, rear = split(after_test(), 4, "rear", SOON)
    assert (len(front.train.vehicles), len(rear.train.vehicles)) == (3, 2)
    assert (due(front), due(rear), due(rear, NEXT_DAY)) == ("D", "CD", "A")


def test_joining_counts_the_older_test_a():
    other = train_of(locomotive(), wagon(8), wagon(9))
    sheet = joined(after_test(), after_test(other, at=START - timedelta(hours=21)), SOON)
    assert [(each.event, each.vehicles) for each in untested_events(sheet)] == [
        ("trains-joined", (6,))
    ]
    assert (due(sheet), due(sheet, START + timedelta(hours=4))) == ("CD", "A")
    assert due(joined(after_test(), new_sheet("o", other, "", START), SOON)) == "BD"


def test_a_handed_over_train_is_received_and_keeps_what_is_due():
    sheet = with_train(after_test(), removed(TRAIN, 5), SOON)
    received = received_sheet(handover_of(sheet, SOON), None, SOON)
    assert received.received
    assert [entry.kind for entry in received.timeline] == ["received"]
    assert (due(received), received.full_test) == ("D", sheet.full_test)


def test_a_failed_test_travels_with_the_train():
    handover = handover_of_record(sample_record(outcome="failed"))
    assert due(received_sheet(handover, None, SOON)) == "A"
    assert due(received_sheet(handover.changed(events=()), None, SOON)) == "A"
