"""What is written by hand into the journey log and the handover book. Needs no PDF library."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

from kocnik.base.texts import Language, date, local, text, time_of_day
from kocnik.records.annex_lists import is_partly_isolated
from kocnik.records.answer import Answer
from kocnik.records.record import FullTest, Record, VehicleRef, WagonLists
from kocnik.records.run import Plan
from kocnik.trains.hazards import hazards_written
from kocnik.trains.train import Train, Vehicle
from kocnik.trains.vehicle_notes import unusual_notes
from kocnik.trains.vehicle_number import painted

MOST_REASONS = 3
SUPERSEDED_PREFIX = "ZAMIJENJEN_"
# A stationary plant tests a train before its locomotive comes; a conductor may have no list.
_USUAL_AFTER_A_PASS = ("add-locomotive", "papers")
_FILE_PREFIXES = {
    "tv-54": "TV-54",
    "journey-log": "putni-list",
    "handover-book": "primopredajna-knjiga",
    "inspection-report": "provjera",
    "consist-report": "sastav",
    "none": "proba",
}


def test_title(plan: Plan, language: Language) -> str:
    return text(f"common.procedure.{plan.procedure}", language, tests=" + ".join(plan.tests))


def short_title(tests: Sequence[str]) -> str:
    """The abbreviations of annex VII and U 29.4, which stay Croatian in every language."""
    return "PPK A" if "A" in tests else f"SPK {' + '.join(tests)}"


def vehicle_name(ref: VehicleRef, language: Language) -> str:
    """By number where there is one, since places change when a vehicle is set out."""
    if ref.number:
        return painted(ref.number)
    key = "forms.vehicle-at" if ref.position else "forms.unnamed-vehicle"
    return text(key, language, position=ref.position)


def vehicle_list(refs: Iterable[VehicleRef], language: Language) -> str:
    return ", ".join(vehicle_name(ref, language) for ref in refs) or text("common.none", language)


def refs_at(train: Train, positions: Iterable[int]) -> list[VehicleRef]:
    numbers = {at: vehicle.number for at, vehicle in enumerate(train.vehicles, 1)}
    return [VehicleRef.model_construct(position=at, number=numbers.get(at)) for at in positions]


def list_lines(lists: WagonLists, language: Language) -> list[str]:
    """Those of the five lists that name a wagon."""
    return [
        f"{text(f'common.lists.{name}', language)}: {vehicle_list(refs, language)}"
        for name, refs in lists
        if refs
    ]


def stop_words_of(answer: Answer, language: Language) -> str | None:
    if answer.state == "test-owed" and answer.tests:
        return text("forms.stop.test-owed", language, tests=" + ".join(answer.tests))
    if answer.state == "test-owed":
        return text("forms.stop.test-due", language)
    return None if answer.may_leave else text("forms.stop.no-go", language)


def answer_lines(answer: Answer, language: Language) -> list[str]:
    """On what conditions and until when a train may leave, or the first reasons why not."""
    lines = []
    for reason in answer.reasons[:MOST_REASONS]:
        letters = " + ".join(reason.tests)
        owes = f" {text('forms.owes', language, tests=letters)}" if letters else ""
        lines.append(f"{reason.words(language)}{owes} ({reason.source})")
    if more := len(answer.reasons[MOST_REASONS:]):
        lines.append(text("ui.and-more", language, count=more))
    return [*lines, answer.detail(language)] if answer.may_leave else lines


def condition_lines(record: Record, language: Language) -> list[str]:
    """What the train had to keep to at the signing, under its headline if it had leave."""
    answer, plan = record.answer, record.plan
    if record.outcome != "passed" or not plan.is_for_a_train or stop_words(record, language):
        return []
    lines = (
        [f"{each.words(language)} ({each.source})" for each in answer.conditions] if answer else []
    )
    if plan.slowed_from_kmh and not lines:
        speeds = {"speed": record.train.speed_kmh, "planned": plan.slowed_from_kmh}
        lines.append(text("status.condition.slowed", language, **speeds))
    return [answer.headline(language), *lines] if answer and answer.is_conditional else lines


def partly_isolated(train: Train, language: Language) -> str:
    """The wagons of which only some distributors are isolated, each with which."""
    return "; ".join(
        f"{vehicle_list(refs_at(train, [at]), language)}: {unusual_notes(vehicle, language)[0]}"
        for at, vehicle in enumerate(train.vehicles, 1)
        if is_partly_isolated(vehicle)
    )


def stop_words(record: Record, language: Language) -> str | None:
    """Why nobody may take this record as leave to go, if that is so."""
    if record.outcome != "passed" and record.form == "consist-report":
        return text(f"evidence.consist.{record.outcome}", language)
    if record.outcome == "abandoned" and record.answer and record.answer.may_leave:
        return text("forms.stop.not-owed", language)
    if record.outcome != "passed":
        subject = "train" if record.plan.is_for_a_train else "vehicle"
        return text(f"forms.stop.{subject}.{record.outcome}", language)
    if record.verdict == "no-go":
        return text("forms.stop.no-go", language)
    answer = record.answer
    if answer and answer.state == "may-not-leave" and answer.next_step not in _USUAL_AFTER_A_PASS:
        return text("forms.stop.no-go", language) if record.plan.is_for_a_train else None
    return None


def still_owed_words(record: Record, language: Language) -> str | None:
    """What stands between a passed test and the train's departure, if anything does."""
    plan, answer = record.plan, record.answer
    if record.outcome != "passed" or not plan.is_for_a_train or stop_words(record, language):
        return None
    if answer and (answer.may_leave or answer.next_step == "papers"):
        return None
    if answer and answer.tests:
        return text("forms.still.tests", language, tests=" + ".join(answer.tests))
    if answer:
        return text("forms.still.other", language, why=answer.detail(language))
    return owed_by_plan(plan, language)


