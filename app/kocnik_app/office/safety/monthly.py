"""A month's figures. They come from indexes and noted facts: no log is replayed for them."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from statistics import median_low
from typing import Any

from sqlite_utils import Database

from kocnik.base.spreadsheet import Cell
from kocnik.base.texts import Language, has_text, local, text
from kocnik.log.acts import Dispensed
from kocnik.procedure.describe import defect_name
from kocnik.records.answer import Answer
from kocnik_app.office import clock
from kocnik_app.office.records import defects
from kocnik_app.office.records.search import CORRECTED
from kocnik_app.office.storage.database import Row, rows, rows_at_once, setting, snapshot, value
from kocnik_app.office.trains import facts

OUTCOMES = ("passed", "failed", "abandoned")
# The longest time to repair in each class, in days.
_REPAIR_CLASSES = {"day": 1, "three-days": 3, "week": 7, "month": 30}
# A record of an earlier release has no `pin_checked` in the index.
_TESTS = f"""SELECT ended_at, outcome, station, recomputed, coalesce(pin_checked, (
        SELECT json_extract(text, '$.signer.pin_checked') FROM ledger WHERE number = records.number
    ), 0) AS pin_checked FROM records WHERE ended_at >= ? AND ended_at < ? AND NOT {CORRECTED}"""
Found = list[dict[str, Any]]


@dataclass(frozen=True)
class Departure:
    """One without leave, and what stood against it."""

    row: Row
    answer: Answer

    @classmethod
    def of(cls, row: Row) -> "Departure":
        return cls(row, Answer.model_validate_json(row["about"]))


@dataclass(frozen=True)
class Report:
    """`days` count the tests by outcome. Lists of pairs stand largest first; "" is unknown.

    `noted_since` is set where the office began to note departures after the month began.
    """

    month: date
    days: dict[date, Counter[str]]
    totals: dict[str, int]
    by_kind: list[tuple[str, int]]
    by_keeper: list[tuple[str, int]]
    repairs: dict[str, int]
    median_repair_s: int | None
    unverified: list[tuple[str, int]]
    dispensations: list[tuple[Row, Dispensed]]
    without_leave: list[Departure]
    noted_since: int | None


def month_after(month: date) -> date:
    return (month + timedelta(days=31)).replace(day=1)


def _days(month: date, tests: Found) -> dict[date, Counter[str]]:
    count = (month_after(month) - month).days
    days = {month + timedelta(days=index): Counter[str]() for index in range(count)}
    for test in tests:
        days[local(clock.moment(test["ended_at"])).date()][test["outcome"]] += 1
    return days


def _repair_class(found: dict[str, Any]) -> str:
    if found["outcome"] == "mended":
        return "at-once"
    if found["closed_at"] is None:
        return "open"
    days = (found["closed_at"] - found["found_at"]) / clock.DAY
    return next((name for name, most in _REPAIR_CLASSES.items() if days <= most), "longer")


def _largest_first(names: Iterator[str]) -> list[tuple[str, int]]:
    return sorted(Counter(names).items(), key=lambda pair: (-pair[1], pair[0]))


def report(db: Database, month: date) -> Report:
    """`month` is its first day."""
    span = clock.midnight(month), clock.midnight(month_after(month))
    of_kind = "FROM train_facts WHERE kind = ? AND at >= ? AND at < ?"
    with snapshot(db):
        tests = rows_at_once(db, "ended_at outcome station recomputed pin_checked", _TESTS, span)
        found = defects.found_between(db, *span)
        keepers = dict(map(tuple, rows(db, "SELECT vehicle, keeper FROM keepers")))
        given = rows(db, f"SELECT * {of_kind} ORDER BY at", "dispensed", *span)
        with_leave = value(db, f"SELECT count(*) {of_kind}", "with-leave", *span)
        without_leave = list(map(Departure.of, facts.without_leave(db, *span)))
        noted_since = int(setting(db, "facts-since") or 0)
    outcomes, classes = Counter(t["outcome"] for t in tests), Counter(map(_repair_class, found))
    closed = [each for each in found if _repair_class(each) not in ("at-once", "open")]
    waits = [max(each["closed_at"] - each["found_at"], 0) for each in closed]
    unverified = _largest_first(test["station"] for test in tests if not test["pin_checked"])
    return Report(
        month=month,
        days=_days(month, tests),
        totals={
            "tests": len(tests),
            "failed": outcomes["failed"],
            "flagged": sum(test["recomputed"] not in ("same", "pending") for test in tests),
            "unverified": sum(count for _, count in unverified),
            "defects": len(found),
            "dispensations": len(given),
            "departures": with_leave + len(without_leave),
            "without-leave": len(without_leave),
        },
        by_kind=_largest_first(each["defect"] for each in found),
        by_keeper=_largest_first(keepers.get(each["vehicle"], "") for each in found),
        repairs={name: classes[name] for name in ("at-once", *_REPAIR_CLASSES, "longer", "open")},
        median_repair_s=median_low(waits) if waits else None,
        unverified=unverified,
        dispensations=[(row, Dispensed.model_validate_json(row["about"])) for row in given],
        without_leave=without_leave,
        noted_since=noted_since if noted_since > span[0] else None,
    )


def breakdowns(found: Report, language: Language) -> dict[str, list[tuple[str, int]]]:
    """Each in words, by the name of its title."""
    unknown = text("report.unknown", language)
    return {
        "by-kind": [(defect_name(name, language), count) for name, count in found.by_kind],
        "by-keeper": [(name or unknown, count) for name, count in found.by_keeper],
        "repairs": [(text(f"report.repair.{k}", language), n) for k, n in found.repairs.items()],
        "unverified": [(name or unknown, count) for name, count in found.unverified],
    }


def finding_words(act: Dispensed, language: Language) -> str:
    key = f"dispensation.finding.{act.finding}"
    return text(key, language) if has_text(key) else act.finding


def table_rows(found: Report, language: Language) -> Iterator[list[Cell]]:
    """One table, whose first column says which part of the report a row is of."""

    def t(key: str, /, **values: object) -> str:
        return text(f"report.{key}", language, **values)

    yield [t(f"column.{name}") for name in ("part", "item", "when", "count", "detail", "review")]
    if found.noted_since:
        yield [t("title.totals"), t("noted-since", at=clock.moment(found.noted_since))]
    for name, count in found.totals.items():
        yield [t("title.totals"), t(f"total.{name}"), None, count]
    if found.median_repair_s is not None:
        yield [
            t("title.totals"),
            t("median-hours"),
            None,
            round(found.median_repair_s / clock.HOUR),
        ]
    for day, counts in found.days.items():
        for name in OUTCOMES:
            yield [
                t("title.days"),
                text(f"common.outcome.{name}", language),
                str(day),
                counts[name],
            ]
    for title, pairs in breakdowns(found, language).items():
        for name, count in pairs:
            yield [t(f"title.{title}"), name, None, count]
    for row, act in found.dispensations:
        about = f"{finding_words(act, language)}: {act.reason} ({act.authority})"
        yield [t("title.dispensations"), row["train_number"], clock.moment(row["at"]), 1, about]
    for each in found.without_leave:
        row, why = each.row, f"{each.answer.headline(language)}: {each.answer.detail(language)}"
        review = f"{row['actor']}: {row['note']}" if row["reviewed_at"] else t("unreviewed")
        at = clock.moment(row["at"])
        yield [t("title.without-leave"), row["train_number"], at, 1, why, review]
