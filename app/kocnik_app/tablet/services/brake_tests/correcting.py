"""A correction: a new record of the same test, signed again, that names the old one."""

from kocnik.base.errors import InputError
from kocnik.base.model import Model
from kocnik.legacy.first_release import entries_of_record
from kocnik.log.entries import Entry
from kocnik.log.of_tests import corrected
from kocnik.procedure.corrections import with_means, with_train_number, with_vehicle_number
from kocnik.procedure.planning import check_plan
from kocnik.procedure.progress import follow
from kocnik.procedure.sealing import missing_heading
from kocnik.records.record import Record
from kocnik.records.run import Means, Run
from kocnik.trains.train import Train
from kocnik_app.tablet.device import Device
from kocnik_app.tablet.services.archive import corrections_of
from kocnik_app.tablet.services.brake_tests.signing import Signing
from kocnik_app.tablet.services.workspace import Workspace, new_id


class _Draft(Model):
    """`numbers` are by position in the record's train."""

    texts: dict[str, str]
    means: Means
    numbers: dict[int, str]


class Correcting:
    """`texts` are as typed, and are checked only by `signing`."""

    def __init__(self, workspace: Workspace, record: Record) -> None:
        self._workspace, self._record, self._key = workspace, record, f"{record.id}/correction"
        self._check_newest()
        self._rulebook = workspace.rulebook_of(record.plan.rulebook)
        texts = {"number": record.train.number, "remark": record.remark, "reason": ""}
        texts |= record.plan.model_dump(include={"station", "track", "unit"})
        self._draft = _Draft(texts=texts, means=record.plan.means, numbers={})
        if kept := workspace.drafts.get(self._key):
            self._draft = _Draft.model_validate_json(kept)

    def _check_newest(self) -> None:
        if corrections_of(self._workspace, self._record.sheet_id, self._record.id):
            raise InputError.of("corrections.only-newest")

    @property
    def texts(self) -> dict[str, str]:
        return self._draft.texts

    @property
    def means(self) -> Means:
        return self._draft.means

    @property
    def train(self) -> Train:
        run = self._renumbered(self._draft.numbers)
        return follow(run.plan, run.observations, self._rulebook).train

    async def _keep(self, **changes: object) -> None:
        draft = self._draft.changed(**changes)
        await self._workspace.drafts.put(self._key, draft.model_dump_json())
        self._draft = draft

    async def type(self, key: str, value: str) -> None:
        await self._keep(texts=self.texts | {key: value})

    async def set_means(self, means: Means) -> None:
        await self._keep(means=means)

    async def renumber(self, position: int, number: str) -> None:
        numbers = self._draft.numbers | {position: number.strip()}
        self._renumbered(numbers)
        await self._keep(numbers=numbers)

    def _renumbered(self, numbers: dict[int, str]) -> Run:
        record = self._record
        run = Run(
            id=new_id(),
            sheet_id=record.sheet_id,
            started_at=record.started_at,
            plan=record.plan,
            observations=record.observations,
        )
        for position, number in numbers.items():
            run = with_vehicle_number(run, self._rulebook, position, number or None)
        return run

    def signing(self, device: Device) -> Signing:
        texts, record = dict(self.texts), self._record
        reason, remark, number = (texts.pop(key).strip() for key in ("reason", "remark", "number"))
        if not reason:
            raise InputError.of("archive.reason-missing")
        run = self._renumbered(self._draft.numbers)
        run = run if number == record.train.number else with_train_number(run, number)
        run = with_means(run.changed(plan=run.plan.changed(**texts)), self.means)
        check_plan(run.plan)
        if missing_heading(run.plan):
            raise InputError.of("procedure.heading-missing")

        def entries(correction: Record) -> list[Entry]:
            self._check_newest()
            trains, act = self._workspace.trains, corrected(correction, record)
            if not trains.has(record.sheet_id):
                return entries_of_record(correction, record)
            return trains.entries_for(record.sheet_id, [act], correction.id)

        return Signing(
            self._workspace,
            device,
            run,
            entries,
            full_test=record.full_test,
            remark=remark,
            corrects=record.id,
            reason=reason,
        )
