"""Stops for want of evidence. Each says in one line what is missing."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime, timedelta

from kocnik.base.errors import InputError
from kocnik.base.texts import LANGUAGES
from kocnik.braking.conditions import Condition, after_failures
from kocnik.log.freshness import CLOCK_SLACK, Renewal
from kocnik.log.reasons import Stop, cause_words, reason_named
from kocnik.log.replay import Replay
from kocnik.records.answer import Reason
from kocnik.rulebooks.rulebook import Rulebook


def list_stops(replay: Replay, will_be_tested: bool, will_be_walked: bool) -> Iterator[Stop]:
    """A test that is owed anyway brings its evidence, so nothing more is asked before it."""
    evidence = replay.evidence
    for bit, report in evidence.unentered.items():
        words = {language: cause_words(report.event.id, language) for language in LANGUAGES}
        reason = reason_named("unentered", "U 54.2", ground="vehicles", event=words)
        yield "enter-change", reason.model_copy(update={"entry": replay.first_of(bit).id})
    if not replay.lineup.order or will_be_walked:
        return
    if evidence.list_corrected:
        yield "confirm-list", reason_named("list-corrected", "U 54.2", ground="vehicles")
    elif evidence.list_changed and not will_be_tested:
        yield "confirm-list", reason_named("list-changed", "U 54.2", ground="vehicles")


def figure_stops(replay: Replay, will_be_walked: bool) -> Iterator[Stop]:
    evidence = replay.evidence
    for rule, waiting in (("unseen", evidence.unseen), ("unsigned-load", evidence.unsigned)):
        if not will_be_walked and (positions := evidence.positions(waiting)):
            yield "look", reason_named(rule, "U 19.1", positions, ground="figures")


def set_aside_reasons(replay: Replay) -> Iterator[Reason]:
    """Why the last test did not settle what is owed."""
    match replay.void_test:
        case ("role" | "doubted" | "worker" | "tablet") as why:
            yield reason_named(f"void.{why}", "U 25.3", ground="people")
        case "clock":
            yield reason_named("void.clock", "U 26.4", ground="time")


def journey_stops(
    replay: Replay, rulebook: Rulebook, conditions: Sequence[Condition]
) -> Iterator[Stop]:
    working = replay.working
    if working.route_in_doubt:
        yield "give-route", reason_named("route-in-doubt", "U 54.2", ground="journey")
    # The failures that it still has. A failed valve calls only for a stop at the station (U 40.4).
    sources = {each.source for each in conditions} - {rulebook.article("road-failure.valve")}
    if sources and working.came_in and replay.lineup.head.place != "open-line":
        with suppress(InputError):
            had = after_failures(working.came_in, rulebook)
            for source in sources & {each.source for each in had if each.kind == "next-station"}:
                yield "report-failure", reason_named("station-reached", source, ground="brakes")


def time_stops(
    renewal: Renewal | None, rulebook: Rulebook, at: datetime, clock_doubted: bool
) -> Iterator[Stop]:
    hours, source = rulebook.leave_valid_hours, rulebook.source("leave_valid_hours")
    if clock_doubted:
        yield "check-clock", reason_named("clock", "U 26.4", ground="time")
    elif renewal and renewal.at - at > CLOCK_SLACK:
        yield "renew", reason_named("from-the-future", "U 26.4", ground="time", at=renewal.at)
    elif renewal and at - renewal.at >= timedelta(hours=hours):
        yield "renew", reason_named("lapsed", source, ground="time", at=renewal.at, hours=hours)
