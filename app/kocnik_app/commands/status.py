"""`kocnik status`: whether trains may leave, after all that happened to them."""

import argparse
import json
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING

from kocnik.base.errors import InputError
from kocnik.base.texts import Language, date_and_time, text
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains.naming import named
from kocnik_app.commands import Subparsers
from kocnik_app.commands.check import BAD_INPUT, GO, NO_GO, report_problems
from kocnik_app.rulebook_options import add_rulebook_options, chosen_rulebook, read_limited

if TYPE_CHECKING:
    from kocnik.log.status import Status


def register(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser("status", help="say whether trains may leave, from their day")
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="a story file (JSON)")
    parser.add_argument("--at", metavar="TIME", help="such as 2027-01-11T07:00:00+01:00")
    add_rulebook_options(parser)
    parser.add_argument("--json", action="store_true", help="one status a line, in the order given")
    parser.add_argument("--timeline", action="store_true", help="also print the log in words")
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> int:
    from kocnik.log.story import read_time

    rulebook = chosen_rulebook(arguments)
    at = None if arguments.at is None else read_time(arguments.at, "--at")
    return max(_judge(path, rulebook, at, arguments) for path in arguments.files)


def _judge(
    path: Path, rulebook: Rulebook, at: datetime | None, arguments: argparse.Namespace
) -> int:
    from kocnik.log.status import status
    from kocnik.log.story import MAX_BYTES, read_story
    from kocnik.log.timeline import timeline

    language = arguments.lang
    try:
        story = read_story(read_limited(path, MAX_BYTES), rulebook)
        at = at or story.now or datetime.now(UTC)
        log = story.log(until=at)
        found = status(log, rulebook, at)
        # That a next working has no route yet is an answer, and no fault of the file.
        is_first = log.train_id == story.entries[0].train_id
        faults = [each for each in found.problems if is_first or each.vehicle]
        if faults and found.train.vehicles:
            raise story.placed(faults, found.ids)
    except InputError as error:
        report_problems(path, error, arguments)
        return BAD_INPUT
    if arguments.json:
        print(json.dumps(found.as_json(language)))
        return GO if found.may_leave else NO_GO
    print(f"{path}: {found.headline(language)}")
    lines = _explanation(found, language)
    for line in timeline(log, language) if arguments.timeline else ():
        lines.append(f"{date_and_time(line.entry.at, language)}  {line.words} {line.note}".strip())
    print(*(f"  {line}" for line in lines if line), sep="\n")
    return GO if found.may_leave else NO_GO


def _explanation(found: "Status", language: Language) -> list[str]:
    lines = [found.detail(language)] if found.may_leave else []
    for reason in found.reasons:
        where = f" {named(reason.vehicles, language).capitalize()}." if reason.vehicles else ""
        letters = f" ({' + '.join(reason.tests)})" if reason.tests else ""
        lines.append(f"{reason.words(language)}{where}{letters} [{reason.source}]")
    lines.append(found.advice(language))
    for ground, standing in found.grounds.items():
        name = text(f"status.ground.{ground}", language)
        lines.append(f"[{'+' if standing.holds else '-'}] {name}: {standing.words(language)}")
    return lines
