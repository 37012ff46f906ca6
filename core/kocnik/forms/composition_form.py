"""The report on a train's composition and braking: Pe-54, today SE-2 (U 47.4)."""

from collections.abc import Sequence
from datetime import datetime

from kocnik.base.errors import InputError
from kocnik.base.texts import Language, date_and_time, text
from kocnik.braking.brake_sheet import VehicleLine, lines_of
from kocnik.braking.conditions import Condition
from kocnik.braking.result import Result
from kocnik.braking.run_parts import Leg
from kocnik.forms import blocks, wording
from kocnik.forms.paper import GREY, Paper, Text
from kocnik.forms.run_parts import run_parts
from kocnik.log.status import Status
from kocnik.records.answer import Answer
from kocnik.records.record import FullTest, LastTest
from kocnik.records.stated_figures import line_figure
from kocnik.rulebooks.ref import RulebookRef
from kocnik.trains.train import Changeover, Train, Vehicle
from kocnik.trains.vehicle_notes import unusual_notes
from kocnik.trains.vehicle_number import painted

_COLUMNS = {
    "ordinal": 9,
    "vehicle": 35,
    "axles": 10,
    "length": 14,
    "tare": 14,
    "load": 14,
    "gross": 16,
    "braked": 14,
    "brake": 20,
    "notes": 32,
}
_FIGURES = ("axles", "length_m", "tare_t", "load_t", "gross_t", "braked_t")
_WORD_COLUMNS = ("vehicle", "brake", "notes")
_NOTED_FLAGS = ("hand_brake", "dangerous_goods", "uncoupled", "pipe_broken")


def composition_pdf(
    train: Train,
    result: Result,
    rulebook_ref: RulebookRef,
    *,
    station: str,
    at: datetime,
    full_test: FullTest | None,
    last_test: LastTest | None,
    test_due: bool = False,
    language: Language = "hr",
    answer: Answer | None = None,
    names_verified: bool = False,
    run_before: Sequence[Leg] = (),
) -> bytes:
    """`answer` is the status of the train's log; `status_pdf` passes it.

    Without one, `test_due` says that something has happened since the last test.
    """
    if answer:
        alarm = wording.stop_words_of(answer, language)
        verdict = alarm or answer.headline(language)
        why = wording.answer_lines(answer, language)
    else:
        stop = _stop(result, full_test, last_test, test_due)
        alarm = text(f"forms.stop.{stop}", language) if stop else None
        verdict, why = alarm or text("common.verdict.go", language), []
    name = text("forms.title.composition", language)
    paper = Paper(
        title=f"Pe-54 (SE-2) · {name} · {train.number}",
        at=at,
        language=language,
        footer=text("forms.composition-footer", language, at=at),
        rulebook=rulebook_ref,
        alarm=verdict if answer and answer.is_conditional else alarm,
        watermark="forms.watermark" if alarm else "",
    )
    blocks.title(paper, name, paper.say("forms.basis.composition"), "Pe-54")
    under = "\n".join(why) or blocks.first_reason(paper, result)
    if answer:
        blocks.verdict_banner(paper, answer, verdict, under)
    else:
        blocks.banner(paper, verdict, under, alarm=bool(alarm))
    train_fields(paper, train, station, at)
    test_lines(paper, full_test, last_test, names_verified)
    blocks.calculation(paper, train, result)
    run_parts(paper, train, result, station, run_before)
    sections(paper, result, answer.conditions if answer else ())
    _vehicles(paper, train, result)
    labels = [paper.say(f"forms.signature.{key}") for key in ("issuer", "driver")]
    blocks.signatures(paper, [(label, None) for label in labels])
    paper.attach_vehicles(train)
    return paper.finish()


def status_pdf(status: Status, at: datetime, language: Language = "hr") -> bytes:
    """The report on a train as its log has it. Raises InputError if a figure is missing."""
    if status.result is None:
        raise InputError(*status.problems)
    return composition_pdf(
        status.train,
        status.result,
        status.rulebook,
        station=status.place.station,
        at=at,
        full_test=status.full_test,
        last_test=status.last_test,
        language=language,
        answer=status,
        names_verified=status.names_verified,
        run_before=status.run_before,
    )


def _stop(
    result: Result, full_test: FullTest | None, last_test: LastTest | None, test_due: bool
) -> str | None:
    if last_test and last_test.outcome != "passed":
        return f"train.{last_test.outcome}"
    if result.verdict == "no-go" or any(each.rule == "no-traction" for each in result.findings):
        return "no-go"
    return "test-due" if test_due or not (last_test or full_test) else None


def train_fields(paper: Paper, train: Train, station: str, at: datetime, track: str = "") -> None:
    issued = date_and_time(at, paper.language)
    where = {"train": train.number, "station": station} | ({"track": track} if track else {})
    blocks.fields(paper, where | {"issued": issued}, [3, 4, 2, 6] if track else [1, 2, 2])
    hauled = [at for at, vehicle in enumerate(train.vehicles, 1) if vehicle.hauled]
    last = wording.refs_at(train, hauled[-1:])
    about = {
        "kind": paper.say(f"common.kind.{train.kind}"),
        "regime": train.regime + (" + ep" if train.ep else ""),
        "hauled": str(len(hauled)),
        "last-vehicle": wording.vehicle_list(last, paper.language) if last else "",
    }
    blocks.fields(paper, about, [1, 1, 1, 2])


