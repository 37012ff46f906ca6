"""The parts that the forms are made of."""

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from kocnik.base.texts import date_and_time, number
from kocnik.braking.result import Finding, Result
from kocnik.forms.paper import BLACK, GREY, LEFT, PADDING, TINT, WHITE, WIDTH, Paper, Text
from kocnik.forms.wording import refs_at, vehicle_list
from kocnik.records.answer import Answer
from kocnik.records.record import SIGNATURE_HEIGHT, SIGNATURE_WIDTH, Signature, WagonLists
from kocnik.records.stated_figures import permitted_speeds
from kocnik.trains.train import Train

NO_FIGURE = "–"

_SIGNATURE_SCALE = 0.045
_CONDITION_FILL = 205


def title(paper: Paper, words: str, under: str, code: str = "") -> None:
    top = paper.y
    heading = [Text(words, 14, True), Text(under, 9, shade=GREY)]
    mark = Text(code, 18, True, align="centre")
    width = paper.width_of(mark) + 12 if code else 0
    bottom = paper.stack(heading, LEFT, top, WIDTH - width - 3)
    if code:
        paper.frame(LEFT + WIDTH - width, top, width, 10.5)
        paper.write(mark, LEFT + WIDTH - width, top + 1.3, width)
    paper.y = bottom + 3.5


def banner(paper: Paper, words: str, under: str, *, alarm: bool) -> None:
    """An alarm is white on black, which survives any printer and any photocopy."""
    shade = WHITE if alarm else BLACK
    lines = [Text(words, 15 if alarm else 11, True, shade, "centre")]
    lines += [Text(under, 9.5, shade=shade, align="centre")] if under else []
    paper.row([lines], [1], framed=True, fill=BLACK if alarm else None, gap=3 if alarm else 1.6)
    paper.y += 1.5


def condition_banner(paper: Paper, words: str, under: str) -> None:
    """As large as an alarm, but black on grey: it is neither a stop nor plain leave."""
    lines = [Text(words, 15, True, align="centre"), Text(under, 10, True, align="centre")]
    paper.row([lines], [1], framed=True, fill=_CONDITION_FILL, gap=3)
    paper.y += 1.5


def verdict_banner(paper: Paper, answer: Answer, words: str, under: str) -> None:
    if answer.is_conditional:
        condition_banner(paper, words, under)
    else:
        banner(paper, words, under, alarm=not answer.may_leave)


def heading(paper: Paper, key: str) -> None:
    """`key` is one of `forms.heading`, or a text's whole key."""
    words = paper.say(key if "." in key else f"forms.heading.{key}")
    paper.need(26)
    paper.y += 2.6
    paper.row([Text(words, 10, True)], [1], rule=False, gap=0.6)
    paper.rule(paper.y, BLACK)
    paper.y += 0.15


def fields(paper: Paper, values: dict[str, str], shares: Sequence[float] = ()) -> None:
    """A row of small labels, named by `forms.field.*`, each over its value."""
    cells = [
        [Text(paper.say(f"forms.field.{key}"), 7.5, shade=GREY), Text(value or NO_FIGURE, 11, True)]
        for key, value in values.items()
    ]
    paper.row(cells, shares or [1] * len(cells))


def pair(paper: Paper, label: str, value: str, *, bold: bool = False) -> None:
    paper.row([Text(label, shade=GREY), Text(value, bold=bold)], [1, 1])


def line(paper: Paper, words: str, *, bold: bool = False) -> None:
    paper.row([Text(words, bold=bold)], [1])


def table(
    paper: Paper, headings: Sequence[Text], shares: Sequence[float], rows: Sequence[Sequence[Text]]
) -> None:
    """Each cell is aligned as its heading is. The headings stand again on every page."""
    top = [replace(each, size=7.5, shade=GREY) for each in headings]
    columns = [
        _decimals_aligned(cells) if over.align == "right" else cells
        for over, cells in zip(headings, zip(*rows, strict=True), strict=True)
    ]
    for index, row in enumerate(zip(*columns, strict=True)):
        cells = [replace(cell, align=over.align) for cell, over in zip(row, headings, strict=True)]
        if paper.need(min(45, paper.height_of(cells, shares))) or index == 0:
            paper.row(top, shares, fill=TINT)
        paper.row(cells, shares, gap=0.7)


def _decimals_aligned(cells: Sequence[Text]) -> list[Text]:
    """Bare figures get as many decimals as the longest has, so that their digits line up."""
    found = [re.fullmatch(r"([0-9]+)(?:([.,])([0-9]+))?", cell.words) for cell in cells]
    longest = max(filter(None, found), key=lambda each: len(each[3] or ""), default=None)
    if not longest or not longest[3]:
        return list(cells)
    mark, places = longest[2], len(longest[3])
    return [
        replace(cell, words=each[1] + mark + (each[3] or "").ljust(places, "0")) if each else cell
        for cell, each in zip(cells, found, strict=True)
    ]


def column(paper: Paper, key: str, *, figures: bool = False) -> Text:
    return Text(paper.say(f"forms.column.{key}"), align="right" if figures else "left")


