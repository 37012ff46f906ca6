"""The records of a search as table rows, or as a zip of their PDFs, one record at a time."""

import json
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal

from sqlite_utils import Database

from kocnik.base.spreadsheet import Cell
from kocnik.base.stream_buffer import StreamBuffer
from kocnik.base.texts import Language, text
from kocnik.forms.wording import owed_by_plan, pdf_name
from kocnik.records.answer import Answer
from kocnik.records.check_code import short_code
from kocnik.records.record import Record
from kocnik.records.run import Plan
from kocnik_app.office import clock
from kocnik_app.office.records import photos, search
from kocnik_app.office.storage import audit, ledger
from kocnik_app.office.storage.database import Row, rows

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
_OF_THE_ANSWER = ("could-leave", "status", "owed", "check-code")
# SQLite picks these out of the text many times faster than the whole record can be validated.
_PATHS = ", ".join(f"'$.result.{name}'" for name in _FIGURES)
_PICKED = f"""SELECT sha256, json_extract(text, '$.defects', '$.answer',
    '$.plan.means', '$.plan.yard_only', {_PATHS})
    FROM ledger WHERE number = ?"""


def _leave_cells(row: Row, answer: Answer | None, plan: Plan, language: Language) -> list[Cell]:
    """Whether the train could leave, its status, and what it owed. A pass alone is no leave."""
    is_sound = row["outcome"] == "passed" and row["verdict"] != "no-go"
    if answer is None and not plan.is_for_a_train:
        return ["", "", ""]
    if answer is None:
        owed = owed_by_plan(plan, language) if is_sound else None
        key = "report.export.not-recorded" if is_sound and not owed else "office.no"
        return [text(key, language), text("forms.still.title", language) if owed else "", owed]
    key = "report.export.conditional" if answer.is_conditional else "office.yes"
    key = key if row["recomputed"] == "same" else "report.export.unconfirmed"
    could_leave = text(key if answer.may_leave else "office.no", language)
    return [could_leave, answer.headline(language), " + ".join(answer.tests)]


def _cells(db: Database, row: Row, language: Language) -> list[Cell]:
    sha256, picked = rows(db, _PICKED, row["number"])[0]
    defects, stated, means, yard_only, *figures = json.loads(picked, parse_float=Decimal)
    answer = Answer.model_validate(stated) if stated else None
    given = {
        "means": means,
        "yard_only": yard_only,
        "tests": row["tests"].replace("+", " ").split(),
    }
    plan = Plan.model_construct(
        procedure=row["procedure"], **{name: each for name, each in given.items() if each}
    )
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
        " ".join(each.words(language) for each in answer.conditions) if answer else "",
        *_leave_cells(row, answer, plan, language),
        short_code(sha256),
    ]


def table_rows(db: Database, found: Iterable[Row], language: Language) -> Iterator[list[Cell]]:
    keys = [f"office.column.{name}" for name in _HEADINGS]
    keys += (f"report.export.{name}" for name in _OF_THE_ANSWER)
    yield [text(key, language) for key in keys]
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
