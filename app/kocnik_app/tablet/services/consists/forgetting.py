"""Clearing away the trains that are long over. The office keeps their logs."""

from collections.abc import Iterable
from datetime import timedelta

from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.workspace import Workspace

# Long enough to give an office that was restored from a backup what it lost.
ENDED_KEPT = timedelta(days=7)
IDLE_KEPT = timedelta(days=14)
AT_ONCE = 50


async def forget_old_trains(workspace: Workspace, in_view: Iterable[str] = ()) -> None:
    """Never one with an entry that the office lacks, a test under way or a draft."""
    store, now = workspace.store, clock.now()
    ages, in_view = (now - ENDED_KEPT, now - IDLE_KEPT), tuple(in_view)
    if not store.logs.done_with(*ages):
        return
    async with store.saving():
        in_use = {*in_view, *workspace.runs, *workspace.trains.being_typed()}
        drafts = workspace.drafts.keys()
        free = (
            train_id
            for train_id in store.logs.done_with(*ages)
            if train_id not in in_use and not any(key.startswith(train_id) for key in drafts)
        )
        for train_id in list(free)[:AT_ONCE]:
            store.logs.erase(train_id)
