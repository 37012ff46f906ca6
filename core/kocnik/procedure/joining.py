"""Joining the second inspector's part to the test. What it leaves open falls to the first."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from kocnik.base.errors import InputError
from kocnik.procedure.comparison import reordering
from kocnik.procedure.consequences import after_hand_release, with_findings
from kocnik.procedure.definitions import defect_named
from kocnik.procedure.doubts import after_new_figures, pipe_opened_at
from kocnik.procedure.figures import changed_figures, merged
from kocnik.procedure.ledger import Seen
from kocnik.procedure.renumbering import (
    Row,
    moved_findings,
    moved_traits,
    renumbered,
    rows_of,
    woven,
)
from kocnik.procedure.rounds import laid_out_again, restarted
from kocnik.procedure.state import Progress
from kocnik.procedure.tasks import Task
from kocnik.trains.identity import number_key
from kocnik.trains.vehicle_number import painted

# From a position on the second's tablet to that on the first's.
Positions = Mapping[int, int]


def taken_over(progress: Progress) -> Progress:
    if not progress.consist.awaits_part:
        raise InputError.of("procedure.part.none-awaited")
    after = renumbered(progress, rows_of(progress.consist)).with_consist(awaits_part=False)
    return laid_out_again(progress, replace(after, taken_over=True))


def joined(front: Progress, rear: Progress) -> Progress:
    """His findings always count. His checks count if he passed, and nothing has outdated them."""
    if rear.outcome is None:
        raise InputError.of("procedure.part.unfinished")
    try:
        rows, his = _rows(front, rear)
    except InputError:
        if rear.outcome != "failed":
            raise
        # No quarrel over the list may keep a failure out.
        rows, his = rows_of(front.consist), {}
    progress = renumbered(front, rows)
    consist = progress.consist
    doubted = consist.cover.named | consist.cover.reopened_ends(consist.whole, consist.set_out)
    progress = _with_findings(_with_his_figures(progress, front, rows), rear, his)
    awaits = consist.awaits_part and rear.outcome == "abandoned"
    progress = progress.with_consist(part_in=True, awaits_part=awaits)
    if rear.outcome == "failed":
        return replace(progress, stopped="failed")
    if rear.starts > front.starts:
        progress = replace(restarted(progress), starts=rear.starts)
    if rear.outcome == "passed" and rear.starts >= front.starts:
        sound = {there: at for there, at in his.items() if at not in doubted}
        progress = _with_checks(progress, front, rear, sound)
    for place in rear.consist.cover.reopened:
        behind = (at for there, at in his.items() if there >= place)
        progress = pipe_opened_at(progress, min(behind, default=len(rows) + 1))
    progress = _after_mending_in_both(progress, front, rear)
    return laid_out_again(front, progress)


def _after_mending_in_both(progress: Progress, front: Progress, rear: Progress) -> Progress:
    for name in {name for _, name in front.mended} & {name for _, name in rear.mended}:
        defect = defect_named(name, front.plan.edition)
        if defect.after_mending == "repeat":
            progress = after_hand_release(progress, defect)
    return progress


def _rows(front: Progress, rear: Progress) -> tuple[list[Row], Positions]:
    """The first's vehicles, then the second's."""
    ours, his = rows_of(front.consist), _his_rows(front, rear)
    rows = [*(row for row in ours if not row.tag.rear), *his.values()]
    placed = {row.was for row in rows} | front.consist.set_out
    # What was set out of his part, or came into it, on the first's tablet.
    rows = woven(rows, [row for row in ours if row.was in placed or not row.tag.planned])
    _refuse_clash(front, rear, rows)
    now_at = {id(row): at for at, row in enumerate(rows, 1)}
    return rows, {there: now_at[id(row)] for there, row in his.items()}


def _his_rows(front: Progress, rear: Progress) -> dict[int, Row]:
    """His vehicles, with what the first has found of them or taken in since."""
    listing = front.consist.listing
    listed = map(Row, listing.train.vehicles, listing.tags)
    known = {row.tag.planned: row for row in (*listed, *rows_of(front.consist))}
    rows = {}
    for there, (vehicle, tag, _) in enumerate(rows_of(rear.consist), 1):
        ours = known.get(tag.planned) if tag.planned else None
        if not tag.rear or (tag.planned and not ours and not tag.replaces):
            continue
        tag = replace(tag, listed=ours.tag.listed if ours else None)
        if ours and tag.planned and not tag.replaces:
            if ours.was is None and not rear.ledger[there].singly:
                # The first found it missing, and the second only passed it by.
                raise _clash(front, tag.planned)
            vehicle = merged(front.plan.train.vehicles[tag.planned - 1], vehicle, ours.vehicle)
            tag = replace(ours.tag, amended=tag.amended | ours.tag.amended, rear=True)
        rows[there] = Row(vehicle, tag, ours.was if ours else None)
    return rows


def _clash(front: Progress, planned: int) -> InputError:
    number = painted(front.plan.train.vehicles[planned - 1].number)
    return InputError.of("procedure.part.clash", vehicle=number or planned)


def _refuse_clash(front: Progress, rear: Progress, rows: Sequence[Row]) -> None:
    """Each vehicle stands once, unless it was found missing and nobody has seen it."""
    counts, tags = Counter(row.tag.planned for row in rows), front.consist.tags
    on_his_list = {tag.planned for tag in rear.consist.tags}
    for at, tag in enumerate(tags, 1):
        is_there = tag.planned in on_his_list or front.ledger[at].singly
        if tag.planned and is_there and counts[tag.planned] != 1:
            raise _clash(front, tag.planned)
    _refuse_disorder(front)
    listed = Counter(map(number_key, front.consist.whole.vehicles))
    for number, count in Counter(number_key(row.vehicle) for row in rows).items():
        if number and count > max(1, listed[number]):
            raise InputError.of("procedure.part.clash", vehicle=painted(number))


def _refuse_disorder(front: Progress) -> None:
    """The rear part stands as it was planned, and behind the front one."""
    tags = front.consist.tags
    his_order = [tag.planned for tag in tags if tag.rear and tag.planned]
    if strays := reordering(his_order, front.plan.train)[1]:
        raise _clash(front, min(strays))
    if his_order and [tag.rear for tag in tags] != sorted(tag.rear for tag in tags):
        raise _clash(front, his_order[0])


def _with_his_figures(progress: Progress, front: Progress, rows: Sequence[Row]) -> Progress:
    """What the first has seen of a vehicle that the second then found to be otherwise."""
    for at, row in enumerate(rows, 1):
        before = front.consist.whole.vehicles[row.was - 1] if row.was else row.vehicle
        if before == row.vehicle:
            continue
        if row.tag.replaces:
            vehicle = with_findings(progress, at, row.vehicle)
            progress = progress.with_vehicle(at, vehicle).with_seen(at, Seen())
        else:
            progress = after_new_figures(progress, at, before)
    return progress


def _with_findings(progress: Progress, rear: Progress, his: Positions) -> Progress:
    set_out = {his[there] for there in rear.consist.set_out if there in his}
    consist = replace(progress.consist, set_out=progress.consist.set_out | set_out)
    return replace(
        progress,
        consist=consist,
        defects=(*progress.defects, *moved_findings(rear.defects, his, consist)),
        photos=(*progress.photos, *moved_findings(rear.photos, his, consist)),
        mended=progress.mended | moved_traits(rear.mended, his),
    )


def _with_checks(progress: Progress, front: Progress, rear: Progress, his: Positions) -> Progress:
    consist = front.consist
    # The first never prepared a test that he did not know to be due.
    unprepared = [
        step.id
        for step in consist.steps
        if step.after and not consist.step(step.after).walk
        if not consist.needs(Task(consist.step(step.after)))
    ]
    for there, at in his.items():
        before, seen = rear.consist.whole.vehicles[there - 1], rear.ledger[there]
        as_he_saw_it = not changed_figures(before, progress.consist.whole.vehicles[at - 1])
        # Nothing shows whether he saw it before or after a pipe was opened.
        seen = replace(seen, stale=True, singly=seen.singly and as_he_saw_it)
        progress = progress.with_seen(at, seen.without(unprepared))
        progress = progress if as_he_saw_it else after_new_figures(progress, at, before)
    return progress
