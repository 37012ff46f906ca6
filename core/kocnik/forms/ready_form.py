"""The report to the dispatcher that a train is ready, or that it is not: SE-4."""

from datetime import datetime

from kocnik.base.texts import Language, text
from kocnik.forms import blocks, wording
from kocnik.forms.composition_form import sections, test_lines, train_fields
from kocnik.forms.paper import Paper
from kocnik.log.status import Status


def ready_pdf(status: Status, at: datetime, language: Language = "hr") -> bytes:
    """It can be made of any train, also of one whose figures are missing."""
    alarm = None if status.may_leave else text("papers.ready.no", language)
    on_a_condition = status.headline(language) if status.is_conditional else None
    name = text("papers.ready.title", language)
    paper = Paper(
        title=f"SE-4 · {name} · {status.train.number}",
        at=at,
        language=language,
        footer=text("forms.composition-footer", language, at=at),
        rulebook=status.rulebook,
        alarm=alarm or on_a_condition,
        watermark="forms.watermark" if alarm else "",
    )
    blocks.title(paper, name, paper.say("papers.ready.basis"), "SE-4")
    verdict = alarm or on_a_condition or paper.say("papers.ready.yes")
    why = "\n".join(wording.answer_lines(status, language))
    blocks.verdict_banner(paper, status, verdict, why)
    train_fields(paper, status.train, status.place.station, at, status.place.track)
    test_lines(paper, status.full_test, status.last_test, status.names_verified)
    if goods := wording.dangerous_goods(enumerate(status.train.vehicles, 1)):
        blocks.line(paper, f"{paper.say('fields.dangerous_goods')}: {', '.join(goods)}", bold=True)
    if status.result:
        blocks.calculation(paper, status.train, status.result)
        if status.conditions:
            sections(paper, status.result, status.conditions)
    else:
        blocks.heading(paper, "calculation")
        blocks.line(paper, paper.say("papers.ready.not-calculated"), bold=True)
    labels = [paper.say(f"papers.ready.{key}") for key in ("handed", "taken")]
    blocks.signatures(paper, [(label, None) for label in labels])
    return paper.finish()
