"""The whole calculation: the verdict, why, what would cure a no-go, and the route's speeds."""

from functools import partial

import flet as ft

from kocnik.braking.margin import margin
from kocnik.braking.remedies import Remedy, find_remedies
from kocnik.braking.result import Result
from kocnik.log.status import Status
from kocnik_app.tablet.services.brake_tests.walker import Walker
from kocnik_app.tablet.services.consists.forming import apply_remedy, may_edit
from kocnik_app.tablet.ui.parts import pictures
from kocnik_app.tablet.ui.parts.figures import UNITS, WorkingScreen, strip_width, vehicle_strip
from kocnik_app.tablet.ui.parts.findings import finding_banners
from kocnik_app.tablet.ui.parts.plate import plate
from kocnik_app.tablet.ui.parts.train_view import TrainView
from kocnik_app.tablet.ui.parts.wording import problem_lines, slope_words, with_unit
from kocnik_app.tablet.ui.screen import Controls, RegionName, Shell

PROBLEMS = 40


class VerdictScreen(TrainView):
    """Under test, it shows the train as the test has left it, and changes nothing."""

    def __init__(self, shell: Shell, train_id: str, walker: Walker | None = None) -> None:
        super().__init__(shell, train_id)
        self._walker = walker

    @property
    def status(self) -> Status:
        return self._walker.status if self._walker else super().status

    @property
    def _may_edit(self) -> bool:
        return may_edit(self.workspace, self.train_id)

    def title(self) -> str:
        return self.t("verdict.title")

    def tools(self) -> Controls:
        return self.undo_tool()

    def stamp(self, region: RegionName) -> object:
        return self.calculation.train if region == "body" else None

    def pinned(self) -> Controls:
        strip = vehicle_strip(self, self.calculation.train.vehicles, self.calculation.flagged())
        return [plate(self, self.answer, slim=True), *strip]

    def body(self) -> Controls:
        ui, t, calculation = self.ui, self.t, self.calculation
        result = calculation.result
        if result is None:
            shown, others = calculation.problems[:PROBLEMS], calculation.problems[PROBLEMS:]
            lines = [problem_lines([problem], self.language) for problem in shown]
            lines += [t("ui.and-more", count=len(others))] if others else []
            return [ui.banner("warn", t("verdict.incomplete")), *ui.lines(lines)]
        go = result.verdict == "go"
        return [
            ui.banner(
                "plain" if go else "stop",
                t("verdict.sums-hold" if go else "common.verdict.no-go"),
                self._margin() if go else "",
            ),
            *finding_banners(self, result.findings),
            *([] if go else self._remedies()),
            ui.heading(t("verdict.figures")),
            *self._figures(result),
            *self._route(result),
            ui.note(
                t(
                    "verdict.footer",
                    metres=result.length_m,
                    axles=result.axles,
                    rulebook=t(f"rules.rulebook.{calculation.rulebook.name}"),
                )
            ),
        ]

    def _margin(self) -> str:
        spare = margin(self.calculation.train, self.calculation.rulebook)
        return "\n".join(spare.describe(self.language))

    def _remedies(self) -> Controls:
        ui, t = self.ui, self.t
        remedies = find_remedies(self.calculation.train, self.calculation.rulebook)
        controls = [ui.heading(t("verdict.remedies"))]
        if not remedies:
            return [
                *controls,
                ui.banner("stop", t("verdict.no-remedy"), t("verdict.no-remedy-detail")),
            ]
        if not self._may_edit:
            controls.append(ui.note(t("verdict.apply-later")))
        for index, remedy in enumerate(remedies, 1):
            apply = ui.button(
                t("verdict.apply", number=index),
                partial(self._apply, remedy),
                ft.Icons.CHECK,
                "main",
            )
            controls.append(
                ui.card(
                    *ui.lines(remedy.describe(self.language)),
                    *([apply] if self._may_edit else []),
                    tone="main",
                )
            )
        return controls

    async def _apply(self, remedy: Remedy) -> None:
        await apply_remedy(self.workspace, self.train_id, remedy)
        self.shell.say(
            "\n".join([self.t("verdict.applied"), *remedy.describe(self.language)]), "main"
        )

    def _figures(self, result: Result) -> Controls:
        rows = [
            self.ui.item(
                self.t(f"rules.figure.{figure}"),
                partial(self.shell.open, WorkingScreen(self, self.calculation, figure)),
                value=with_unit(getattr(result, figure), unit, self.language),
            )
            for figure, unit in UNITS.items()
            if figure != "reduced_mass_t" or result.reduced_mass_t is not None
        ]
        return self.ui.grid(rows, 2 if self.shell.width > 1000 else 1)

    def _route(self, result: Result) -> Controls:
        ui, t, language = self.ui, self.t, self.language
        if not result.sections:
            return []
        width = strip_width(self)
        drawing = pictures.route(result.sections, width, ui.palette)
        working = partial(
            self.shell.open, WorkingScreen(self, self.calculation, "permitted_speed_kmh")
        )
        rows = [
            ui.item(
                " · ".join(
                    filter(None, [section.name, slope_words(section.gradient_permille, language)])
                ),
                working,
                t(
                    "verdict.section",
                    percent=with_unit(section.required_percent, "%", language),
                    planned=section.speed_kmh,
                ),
                badge=number,
                value=with_unit(section.permitted_speed_kmh, "km/h", language),
                tone="plain" if section.permitted_speed_kmh == section.speed_kmh else "stop",
            )
            for number, section in enumerate(result.sections, 1)
        ]
        return [
            ui.heading(t("verdict.route")),
            ft.Image(
                drawing,
                width=width,
                height=pictures.ROUTE_HEIGHT,
                semantics_label=t("verdict.route"),
            ),
            ui.note(t("verdict.route-legend")),
            *rows,
        ]
