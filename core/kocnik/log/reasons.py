"""Why a train may not leave, in words, each with the next thing to do."""

from collections.abc import Iterator

from kocnik.base.errors import Problem
from kocnik.base.texts import LANGUAGES, Language, has_text, text
from kocnik.braking.result import Result
from kocnik.log.owed import Owed, letters_of, visits_of
from kocnik.log.replay import Replay
from kocnik.records.answer import Answer, Ground, NextStep, Reason
from kocnik.records.run import TestLetter
from kocnik.trains.naming import named
from kocnik.trains.train import OF_TRAIN


def reason_named(
    rule: str,
    source: str = "",
    vehicles: tuple[int, ...] = (),
    *,
    ground: Ground = "brakes",
    **values: object,
) -> Reason:
    """A value that is a dict holds its wording in each language."""

    def words(language: Language) -> str:
        own = {key: v[language] if isinstance(v, dict) else v for key, v in values.items()}
        return text(f"status.reason.{rule}", language, vehicles=named(vehicles, language), **own)

    hr, en = map(words, LANGUAGES)
    rule = rule.partition(".")[0]
    return Reason(
        rule=rule, source=source, vehicles=vehicles, message=hr, message_en=en, ground=ground
    )


Stop = tuple[NextStep, Reason]
_Stops = Iterator[Stop]


def log_stops(replay: Replay) -> _Stops:
    if replay.unreadable:
        yield "update", reason_named("unreadable", "U 25.1", ground="vehicles")
    if replay.closed:
        why = replay.closed.why
        step: NextStep = "none" if why in ("continued", "disbanded") else "confirm-consist"
        yield step, reason_named(why, "U 54.2", ground="vehicles")
    if at := replay.working.arrived_at:
        yield "next-working", reason_named("arrived", "U 28.8", ground="journey", at=at)
    if replay.clashes.open:
        yield "confirm-consist", reason_named("clash", "U 54.2", ground="vehicles")
    if replay.unverified.open:
        yield "compare", reason_named("unverified", "U 25.1", ground="people")


def consist_stops(
    replay: Replay, result: Result | None, problems: tuple[Problem, ...], owes: bool
) -> _Stops:
    lineup = replay.lineup
    if not lineup.order:
        is_new = any(each.event == "formed" for each, _ in replay.testing.owed.items())
        if is_new or lineup.vehicles:
            yield "add-vehicles", reason_named("no-vehicles", "U 54.2", ground="vehicles")
        elif not owes:
            yield "papers", reason_named("no-consist", "U 47.4", ground="vehicles")
        return
    yield from _incomplete(problems)
    for finding in result.findings if result else ():
        if finding.severity == "block":
            is_unknown, told = (
                finding.rule == "unknown-figure",
                finding.model_dump(exclude={"severity"}),
            )
            yield (
                "give-figures" if is_unknown else "remedy",
                Reason(**told, ground="figures" if is_unknown else "brakes"),
            )
    vehicles_there = (lineup.vehicles[name] for name in lineup.order)
    if not any(not each.hauled and each.role == "working" for each in vehicles_there):
        yield "add-locomotive", reason_named("no-traction", "U 25.3, 54.2")


def _incomplete(problems: tuple[Problem, ...]) -> _Stops:
    by_ground: dict[Ground, list[Problem]] = {}
    for each in problems:
        of_train = None if each.vehicle else OF_TRAIN.get(each.field_name or "")
        by_ground.setdefault(of_train.ground if of_train else "figures", []).append(each)
    for ground, own in by_ground.items():
        hr, en = (own[0].named(language) for language in LANGUAGES)
        vehicles = tuple(sorted({each.vehicle for each in own if each.vehicle}))
        told = {"message": hr, "message_en": en, "vehicles": vehicles, "ground": ground}
        yield "complete", Reason(rule="incomplete", source="U 54.2", **told)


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
        yield "confirm-figures", reason_named("guessed", "U 19.1", unseen, ground="figures")


def test_under_way(replay: Replay) -> Iterator[Reason]:
    for entry, _ in replay.testing.under_way.values():
        yield reason_named("under-test", "U 25.1", worker=entry.worker or "–", at=entry.at)


def cause_words(event: str, language: Language) -> str:
    from_log = f"status.found.{event}"
    return text(from_log if has_text(from_log) else f"due.event.{event}", language)


def _may_run_round_late(replay: Replay, event: str) -> bool:
    """No test A is known, so only the journey log can tell whether it is too old (U 26.4)."""
    is_hauled = replay.lineup.head.kind != "multiple-unit"
    owes_a = any(each.test == "A" for each, _ in replay.testing.owed.items())
    is_open = replay.testing.full_test is None and not owes_a
    return replay.rules.cause(event).runs_round and is_hauled and is_open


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
        key = "owed-if-fresh" if _may_run_round_late(replay, event) else "owed"
        hr, en = (
            text(
                "status.lapsed" if lapsed else f"status.{key}",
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
            ground="brakes",
            tests=letters_of(group),
            vehicles=tuple(visits_of(group)),
            entry=replay.first_of(entries).id if entries else None,
        )


def with_unfinished_vehicle(answer: Answer) -> Answer:
    reasons = (reason_named("unfinished", "U 54.2", ground="vehicles"), *answer.reasons)
    stopped = {"state": "may-not-leave", "until": None, "next_step": "complete", "reasons": reasons}
    return answer.model_copy(update=stopped | {"conditions": ()})
