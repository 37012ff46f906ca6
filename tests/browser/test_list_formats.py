"""An offline tablet reads each format, and loads a reader's library only when it is needed."""

from pathlib import Path

import pytest

from tests.browser.harness import START_TIMEOUT_S, long_run_only
from tests.core.wagon_lists.made_up import HEADINGS, NUMBERS, with_cell
from tests.core.wagon_lists.writers import WRITERS, Struck, as_csv

LISTS = Path(__file__).parents[1] / "core" / "wagon_lists" / "lists"
STRUCK = with_cell(HEADINGS[-1], Struck(56))
IS_OUT = f"kočnica vozila {NUMBERS[1]} uzeta kao isključena"
# Python's worker reads an archive by slices. Only those of the archive of this size are counted.
COUNT_BYTES = """(size) => {
    globalThis.bytesRead = 0;
    const slice = Blob.prototype.slice;
    Blob.prototype.slice = function (...range) {
        const piece = slice.apply(this, range);
        if (this.size === size) bytesRead += piece.size;
        return piece;
    };
}"""


@pytest.fixture
def offline(tablet, gateway):
    gateway.go_offline()
    return tablet.open()


def read(tablet, path, data, shown):
    path.write_bytes(data)
    tablet.tap("Uvezi popis")
    tablet.choose_file(lambda: tablet.tap("Odaberi datoteku"), path)
    tablet.see(shown, START_TIMEOUT_S)
    tablet.back()


def test_an_old_workbook_loads_little_more_than_its_reader(offline, gateway, tmp_path):
    libraries = gateway.site / "app" / "python" / "libraries.zip"
    (worker,) = offline.page.workers
    worker.evaluate(COUNT_BYTES, libraries.stat().st_size)
    read(offline, tmp_path / "popis.xls", WRITERS["xls"](STRUCK), IS_OUT)
    assert 0 < worker.evaluate("bytesRead") < libraries.stat().st_size / 3


@long_run_only
def test_every_format(offline, tmp_path):
    for kind, write in WRITERS.items():
        read(offline, tmp_path / kind, write(STRUCK), IS_OUT)
    for file in sorted(LISTS.with_name("saved").glob("*struck*")):
        read(offline, tmp_path / file.name, file.read_bytes(), IS_OUT)
    cyrillic = (LISTS / "11-serbian-cyrillic.csv").read_text(encoding="utf-8-sig")
    for page in ("cp1251", "iso8859-5", "cp855"):
        read(offline, tmp_path / page, cyrillic.encode(page), "31 72 5377 704-7")
    archive = b"MIME-Version: 1.0\nContent-Type: text/html\n\n" + WRITERS["html"](STRUCK)
    read(offline, tmp_path / "archive", archive, IS_OUT)
    read(offline, tmp_path / "soap", (LISTS / "10-soap-cdata.xml").read_bytes(), "31 78 2782 654-4")
    unknown = as_csv([[*HEADINGS[:2], "Akselit", *HEADINGS[3:]], *STRUCK[1:]])
    read(offline, tmp_path / "unknown", unknown, "«Akselit»: što sadrži ovaj stupac?")
