"""What is half typed, kept so that neither Back nor a reload loses it."""

from kocnik.base.model import Model
from kocnik_app.tablet.storage.store import Store


class _Text(Model):
    text: str


class Drafts:
    """A key begins with the id of the train or the test that the draft belongs to."""

    def __init__(self, store: Store) -> None:
        self._store, self._collection = store, store.collection("scraps", _Text)

    def get(self, key: str) -> str:
        draft = self._collection.get(key)
        return draft.text if draft else ""

    async def put(self, key: str, text: str) -> None:
        async with self._store.saving():
            if text:
                self._collection.put(key, _Text(text=text))
            else:
                self._collection.delete(key)

    def forget(self, owner: str) -> None:
        """Inside `Store.saving`."""
        for key in self._collection.keys():  # noqa: SIM118
            if key.startswith(owner):
                self._collection.delete(key)
