"""A signed record on the form that it calls for."""

from collections.abc import Mapping

from kocnik.base.texts import Language, date, date_and_time, text, time_of_day
from kocnik.forms import blocks, wording
from kocnik.forms.consist_form import consist_banner, vehicles_as_found
from kocnik.forms.evidence import evidence
from kocnik.forms.paper import BLACK, GREY, LEFT, PADDING, WIDTH, Paper, Text
from kocnik.forms.photos import photo_sheet
from kocnik.records.annex_lists import are_complete
from kocnik.records.record import Record, content_hash, record_text
from kocnik.records.run import reason_for_ending
from kocnik.trains.vehicle_number import painted

_TV54_MEANS = ("stationary-plant", "special-device", "special-locomotive")


def record_pdf(
    record: Record,
    language: Language = "hr",
    photos: Mapping[str, bytes] | None = None,
    *,
    sha256: str = "",
    doubt: str = "",
    superseded_by: str = "",
) -> bytes:
    """The same record gives the same bytes on every machine that runs this release.

    `sha256` is of its text as it is stored. `doubt` says in words why it is doubted, if it is.
    `superseded_by` is the id of its correction.
    """
    stop = wording.stop_words(record, language)
    marks = {"proofs.doubted": doubt} if doubt else {}
    watermark = "proofs.watermark" if doubt else "forms.watermark" if stop else ""
    if superseded_by:
        marks["corrections.superseded"] = text(
            "corrections.superseded-by", language, id=superseded_by
        )
        watermark = "corrections.watermark"
    conditions = [] if marks else wording.condition_lines(record, language)
    alarms = [*(text(key, language) for key in marks), stop, *conditions[:1]]
    names = [text(f"common.form.{record.form}", language)] if record.form != "none" else []
    names += [wording.test_title(record.plan, language), record.train.number]
    paper = Paper(
        title=" · ".join(filter(None, names)),
        at=record.signer.at,
        language=language,
        footer=text(
            "forms.record-footer",
            language,
            id=record.id,
            sequence=record.sequence,
            tablet=record.tablet_id,
        ),
        rulebook=record.plan.rulebook,
        alarm=" · ".join(filter(None, alarms)) or None,
        watermark=watermark,
        sha256=sha256 or content_hash(record_text(record)),
    )
    if record.form == "tv-54":
        _tv54(paper, record, marks)
    else:
        _entry(paper, record, marks)
    _signatures(paper, record)
    evidence(paper, record)
    if record.result:
        blocks.calculation(paper, record.train, record.result)
    if not marks:
        _carry_over(paper, record)
    photo_sheet(paper, record, photos or {})
    return paper.finish()


def _tv54(paper: Paper, record: Record, marks: Mapping[str, str]) -> None:
    """The fields of annex VII, in its order."""
    plan = record.plan
    blocks.title(paper, paper.say("forms.title.tv-54"), paper.say("forms.basis.tv-54"), "TV-54")
    _status(paper, record, marks)
    blocks.fields(paper, {"unit": plan.unit, "station": plan.station}, [2, 3])
    day, started, ended = _times(paper, record)
    when = {"ppk-started": started, "ppk-ended": ended}
    blocks.fields(paper, {"train": record.train.number, "day": day, "track": plan.track} | when)
    _means(paper, record)
    _wagon_lists(paper, record)


def _wagon_lists(paper: Paper, record: Record) -> None:
    blocks.wagon_lists(paper, record.lists, complete=are_complete(record))
    if partly := wording.partly_isolated(record.train, paper.language):
        blocks.pair(paper, paper.say("forms.partly-isolated"), partly, bold=True)


def _times(paper: Paper, record: Record) -> tuple[str, str, str]:
    """The day it began, and both times. An end past midnight carries its own date."""
    day = date(record.started_at, paper.language)
    same_day = date(record.ended_at, paper.language) == day
    end = record.ended_at
    ended = time_of_day(end) if same_day else date_and_time(end, paper.language)
    return day, time_of_day(record.started_at), ended


def _means(paper: Paper, record: Record) -> None:
    paper.need(13)
    top = paper.y + 0.9
    y = paper.stack(Text(paper.say("forms.field.means"), 7.5, shade=GREY), LEFT + PADDING, top, 99)
    for index, means in enumerate(_TV54_MEANS):
        x, used = LEFT + PADDING + index * WIDTH / 3, means == record.plan.means
        words = paper.say(f"common.means.{means}").lower()
        shade = BLACK if used else GREY
        paper.write(Text(f"{index + 1}.", 10.5, used, shade, "centre"), x, y + 2, 7)
        paper.write(Text(words, 10.5, used, shade), x + 8.5, y + 2, WIDTH / 3)
        if used:
            paper.pdf.set_draw_color(BLACK)
            paper.pdf.set_line_width(0.5)
            paper.pdf.ellipse(x, y + 0.8, 7, 7)
    paper.y = y + 9.2
    paper.rule(paper.y)


