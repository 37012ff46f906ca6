import asyncio
from datetime import UTC, datetime

import pytest

from kocnik.catalogues.reference import Station
from kocnik.records.record import content_hash, record_text
from kocnik.rulebooks.tables import builtin_tables, tables_hash
from kocnik.wire.protocol import Change, Changes, Receipt, RecordFile
from kocnik_app.tablet.storage.store import StorageError, Store
from tests.support.device import fake_device, numbered_record, save, seal_records
from tests.support.trains import freight_train
from tests.support.walking import Walk, plan_for


def station(name):
    return Station(name=name)


def names(stations):
    return [each.name for each in stations]


def changes(*items, reset=False):
    listed = [Change(kind=kind, key=key, data=data) for kind, key, data in items]
    return Changes(changes=listed, cursor="1", more=False, reset=reset)


@pytest.fixture
def store():
    return Store()


def test_a_run_and_the_tablets_id_are_there_after_reopening(tmp_path):
    run = Walk(plan_for(freight_train())).sound().sound().sound().run()
    first = Store(tmp_path / "tablet.db")
    with save(first):
        first.start_run(run.changed(observations=run.observations[:1]))
    for observation in run.observations[1:]:
        with save(first):
            first.add_observation(run.id, observation)
    first.close()

    second = Store(tmp_path / "tablet.db")

    assert second.runs() == [run]
    assert second.tablet_id == first.tablet_id != Store().tablet_id


def test_a_write_outside_saving_is_refused(store):
    with pytest.raises(RuntimeError, match="saving"):
        store.collection("stations", Station).put("a", station("Sisak"))


def test_a_block_that_fails_stores_none_of_its_writes(store):
    collection = store.collection("stations", Station)
    observation = Walk(plan_for(freight_train())).sound().observations[0]

    async def write_both():
        async with store.saving():
            collection.put("a", station("Sisak"))
            store.add_observation("no-such-run", observation)

    with pytest.raises(StorageError):
        asyncio.run(write_both())
    assert collection.get("a") is None


def test_a_full_disk_is_an_error_and_the_store_works_again_once_there_is_room(store):
    collection = store.collection("stations", Station)

    async def write_many():
        async with store.saving():
            for number in range(500):
                collection.put(str(number), station("Sisak"))

    store._db.execute("PRAGMA max_page_count = 1").fetchall()
    with pytest.raises(StorageError, match="full"):
        asyncio.run(write_many())
    assert collection.all() == []

    store._db.execute("PRAGMA max_page_count = 1000").fetchall()
    asyncio.run(write_many())
    assert len(collection.all()) == 500


def test_shelves_find_by_age_beginning_and_ending(store):
    collection = store.collection("stations", Station)
    with save(store):
        for key in ("3178_12", "3178512", "3378%13", "3178_12"):
            collection.put(key, station(key))
        store.collection("other", Station).put("3178912", station("elsewhere"))

    assert names(collection.recent(2)) == ["3178_12", "3378%13"]
    assert names(collection.recent(2, offset=2)) == ["3178512"]
    assert names(collection.ending_with("12", 9)) == ["3178512", "3178_12"]
    assert names(collection.ending_with("_12", 9)) == ["3178_12"]
    assert names(collection.starting_with("33")) == ["3378%13"]
    with save(store):
        collection.delete("3178512")
    assert collection.get("3178512") is None


def test_sealing_numbers_the_record_queues_it_and_ends_its_run(store):
    run = Walk(plan_for(freight_train())).sound().run(numbered_record(store, 2).id)
    with save(store):
        store.start_run(run)
        sealed = seal_records(store, 2)

    assert [record.sequence for record in sealed] == [1, 2]
    assert store.runs() == []
    assert store.waiting_count() == 2
    assert store.record(sealed[1].id) == sealed[1]
    assert [row.sequence for row in store.record_rows(9)] == [2, 1]
    (row,) = store.record_rows(9, sheet_id=sealed[0].sheet_id)
    assert (row.id, row.train_number, row.outcome) == (sealed[0].id, "40101", "passed")
    assert (row.verdict, row.tests, row.state) == ("go", ("A",), "waiting")


def test_a_test_cannot_be_sealed_twice(store):
    async def seal():
        async with store.saving():
            store.seal(lambda number: numbered_record(store, number).changed(id="same"))

    asyncio.run(seal())
    with pytest.raises(StorageError):
        asyncio.run(seal())
    assert store.waiting_count() == 1


def test_the_export_holds_every_record_as_it_was_sealed(store):
    texts = [record_text(record) for record in seal_records(store, 3)]
    with save(store):
        store.outbox.mark(Receipt(sha256=content_hash(texts[0]), status="stored"))

    file = RecordFile.model_validate_json(store.export_records(datetime.now(UTC)))

    assert (file.tablet_id, list(file.records)) == (store.tablet_id, texts)


def test_a_reset_forgets_the_offices_data_but_not_table_sets_or_the_tablets_own(store):
    files = {"a.csv": "1"}
    with save(store):
        store.collection("station", Station).put("own", station("Own"))
        store.apply_changes(
            changes(("station", "a", {"name": "Sisak"}), ("tables", "x", {"files": files}))
        )
        store.apply_changes(changes(("station", "b", {"name": "Knin"}), reset=True))
        store.apply_changes(changes(("tables", tables_hash(files), None)))

    assert names(store.reference("station", Station).all()) == ["Knin"]
    assert names(store.collection("station", Station).all()) == ["Own"]
    assert store.table_files(tables_hash(files)) == files


def test_what_only_a_newer_release_can_read_is_left_out_and_not_half_read(store):
    with save(store):
        store.apply_changes(
            changes(
                ("station", "a", {"name": "Sisak", "new_key": 1}),
                ("station", "b", {"name": "Knin"}),
                ("new-kind", "c", {}),
            )
        )
    assert names(store.reference("station", Station).all()) == ["Knin"]


def test_the_built_in_tables_are_kept_for_later_releases():
    store = asyncio.run(fake_device()).store
    assert store.table_files(tables_hash(builtin_tables())) == builtin_tables()


def test_no_query_of_a_start_or_a_round_reads_all_records(store):
    queries = []
    store._db.conn.set_trace_callback(queries.append)
    store.waiting_count(), store.record_row("a"), store.record_rows(5, sheet_id="a")
    with save(store):
        seal_records(store, 1)
        store.outbox.queue_missing([(1, 9)])
        store.outbox.mark(Receipt(sha256="0" * 64, status="stored"))
    store.outbox.waiting()
    store._db.conn.set_trace_callback(None)

    plans = [row[3] for sql in queries for row in store._db.execute(f"EXPLAIN QUERY PLAN {sql}")]

    assert any(plan.startswith("SEARCH records") for plan in plans)
    assert [plan for plan in plans if plan.startswith("SCAN record")] == []
