"""The papers that are made of a train's status. Naming them needs no PDF library."""

from datetime import datetime
from typing import Literal, get_args

from kocnik.base.texts import Language, local
from kocnik.forms.sheet_settings import SheetSettings
from kocnik.forms.wording import plain_name
from kocnik.log.status import Status

TrainPaper = Literal["pe-54", "se-4", "brake-sheet"]
TRAIN_PAPERS: tuple[TrainPaper, ...] = get_args(TrainPaper)
_FILE_PREFIXES = {"pe-54": "Pe-54_SE-2", "se-4": "SE-4", "brake-sheet": "kocni-list"}


def can_be_made(paper: TrainPaper, status: Status) -> bool:
    return paper == "se-4" or status.result is not None


def paper_pdf(
    paper: TrainPaper,
    status: Status,
    at: datetime,
    language: Language = "hr",
    settings: SheetSettings | None = None,
) -> bytes:
    """Raises InputError with what is missing, unless it `can_be_made`."""
    from kocnik.forms.pdf import brake_sheet_pdf, ready_pdf, status_pdf

    if paper == "brake-sheet":
        return brake_sheet_pdf(status, at, settings)
    return (ready_pdf if paper == "se-4" else status_pdf)(status, at, language)


def paper_name(paper: TrainPaper, status: Status, at: datetime) -> str:
    parts = (_FILE_PREFIXES[paper], plain_name(status.train.number), f"{local(at):%Y-%m-%d_%H%M}")
    return "_".join(filter(None, parts)) + ".pdf"
