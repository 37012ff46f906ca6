"""How a test was made and what it found: the part that every record's PDF has."""

from collections.abc import Sequence

from kocnik.forms import blocks
from kocnik.forms.paper import GREY, Paper, Text
from kocnik.forms.wording import vehicle_name
from kocnik.naming import named
from kocnik.procedure.describe import defect_name, describe_limits, outcome_name, step_title
from kocnik.record import Record, VehicleRef
from kocnik.run import Observation, standing


def evidence(paper: Paper, record: Record) -> None:
    seen = standing(record.observations)
    blocks.heading(paper, "conduct")
    _testers(paper, record)
    _confirmations(paper, seen)
    if record.remark:
        paper.row([[Text(paper.say("forms.remark"), 7.5, shade=GREY), Text(record.remark)]], [1])
    _readings(paper, record, seen)
    _defects(paper, record, seen)


def _testers(paper: Paper, record: Record) -> None:
    for tester in record.plan.testers:
        who = tester.name
        if tester.first and tester.last:
            who = paper.say("forms.tester-part", name=who, first=tester.first, last=tester.last)
        blocks.pair(paper, paper.say(f"common.role.{tester.role}"), who)
    if record.form != "tv-54" and record.plan.is_for_a_train:
        means = paper.say(f"common.means.{record.plan.means}")
        blocks.pair(paper, paper.say("forms.means"), means)


def _confirmations(paper: Paper, seen: Sequence[Observation]) -> None:
    """For each walk, which vehicles were confirmed singly and which with one tap for many."""
    walked = [each for each in seen if each.vehicle and each.kind in ("confirmed", "swept")]
    for step in dict.fromkeys(each.step for each in walked):
        ways = []
        for kind in ("confirmed", "swept"):
            places = {
                place
                for each in walked
                if each.step == step and each.kind == kind
                for place in _span(each)
            }
            if places:
                where = named(tuple(sorted(places)), paper.language)
                ways.append(f"{paper.say(f'forms.way.{kind}')}: {where}")
        blocks.pair(paper, step_title(step, paper.language), "\n".join(ways))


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
        if len(values) > 1:
            figures = dict(zip(("before", "after", "seconds"), values, strict=False))
            how = "leak-timed" if len(values) > 2 else "leak-reported"
            what += "\n" + paper.say(f"procedure.seen.{how}", **figures)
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
        if record.outcome == "passed":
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
