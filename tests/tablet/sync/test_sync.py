import asyncio
import json
from datetime import UTC, datetime, timedelta

import pytest

from kocnik.base.errors import InputError
from kocnik.catalogues.reference import Station
from kocnik.records.record import content_hash
from kocnik.wire.proofs import record_statement
from kocnik.wire.protocol import Push
from kocnik_app.tablet.sync import sync_loop as sync_module
from kocnik_app.tablet.sync.sync_loop import Sync, retry_delay_s
from tests.support.device import FakePage, fake_device, seal_records


class PretendOffice:
    """`interfere(sequences)` may answer a push in the office's place."""

    def __init__(self):
        self.demo = False
        self.held = set()
        self.set_aside = set()
        self.pushes = []
        self.pages = {}
        self.interfere = lambda sequences: False

    def __call__(self, path, headers, body):
        if path == "api/demo":
            return self.json({"code": "GOOD"}) if self.demo else (404, b"")
        if path == "api/enrol":
            good = json.loads(body)["code"] == "GOOD"
            return self.json({"token": "secret", "name": "Tablet 7"}) if good else (403, b"")
        assert headers["Authorization"] == "Bearer secret"
        if path == "api/records":
            return self.push(json.loads(body)["records"])
        cursor = path.partition("cursor=")[2].partition("&")[0]
        nothing = {"changes": [], "cursor": cursor or "0", "more": False}
        return self.json(self.pages.get(cursor, nothing))

    def push(self, texts):
        sequences = [json.loads(text)["sequence"] for text in texts]
        self.pushes.append(sequences)
        if (answer := self.interfere(sequences)) is not False:
            return answer
        self.held |= set(sequences) - self.set_aside
        statuses = ["stored" if number in self.held else "set-aside" for number in sequences]
        return self.receipts(zip(map(content_hash, texts), statuses, strict=True))

    def receipts(self, pairs):
        return self.json(
            {
                "receipts": [{"sha256": sha256, "status": status} for sha256, status in pairs],
                "held": [(number, number) for number in self.held],
                "office_time": (datetime.now(UTC) + timedelta(hours=3)).isoformat(),
            }
        )

    @staticmethod
    def json(value):
        return 200, json.dumps(value).encode()


@pytest.fixture
def office():
    return PretendOffice()


@pytest.fixture
def device(office):
    device = asyncio.run(fake_device(FakePage(office)))
    asyncio.run(device.sync.enrol("GOOD"))
    return device


def exchange(device):
    asyncio.run(device.sync.exchange())
    return device.sync.state


def states(device):
    return [row.state for row in reversed(device.store.record_rows(99))]


def test_records_go_once_in_batches(device, office):
    seal_records(device.store, 45)

    assert exchange(device) == exchange(device) == "idle"

    assert [len(push) for push in office.pushes if push] == [20, 20, 5]
    assert states(device) == ["sent"] * 45


def test_the_enrolment_and_the_last_contact_outlive_a_restart(device):
    exchange(device)
    restarted = Sync(device.store, device.browser)
    assert (restarted.state, restarted.tablet_name) == ("offline", "Tablet 7")
    assert restarted.last_contact == device.sync.last_contact
    assert abs(restarted.clock_offset - timedelta(hours=3)) < timedelta(minutes=1)


@pytest.mark.parametrize(
    ("answer", "state"),
    [
        (None, "offline"),
        ((200, b"<html>Prijavite se na Wi-Fi</html>"), "offline"),
        ((200, b"{}"), "offline"),
        ((200, b"\xff\xfe"), "offline"),
        ((401, b""), "refused"),
        ((413, b""), "office-trouble"),
        ((429, b""), "office-trouble"),
        ((500, b""), "office-trouble"),
        ((502, b""), "office-trouble"),
    ],
)
def test_without_a_receipt_nothing_counts_as_sent(device, office, answer, state):
    seal_records(device.store, 60)
    office.interfere = lambda sequences: answer if sequences else False

    assert exchange(device) == state
    assert states(device) == ["waiting"] * 60
    assert len(office.pushes) <= 8

    office.interfere = lambda sequences: False
    assert exchange(device) == "idle"
    assert states(device) == ["sent"] * 60


def test_a_receipt_for_other_content_does_not_count(device, office):
    seal_records(device.store, 1)
    office.interfere = lambda sequences: office.receipts([(content_hash("other"), "stored")])
    assert exchange(device) == "office-trouble"
    assert states(device) == ["waiting"]


def test_batches_shrink_to_what_a_proxy_lets_through(device, office):
    seal_records(device.store, 30)
    office.interfere = lambda sequences: len(sequences) > 3 and (413, b"")
    assert exchange(device) == "idle"
    assert states(device) == ["sent"] * 30


