"""One exercise, on a store of its own that lives in memory, with a sync that is never started."""

from dataclasses import dataclass

from kocnik.base.texts import text
from kocnik.records.record import Record
from kocnik.records.run import Tester
from kocnik.rulebooks.tables import builtin_tables
from kocnik_app.tablet.device import Device
from kocnik_app.tablet.platform.browser import Browser
from kocnik_app.tablet.platform.practice_browser import PracticeBrowser
from kocnik_app.tablet.services.consists import forming
from kocnik_app.tablet.services.practice.exercises import Exercise
from kocnik_app.tablet.services.settings import Settings
from kocnik_app.tablet.services.workspace import Workspace
from kocnik_app.tablet.storage.store import Store
from kocnik_app.tablet.sync.sync_loop import Sync

_ALL = -1


@dataclass(frozen=True)
class Practice:
    exercise: Exercise
    device: Device
    workspace: Workspace
    train_id: str

    @property
    def record(self) -> Record | None:
        """The first that he signed. With it the exercise is over."""
        rows = self.device.store.record_rows(_ALL)
        return self.device.store.record(rows[-1].id) if rows else None

    def end(self) -> None:
        self.device.store.close()


async def begin_practice(exercise: Exercise, own: Settings, real: Browser) -> Practice:
    """Of the tablet's own settings it takes only the language and the look."""
    store, browser = Store(":memory:"), PracticeBrowser(real)
    async with store.saving():
        store.keep_tables(builtin_tables())
    workspace, place = Workspace(store, is_practice=True), text("practice.title", own.language)
    await workspace.change_settings(
        language=own.language,
        theme=own.theme,
        tester=Tester(name=text("practice.learner", own.language), role="inspector"),
        station=place,
        unit=place,
        means="train-locomotive",
    )
    train_id = await forming.form(workspace, exercise.train)
    return Practice(exercise, Device(store, Sync(store, browser), browser), workspace, train_id)
