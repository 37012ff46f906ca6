"""All that the screens stand on."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from kocnik.rulebooks.tables import builtin_tables
from kocnik_app.tablet.legacy.upgrading import make_logs_of_sheets
from kocnik_app.tablet.platform.browser import Browser, Page
from kocnik_app.tablet.storage.store import StorageError, Store
from kocnik_app.tablet.sync.keyring import Keyring
from kocnik_app.tablet.sync.sync_loop import Sync


@dataclass(frozen=True)
class Device:
    store: Store
    sync: Sync
    browser: Browser

    @property
    def keyring(self) -> Keyring:
        return Keyring(self.store, self.browser)


async def open_device(database: Path | str, page: Page) -> Device:
    """The caller starts `sync`."""
    store = Store(database)
    # With full storage the app must still open, to show and send its records.
    with suppress(StorageError):
        async with store.saving():
            store.keep_tables(builtin_tables())
        await make_logs_of_sheets(store)
    browser = Browser(page)
    return Device(store, Sync(store, browser), browser)
