"""The records signed on this tablet, and what of its work the office does not have yet."""

from dataclasses import dataclass

from kocnik.base.texts import text
from kocnik.forms.practice_mark import marking
from kocnik.forms.wording import pdf_name
from kocnik.log.of_tests import is_doubted
from kocnik.records.answer import Answer
from kocnik_app.tablet.device import Device
from kocnik_app.tablet.services.workspace import Workspace
from kocnik_app.tablet.storage.store import RecordRow, RecordState

ArchiveRow = RecordRow
_LATEST_OF_A_TRAIN = 100


def archive_rows(workspace: Workspace, limit: int, offset: int = 0) -> list[ArchiveRow]:
    """The last sealed first."""
    return workspace.store.record_rows(limit, offset)


def holds_record(workspace: Workspace, record_id: str) -> bool:
    return workspace.store.record_row(record_id) is not None


def corrections_of(workspace: Workspace, train_id: str, record_id: str) -> list[str]:
    """A record that has any is superseded. The newest stands first."""
    rows = workspace.store.record_rows(_LATEST_OF_A_TRAIN, sheet_id=train_id)
    return [row.id for row in rows if row.corrects == record_id]


def found_sound(row: ArchiveRow) -> bool:
    return row.outcome == "passed" and row.verdict != "no-go"


class SignedRecord:
    """A record, with what has come of it since."""

    def __init__(self, workspace: Workspace, record_id: str) -> None:
        self._workspace, self._store = workspace, workspace.store
        self.record = workspace.store.record(record_id)

    @property
    def state(self) -> RecordState:
        row = self._store.record_row(self.record.id)
        return row.state if row else "waiting"

    @property
    def is_doubted(self) -> bool:
        return is_doubted(self._workspace.trains.log(self.record.sheet_id), self.record.id)

    def corrected_by(self) -> list[str]:
        return corrections_of(self._workspace, self.record.sheet_id, self.record.id)

    def answer_now(self) -> Answer | None:
        """The train's status now, which may no longer be what this record found."""
        train_id, trains = self.record.sheet_id, self._workspace.trains
        if not trains.has(train_id):
            return None
        return self._workspace.shown(train_id, trains.status(train_id))

    def photos(self) -> dict[str, bytes]:
        return self._store.photos.held(photo.sha256 for photo in self.record.photos)

    def pdf(self) -> tuple[str, bytes]:
        """With its file's name."""
        from kocnik.forms.pdf import record_pdf

        record, sha256 = self.record, self._store.record_hash(self.record.id)
        doubt = text("proofs.by-office", "hr") if self.is_doubted else ""
        later = next(iter(self.corrected_by()), "")
        with marking(self._workspace.is_practice):
            pdf = record_pdf(
                record, photos=self.photos(), sha256=sha256, doubt=doubt, superseded_by=later
            )
        return pdf_name(record, superseded=bool(later)), pdf


@dataclass(frozen=True)
class Unsent:
    records: int
    trains: int
    photos: int


def unsent(device: Device) -> Unsent:
    """Changes to trains count only while the office is out of reach. Otherwise they go at once."""
    store, cut_off = device.store, device.sync.state in ("offline", "office-trouble")
    trains = store.logs.unsent_count() if cut_off else 0
    return Unsent(store.waiting_count(), trains, len(store.photos.waiting()))


def too_large(device: Device) -> list[ArchiveRow]:
    """The records that no office takes."""
    return device.store.too_large_rows()
