"""Everything that is half entered, kept so that neither Back nor a reload loses it."""

from typing import Any

from kocnik.base.model import Id, Model, Note
from kocnik.trains.train import Vehicle
from kocnik_app.tablet.storage.store import Store


class VehicleDraft(Model):
    """A vehicle being entered. It joins its train only once it is whole and confirmed.

    One that `replaces` another has that one's id, and its fields as they were `before`.
    A new one began as `offered`. `report` is the entry that stops its train on other devices.
    """

    position: int
    replaces: bool = False
    fields: dict[str, Any]
    vehicle_id: Id | None = None
    before: Vehicle | None = None
    mistake: bool | None = None
    offered: Vehicle | None = None
    report: Id | None = None


class Remark(Model):
    text: Note = ""


class _Text(Model):
    text: str


class Drafts:
    """A key begins with the id of the train or the test that the draft belongs to.

    Each kind lies in the collection in which the releases stored it.
    """

    def __init__(self, store: Store) -> None:
        self._store = store
        self._texts = store.collection("scraps", _Text)
        # It grows whenever a text may have changed.
        self.version = 0
        self.vehicles = store.collection("vehicle-drafts", VehicleDraft)
        self.remarks = store.collection("remarks", Remark)

    def get(self, key: str) -> str:
        draft = self._texts.get(key)
        return draft.text if draft else ""

    def names_under(self, prefix: str) -> set[str]:
        return {key[len(prefix) :] for key in self._texts.keys() if key.startswith(prefix)}  # noqa: SIM118

    async def put(self, key: str, text: str) -> None:
        async with self._store.saving():
            self.version += 1
            if text:
                self._texts.put(key, _Text(text=text))
            else:
                self._texts.delete(key)

    def vehicle(self, train_id: str) -> VehicleDraft | None:
        return self.vehicles.get(train_id)

    async def put_vehicle(self, train_id: str, draft: VehicleDraft | None) -> None:
        async with self._store.saving():
            if draft:
                self.vehicles.put(train_id, draft)
            else:
                self.vehicles.delete(train_id)

    def remark(self, run_id: str) -> str:
        return (self.remarks.get(run_id) or Remark()).text

    async def put_remark(self, run_id: str, text: str) -> None:
        async with self._store.saving():
            self.remarks.put(run_id, Remark(text=text))

    def keys(self) -> list[str]:
        return [*self._texts.keys(), *self.vehicles.keys(), *self.remarks.keys()]

    def forget(self, owner: str) -> None:
        """Inside `Store.saving`. A vehicle is never forgotten: it is entered or dropped."""
        self.version += 1
        for collection in (self._texts, self.remarks):
            for key in collection.keys():  # noqa: SIM118
                if key.startswith(owner):
                    collection.delete(key)
