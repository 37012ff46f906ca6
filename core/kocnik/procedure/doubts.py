"""What takes a check out of the ledger again, so that it must be made anew."""

from collections.abc import Set
from dataclasses import replace

from kocnik.procedure.ledger import Ledger
from kocnik.procedure.state import Progress
from kocnik.procedure.tasks import Target
from kocnik.procedure.traits import vehicle_traits
from kocnik.trains.consist_edits import brake_restored
from kocnik.trains.train import Vehicle

PIPE_OPENED = "pipe-opened"


def naming(progress: Progress, targets: Set[Target]) -> Progress:
    """These vehicles are in the test from now on."""
    cover = progress.consist.cover
    return progress.with_consist(cover=replace(cover, named=cover.named | targets))


def tried_again(progress: Progress, target: Target) -> Progress:
    return replace(progress, ledger=progress.ledger.untried([target]))


def looked_at_again(progress: Progress, position: int) -> Progress:
    looks = [step.id for step in progress.consist.steps if step.identifies]
    return progress.with_seen(
        position, replace(progress.ledger[position].without(looks), singly=False)
    )


def with_traits_gained(progress: Progress, target: Target | None, gained: Set[str]) -> Progress:
    """Strikes the steps that ask something of these traits."""
    steps = [step for step in progress.consist.steps if gained & {*step.again_with}]
    struck = [name for step in steps for name in (step.id, *step.voids)]
    return progress.with_seen(target, progress.ledger[target].without(struck))


def counts_for_more(before: Vehicle, now: Vehicle, *, entered_whole: bool = True) -> bool:
    """Whether a brake, or a part of one, that did not count now does."""
    newly_counted = (now.hauled and not before.hauled) or not before.braked
    newly_shared_out = bool(now.distributors) and not before.distributors
    if before.distributors and not now.distributors and not entered_whole:
        # Before that rule, a wagon entered whole had one cock, which was none of theirs.
        before = before.model_copy(update={"distributors": ()})
    restored = brake_restored(before, now, entered_whole=entered_whole)
    return restored or (now.braked and (newly_counted or newly_shared_out))


def after_new_figures(progress: Progress, position: int, before: Vehicle) -> Progress:
    """The checks that the vehicle at `position` calls for, now that it is no longer `before`."""
    now = progress.consist.whole.vehicles[position - 1]
    gained = vehicle_traits(now) - vehicle_traits(before)
    progress = with_traits_gained(progress, position, gained)
    more = counts_for_more(before, now, entered_whole=progress.rulebook.has("entered-whole"))
    if more or "mg" in gained:
        progress = naming(progress, {position})
    return tried_again(progress, position) if more else progress


def pipe_opened_at(progress: Progress, place: int | None) -> Progress:
    """U 28.5 and 28.6: tests C and D, after a leak test that was not made before the opening."""
    consist, made = progress.consist, progress.ledger[None].steps
    leak_made = any(step.kind == "leak" and step.id in made for step in consist.steps)
    all_follows = consist.cover.everything and not (consist.plan.is_rear_part or consist.part_in)
    progress = replace(progress, timer_started_at=None)
    if all_follows and not leak_made and PIPE_OPENED not in consist.traits(None):
        return progress
    ends: set[Target] = {"C", "D"}
    if place is None:
        progress = naming(progress, ends)
    else:
        cover = replace(consist.cover, reopened=consist.cover.reopened | {place})
        progress = progress.with_consist(cover=cover)
        ends = {*cover.reopened_ends(consist.whole, consist.set_out)}
    return replace(progress, pipe_opened=True, owed=progress.owed | ends) if leak_made else progress


def with_doubts_struck(progress: Progress) -> Progress:
    """At the end of a round: what it left owed becomes lacking."""
    if progress.owed:
        progress = replace(
            naming(progress, progress.owed), ledger=progress.ledger.untried(progress.owed)
        )
    if progress.pipe_opened:
        progress = with_traits_gained(progress, None, {PIPE_OPENED})
        progress = progress.with_consist(chosen=progress.consist.chosen | {(None, PIPE_OPENED)})
        entries = progress.ledger.entries.items()
        stale = {target: replace(seen, stale=True).without(()) for target, seen in entries}
        progress = replace(progress, ledger=Ledger(stale))
    consist = progress.consist
    for position in consist.cover.reopened_ends(consist.whole, consist.set_out):
        if progress.ledger[position].stale:
            progress = tried_again(progress, position)
    return replace(progress, owed=frozenset(), pipe_opened=False)
