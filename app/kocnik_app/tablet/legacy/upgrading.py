"""Release 1.0.0 kept its trains as sheets. At the first start after it they become logs."""

from kocnik.legacy.first_release import entries_of_handover, entries_of_sheet
from kocnik.legacy.sheet import Sheet
from kocnik.log import acts
from kocnik.log.entries import Author, make_entry
from kocnik.log.of_tests import started
from kocnik.wire.handover import Handover
from kocnik.wire.protocol import TrainHeads
from kocnik_app.tablet.storage.store import Store

# A sheet lists at most as many records as its train had tests.
_ALL = 10_000


async def make_logs_of_sheets(store: Store) -> None:
    """A sheet goes only in the transaction that stores its log."""
    sheets, runs = store.collection("sheets", Sheet), {run.sheet_id: run for run in store.runs()}
    copies = [store.collection(f"office:{kind}", Handover) for kind in ("prepared", "recent")]
    if not sheets.keys() and not any(collection.keys() for collection in copies):
        return
    async with store.saving():
        for sheet in sheets.recent(-1)[::-1]:
            rows = store.record_rows(_ALL, sheet_id=sheet.id)[::-1]
            entries = entries_of_sheet(
                sheet, [store.record(row.id) for row in rows], store.tablet_id
            )
            if run := runs.get(sheet.id):
                act: acts.Act = started(run.plan)
                author, last = Author(run.plan.testers[0].name, store.tablet_id), entries[-1].id
                entries.append(
                    make_entry(sheet.id, act, run.started_at, author, [last], run.id, True)
                )
            store.logs.add(entries)
            store.logs.mark_seen(sheet.id, store.logs.heads(sheet.id))
            sheets.delete(sheet.id)
        # An office that keeps logs has listed its trains, and sends those instead.
        office = store.reference("train", TrainHeads)
        listed = office.keys()
        for collection in copies:
            for copy in collection.all():
                if copy.sheet_id not in listed and not store.logs.heads(copy.sheet_id):
                    store.logs.add(entries_of_handover(copy))
            for key in collection.keys():  # noqa: SIM118
                collection.delete(key)
        for train_id in listed:
            if item := office.get(train_id):
                store.logs.listed(train_id, item)
