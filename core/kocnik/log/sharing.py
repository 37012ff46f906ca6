"""Two inspectors with a tablet each meet in the log, so a QR code and sync serve them alike."""

from kocnik.log import acts
from kocnik.log.entries import Author, Entry, Log, make_entry
from kocnik.log.replay import replay_of
from kocnik.procedure.parts import part_of, rear_plan
from kocnik.procedure.state import Progress
from kocnik.records.run import Plan, Run, standing


def _start_of(log: Log, test_id: str) -> Entry:
    return next(e for e in log if e.record == test_id and isinstance(e.act, acts.Started))


def parts_given(log: Log, test_id: str | None) -> list[Entry]:
    given = (e for e in log if e.record == test_id and isinstance(e.act, acts.PartGiven))
    return sorted(given, key=lambda entry: (entry.at, entry.id))


def part_to_walk(log: Log) -> Plan | None:
    """The second inspector's plan, while a shared test is under way and lacks his part."""
    if not any(isinstance(entry.act, acts.Started) and entry.act.shared for entry in log):
        return None
    for test_id, (entry, act) in replay_of(log).testing.under_way.items():
        if act.shared and act.shared.sharing and not parts_given(log, test_id):
            lineup = replay_of(log.known_at([entry.id])).lineup
            return rear_plan(act.shared.changed(train=lineup.train, vehicle_ids=lineup.order))
    return None


def part_entry(log: Log, run: Run, progress: Progress, author: Author) -> Entry:
    """It follows only the test's start, so the first inspector needs nothing else to read it."""
    assert run.plan.sharing
    test_id, amended = (
        run.plan.sharing.test_id,
        any(e.amendment for e in standing(run.observations)),
    )
    act = acts.PartGiven(
        part=part_of(run.plan, run.observations),
        found_something=progress.outcome == "failed" or bool(progress.defects) or amended,
    )
    parents, at = [_start_of(log, test_id).id], run.observations[-1].at
    return make_entry(log.train_id, act, at, author, parents, test_id)
