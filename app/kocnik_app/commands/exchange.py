"""`kocnik import` and `kocnik export`: wagon lists in and out."""

import argparse
import json
import re
import sys
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING

from kocnik.base.errors import InputError
from kocnik.base.texts import Language, text
from kocnik_app.commands import Subparsers
from kocnik_app.rulebook_options import add_rulebook_options, chosen_rulebook, read_limited

if TYPE_CHECKING:
    from kocnik.forms.train_papers import TrainPaper
    from kocnik.log.status import Status
    from kocnik.trains.train import Train
    from kocnik.wagon_lists.preview import ListColumn, ListRemark, Question
    from kocnik.wire.taf import Header, Parties

_BAD_INPUT = 2
_FORMAT_OF_SUFFIX = {".csv": "csv", ".xlsx": "xlsx", ".xml": "taf", ".pdf": "pdf"}
_PAPERS: "dict[str, TrainPaper]" = {"pdf": "pe-54", "se-4": "se-4", "brake-sheet": "brake-sheet"}
_FORMATS = ("csv", "xlsx", "taf", "taf-ready", *_PAPERS)
_BINARY_FORMATS = ("xlsx", *_PAPERS)


def register(subparsers: Subparsers) -> None:
    reader = subparsers.add_parser("import", help="print a wagon list as a train file's vehicles")
    reader.add_argument(
        "file", metavar="FILE", help="CSV, XLSX, XLS, ODS, HTML, PDF or TAF TSI; - reads the input"
    )
    reader.add_argument(
        "--answer",
        action="append",
        default=[],
        metavar="QUESTION=ANSWER",
        help="answer a question that an earlier run asked; may be repeated",
    )
    reader.add_argument(
        "--columns", action="store_true", help="show each column and what it is read as"
    )
    reader.add_argument(
        "--train", action="store_true", help="print the whole train of a TAF TSI message"
    )
    reader.set_defaults(run=_import)

    writer = subparsers.add_parser("export", help="write a train as a list, a message or a paper")
    writer.add_argument("file", metavar="FILE", help="a train file or a story; - reads the input")
    writer.add_argument("--output", "-o", metavar="FILE", help="default: the standard output")
    writer.add_argument(
        "--format",
        choices=_FORMATS,
        help="pdf is the Pe-54 (SE-2); default: by the output's name, or csv",
    )
    add_rulebook_options(writer)
    writer.add_argument("--station", default="", help="where a paper is issued")
    writer.add_argument("--at", metavar="TIME", help="such as 2027-01-11T07:00:00+01:00")
    writer.add_argument("--sender", metavar="CODE", help="taf, taf-ready: the railway undertaking")
    writer.add_argument(
        "--recipient", metavar="CODE", help="taf, taf-ready: the infrastructure manager"
    )
    writer.add_argument("--origin", metavar="CODE", help="taf: a location, such as HR12345")
    writer.add_argument("--destination", metavar="CODE", help="taf: a location")
    writer.set_defaults(run=_export)


def _read(name: str, limit: int) -> bytes:
    return sys.stdin.buffer.read(limit + 1) if name == "-" else read_limited(Path(name), limit)


def _import(arguments: argparse.Namespace) -> int:
    from kocnik.wagon_lists.wagon_list import MAX_BYTES, read_wagon_list

    answers = dict(map(_answer, arguments.answer))
    preview = read_wagon_list(_read(arguments.file, MAX_BYTES), answers)
    if arguments.columns or any(column.meaning is None for column in preview.columns):
        _print_columns(preview.columns, arguments.lang)
    for question in preview.questions:
        _print_question(question, arguments.lang)
    if preview.questions:
        return _BAD_INPUT
    if not arguments.train:
        vehicles = [
            each.model_dump(mode="json", exclude_defaults=True) for each in preview.vehicles
        ]
        printed = {"vehicles": vehicles}
    elif preview.train:
        printed = preview.train.model_dump(mode="json", exclude_defaults=True)
    else:
        raise InputError.of("import.command.no-train")
    for note in preview.notes:
        print(note.message(arguments.lang), file=sys.stderr)
    for remark in preview.remarks:
        _print_remark(remark, arguments.lang)
    print(json.dumps(printed))
    return 0


def _answer(typed: str) -> tuple[str, str]:
    question, equals, answer = typed.rpartition("=")
    if not equals:
        raise InputError.of("import.command.answer-form", value=typed)
    return question, answer


def _print_columns(columns: "Sequence[ListColumn]", language: Language) -> None:
    for column in columns:
        meaning = column.meaning(language) if column.meaning else "?"
        values = " | ".join(column.values)
        print(f"{column.id}  «{column.heading}»  {values}  → {meaning}", file=sys.stderr)