def figure(paper: Paper, value: Decimal | int | None, unit: str = "") -> str:
    """What is not known is a dash, never a zero."""
    return NO_FIGURE if value is None else f"{number(value, paper.language)} {unit}".strip()


def wagon_lists(paper: Paper, lists: WagonLists, *, complete: bool = True) -> None:
    """A test that was cut short, or had no consist, cannot say that there are no such wagons."""
    for name, refs in lists:
        named = (
            vehicle_list(refs, paper.language) if refs or complete else paper.say("forms.unseen")
        )
        if refs and not complete:
            named += f"; {paper.say('forms.others-unseen')}"
        # The form spells out the SKM that the screens abbreviate.
        key = "forms.not-counted" if name == "not_counted" else f"common.lists.{name}"
        pair(paper, paper.say(key), named, bold=bool(refs))


def calculation(paper: Paper, train: Train, result: Result) -> None:
    def of_result(name: str, unit: str = "") -> str:
        return figure(paper, result.stated(name), unit)

    heading(paper, "calculation")
    masses = {
        "total-mass": of_result("total_mass_t", "t"),
        "required-percent": of_result("required_percent", "%"),
        "required-braked": of_result("required_braked_t", "t"),
        "actual-braked": of_result("actual_braked_t", "t"),
        "actual-percent": of_result("actual_percent", "%"),
    }
    fields(paper, masses)
    limits = {
        "length": of_result("length_m", "m"),
        "axles": of_result("axles"),
        "speed": figure(paper, train.speed_kmh, "km/h"),
        "permitted-speed": permitted_speeds(result),
    }
    if result.reduced_mass_t is not None:
        limits["reduced-mass"] = of_result("reduced_mass_t", "t")
    else:
        limits["stopping-distance"] = figure(paper, train.stopping_distance_m, "m")
    fields(paper, limits)
    for finding in result.findings:
        blocks = finding.severity == "block"
        lines = [Text(finding_message(paper, finding), bold=blocks)]
        if finding.vehicles:
            lines.append(Text(vehicle_list(refs_at(train, finding.vehicles), paper.language), 8))
        severity = Text(paper.say(f"forms.severity.{finding.severity}"), bold=blocks)
        source = Text(finding.source, 8, shade=GREY, align="right")
        paper.row([severity, lines, source], [24, 124, 30])


def finding_message(paper: Paper, finding: Finding) -> str:
    return finding.message if paper.language == "hr" else finding.message_en


def first_reason(paper: Paper, result: Result) -> str:
    """Why a train must not go, as far as a banner has room."""
    reasons = [finding for finding in result.findings if finding.severity == "block"]
    lines = [f"{finding_message(paper, each)} ({each.source})" for each in reasons[:1]]
    return "\n".join(lines + ([paper.say("forms.more-reasons")] if reasons[1:] else []))


def signatures(paper: Paper, places: Sequence[tuple[str, Signature | None]]) -> None:
    """Side by side: a label, room for the signature, and who signed under the line."""
    width, room = WIDTH / 2 - 8, SIGNATURE_HEIGHT * _SIGNATURE_SCALE
    captions = [_caption(paper, signature) for _, signature in places]
    under = max(sum(each.height for each in paper.lines(caption, width)) for caption in captions)
    paper.need(8 + room + under)
    top = paper.y + 2.5
    for index, (label, signature) in enumerate(places):
        x = LEFT + PADDING + index * WIDTH / 2
        y = paper.stack(Text(label, 7.5, shade=GREY), x, top, width)
        if signature:
            _strokes(paper, signature, x + 4, y)
        paper.rule(y + room + 0.5, BLACK, x, width)
        paper.y = max(paper.y, paper.stack(captions[index], x, y + room + 1.2, width))


def _caption(paper: Paper, signature: Signature | None) -> list[Text]:
    if signature is None:
        return []
    about = [paper.say(f"common.role.{signature.role}")] if signature.role else []
    about.append(date_and_time(signature.at, paper.language))
    about.append(
        paper.say("forms.pin-checked" if signature.pin_checked else "forms.unverified-name")
    )
    return [Text(signature.name, bold=True), Text(" · ".join(about), 7.5, shade=GREY)]


def _strokes(paper: Paper, signature: Signature, x: float, y: float) -> None:
    if not any(signature.strokes):
        if signature.pin_checked:
            note = Text(paper.say("evidence.signed-by-pin"), 11, True)
        else:
            note = Text(paper.say("forms.not-drawn"), 8, shade=GREY)
        paper.stack(note, x, y + 12, SIGNATURE_WIDTH * _SIGNATURE_SCALE)
        return
    pen = {"stroke_cap_style": "round", "stroke_join_style": "round"}
    with paper.pdf.local_context(draw_color=(16, 32, 96), line_width=0.4, **pen):
        for stroke in filter(None, signature.strokes):
            points = [(x + dx * _SIGNATURE_SCALE, y + dy * _SIGNATURE_SCALE) for dx, dy in stroke]
            # A single point is drawn as a line of no length, which its round ends make a dot.
            paper.pdf.polyline(points if len(points) > 1 else points * 2)
