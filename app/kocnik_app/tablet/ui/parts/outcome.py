"""How a test came out, before signing and on its record. A passed test is no leave to go."""

from collections.abc import Iterable, Sequence

from kocnik.braking.result import Result
from kocnik.procedure.describe import describe_defect, describe_difference, describe_vehicle
from kocnik.records.answer import Answer
from kocnik.records.record import Difference, FoundDefect, Outcome, WagonLists
from kocnik.records.run import Plan
from kocnik_app.tablet.ui.parts.wording import finding_text
from kocnik_app.tablet.ui.screen import Controls, Screen
from kocnik_app.tablet.ui.theme import Tone


def outcome_banners(
    screen: Screen, plan: Plan, outcome: Outcome, result: Result | None, answer: Answer | None
) -> Controls:
    ui, t = screen.ui, screen.t
    if plan.procedure == "consist":
        tone: Tone = "plain" if outcome == "passed" else "warn"
        return [ui.banner(tone, t(f"walk.consist.{outcome}"), t("walk.consist.no-test"))]
    if outcome != "passed":
        return [ui.banner("stop", t(f"walk.outcome.{outcome}"), t("walk.settles-nothing"))]
    if not plan.is_for_a_train:
        return [ui.banner("plain", t("walk.inspection-done"))]
    if result is None:
        detail = f"{t('walk.not-calculated')}. {t('walk.not-calculated-detail')}"
        return [ui.banner("plain", t("walk.outcome.passed"), detail)]
    if result.verdict == "go" or (answer and answer.is_dispensed):
        required = "–" if result.required_braked_t is None else result.required_braked_t
        masses = t("walk.masses", actual=result.actual_braked_t, required=required)
        return [ui.banner("plain", t("walk.outcome.passed"), masses), *_skids(screen, result)]
    blocking = (each for each in result.findings if each.severity == "block")
    causes = "\n".join(finding_text(each, screen.language) for each in blocking)
    return [ui.banner("stop", t("walk.tested-but-no-go"), causes)]


def _skids(screen: Screen, result: Result) -> Controls:
    """He tells the driver from this screen, and may never open another."""
    are_needed = result.holding and result.holding.skidded_axles
    said = (each for each in result.findings if are_needed and each.rule == "holding")
    return [screen.ui.banner("warn", finding_text(each, screen.language)) for each in said]


def titled_card(screen: Screen, key: str, lines: Iterable[str]) -> Controls:
    """Nothing, where there are no lines."""
    ui, said = screen.ui, screen.ui.lines(lines)
    return [ui.card(ui.text(screen.t(key), bold=True), *said)] if said else []


def what_was_found(
    screen: Screen,
    lists: WagonLists,
    defects: Sequence[FoundDefect],
    differences: Sequence[Difference],
) -> Controls:
    language = screen.language
    cards = {
        **{
            f"common.lists.{name}": [describe_vehicle(ref, language) for ref in refs]
            for name, refs in lists
        },
        "walk.defects-found": [describe_defect(each, language) for each in defects],
        "walk.differences-found": [describe_difference(each, language) for each in differences],
    }
    return [card for key, lines in cards.items() for card in titled_card(screen, key, lines)]
