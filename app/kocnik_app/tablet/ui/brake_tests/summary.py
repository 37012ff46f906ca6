"""The end of a test, before it is signed."""

from functools import partial

from kocnik.procedure.comparison import list_differences
from kocnik.procedure.sealing import form_of, result_of, wagon_lists
from kocnik_app.tablet.services.brake_tests.walker import Walker
from kocnik_app.tablet.ui.parts.outcome import outcome_banners, what_was_found
from kocnik_app.tablet.ui.parts.plate import aspect_of, details
from kocnik_app.tablet.ui.screen import Controls, Screen
from kocnik_app.tablet.ui.theme import Aspect, Tone

_TONES: dict[Aspect, Tone] = {"may-leave": "plain", "may-not-leave": "stop"}


def summary(screen: Screen, walker: Walker, asked: list[str]) -> Controls:
    """`asked` are the fields of the heading that were blank when he got here."""
    ui, t, progress = screen.ui, screen.t, walker.progress
    plan, outcome = walker.run.plan, progress.outcome or "abandoned"
    found = what_was_found(
        screen, wagon_lists(progress), progress.defects, list_differences(progress.consist)
    )
    if plan.is_rear_part:
        tone: Tone = "main" if outcome == "passed" else "stop"
        return [ui.banner(tone, t(f"walk.part.{outcome}"), t("procedure.part.first-signs")), *found]
    heading = [
        ui.field(t(f"forms.field.{key}"), getattr(plan, key), partial(walker.set_heading, key))
        for key in asked
    ]
    forced = [ui.banner("stop", t("walk.full-test-forced"))] if progress.forces_full_test else []
    status = walker.status
    after = f"{t('walk.after-signing')} {status.headline(screen.language)}"
    return [
        ui.column(
            *([ui.note(t("procedure.heading-missing")), ui.buttons(*heading)] if asked else [])
        ),
        *forced,
        *outcome_banners(screen, plan, outcome, result_of(progress), status),
        ui.banner("warn", t("walk.news-first"))
        if walker.has_news
        else ui.banner(
            _TONES.get(aspect_of(status), "warn"), after, "\n".join(details(screen, status))
        ),
        *found,
        ui.note(t("walk.makes", form=t(f"common.form.{form_of(plan)}"))),
        ui.field(t("walk.remark"), walker.remark, walker.set_remark, 2),
    ]