def test_lines(
    paper: Paper,
    full_test: FullTest | None,
    last_test: LastTest | None,
    names_verified: bool = False,
) -> None:
    def told(test: FullTest | LastTest) -> str:
        parts = (test.station, date_and_time(test.at, paper.language), test.tester)
        unverified = "" if names_verified else f" ({paper.say('forms.unverified-name')})"
        return ", ".join(filter(None, parts)) + unverified

    blocks.heading(paper, "tests")
    full = told(full_test) if full_test else paper.say("common.missing")
    blocks.pair(paper, paper.say("common.procedure.full"), full)
    if last_test and not (full_test and full_test.at == last_test.at):
        name = paper.say("forms.last-test", test=wording.short_title(last_test.tests))
        outcome = paper.say(f"common.outcome.{last_test.outcome}")
        blocks.pair(
            paper, name, f"{outcome}: {told(last_test)}", bold=last_test.outcome != "passed"
        )
    for words in wording.list_lines(full_test.lists, paper.language) if full_test else ():
        blocks.line(paper, words)


def sections(paper: Paper, result: Result, conditions: Sequence[Condition]) -> None:
    if not result.sections:
        return
    blocks.heading(paper, "route")
    keys = ("section", "gradient", "speed", "required", "permitted")
    rows = []
    for section in result.sections:
        permitted = section.permitted_speed_kmh
        figures = (
            blocks.figure(paper, section.gradient_permille, "‰"),
            blocks.figure(paper, section.speed_kmh, "km/h"),
            blocks.figure(paper, section.required_percent, "%"),
            blocks.figure(paper, permitted, "km/h"),
        )
        limited = any(
            each.speed_kmh and each.section in (None, section.name) for each in conditions
        )
        slower = limited or (permitted or 0) < section.speed_kmh
        rows.append([Text(cell, 8.5, slower) for cell in (section.name, *figures)])
    headings = [blocks.column(paper, key, figures=key != "section") for key in keys]
    blocks.table(paper, headings, [62, 26, 26, 32, 32], rows)


def _vehicles(paper: Paper, train: Train, result: Result) -> None:
    lines = lines_of(train, result)
    rows = [_vehicle_row(paper, line) for line in lines]
    groups = {
        "working": [line for line in lines if not line.vehicle.hauled],
        "hauled": [line for line in lines if line.vehicle.hauled],
        "all": lines,
    }
    rows += [_sum_row(paper, name, group) for name, group in groups.items() if group]
    blocks.heading(paper, "vehicles")
    headings = [blocks.column(paper, key, figures=key not in _WORD_COLUMNS) for key in _COLUMNS]
    blocks.table(paper, headings, list(_COLUMNS.values()), rows)
    paper.row([Text(paper.say("forms.before-factors"), 7, shade=GREY)], [1], rule=False, gap=1.5)


def _vehicle_row(paper: Paper, line: VehicleLine) -> list[Text]:
    vehicle = line.vehicle
    figures = [line_figure(line, key) for key in _FIGURES]
    name = painted(vehicle.number) or vehicle.series or paper.say(f"common.vehicle.{vehicle.type}")
    brake = (
        vehicle.position if vehicle.brake == "on" else paper.say(f"common.brake.{vehicle.brake}")
    )
    is_partly_off = bool(vehicle.isolated_distributors)
    cells = (f"{line.position}.", name, *(blocks.figure(paper, each) for each in figures))
    return [
        *(Text(cell, 8.5) for cell in cells),
        Text(brake or blocks.NO_FIGURE, 8.5, bold=not vehicle.braked or is_partly_off),
        Text(", ".join(_notes(paper, vehicle)), 7.5),
    ]


def _notes(paper: Paper, vehicle: Vehicle) -> list[str]:
    keys: list[str] = [vehicle.role] if vehicle.type == "traction" else []
    if isinstance(vehicle.load_device, Changeover) and vehicle.load_device.lever:
        keys.append(vehicle.load_device.lever)
    keys += [*vehicle.defects, *(flag for flag in _NOTED_FLAGS if getattr(vehicle, flag))]
    notes = [paper.say(f"forms.note.{key}") for key in keys]
    numbers = [hazard.written for hazard in vehicle.hazards]
    return notes + numbers + unusual_notes(vehicle, paper.language)


def _sum_row(paper: Paper, name: str, lines: Sequence[VehicleLine]) -> list[Text]:
    def total(figure: str) -> str:
        values = [line_figure(line, figure) for line in lines]
        known = [value for value in values if value is not None]
        return blocks.figure(paper, sum(known) if len(known) == len(values) else None)

    cells = (
        "",
        paper.say(f"forms.sum.{name}", count=len(lines)),
        total("axles"),
        total("length_m"),
        *("", ""),
        total("gross_t"),
        total("braked_t"),
        *("", ""),
    )
    return [Text(cell, 8.5, True) for cell in cells]