def _print_question(question: "Question", language: Language) -> None:
    print(question.message(language), file=sys.stderr)
    for answer, label in question.options.items():
        print(f"  --answer {question.id}={answer}  ({label(language)})", file=sys.stderr)


def _print_remark(remark: "ListRemark", language: Language) -> None:
    meaning = (
        remark.options[remark.answer](language)
        if remark.answer
        else text("import.unread.title", language)
    )
    print(remark.message(language), meaning, file=sys.stderr)
    for answer, label in remark.options.items():
        if answer != remark.answer and (answer == "speed-60" or not answer.startswith("speed-")):
            print(f"  --answer {remark.id}={answer}  ({label(language)})", file=sys.stderr)


def _export(arguments: argparse.Namespace) -> int:
    output = Path(arguments.output) if arguments.output else None
    kind = arguments.format or (_FORMAT_OF_SUFFIX.get(output.suffix.lower()) if output else "csv")
    if kind is None:
        raise InputError.of("import.command.format-needed", path=output)
    if output is None and kind in _BINARY_FORMATS and sys.stdout.isatty():
        raise InputError.of("import.command.output-needed")
    data = _written(kind, arguments)
    if output is None:
        sys.stdout.buffer.write(data)
        return 0
    try:
        output.write_bytes(data)
    except OSError as error:
        reason = error.strerror
        raise InputError.of("import.command.cannot-write", path=output, reason=reason) from None
    return 0


def _written(kind: str, arguments: argparse.Namespace) -> bytes:
    from kocnik.log.status import status
    from kocnik.log.story import read_story, read_time, story_of_train
    from kocnik.trains.trainfile import MAX_BYTES, read_document, train_of

    data = _read(arguments.file, MAX_BYTES)
    document = read_document(data, MAX_BYTES, "input.not-a-train")
    at = None if arguments.at is None else read_time(arguments.at, "--at")
    if "train" in document:
        story = read_story(data, chosen_rulebook(arguments))
        at = at or story.now or datetime.now(UTC)
    else:
        train, at = train_of(document), at or datetime.now(UTC)
        if kind in ("csv", "xlsx"):
            return _wagon_list(train, kind, arguments.lang)
        story = story_of_train(train, at)
    found = status(story.log(until=at), chosen_rulebook(arguments), at)
    if kind in ("csv", "xlsx"):
        return _wagon_list(found.train, kind, arguments.lang)
    if arguments.station:
        place = found.place.changed(station=arguments.station[:80])
        found = found.model_copy(update={"place": place})
    return _of_status(found, kind, at, arguments)


def _wagon_list(train: "Train", kind: str, language: Language) -> bytes:
    from kocnik.wagon_lists.export import wagon_list_csv, wagon_list_xlsx

    return (wagon_list_csv if kind == "csv" else wagon_list_xlsx)(train, language)


def _of_status(status: "Status", kind: str, at: datetime, arguments: argparse.Namespace) -> bytes:
    from kocnik.forms.train_papers import paper_pdf
    from kocnik.wire.taf import write_composition, write_ready

    if status.result and status.result.verdict == "no-go":
        print(text("common.verdict.no-go", arguments.lang), file=sys.stderr)
    elif status.is_conditional or (kind in ("se-4", "taf-ready") and not status.may_leave):
        print(status.headline(arguments.lang), file=sys.stderr)
    if kind in _PAPERS:
        return paper_pdf(_PAPERS[kind], status, at, arguments.lang)
    if kind == "taf-ready":
        return write_ready(status.train, status, _parties(arguments), at)
    if status.result is None:
        raise InputError(*status.problems)
    return write_composition(status.train, status.result, _header(arguments), at, status)


def _parties(arguments: argparse.Namespace) -> "Parties":
    from pydantic import ValidationError

    from kocnik.wire.taf import Parties

    try:
        return Parties(sender=arguments.sender, recipient=arguments.recipient)
    except ValidationError:
        raise InputError.of("papers.command.codes-needed") from None


def _header(arguments: argparse.Namespace) -> "Header":
    from pydantic import ValidationError

    from kocnik.wire.taf import Header

    fields = {"sender": arguments.sender, "recipient": arguments.recipient}
    for end in ("origin", "destination"):
        if found := re.fullmatch("([A-Z]{2})?([0-9]+)", (vars(arguments)[end] or "").upper()):
            fields |= {f"{end}_country": found[1] or "HR", end: found[2]}
    try:
        return Header.model_validate(fields)
    except ValidationError:
        raise InputError.of("import.command.header-needed") from None
