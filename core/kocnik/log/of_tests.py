"""The entries that a test and its record make."""

from collections.abc import Iterator, Sequence

from kocnik.log import acts
from kocnik.log.edits import as_mistakes, edits_between
from kocnik.log.entries import Author, Entry, Log
from kocnik.log.log_rules import FIRST_WITH_A_LOG
from kocnik.log.replay import replay_of
from kocnik.procedure.planning import inspected
from kocnik.procedure.state import Progress
from kocnik.records.record import Outcome, Record
from kocnik.records.run import Plan, Run
from kocnik.trains.train import Train

_OF_THE_ORDER = (acts.Added, acts.Removed, acts.Moved, acts.Reversed)


def started(plan: Plan) -> acts.Started:
    shared = (
        plan.changed(train=Train(kind=plan.train.kind), vehicle_ids=()) if plan.sharing else None
    )
    return acts.Started(procedure=plan.procedure, tests=plan.tests, shared=shared)


def is_logged(record: Record) -> bool:
    """Whether its tablet logged the test. If not, the record must speak for itself."""
    return record.answer is not None


def is_doubted(log: Log, record_id: str) -> bool:
    return any(e.record == record_id and isinstance(e.act, acts.Doubted) for e in log)


def tested(plan: Plan, outcome: Outcome, checked: tuple[str, ...]) -> acts.Tested:
    roles = [tester.role for tester in plan.testers]
    return acts.Tested(
        **plan.model_dump(include={"procedure", "tests", "means", "exception", "yard_only"}),
        outcome=outcome,
        by=next((role for role in roles if role != "inspector"), roles[0]),
        checked=checked,
        edition=max(plan.edition, FIRST_WITH_A_LOG),
    )


def _left_open(progress: Progress, ids: Sequence[str | None]) -> Iterator[acts.Reported]:
    """What an abandoned test had found, and not yet put right or tried again."""
    if progress.outcome != "abandoned" or not progress.plan.is_for_a_train:
        return
    if progress.out_of_limits:
        yield acts.Reported(event="doubt")
    again = {*progress.owed, *(progress.consist.scope if progress.repeating else ())}
    again |= {target for target, defect in progress.mended if target and defect == "no-apply"}
    if again:
        names = [ids[target - 1] for target in again if isinstance(target, int)]
        yield acts.Reported(event="hand-released", vehicles=tuple(sorted(filter(None, names))))


def changes_by(log: Log, progress: Progress) -> list[acts.Act]:
    """`log` is as the test knew it. A wagon set out has left; all else corrects the list."""
    lineup, consist = replay_of(log).lineup, progress.consist
    ids = [name and lineup.named(name) for name in consist.ids]
    left = [ids[position - 1] for position in consist.positions]
    set_out = {ids[position - 1] for position in consist.set_out}
    edits: list[acts.Act] = []
    for edit in edits_between(lineup.train, lineup.order, progress.train, left):
        if isinstance(edit, acts.Removed):
            for mistake in (False, True):
                if names := [name for name in edit.vehicles if (name in set_out) != mistake]:
                    edits.append(acts.Removed(vehicles=tuple(names), mistake=mistake))
        else:
            edits += [edit] if isinstance(edit, acts.Changed) else as_mistakes([edit])
    if progress.found_working:
        edits.append(acts.Repaired(defects=sorted(progress.found_working)))
    return edits


def ending_entries(
    log: Log,
    run: Run,
    progress: Progress,
    author: Author,
    only_the_list: bool = False,
    *,
    pin_checked: bool = False,
) -> list[Entry]:
    """What the test changed, and then its outcome.

    A train that was not as listed has changed since its last test, unless `only_the_list` was
    wrong. After a passed test A it makes no difference.
    """
    assert progress.outcome
    plan, consist, at = run.plan, progress.consist, run.observations[-1].at
    place = replay_of(log).place
    placed = [place.changed(track=plan.track)] if plan.track not in ("", place.track) else []
    excused = only_the_list or ("A" in plan.tests and progress.outcome == "passed")
    entries: list[Entry] = []
    for act in [*placed, *changes_by(log, progress)]:
        is_change = isinstance(act, _OF_THE_ORDER) and act.mistake and not excused
        # Made before the test and not by it, so the test settles only what it fits.
        done, record = (act.changed(mistake=False), None) if is_change else (act, run.id)
        entries += log.next_entries([done], at, author, record)
        log = log.merged(entries[-1:])
    names = dict(zip(consist.positions, replay_of(log).lineup.order, strict=True))
    positions = (
        [consist.positions[at - 1] for at in progress.checked]
        if plan.procedure == "shortened"
        else inspected(consist.whole, plan.procedure)
    )
    checked = tuple(names[position] for position in sorted(positions) if position in names)
    ids = [names.get(position) for position in range(1, len(consist.whole.vehicles) + 1)]
    lost = consist.listless and any(e.outcome not in ("mended", "noted") for e in progress.defects)
    outcome = tested(plan, progress.outcome, checked).changed(
        pin_checked=pin_checked, lost_a_brake=lost
    )
    ending: list[acts.Act] = [*_left_open(progress, ids), outcome]
    return [*entries, *log.next_entries(ending, at, author, run.id)]


def corrected(record: Record, original: Record | None) -> acts.Corrected:
    """Only what differs from the original, where that is at hand."""
    assert record.corrects

    def heading(each: Record) -> dict[str, str]:
        return {"number": each.train.number, "station": each.plan.station, "track": each.plan.track}

    before = heading(original) if original else {}
    numbers = {*enumerate((vehicle.number for vehicle in record.train.vehicles), 1)}
    if original:
        numbers -= {*enumerate((vehicle.number for vehicle in original.train.vehicles), 1)}
    return acts.Corrected(
        corrects=record.corrects,
        means=record.plan.means,
        numbers=tuple(sorted(numbers, key=lambda pair: pair[0])),
        **{key: value for key, value in heading(record).items() if value != before.get(key)},
    )
