"""A worker's word that the train, or a vehicle of it, is as the tablet shows it."""

from kocnik.base.errors import InputError
from kocnik.base.texts import Language
from kocnik.log import acts
from kocnik.log.replay import replay_of
from kocnik.log.timeline import EntryLine, timeline
from kocnik_app.tablet.services.workspace import Workspace


class Vouching:
    """His word is of the log as it was shown to him, and of nothing that has come since."""

    def __init__(self, workspace: Workspace, train_id: str) -> None:
        self._trains = workspace.trains
        self.log, self.status = workspace.trains.log(train_id), workspace.trains.status(train_id)

    @property
    def to_look_at(self) -> list[int]:
        waiting = (e for e in self.status.reasons if e.rule in ("unseen", "unsigned-load"))
        return sorted({position for reason in waiting for position in reason.vehicles})

    def changes_at(self, position: int, language: Language) -> list[EntryLine]:
        """Those of that vehicle that wait for a look."""
        replay, name = replay_of(self.log), self.status.ids[position - 1]
        waiting = replay.evidence.unseen.get(name, 0) | replay.evidence.unsigned.get(name, 0)
        entries = {entry.id for entry in replay.of(waiting)}
        return [line for line in timeline(self.log, language) if line.entry.id in entries]

    async def look(self, position: int) -> None:
        await self._say(acts.Looked(vehicles=(self.status.ids[position - 1],)))

    async def confirm(self) -> None:
        await self._say(acts.Confirmed())

    async def _say(self, act: acts.Act) -> None:
        author = self._trains.author()
        if not author.worker:
            raise InputError.of("start.who-writes")
        if len(self._trains.log(self.log.train_id)) != len(self.log):
            raise InputError.of("grounds.changed-meanwhile")
        await self._trains.do(self.log.train_id, act)
