"""The runtime under the screens, offline, through the app of probe_app.py."""

import hashlib
import time
from pathlib import Path

import pytest

from kocnik.forms.pdf import record_pdf
from kocnik.records.record import record_text
from kocnik_build.bundle import build_site
from tests.browser.disk import copy_database, query
from tests.browser.gateway import Gateway
from tests.browser.harness import PLAIN_HOST, Tablet, long_run_only
from tests.support.records import sample_record

NOTE_DISK_CALLS = """() => {
    globalThis.calls = [];
    for (const name of ["write", "flush"]) {
        const real = FileSystemSyncAccessHandle.prototype[name];
        FileSystemSyncAccessHandle.prototype[name] = function (...given) {
            calls.push(name);
            return real.apply(this, given);
        };
    }
}"""

SNAPSHOT = """async (keepBytes) => {
    const name = encodeURIComponent(`kocnik ${new URL(".", location).pathname} snapshot`);
    const file = await (await navigator.storage.getDirectory()).getFileHandle(name);
    if (keepBytes) {
        const stream = await file.createWritable({ keepExistingData: true });
        await stream.truncate(keepBytes);
        await stream.close();
    }
    const { size, lastModified } = await file.getFile();
    return { size, lastModified };
}"""


@pytest.fixture(scope="module")
def gateway():
    probe = Path(__file__).with_name("probe_app.py").read_bytes()
    gateway = Gateway(build_site(overlay={"kocnik_app/tablet/ui/launch.py": probe}))
    yield gateway
    gateway.close()


def offline_tablet(playwright, gateway, profile, script=""):
    tablet = Tablet(playwright, profile, gateway.url).launch()
    tablet.context.add_init_script(script)
    gateway.go_online()
    tablet.open()
    gateway.go_offline()
    return tablet.open()


def check_the_disk_is_flushed(tablet):
    (worker,) = tablet.page.workers
    worker.evaluate(NOTE_DISK_CALLS)
    tablet.tap("write_once")
    tablet.see("written")
    assert worker.evaluate("calls.slice(-2)") == ["write", "flush"]


def check_the_libraries(tablet, folder):
    record = sample_record()
    (folder / "record.json").write_text(record_text(record), encoding="utf-8")

    def print_record():
        tablet.choose_file(lambda: tablet.tap("print_record"), folder / "record.json")

    assert tablet.download(print_record) == ("record.pdf", record_pdf(record))
    key = hashlib.pbkdf2_hmac("sha256", b"1234", b"\x00\xff", 1000).hex()
    tablet.see(f"{len(record.train.vehicles)} vehicles, PNG, {key}")


def check_no_other_host_is_reached(tablet, gateway):
    """The other host is our own gateway under a second name."""
    asked = []
    gateway.meddle = lambda request, pass_on: asked.append(request.path)
    address = gateway.url.replace("127.0.0.1", PLAIN_HOST) + "other-host"
    attempt = """url => new Promise((resolve) => {
        addEventListener("securitypolicyviolation", (event) => resolve(event.blockedURI));
        fetch(url, { mode: "no-cors" }).catch(() => {});
        setTimeout(resolve, 10000);
    })"""
    for place in (tablet.page, *tablet.page.workers):
        assert place.evaluate(attempt, address) == address
    assert "other-host" not in asked


def test_offline_it_saves_prints_and_keeps_to_its_host(playwright, gateway, tmp_path):
    tablet = offline_tablet(playwright, gateway, tmp_path / "profile")
    saved = tablet.page.evaluate(SNAPSHOT)
    assert saved["size"] > 0 and tablet.open().page.evaluate(SNAPSHOT) == saved
    check_the_disk_is_flushed(tablet)
    check_the_libraries(tablet, tmp_path)
    assert (tablet.errors, tablet.foreign_requests) == ([], [])
    check_no_other_host_is_reached(tablet, gateway)
    tablet.close()


@long_run_only
@pytest.mark.parametrize("kept_bytes", [2, 50, 5_000_000])
def test_a_snapshot_that_is_cut_short_is_made_again(playwright, gateway, tmp_path, kept_bytes):
    tablet = offline_tablet(playwright, gateway, tmp_path / "profile")
    tablet.page.evaluate(SNAPSHOT, kept_bytes)

    check_the_disk_is_flushed(tablet.open())

    assert [each.partition(":")[0] for each in tablet.errors] == ["Starting without a snapshot"]
    assert tablet.open().page.evaluate(SNAPSHOT)["size"] > 5_000_000
    tablet.close()


@long_run_only
def test_kills_amid_ceaseless_writing_tear_no_commit(playwright, gateway, chance, tmp_path):
    # This one also plays a browser other than Chromium, which gets the other renderer.
    gateway.served.clear()
    tablet = offline_tablet(playwright, gateway, tmp_path / "profile", "delete self.ImageDecoder")
    downloads = {path.partition("?")[0] for path, _ in gateway.served}
    assert "app/main.dart.js" in downloads and "app/main.dart.wasm" not in downloads

    for _ in range(50):
        printed = []
        tablet.page.on("console", lambda message, printed=printed: printed.append(message.text))
        tablet.tap("write_for_ever")
        tablet.wait_until(lambda printed=printed: len(printed) > 50, "writing to begin")
        time.sleep(chance.uniform(0, 0.02))
        tablet.kill()

        confirmed = max(int(line.split()[1]) for line in printed if line.startswith("confirmed"))
        sql = "SELECT key FROM items WHERE shelf = 'probe' ORDER BY key"
        keys = query(copy_database(tablet, tmp_path), sql)
        commits = max(confirmed, len(keys) // 2)
        assert keys == [f"{number + 1:08}-{half}" for number in range(commits) for half in "ab"]
        tablet.page.add_init_script("delete self.ImageDecoder")
        tablet.open()
    tablet.close()
    assert tablet.errors == []
    print(f"{commits} commits")
