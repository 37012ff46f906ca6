"""The records of a search as table rows, or as a zip of their PDFs, one record at a time."""

import json
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal

from sqlite_utils import Database

from kocnik.base.spreadsheet import Cell
from kocnik.base.stream_buffer import StreamBuffer
from kocnik.base.texts import Language, text
from kocnik.braking.conditions import Condition
from kocnik.forms.wording import pdf_name
from kocnik.records.record import Record
from kocnik_app.office import clock
from kocnik_app.office.records import photos, search
from kocnik_app.office.storage import audit, ledger
from kocnik_app.office.storage.database import Row, rows, value

MAX_PDFS = 1000
MAX_XLSX_ROWS = 1_048_575
_FIGURES = (
    "total_mass_t",
    "required_percent",
    "required_braked_t",
    "actual_braked_t",
    "actual_percent",
    "permitted_speed_kmh",
)
_HEADINGS = (
    *("time", "train", "station", "test", "testers", "outcome", "verdict"),
    *_FIGURES,
    *("defects", "recomputed", "corrected", "corrects", "tablet", "sequence", "id", "conditions"),
)
# SQLite picks these out of the text many times faster than the whole record can be validated.
_PATHS = ", ".join(f"'$.result.{name}'" for name in _FIGURES)
_PICKED = f"""SELECT json_extract(text, '$.defects', '$.answer.conditions', {_PATHS})
    FROM ledger WHERE number = ?"""


def _cells(db: Database, row: Row, language: Language) -> list[Cell]:
    picked = json.loads(value(db, _PICKED, row["number"]), parse_float=Decimal)
    defects, conditions, *figures = picked
    if not figures[0]:  # As `Result.stated`: with no total mass, a zero stands for an unknown.
        figures = [each or None for each in figures]
    return [
        clock.moment(row["ended_at"]),
        row["train_number"],
        row["station"],
        text(f"common.procedure.{row['procedure']}", language, tests=row["tests"]),
        row["testers"],
        text(f"common.outcome.{row['outcome']}", language),
        row["verdict"] and text(f"common.verdict.{row['verdict']}", language),
        *figures,
        len(defects or ()),
        text(f"office.recomputed.{row['recomputed']}", language),
        text("office.yes" if row["corrected"] else "office.no", language),
        row["corrects"],
        row["tablet_id"],
        row["sequence"],
        row["id"],
        " ".join(Condition.model_validate(each).words(language) for each in conditions or ()),
    ]


def table_rows(db: Database, found: Iterable[Row], language: Language) -> Iterator[list[Cell]]:
    yield [text(f"office.column.{name}", language) for name in _HEADINGS]
    for row in found:
        yield _cells(db, row, language)


def marks_of(db: Database, number: int) -> dict[str, str]:
    """What this ledger entry's PDF must say: its check code, any doubt, any correction."""
    query = """SELECT sha256, recomputed, id FROM ledger LEFT JOIN records USING (number)
        WHERE number = ?"""
    sha256, state, record_id = rows(db, query, number)[0]
    doubt = text("proofs.set-aside", "hr") if state is None else ""
    if state not in (None, "same"):
        doubt = f"{text('proofs.by-office', 'hr')} {text(f'office.recomputed.{state}', 'hr')}."
    row = search.by_id(db, record_id) if record_id else None
    if row and row["forked"] and not row["reviewed"]:
        doubt = f"{doubt} {text('corrections.forked-help', 'hr')}".strip()
    return {"sha256": sha256, "doubt": doubt, "superseded_by": (row and row["superseded_by"]) or ""}


def pdf_of(
    record: Record,
    images: Mapping[str, bytes] | None = None,
    *,
    sha256: str = "",
    doubt: str = "",
    superseded_by: str = "",
) -> bytes | None:
    """None for a record so inconsistent that its form cannot be filled in."""
    from kocnik.forms.pdf import record_pdf

    try:
        return record_pdf(
            record, photos=images, sha256=sha256, doubt=doubt, superseded_by=superseded_by
        )
    except Exception:
        audit.log.exception("Record %s has no PDF", record.id)
        return None


def pdf_archive(db: Database, numbers: Iterable[int]) -> Iterator[bytes]:
    buffer = StreamBuffer()
    with zipfile.ZipFile(buffer, "w") as archive:
        for number in numbers:
            record = ledger.record(db, number)
            marks = marks_of(db, number)
            if pdf := pdf_of(record, photos.of_record(db, record), **marks):
                name = pdf_name(record, superseded=bool(marks["superseded_by"]))
                archive.writestr(f"{number:06}-{name}", pdf)
            else:
                archive.writestr(f"{number:06}-{record.id}.json", ledger.content(db, number))
            yield buffer.take()
    yield buffer.take()