@pytest.mark.parametrize("answer", [(413, b""), (500, b""), None])
def test_records_that_are_always_refused_hold_up_no_others(device, office, answer):
    seal_records(device.store, 30)
    office.interfere = lambda sequences: answer if set(sequences) & {1, 2, 3, 4} else False
    for _ in range(20):
        assert exchange(device) != "idle"
    assert states(device) == ["waiting"] * 4 + ["sent"] * 26


def test_a_restored_office_gets_again_what_it_lacks(device, office):
    seal_records(device.store, 6)
    office.set_aside = {3}
    exchange(device), exchange(device)
    assert states(device) == ["sent", "sent", "set-aside", "sent", "sent", "sent"]
    assert [push for push in office.pushes if push] == [[1, 2, 3, 4, 5, 6]]

    office.held = {2, 4}
    exchange(device)

    assert office.pushes[-1] == [1, 3, 5, 6]


def test_with_full_storage_records_still_reach_the_office(device, office):
    seal_records(device.store, 45)
    device.store._db.execute("PRAGMA query_only = ON")
    exchange(device)
    assert len(office.held) == device.store.waiting_count() == 45


def test_changes_are_pulled_page_by_page(device, office):
    def page(key, data, cursor, more):
        change = {"kind": "station", "key": key, "data": data}
        return {"changes": [change], "cursor": cursor, "more": more}

    office.pages = {
        "": page("a", {"name": "Sisak"}, "1", True),
        "1": page("b", {"name": "Knin"}, "2", False),
    }
    stations = device.store.reference("station", Station)
    exchange(device)
    assert [station.name for station in stations.all()] == ["Sisak", "Knin"]

    office.pages = {"2": page("a", None, "3", False)}
    exchange(device)
    assert [station.name for station in stations.all()] == ["Knin"]


def test_only_a_demo_office_enrols_a_tablet_by_itself(office):
    device = asyncio.run(fake_device(FakePage(office)))
    assert (exchange(device), device.sync.demo) == ("not-enrolled", False)
    office.demo = True
    assert (exchange(device), device.sync.demo) == ("idle", True)


@pytest.mark.parametrize(
    ("answer", "code", "cause"),
    [
        ((403, b""), "BAD", "does not accept"),
        (None, "X" * 999, "does not accept"),
        (None, "GOOD", "cannot be reached"),
        ((409, b""), "GOOD", "already lists"),
        ((429, b""), "GOOD", "Too many"),
        ((503, b""), "GOOD", "not working"),
    ],
)
def test_a_failed_enrolment_names_its_cause(answer, code, cause):
    device = asyncio.run(fake_device(FakePage(lambda *request: answer)))
    with pytest.raises(InputError, match=cause):
        asyncio.run(device.sync.enrol(code))
    assert device.sync.state == "not-enrolled"


@pytest.mark.parametrize(("failures", "longest"), [(1, 2), (2, 4), (5, 32), (9, 300), (9999, 300)])
def test_the_wait_doubles_up_to_five_minutes(failures, longest):
    assert 0.75 * longest <= retry_delay_s(failures) <= longest


@pytest.mark.parametrize(("header", "seconds"), [("7", 7), ("9" * 5000, 3600), ("soon", 0)])
def test_the_offices_wish_for_a_pause_is_heard(device, office, header, seconds):
    office.interfere = lambda sequences: (429, b"", header)
    assert asyncio.run(device.sync.exchange()) == seconds


def test_going_online_ends_the_wait_and_a_broken_screen_stops_nothing(office, monkeypatch):
    monkeypatch.setattr(sync_module, "FIRST_RETRY_S", 999)

    async def story():
        page = FakePage(office)
        device = await fake_device(page)
        await device.sync.enrol("GOOD")
        seal_records(device.store, 1)
        device.sync.on_change = lambda: 1 / 0
        page.office = lambda *request: None
        device.sync.start()
        await asyncio.sleep(0.01)
        assert device.sync.state == "offline"
        page.office = office
        page.emit("online", None)
        async with asyncio.timeout(20):
            while device.store.waiting_count():
                await asyncio.sleep(0.01)

    asyncio.run(story())
    assert office.held == {1}


def test_the_browser_has_copies_of_the_newest_waiting_records_until_their_receipts(office):
    page = FakePage(office)
    device = asyncio.run(fake_device(page))

    def copied():
        asyncio.run(device.sync.background.renew())
        sequences = []
        for sha256, copy in page.copies.items():
            push = Push.model_validate_json(copy)
            ((text,), (proof,)) = push.records, push.proofs
            assert content_hash(text) == sha256
            assert page.keys.verify(push.key.public, proof.signature, record_statement(sha256))
            sequences.append(json.loads(text)["sequence"])
        return sequences

    seal_records(device.store, 52)
    assert copied() == []
    asyncio.run(device.sync.enrol("GOOD"))
    assert copied() == list(range(3, 53))
    assert set(states(device)) == {"waiting"}
    exchange(device)
    assert copied() == []
