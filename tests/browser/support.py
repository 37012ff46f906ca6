import io

from pypdf import PdfReader

from kocnik.base.texts import text
from kocnik.records.record import content_hash, record_text
from kocnik_app.tablet.storage.store import Store
from tests.browser.disk import put_database, query
from tests.support.device import seal_records


def words(key, **values):
    return text(key, "hr", **values)


def give_records(tablet, folder, count):
    """Replaces the tablet's database by one with so many waiting records. Gives their hashes."""
    store = Store(folder / "seed.db")
    records = seal_records(store, count)
    store.close()
    put_database(tablet, folder / "seed.db")
    return {content_hash(record_text(record)) for record in records}


def hashes_in(office):
    """Of the office's records other than the demo's own, with repeats if there are any."""
    sql = "SELECT sha256 FROM ledger JOIN records USING (number) WHERE tablet_id NOT LIKE 'demo-%'"
    return sorted(query(office.data / "demo.sqlite", sql))


def come_online(tablet):
    tablet.page.evaluate("dispatchEvent(new Event('online'))")


def hurry_until(tablet, condition, what):
    """Spares a drill the back-off: the tablet tries at once whenever it comes online."""

    def tried():
        come_online(tablet)
        tablet.pause(0.3)
        return condition()

    tablet.wait_until(tried, what, timeout_s=300)


def pdf_text(data):
    pages = PdfReader(io.BytesIO(data)).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())
