"""Records cross a hostile network to an office that crashes, and is restored from a backup."""

import json
import subprocess
import threading
import time
from collections import Counter
from itertools import pairwise

from kocnik.records.record import content_hash
from kocnik_app.office.storage.database import connected
from kocnik_app.office.upkeep import gaps
from kocnik_app.tablet.sync.office_api import TIMEOUT_S
from tests.browser.disk import copy_database, query
from tests.browser.gateway import Answer
from tests.browser.harness import LONG_RUN, long_run_only
from tests.browser.support import give_records, hashes_in, hurry_until, words

PORTAL = Answer(200, b"<html>Prijavite se na Wi-Fi</html>", {"Content-Type": "text/html"})
FAULTS = (
    *("dropped-before", "dropped-during", "dropped-after", "cut-short", "office-killed"),
    *("portal", "redirect", 401, 413, 429, 500),
)


class HostileNetwork:
    """Meets pushes of records with the faults in `plan`, one each; None lets a push through."""

    def __init__(self, office, chance):
        self.office, self.chance = office, chance
        self.plan = []
        self.met = Counter()
        self.receipts = set()
        self.pushed = Counter()

    def __call__(self, request, pass_on):
        texts = json.loads(request.body)["records"] if request.path == "api/records" else []
        if not texts:
            return pass_on()
        self.pushed.update(map(content_hash, texts))
        if fault := self.plan and self.plan.pop():
            self.met[fault] += 1
            return self.meet(fault, pass_on)
        answer = pass_on()
        if answer and answer.status == 200:
            self.receipts |= {each["sha256"] for each in json.loads(answer.body)["receipts"]}
        return answer

    def meet(self, fault, pass_on):
        match fault:
            case "dropped-during":
                threading.Thread(target=pass_on).start()
            case "dropped-after":
                pass_on()
            case "cut-short" if answer := pass_on():
                answer.cut_at = self.chance.randrange(len(answer.body))
                return answer
            case "office-killed":
                writing = threading.Thread(target=pass_on)
                writing.start()
                time.sleep(self.chance.uniform(0, 0.03))
                self.office.kill()
                writing.join()
                self.office.start()
            case "hung":
                time.sleep(3 * TIMEOUT_S)
            case "portal":
                return PORTAL
            case "redirect":
                return Answer(302, headers={"Location": "portal"})
            case int():
                return Answer(fault, b"{}", {"Retry-After": 1} if fault == 429 else {})
        return None


def marked_sent(tablet, folder):
    sql = "SELECT sha256 FROM records WHERE state != 'waiting'"
    return set(query(copy_database(tablet, folder), sql))


def run(office, *arguments):
    subprocess.run([office.command, *arguments, "--data", office.data], check=True)


def test_no_record_is_lost_doubled_or_marked_without_a_receipt(
    tablet, gateway, office, chance, tmp_path
):
    count, rounds = (1000, 10) if LONG_RUN else (100, 1)
    records = give_records(tablet, tmp_path, count)
    network = gateway.meddle = HostileNetwork(office, chance)
    gateway.office = office

    for number in range(rounds):
        plan = [*FAULTS, *[None] * 4, *["hung"] * (number == 1)]
        chance.shuffle(plan)
        # What is still waiting when the plan is spent stays so until the tablet has been examined.
        network.plan = ["dropped-before"] * 99 + plan
        tablet.open()
        hurry_until(tablet, lambda: len(network.plan) < 99, "every fault to be met")
        tablet.kill()
        assert marked_sent(tablet, tmp_path) <= network.receipts <= set(hashes_in(office))
    run(office, "backup", tmp_path / "backup.sqlite")
    in_backup = set(hashes_in(office))

    network.plan = []
    tablet.open()
    hurry_until(tablet, lambda: network.receipts == records, "a receipt for every record")
    tablet.see(words("home.all-sent"))
    assert hashes_in(office) == sorted(records)
    assert set(FAULTS) <= network.met.keys()

    office.stop()
    for file in office.data.glob("demo.sqlite*"):
        file.unlink()
    run(office, "restore", tmp_path / "backup.sqlite")
    network.pushed.clear()
    office.start()
    hurry_until(tablet, lambda: hashes_in(office) == sorted(records), "the lost records")
    tablet.see(words("home.all-sent"))
    assert network.pushed.keys() == records - in_backup != set()
    assert marked_sent(tablet, tmp_path) == records
    with connected(office.data / "demo.sqlite") as db:
        gaps.settle(db, "drill", 1)
    run(office, "verify")
    print(f"{count} records; faults met: {dict(network.met)}; sent again: {len(network.pushed)}")


@long_run_only
def test_retries_back_off(tablet, gateway):
    tries = []

    def fail(request, pass_on):
        if request.path.startswith("api/"):
            tries.append(time.monotonic())
        return Answer(500)

    gateway.meddle = fail
    tablet.open()
    tablet.wait_until(lambda: len(tries) >= 7, "retries", timeout_s=200)

    for doublings, (earlier, later) in enumerate(pairwise(tries)):
        assert later - earlier >= 1.5 * 2**doublings


@long_run_only
def test_a_tablet_that_never_gets_online_hands_its_records_over_in_a_file(
    tablet, gateway, office, tmp_path
):
    records = give_records(tablet, tmp_path, 25)
    gateway.go_offline()
    tablet.open().tap(words("settings.title"))
    name, data = tablet.download(lambda: tablet.tap(words("settings.export-records")))
    (tmp_path / name).write_bytes(data)

    tablet.close()
    tablet.url = office.url
    dispatcher = tablet.launch().page
    dispatcher.goto(f"{office.url}office/tablets")
    dispatcher.locator("[name=login]").fill("admin")
    dispatcher.locator("[name=password]").fill("demo")
    with dispatcher.expect_navigation():
        dispatcher.keyboard.press("Enter")
    for _ in range(2):
        dispatcher.goto(f"{office.url}office/tablets")
        dispatcher.locator("input[type=file]").set_input_files(tmp_path / name)
        with dispatcher.expect_navigation():
            dispatcher.get_by_role("button", name=words("office.tablets.import-submit")).click()
        assert hashes_in(office) == sorted(records)
