"""Giving a train's log to another tablet, and taking one in. Taking in never erases anything."""

from kocnik.base.errors import InputError
from kocnik.base.texts import Language
from kocnik.legacy.first_release import news_in
from kocnik.log import acts
from kocnik.log.entries import Entry, Log
from kocnik.log.history import history_of
from kocnik.log.status import Status
from kocnik.log.timeline import EntryLine, timeline
from kocnik.wire.log_code import log_code, read_offer
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.workspace import Workspace
from kocnik_app.tablet.sync.keyring import Checked, Keyring


def log_to_give(workspace: Workspace, train_id: str) -> Log:
    run = workspace.runs.get(train_id)
    # What a test has found is not in the log yet. A second inspector needs none of it.
    if run and (not run.plan.sharing or workspace.ended_elsewhere(run)):
        raise InputError.of("consist.under-test")
    return workspace.trains.log(train_id)


def part_to_give(workspace: Workspace, train_id: str) -> Log | None:
    """The part that was last walked on this tablet, as a second inspector."""
    device, log = workspace.trains.author().device, workspace.trains.log(train_id)
    parts = [e for e in log if isinstance(e.act, acts.PartGiven) and e.device == device]
    return Log(train_id, [max(parts, key=lambda entry: entry.at)]) if parts else None


async def signed_code(keyring: Keyring, log: Log) -> str:
    (proof,) = await keyring.sign_logs([{entry.id: entry.unverified for entry in log}])
    return log_code(log, proof)


class Receiving:
    """`status` is the train's once the code is taken in. Until `check`, nothing is verified."""

    def __init__(self, workspace: Workspace, data: str | bytes) -> None:
        self._workspace, (read, self._proof) = workspace, read_offer(data)
        self.checked: Checked | None = None
        self.train_id = read.train_id if isinstance(read, Log) else read.sheet_id
        known = workspace.trains.log(self.train_id)
        offered = history_of(read).entries if isinstance(read, Log) else news_in(read, known)
        is_a_part = bool(offered) and all(isinstance(e.act, acts.PartGiven) for e in offered)
        if is_a_part and not all(name in known for name in offered[0].parents):
            raise InputError.of("procedure.part.another-test")
        self._known, self._entries = known, [entry.marked(unverified=True) for entry in offered]
        self._merged = known.merged(self._entries)
        self.was_known = len(known) > 0
        # The other tablet lacks something that this one knows.
        self.is_behind = not offered or len(self._merged) > len(offered) > 1
        self._judged: tuple[Status, Status] | None = None

    @property
    def status(self) -> Status:
        trains = self._workspace.trains
        own, kept = trains.status(self.train_id), self._judged
        if kept is None or kept[0] is not own or not kept[1].holds_at(clock.now()):
            self._judged = kept = own, trains.status_with(self.train_id, self._entries)
        return kept[1]

    async def check(self, keyring: Keyring) -> None:
        if self.checked:
            return
        self.checked = await keyring.check(self._proof)
        if self._proof and self.checked == "verified":
            vouched = {*self._proof.entries} - {e.id for e in self._entries if e.needs_the_office}
            self._entries = [entry.marked(entry.id not in vouched) for entry in self._entries]
            self._merged = self._known.merged(self._entries)
            self._judged = None

    def news(self, language: Language) -> list[EntryLine]:
        new = {entry.id for entry in self._entries if entry.id not in self._known}
        return [line for line in timeline(self._merged, language) if line.entry.id in new]

    async def take(self) -> None:
        trains = self._workspace.trains
        async with self._workspace.store.saving():
            trains.write(self._entries)
            if self._proof and self.checked != "bad-signature":
                self._workspace.store.logs.keep_proof(self.train_id, self._proof)
        trains.forget_undo()
        await trains.mark_seen(self.train_id)


async def receive_part(workspace: Workspace, keyring: Keyring, train_id: str, code: str) -> Status:
    """The second inspector's code, scanned during the test of that train."""
    receiving = Receiving(workspace, code)
    if receiving.train_id != train_id:
        raise InputError.of("procedure.part.another-test")
    await receiving.check(keyring)
    await receiving.take()
    return receiving.status


class Comparing:
    """His answer is of the log as it was shown to him, and of nothing that has come since."""

    def __init__(self, workspace: Workspace, train_id: str) -> None:
        self._trains = workspace.trains
        self.log, self.status = workspace.trains.log(train_id), workspace.trains.status(train_id)

    @property
    def parts(self) -> list[Entry]:
        """Where nothing but a second inspector's part is unverified."""
        entries = [self.log[name] for name in self.status.unverified]
        return entries if all(isinstance(each.act, acts.PartGiven) for each in entries) else []

    def findings(self) -> list[tuple[Entry, bool]]:
        """Each of `parts`, with whether anything was found on it."""
        given = ((each, each.act) for each in self.parts)
        return [(e, act.found_something) for e, act in given if isinstance(act, acts.PartGiven)]

    async def answer(self, agrees: bool) -> None:
        act = acts.Compared() if agrees else acts.Reported(event="doubt")
        entries = self.log.next_entries([act], clock.now(), self._trains.author())
        await self._trains.keep(self.log.train_id, entries)