def _entry(paper: Paper, record: Record, marks: Mapping[str, str]) -> None:
    plan = record.plan
    basis = paper.say(f"forms.basis.{record.form}")
    code = wording.short_title(plan.tests) if plan.tests else ""
    blocks.title(paper, wording.test_title(plan, paper.language), basis, code)
    _status(paper, record, marks)
    place = "station" if plan.is_for_a_train else "place"
    blocks.fields(paper, {"unit": plan.unit, place: plan.station}, [2, 3])
    day, started, ended = _times(paper, record)
    when = {"started": started, "ended": ended}
    blocks.fields(paper, {"train": record.train.number, "day": day, "track": plan.track} | when)
    if not plan.is_for_a_train:
        blocks.fields(paper, {"vehicles": _inspected(paper, record)})
    if record.form in ("journey-log", "handover-book") and "corrections.superseded" not in marks:
        blocks.heading(paper, record.form)
        lines = wording.entry_head(record, paper.language)
        paper.row([[Text(words, 11, True) for words in lines]], [1], gap=2)
    if record.form == "consist-report":
        vehicles_as_found(paper, record)
    elif plan.is_for_a_train or any(refs for _, refs in record.lists):
        _wagon_lists(paper, record)


def _inspected(paper: Paper, record: Record) -> str:
    return ", ".join(
        painted(vehicle.number) or vehicle.series or paper.say("forms.vehicle-at", position=at)
        for at, vehicle in enumerate(record.plan.train.vehicles, 1)
        if record.plan.procedure != "depot" or not vehicle.hauled
    )


def _status(paper: Paper, record: Record, marks: Mapping[str, str]) -> None:
    """`marks` say why the record does not hold, each under the key of its heading."""
    for key, why in marks.items():
        blocks.banner(paper, paper.say(key), why, alarm=True)
    if stop := wording.stop_words(record, paper.language):
        blocks.banner(paper, stop, _why_stopped(paper, record), alarm=True)
    elif marks:
        pass  # Such a pass gets no banner of its own.
    elif record.form == "consist-report":
        consist_banner(paper)
    elif not record.plan.is_for_a_train:
        left = any(found.outcome != "mended" for found in record.defects)
        key = "forms.status.inspected-with-defects" if left else "forms.status.inspected"
        blocks.banner(paper, paper.say(key), "", alarm=False)
    else:
        _passed(paper, record)
    if record.corrects:
        lines = [Text(paper.say("forms.corrects", id=record.corrects), 10, True)]
        lines += [Text(record.correction_reason)] if record.correction_reason else []
        paper.row([lines], [1], framed=True, gap=1.5)
        paper.y += 1.5


def _passed(paper: Paper, record: Record) -> None:
    passed, answer = paper.say("forms.status.passed"), record.answer
    conditions = wording.condition_lines(record, paper.language)
    if owed := wording.still_owed_words(record, paper.language):
        sums = [paper.say("common.verdict.go")] if record.result else []
        under = "\n".join([". ".join([passed, *sums, owed]), *conditions])
        blocks.banner(paper, paper.say("forms.still.title"), under, alarm=True)
        return
    found = paper.say("common.verdict.go" if record.result else "forms.status.not-calculated")
    until = [paper.say("status.until", at=answer.until)] if answer and answer.until else []
    if conditions:
        under = "\n".join([*conditions[1:], passed, *until])
        blocks.condition_banner(paper, conditions[0], under)
    else:
        blocks.banner(paper, passed, "\n".join([found, *until]), alarm=False)


def _why_stopped(paper: Paper, record: Record) -> str:
    if record.outcome == "passed" and record.result and record.verdict == "no-go":
        return blocks.first_reason(paper, record.result)
    if record.outcome == "passed" and record.answer:
        return record.answer.detail(paper.language)
    return reason_for_ending(record.observations)


def _signatures(paper: Paper, record: Record) -> None:
    for remark in wording.entry_remarks(record, paper.language):
        blocks.pair(paper, paper.say("forms.log-remarks"), remark, bold=True)
    if record.form == "tv-54":
        labels = ("inspector", "receiver")
    elif record.plan.procedure == "towing-7123":
        labels = ("dead-unit-driver", "towing-driver")
    else:
        labels = ("tester", "receiver")
    places = zip(labels, (record.signer, record.receiver), strict=True)
    blocks.signatures(
        paper,
        [
            (paper.say(f"forms.signature.{label}"), signature)
            for label, signature in places
            if signature or record.form == "tv-54"
        ],
    )
    if record.format == 1:
        paper.row([Text(paper.say("proofs.unsigned"), 8, shade=GREY)], [1], rule=False)


def _carry_over(paper: Paper, record: Record) -> None:
    """A shortened test often comes with a new journey log, which must mention test A."""
    full_test = record.full_test
    if not full_test or full_test.record_id == record.id or record.form != "journey-log":
        return
    if not wording.stop_words(record, paper.language):
        *note, stamp = wording.carry_over_note(full_test, paper.language)
        blocks.heading(paper, "carry-over")
        paper.row([[Text(words) for words in note], Text(stamp, 7.5, shade=GREY)], [2, 1], gap=2)
