"""Parts of a record that cannot all be true. Finding them needs no rulebook and no replay."""

from datetime import timedelta
from itertools import combinations, pairwise

from kocnik.records.people import Named, same_person
from kocnik.records.record import FullTest, Record

# A tablet's clock may be put right during a test, and another tablet's may run ahead of it.
CLOCK_SLACK = timedelta(minutes=10)
OTHER_CLOCK_SLACK = timedelta(hours=1)
_FIRST_WITH_TWO_PEOPLE = 3


def _times_agree(record: Record) -> bool:
    own = [each for each in record.observations if each.kind != "taken-in"]
    seen = [each.at for each in own or record.observations]
    signed = [each.at for each in (record.signer, record.receiver) if each]
    steps = pairwise([record.started_at, *seen, *signed])
    return seen[-1:] == [record.ended_at] and all(
        earlier - later <= CLOCK_SLACK for earlier, later in steps
    )


def _full_test_agrees(record: Record) -> bool:
    told = record.full_test
    if "A" not in record.plan.tests:
        return told is None or (
            told.record_id != record.id and told.at - record.signer.at <= OTHER_CLOCK_SLACK
        )
    itself = FullTest(
        record_id=record.id,
        at=record.ended_at,
        station=record.plan.station,
        tester=record.signer.name,
        lists=record.lists,
    )
    return told == (itself if record.outcome == "passed" else None)


def _signer_agrees(record: Record) -> bool:
    signer, testers = record.signer, record.plan.testers
    is_a_tester = any(
        signer.name == tester.name
        and signer.role in (None, tester.role)
        and signer.worker_id in (None, tester.worker_id)
        for tester in testers
    )
    workers = {each.worker for each in record.observations if each.kind != "part"}
    return is_a_tester and workers <= {tester.name for tester in testers}


def _receiver_agrees(record: Record) -> bool:
    two_sign = record.form == "tv-54" or record.plan.procedure == "towing-7123"
    return record.receiver is not None or not (two_sign and record.outcome == "passed")


def _people_differ(record: Record) -> bool:
    """Nobody is his own second, or the receiver of a test that he made."""
    people: list[Named] = [*record.plan.testers, *filter(None, [record.receiver])]
    return record.plan.edition < _FIRST_WITH_TWO_PEOPLE or not any(
        same_person(*pair) for pair in combinations(people, 2)
    )


def contradictions(record: Record) -> list[str]:
    """The parts that the rest of the record speaks against."""
    checks = {
        "times": _times_agree,
        "full_test": _full_test_agrees,
        "signer": _signer_agrees,
        "receiver": _receiver_agrees,
        "people": _people_differ,
    }
    return [part for part, agrees in checks.items() if not agrees(record)]
