"""How a test came out, before signing and on its record."""

from collections.abc import Sequence

from kocnik.procedure.describe import describe_defect, describe_vehicle
from kocnik.record import FoundDefect, Outcome, WagonLists
from kocnik.result import Result
from kocnik.run import Plan
from kocnik_app.tablet.ui.parts.wording import finding_text
from kocnik_app.tablet.ui.screen import Controls, Screen


def _verdict(screen: Screen, plan: Plan, outcome: Outcome, result: Result | None) -> Controls:
    ui, t = screen.ui, screen.t
    if outcome != "passed":
        return [ui.banner("stop", t(f"walk.outcome.{outcome}"), t("walk.may-not-leave"))]
    if not plan.is_for_a_train:
        return [ui.banner("go", t("walk.inspection-done"))]
    if result is None:
        return [
            ui.banner("go", t("walk.outcome.passed")),
            ui.banner("warn", t("walk.not-calculated"), t("walk.not-calculated-detail")),
        ]
    required = "–" if result.required_braked_t is None else result.required_braked_t
    masses = t("walk.masses", actual=result.actual_braked_t, required=required)
    if result.verdict == "go":
        return [ui.banner("go", t("walk.outcome.passed"), f"{t('common.verdict.go')}. {masses}")]
    causes = [
        finding_text(each, screen.language) for each in result.findings if each.severity == "block"
    ]
    return [ui.banner("stop", t("walk.tested-but-no-go"), "\n".join(causes))]


def outcome_controls(
    screen: Screen,
    plan: Plan,
    outcome: Outcome,
    result: Result | None,
    lists: WagonLists,
    defects: Sequence[FoundDefect],
) -> Controls:
    ui, language = screen.ui, screen.language
    controls = _verdict(screen, plan, outcome, result)
    for name, refs in lists:
        if refs:
            title = ui.text(screen.t(f"common.lists.{name}"), bold=True)
            controls.append(
                ui.card(title, *ui.lines(describe_vehicle(ref, language) for ref in refs))
            )
    if defects:
        title = ui.text(screen.t("walk.defects-found"), bold=True)
        controls.append(
            ui.card(title, *ui.lines(describe_defect(each, language) for each in defects))
        )
    return controls
