"""How a test was made and what it found: the part that every record's PDF has."""

from collections.abc import Sequence

from kocnik.forms import blocks
from kocnik.forms.paper import GREY, Paper, Text
from kocnik.forms.wording import vehicle_name
from kocnik.procedure.describe import (
    defect_name,
    describe_difference,
    describe_leak,
    describe_limits,
    outcome_name,
    step_title,
)
from kocnik.records.record import Record, VehicleRef, Walked
from kocnik.records.run import Observation, standing_with_parts
from kocnik.rulebooks.editions import FIRST
from kocnik.trains.naming import named


def evidence(paper: Paper, record: Record) -> None:
    seen = standing_with_parts(record.observations)
    blocks.heading(paper, "conduct")
    _testers(paper, record)
    _confirmations(paper, _walks(record, seen))
    _identification(paper, record)
    if record.remark:
        paper.row([[Text(paper.say("forms.remark"), 7.5, shade=GREY), Text(record.remark)]], [1])
    _planned_against_found(paper, record)
    _readings(paper, record, seen)
    _defects(paper, record, seen)


def _testers(paper: Paper, record: Record) -> None:
    for tester in record.plan.testers:
        who = tester.name
        if tester.first and tester.last:
            who = paper.say("forms.tester-part", name=who, first=tester.first, last=tester.last)
        if not (record.signer.pin_checked and record.signer.name == tester.name):
            who += f" ({paper.say('forms.unverified-name')})"
        blocks.pair(paper, paper.say(f"common.role.{tester.role}"), who)
    if record.taken_over:
        blocks.line(paper, paper.say("evidence.taken-over"))
    if record.form not in ("tv-54", "consist-report") and record.plan.is_for_a_train:
        means = paper.say(f"common.means.{record.plan.means}")
        blocks.pair(paper, paper.say("forms.means"), means)


def _walks(record: Record, seen: Sequence[Observation]) -> Sequence[Walked]:
    """The first edition's records do not hold them; but their positions never change either."""
    if record.plan.edition != FIRST:
        return record.walks

    def places(step: str, kind: str) -> tuple[int, ...]:
        made = (each for each in walked if each.step == step and each.kind == kind)
        return tuple(sorted({place for each in made for place in _span(each)}))

    walked = [each for each in seen if each.vehicle and each.kind in ("confirmed", "swept")]
    return [
        Walked(step=step, singly=places(step, "confirmed"), swept=places(step, "swept"))
        for step in dict.fromkeys(each.step for each in walked)
    ]


def _confirmations(paper: Paper, walks: Sequence[Walked]) -> None:
    """For each walk, which vehicles were confirmed singly and which with one tap for many."""
    for walk in walks:
        ways = [
            f"{paper.say(f'forms.way.{way}')}: {named(places, paper.language)}"
            for way, places in (("confirmed", walk.singly), ("swept", walk.swept))
            if places
        ]
        blocks.pair(paper, step_title(walk.step, paper.language), "\n".join(ways))


def _identification(paper: Paper, record: Record) -> None:
    for key, refs in (("seen-singly", record.seen_singly), ("by-camera", record.read_by_camera)):
        if places := tuple(ref.position for ref in refs if ref.position):
            blocks.pair(paper, paper.say(f"evidence.{key}"), named(places, paper.language))


def _planned_against_found(paper: Paper, record: Record) -> None:
    if record.list_differences:
        blocks.heading(paper, "evidence.heading.differences")
        for difference in record.list_differences:
            blocks.line(paper, describe_difference(difference, paper.language))
    elif (
        record.outcome == "passed" and record.plan.procedure in ("full", "consist") and record.walks
    ):
        blocks.pair(
            paper, paper.say("evidence.heading.differences"), paper.say("evidence.as-listed")
        )


def _span(observation: Observation) -> range:
    ends = [end for end in (observation.vehicle, observation.through) if end]
    return range(min(ends), max(ends) + 1)


def _vehicle(paper: Paper, ref: VehicleRef | None, record: Record) -> str:
    if ref is None:
        return paper.say("forms.whole-train") if record.plan.is_for_a_train else blocks.NO_FIGURE
    name = vehicle_name(ref, paper.language)
    return f"{name} ({ref.position}.)" if ref.position and ref.number else name


def _readings(paper: Paper, record: Record, seen: Sequence[Observation]) -> None:
    if not record.readings:
        return
    measured = [each.values for each in seen if each.kind == "measured"]
    if len(measured) != len(record.readings):
        measured = [()] * len(record.readings)
    rows = []
    for reading, values in zip(record.readings, measured, strict=True):
        what = step_title(reading.step, paper.language)
        if values and reading.step == "leak":
            what += "\n" + describe_leak(values, paper.language)
        judged = reading.at_least is not None or reading.at_most is not None
        verdict = "outside" if not reading.within_limits else "within" if judged else "unjudged"
        cells = (
            _vehicle(paper, reading.vehicle, record),
            what,
            blocks.figure(paper, reading.value, reading.unit),
            describe_limits(reading.at_least, reading.at_most, reading.unit, paper.language),
            paper.say(f"forms.reading.{verdict}"),
        )
        rows.append([Text(cell, 8.5, bold=not reading.within_limits) for cell in cells])
    blocks.heading(paper, "readings")
    keys = ("vehicle", "measurement", "value", "limits", "judgement")
    headings = [blocks.column(paper, key, figures=key == "value") for key in keys]
    blocks.table(paper, headings, [38, 63, 18, 33, 26], rows)


def _defects(paper: Paper, record: Record, seen: Sequence[Observation]) -> None:
    if not record.defects:
        if record.outcome == "passed" and record.form != "consist-report":
            blocks.heading(paper, "defects")
            blocks.line(paper, paper.say("forms.no-defects"))
        return
    notes = [each.note for each in seen if each.kind == "defect"]
    if len(notes) != len(record.defects):
        notes = [""] * len(record.defects)
    rows = []
    for found, note in zip(record.defects, notes, strict=True):
        what = f"{defect_name(found.defect, paper.language)} ({found.source})"
        is_news = note and not (found.vehicle and found.vehicle.number == note)
        cells = (
            _vehicle(paper, found.vehicle, record),
            f"{what}\n{note}" if is_news else what,
            outcome_name(found.defect, found.outcome, paper.language),
        )
        label = Text(paper.say(f"forms.label.{'yes' if found.label else 'no'}"), 8.5, found.label)
        rows.append([*(Text(cell, 8.5) for cell in cells), label])
    blocks.heading(paper, "defects")
    headings = [blocks.column(paper, key) for key in ("vehicle", "defect", "outcome", "label")]
    blocks.table(paper, headings, [38, 72, 52, 16], rows)
