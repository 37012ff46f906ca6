"""`kocnik check`: whether trains may go."""

import argparse
import json
import sys
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path

from kocnik.base.errors import InputError
from kocnik.base.texts import Language, number, text
from kocnik.braking.check import check_train
from kocnik.braking.margin import margin
from kocnik.braking.remedies import find_remedies
from kocnik.braking.result import Result
from kocnik.braking.working import FIGURES, explain
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains.naming import named
from kocnik.trains.train import Train
from kocnik.trains.trainfile import MAX_BYTES, read_train
from kocnik_app.commands import Subparsers
from kocnik_app.rulebook_options import add_rulebook_options, chosen_rulebook, read_limited

GO, NO_GO, BAD_INPUT = 0, 1, 2
_UNITS = {"t": "t", "percent": "%", "kmh": "km/h"}


def register(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser("check", help="check whether trains may go")
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="a train file (JSON)")
    add_rulebook_options(parser)
    parser.add_argument("--json", action="store_true", help="one result a line, in the order given")
    parser.add_argument("--explain", action="store_true", help="show the working of each figure")
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> int:
    rulebook = chosen_rulebook(arguments)
    return max(_check_file(path, rulebook, arguments) for path in arguments.files)


def _check_file(path: Path, rulebook: Rulebook, arguments: argparse.Namespace) -> int:
    language = arguments.lang
    try:
        train = read_train(read_limited(path, MAX_BYTES))
        result = check_train(train, rulebook)
    except InputError as error:
        report_problems(path, error, arguments)
        return BAD_INPUT
    if arguments.json:
        print(json.dumps(result.model_dump(mode="json")))
    else:
        verdict = text(f"common.verdict.{result.verdict}", language)
        print(f"{path}: {verdict} ({text(f'rules.rulebook.{rulebook.name}', language)})")
        advice = _margin if result.verdict == "go" else _remedies
        for line in (
            *([rulebook.ref.rules.words(language)] if rulebook.ref.rules else []),
            *_figures(train, result, rulebook, language, arguments.explain),
            *_sections(result, language),
            *_findings(result, language),
            *advice(train, rulebook, language),
        ):
            print(f"  {line}")
    return GO if result.verdict == "go" else NO_GO


def report_problems(path: Path, error: InputError, arguments: argparse.Namespace) -> None:
    for problem in error.problems:
        print(f"{path}: {problem.message(arguments.lang)}", file=sys.stderr)
    if arguments.json:
        print(_error_line(path, error, arguments.lang))


def _error_line(path: Path, error: InputError, language: Language) -> str:
    problems = [
        {"vehicle": each.vehicle, "field": each.field_name, "message": each.cause(language)}
        for each in error.problems
    ]
    line = {"file": str(path), "error": error.message(language), "problems": problems}
    return json.dumps(line)


def _amount(value: Decimal | int | None, unit: str, language: Language) -> str:
    return "—" if value is None else f"{number(value, language)} {unit}"


def _figures(
    train: Train, result: Result, rulebook: Rulebook, language: Language, with_working: bool
) -> Iterator[str]:
    for figure in FIGURES:
        amount = _amount(result.stated(figure), _UNITS[figure.rpartition("_")[2]], language)
        yield f"{text(f'rules.figure.{figure}', language) + ':':<28} {amount}"
        for line in explain(train, rulebook, figure, language) if with_working else ():
            yield f"    {line.text} [{line.source}]"


def _sections(result: Result, language: Language) -> Iterator[str]:
    for index, section in enumerate(result.sections, 1):
        yield text(
            "rules.report.section",
            language,
            section=section.name or index,
            gradient=section.gradient_permille,
            speed=section.speed_kmh,
            percent=_amount(section.required_percent, "%", language),
            permitted=_amount(section.permitted_speed_kmh, "km/h", language),
        )


def _findings(result: Result, language: Language) -> Iterator[str]:
    for finding in result.findings:
        severity = text(f"rules.severity.{finding.severity}", language)
        where = f", {named(finding.vehicles, language)}" if finding.vehicles else ""
        message = finding.message if language == "hr" else finding.message_en
        yield f"{severity}{where}: {message} [{finding.rule}, {finding.source}]"


def _margin(train: Train, rulebook: Rulebook, language: Language) -> list[str]:
    return margin(train, rulebook).describe(language)


def _remedies(train: Train, rulebook: Rulebook, language: Language) -> Iterator[str]:
    remedies = find_remedies(train, rulebook)
    if not remedies:
        yield text("rules.report.no-remedy", language)
    for index, remedy in enumerate(remedies, 1):
        yield text("rules.report.remedy", language, index=index)
        yield from (f"    {line}" for line in remedy.describe(language))
