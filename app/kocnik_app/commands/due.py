"""`kocnik due`: which brake test is due."""

import argparse
import json
from decimal import Decimal, InvalidOperation

from kocnik.base.errors import InputError
from kocnik.base.texts import text
from kocnik_app.commands import Subparsers


def register(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser("due", help="say which brake test is due")
    parser.add_argument("events", nargs="+", metavar="EVENT", help="what happened to the train")
    parser.add_argument("--hours-since-a", metavar="H", help="hours since the last full test A")
    parser.add_argument("--multiple-unit", action="store_true", help="the train is a multiple unit")
    parser.add_argument("--on-the-way", action="store_true", help="the train has already departed")
    parser.add_argument("--json", action="store_true", help="print the answer as JSON")
    parser.set_defaults(run=_run)


def _hours(typed: str | None) -> Decimal | None:
    if typed is None:
        return None
    try:
        hours = Decimal(typed.replace(",", "."))
    except InvalidOperation:
        hours = None
    if hours is None or not hours.is_finite() or hours < 0:
        raise InputError.of("due.bad-hours", value=typed)
    return hours


def _run(arguments: argparse.Namespace) -> int:
    from kocnik.procedure.due import tests_due
    from kocnik.procedure.planning import allowed_roles, who_may_test
    from kocnik.records.run import ProcedureId

    language = arguments.lang
    due = tests_due(
        arguments.events,
        _hours(arguments.hours_since_a),
        arguments.multiple_unit,
        on_the_way=arguments.on_the_way,
    )
    procedure: ProcedureId = "full" if "A" in due.tests else "shortened"
    if arguments.json:
        reasons = [
            {"event": each.event.id, "tests": each.tests, "source": each.source}
            for each in due.reasons
        ]
        roles = allowed_roles(procedure) if due.tests else []
        print(json.dumps({"tests": due.tests, "reasons": reasons, "roles": roles}))
        return 0
    title = f"common.procedure.{procedure}" if due.tests else "due.no-test"
    print(text(title, language, tests=" + ".join(due.tests)))
    for reason in due.reasons:
        print(f"- {reason.describe(language)}")
    if "A" not in due.tests:
        for test in due.tests:
            print(f"{test}: {text(f'due.vehicles.{test}', language)}")
    if due.tests:
        print(who_may_test(procedure, language))
    return 0
