"""Why a train may not leave, in words, each with the next thing to do."""

from collections.abc import Iterator

from kocnik.base.errors import Problem
from kocnik.base.texts import LANGUAGES, Language, has_text, text
from kocnik.braking.result import Result
from kocnik.log.owed import Owed, letters_of, visits_of
from kocnik.log.replay import Replay
from kocnik.records.answer import Answer, NextStep, Reason
from kocnik.records.run import TestLetter
from kocnik.trains.naming import named


def reason_named(
    rule: str, source: str = "", vehicles: tuple[int, ...] = (), **values: object
) -> Reason:
    hr, en = (
        text(f"status.reason.{rule}", language, vehicles=named(vehicles, language), **values)
        for language in LANGUAGES
    )
    return Reason(rule=rule, source=source, vehicles=vehicles, message=hr, message_en=en)


_Stops = Iterator[tuple[NextStep, Reason]]


def log_stops(replay: Replay) -> _Stops:
    if replay.unreadable:
        yield "update", reason_named("unreadable", "U 25.1")
    if replay.closed:
        yield "confirm-consist", reason_named(replay.closed.why, "U 54.2")
    if replay.clashes.open:
        yield "confirm-consist", reason_named("clash", "U 54.2")
    if replay.unverified.open:
        yield "compare", reason_named("unverified", "U 25.1")


def consist_stops(
    replay: Replay, result: Result | None, problems: tuple[Problem, ...], owes: bool
) -> _Stops:
    lineup = replay.lineup
    if not lineup.order:
        is_new = any(each.event == "formed" for each, _ in replay.testing.owed.items())
        if is_new or lineup.vehicles:
            yield "add-vehicles", reason_named("no-vehicles", "U 54.2")
        elif not owes:
            yield "papers", reason_named("no-consist", "U 47.4")
        return
    if problems:
        hr, en = (problems[0].named(language) for language in LANGUAGES)
        vehicles = tuple(sorted({each.vehicle for each in problems if each.vehicle}))
        told = {"message": hr, "message_en": en, "vehicles": vehicles}
        yield "complete", Reason(rule="incomplete", source="U 54.2", **told)
    for finding in result.findings if result else ():
        if finding.severity == "block":
            yield "remedy", Reason(**finding.model_dump(exclude={"severity"}))
    vehicles_there = (lineup.vehicles[name] for name in lineup.order)
    if not any(not each.hauled and each.role == "working" for each in vehicles_there):
        yield "add-locomotive", reason_named("no-traction", "U 25.3, 54.2")


def vehicle_stops(
    replay: Replay,
    stopped: tuple[tuple[int, str], ...],
    tests: tuple[TestLetter, ...],
    visits: dict[int, tuple[TestLetter, ...]],
) -> _Stops:
    lineup = replay.lineup
    for kind, source in (("depot", "U 35.1"), ("periodic", "U 25.13")):
        if positions := tuple(position for position, failed in stopped if failed == kind):
            yield "inspect", reason_named(f"stopped-{kind}", source, positions)
    # A test that is owed anyway takes the tester to these vehicles, where he confirms them.
    unseen = tuple(
        position
        for position, name in enumerate(lineup.order, 1)
        if lineup.vehicles[name].guessed
        if name in lineup.locomotives or not ("A" in tests or position in visits)
    )
    if unseen:
        yield "confirm-figures", reason_named("guessed", "U 19.1", unseen)


def test_under_way(replay: Replay) -> Iterator[Reason]:
    for entry, _ in replay.testing.under_way.values():
        yield reason_named("under-test", "U 25.1", worker=entry.worker or "–", at=entry.at)


def cause_words(event: str, language: Language) -> str:
    from_log = f"status.found.{event}"
    return text(from_log if has_text(from_log) else f"due.event.{event}", language)


def owed_reasons(replay: Replay, owed: list[Owed]) -> Iterator[Reason]:
    by_cause: dict[tuple[str, bool], list[Owed]] = {}
    for each in owed:
        by_cause.setdefault(
            (replay.rules.cause(each.obligation.event).id, each.obligation.lapsed), []
        ).append(each)
    # Where test A is owed outright, it does not matter that the last one is old.
    outright = any(not lapsed for _, lapsed in by_cause)
    for (event, lapsed), group in sorted(by_cause.items(), key=lambda pair: pair[0][0] != "failed"):
        if lapsed and outright:
            continue
        hr, en = (
            text(
                "status.lapsed" if lapsed else "status.owed",
                language,
                event=cause_words(event, language),
                hours=replay.rules.full_test_hours,
            )
            for language in LANGUAGES
        )
        entries = group[0].entries
        yield Reason(
            rule=event,
            source=group[0].obligation.source_in(replay.rules),
            message=hr,
            message_en=en,
            tests=letters_of(group),
            vehicles=tuple(visits_of(group)),
            entry=replay.first_of(entries).id if entries else None,
        )


def with_unfinished_vehicle(answer: Answer) -> Answer:
    reasons = (reason_named("unfinished", "U 54.2"), *answer.reasons)
    stopped = {"state": "may-not-leave", "until": None, "next_step": "complete", "reasons": reasons}
    return answer.model_copy(update=stopped)