def owed_by_plan(plan: Plan, language: Language) -> str | None:
    """After a pass. A record without a log tells only of its own test."""
    if plan.means != "train-locomotive":
        return text("forms.still.tests", language, tests="C + D")
    if plan.yard_only:
        return text("forms.still.yard", language)
    return None


def journey_log_entry(record: Record, language: Language = "hr") -> list[str]:
    """The lines to copy into the journey log, or the handover book (U 35.4). Some need none."""
    if record.form in ("none", "inspection-report", "consist-report"):
        return []
    partly = partly_isolated(record.train, language)
    return [
        *entry_head(record, language),
        *list_lines(record.lists, language),
        *([f"{text('forms.partly-isolated', language)}: {partly}"] if partly else []),
        *entry_remarks(record, language),
        *filter(None, [still_owed_words(record, language)]),
    ]


def entry_head(record: Record, language: Language) -> list[str]:
    plan = record.plan
    line = text(
        f"forms.entry.{record.outcome}",
        language,
        test=short_title(plan.tests) if plan.tests else test_title(plan, language),
        station=plan.station or text("common.missing", language),
        date=date(record.ended_at, language),
        time=time_of_day(record.ended_at),
    )
    stop = stop_words(record, language)
    return [line, stop] if stop else [line, *condition_lines(record, language)]


def entry_remarks(record: Record, language: Language) -> list[str]:
    """For the journey log's remarks (U 30.2, 46.5)."""
    lines = []
    if record.plan.procedure == "full-7123" and record.outcome == "passed":
        lines.append(_working_brakes(record.train, language))
    if coaches := _accelerators_off(record):
        coach_list = vehicle_list(coaches, language)
        lines.append(text("forms.entry.accelerators-off", language, vehicles=coach_list))
    return lines


def _working_brakes(train: Train, language: Language) -> str:
    """Only brakes that work on every unit are entered; without R the train is unbraked."""
    working = ["R", "H", "Mg"]
    for unit in train.vehicles:
        working = [brake for brake in working if unit.braked and brake in unit.sound_brakes]
    if "R" not in working:
        return text("forms.entry.unbraked", language)
    key = "forms.entry.brakes" if len(working) > 1 else "forms.entry.brake"
    return text(key, language, brakes="+".join(working))


def _accelerators_off(record: Record) -> list[VehicleRef]:
    if record.train.kind != "passenger":
        return []
    if not record.train.vehicles:
        return [
            found.vehicle
            for found in record.defects
            if found.vehicle and found.defect == "accelerator-off" and found.outcome != "mended"
        ]
    positions = [
        at
        for at, coach in enumerate(record.train.vehicles, 1)
        if coach.type == "coach" and coach.braked
        if not coach.accelerator and not coach.no_accelerator
    ]
    return refs_at(record.train, positions)


def carry_over_note(full_test: FullTest, language: Language = "hr") -> list[str]:
    """For a new journey log, when test A need not be repeated (U 27.10)."""
    note = text(
        "forms.carry-over.note",
        language,
        station=full_test.station or text("common.missing", language),
        date=date(full_test.at, language),
        time=time_of_day(full_test.at),
    )
    stamp = text("forms.carry-over.stamp", language)
    return [note, *list_lines(full_test.lists, language), stamp]


def plain_name(train_number: str) -> str:
    """Plain ASCII, so that it is safe in a header, an archive and on any disk."""
    letters = unicodedata.normalize("NFKD", train_number.replace("đ", "d").replace("Đ", "D"))
    return re.sub("[^0-9A-Za-z]+", "-", letters.encode("ascii", "ignore").decode()).strip("-")[:20]


def pdf_name(record: Record, *, superseded: bool = False) -> str:
    when = f"{local(record.ended_at):%Y-%m-%d_%H%M}"
    parts = (_FILE_PREFIXES[record.form], plain_name(record.train.number), when, record.id)
    return SUPERSEDED_PREFIX * superseded + "_".join(filter(None, parts)) + ".pdf"


def dangerous_goods(vehicles: Iterable[tuple[int, Vehicle]]) -> list[str]:
    """Each position that carries any, with the numbers that are known: "3. 33/1203 (3)"."""
    return [
        f"{position}. {hazards_written(vehicle.hazards)}".strip()
        for position, vehicle in vehicles
        if vehicle.dangerous_goods
    ]
