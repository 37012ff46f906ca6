"""Which test is due and why, on which vehicles, who makes it and by what means."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, get_args

import flet as ft

from kocnik.due import Due, Happening, charging_minutes, events, minutes_to_allow, vehicles_to_check
from kocnik.errors import InputError
from kocnik.forms.wording import refs_at
from kocnik.procedure import scope
from kocnik.procedure.describe import describe_vehicle
from kocnik.procedure.planning import allowed_roles, check_plan, procedure_for, who_may_test
from kocnik.reference import Station, Worker
from kocnik.run import Means, Plan, ProcedureId, Run, Tester
from kocnik.sheet import due_for, untested_events
from kocnik_app.tablet.ui.desk import new_id, now
from kocnik_app.tablet.ui.parts.pickers import PickVehicle, PickVehicles
from kocnik_app.tablet.ui.parts.sheet_screen import SheetScreen
from kocnik_app.tablet.ui.parts.wording import test_name, train_name
from kocnik_app.tablet.ui.screen import Controls, Screen
from kocnik_app.tablet.ui.testing.earlier_test import EarlierTestScreen
from kocnik_app.tablet.ui.testing.steps import StepScreen
from kocnik_app.tablet.ui.testing.workers import WorkerScreen

if TYPE_CHECKING:
    from kocnik_app.tablet.ui.app import App

VEHICLES_LISTED = 8


class StartScreen(SheetScreen):
    """`procedure` is given for an inspection. `after` is a screen that closes with this one."""

    def __init__(
        self,
        app: "App",
        sheet_id: str,
        happened: Sequence[Happening],
        procedure: ProcedureId | None = None,
        after: Screen | None = None,
    ) -> None:
        super().__init__(app, sheet_id)
        self._happened, self._given, self._after = list(happened), procedure, after
        self._means: Means = (
            self.desk.settings.means if self.train.kind == "freight" else "train-locomotive"
        )
        self._second: Tester | None = None
        self._options = {"winter": False, "international": False, "yard_only": False}

    @property
    def _due(self) -> Due:
        return due_for(self.sheet, self._happened, now())

    @property
    def _procedure(self) -> ProcedureId:
        return self._given or procedure_for(self.train, self._due.tests)

    def _chosen_means(self) -> Means:
        return self._means if self._procedure == "full" else "train-locomotive"

    def _tester(self) -> Tester | None:
        """Whoever tested last, if he may make this test and the office still lists him."""
        tester = self.desk.settings.tester
        if tester is None or tester.role not in allowed_roles(
            self._procedure, self._chosen_means()
        ):
            return None
        listed = tester.worker_id and self.desk.store.reference("worker", Worker).get(
            tester.worker_id
        )
        return tester if not tester.worker_id or (listed and tester.role in listed.roles) else None

    def title(self) -> str:
        if not (self._given or self._due.tests):
            return self.t("due.no-test")
        return test_name(self._procedure, self._due.tests, self.language)

    def body(self) -> Controls:
        ui, t, due, sheet = self.ui, self.t, self._due, self.sheet
        reasons = ui.lines(reason.describe(self.language) for reason in due.reasons)
        summary = ui.card(
            ui.text(train_name(self.train, self.language), bold=True),
            *reasons,
            *self._time(),
            tone="main",
        )
        if not (self._given or due.tests):
            return [summary]
        number = ui.field(t("ui.train-number"), self.train.number, self._set_number)
        return [
            summary,
            ui.column(*self._cautions()),
            *self._vehicles(),
            *self._testers(),
            ui.column(number) if self._needs_number else ui.column(),
            ui.buttons(
                ui.field(t("ui.station"), sheet.station, partial(self._set_place, "station")),
                ui.field(t("ui.track"), sheet.track, partial(self._set_place, "track")),
            ),
            *self._way(),
            ui.note(who_may_test(self._procedure, self.language)),
        ]

    @property
    def _needs_number(self) -> bool:
        return not self.sheet.tested or not self.sheet.tested.number or not self.train.number

    async def _set_number(self, number: str) -> None:
        await self.edit(self.train.changed(number=number), typing="number")

    async def _set_place(self, key: str, value: str) -> None:
        await self.desk.edit(self.sheet.changed(**{key: value}), typing=key)

    def _time(self) -> Controls:
        if not self._due.tests or self._procedure not in ("full", "shortened"):
            return []

        def span(minutes: tuple[int, int]) -> str:
            return "–".join(map(str, dict.fromkeys(minutes)))

        full = self._procedure == "full"
        line = self.t(
            "start.time",
            minutes=span(
                minutes_to_allow(self.train, full, self._chosen_means(), 1 + bool(self._second))
            ),
        )
        charging = charging_minutes(self.train) if full else None
        if charging:
            line += " " + self.t("start.charging", minutes=span(charging))
        return [self.ui.text(line)]

    def _cautions(self) -> Controls:
        ui, t, due, controls = self.ui, self.t, self._due, []
        if self.sheet.full_test is None and any(reason.full_test_lapsed for reason in due.reasons):
            earlier = EarlierTestScreen(self.app, self.sheet_id)
            controls.append(
                ui.item(
                    t("start.earlier-test"),
                    partial(self.app.open, earlier),
                    t("start.earlier-test-detail"),
                    icon=ft.Icons.SCHEDULE,
                    tone="warn",
                )
            )
        if not self.train.vehicles:
            return [
                *controls,
                ui.banner("warn", t("start.no-consist"), t("start.no-consist-detail")),
            ]
        seen = {happening.event for happening in untested_events(self.sheet)}
        if any(
            reason.event.alters_consist and reason.event.id not in seen for reason in due.reasons
        ):
            controls.append(
                ui.banner("warn", t("start.consist-unchanged"), t("start.consist-unchanged-detail"))
            )
        result = self.calculation.result
        if result and result.verdict == "no-go" and not self._given:
            controls.append(ui.banner("stop", t("common.verdict.no-go"), t("start.no-go-detail")))
        return controls

    def _vehicles(self) -> Controls:
        ui, t, train = self.ui, self.t, self.train
        if self._procedure != "shortened":
            return []
        if not train.vehicles:
            return ui.lines(f"{test}: {t(f'due.vehicles.{test}')}" for test in self._due.tests)
        checked = vehicles_to_check(train, self._happened)
        lines = [
            f"{describe_vehicle(refs_at(train, [position])[0], self.language)}: "
            + "; ".join(f"{test}, {t(f'start.why.{test}')}" for test in tests)
            for position, tests in list(checked.items())[:VEHICLES_LISTED]
        ]
        if len(checked) > VEHICLES_LISTED:
            lines.append(t("ui.and-more", count=len(checked) - VEHICLES_LISTED))
        places = [
            ui.item(
                t(f"start.where.{events()[each.event].place}", event=t(f"due.event.{each.event}")),
                partial(self._pick_places, index),
                ", ".join(map(str, each.vehicles)) or t("start.everywhere"),
                icon=ft.Icons.EDIT,
                tone="plain" if each.vehicles else "warn",
            )
            for index, each in enumerate(self._happened)
            if events()[each.event].place
        ]
        return [ui.card(ui.text(t("start.check-these"), bold=True), *ui.lines(lines)), *places]

    def _pick_places(self, index: int) -> None:
        happening = self._happened[index]

        def place(positions: list[int]) -> None:
            self._happened[index] = happening.changed(vehicles=positions)

        question = self.t(f"start.pick.{events()[happening.event].place}")
        self.app.open(
            PickVehicles(
                self, question, self.train, scope.walked(self.train), happening.vehicles, place
            )
        )

    def _testers(self) -> Controls:
        ui, t, tester, second = self.ui, self.t, self._tester(), self._second
        controls = [
            ui.item(
                t("start.tested-by", name=tester.name) if tester else t("start.who"),
                partial(self._pick_tester, start=False),
                t(f"common.role.{tester.role}") if tester else "",
                icon=ft.Icons.PERSON,
                tone="plain" if tester else "warn",
            )
        ]
        if second and self._procedure == "full":
            part = t("start.second-part", first=second.first, last=second.last)
            controls.append(
                ui.item(
                    t("start.second", name=second.name),
                    partial(setattr, self, "_second", None),
                    part,
                    icon=ft.Icons.CLOSE,
                )
            )
        return controls

    def _pick_tester(self, start: bool) -> None:
        async def choose(tester: Tester) -> None:
            await self.desk.change_settings(tester=tester)
            if start:
                await self._start()

        roles = allowed_roles(self._procedure, self._chosen_means())
        self.app.open(WorkerScreen(self, roles, self.sheet.station, choose))

    def _pick_second(self) -> None:
        train = self.train

        def pick_part(tester: Tester) -> None:
            def take(first: int) -> None:
                self._second = tester.changed(first=first, last=len(train.vehicles))

            self.app.open(
                PickVehicle(self, self.t("start.second-from"), train, scope.walked(train)[1:], take)
            )

        self.app.open(WorkerScreen(self, ["inspector"], self.sheet.station, pick_part))

    def _offered_options(self) -> list[str]:
        on_foot = self._procedure in ("full", "shortened")
        offered = {
            "winter": on_foot,
            "international": on_foot and self.train.kind == "passenger",
            "yard_only": [happening.event for happening in self._happened] == ["shunting"],
        }
        return [option for option, suits in offered.items() if suits]

    def _way(self) -> Controls:
        ui, t, controls = self.ui, self.t, []
        if self._procedure == "full":
            means = {each: t(f"common.means.{each}") for each in get_args(Means)}
            controls += ui.choice(
                t("start.means"), means, self._means, partial(setattr, self, "_means"), 2
            )
        for option in self._offered_options():
            controls.append(
                ui.toggle(
                    t(f"start.option.{option}"),
                    self._options[option],
                    partial(self._options.__setitem__, option),
                )
            )
        if self._procedure == "full" and not self._second and len(scope.walked(self.train)) > 1:
            controls.append(
                ui.button(t("start.add-second"), self._pick_second, ft.Icons.PERSON_ADD)
            )
        return controls

    def actions(self) -> Controls:
        if not (self._given or self._due.tests):
            return [self.ui.main_button(self.t("ui.done"), self._close, ft.Icons.CHECK)]
        return [self.ui.main_button(self.t("start.begin"), self._start, ft.Icons.PLAY_ARROW)]

    def _close(self) -> None:
        self.app.close()
        if self.app.screen is self._after:
            self.app.close()

    def _plan(self, tester: Tester) -> Plan:
        sheet, procedure, second = self.sheet, self._procedure, self._second
        testers = [tester]
        if second and second.first and procedure == "full":
            testers = [tester.changed(first=1, last=second.first - 1), second]
        station = self.desk.store.reference("station", Station).get(sheet.station)
        checked = vehicles_to_check(sheet.train, self._happened) if procedure == "shortened" else {}
        return Plan(
            procedure=procedure,
            tests=self._due.tests,
            events=tuple(happening.event for happening in self._happened),
            train=sheet.train,
            rulebook=self.desk.rulebook.ref,
            station=sheet.station,
            track=sheet.track,
            unit=(station and station.unit) or self.desk.settings.unit,
            testers=tuple(testers),
            means=self._chosen_means(),
            checked=tuple(checked),
            slowed_from_kmh=sheet.slowed_from_kmh,
            **{option: self._options[option] for option in self._offered_options()},
        )

    async def _start(self) -> None:
        tester = self._tester()
        if tester is None:
            return self._pick_tester(start=True)
        if self.desk.register.drafts.get(self.sheet_id):
            raise InputError.of("consist.draft")
        plan = self._plan(tester)
        check_plan(plan)
        if plan.is_for_a_train and plan.train.vehicles and self.calculation.problems:
            raise InputError(*self.calculation.problems)
        freight_a = plan.procedure == "full" and plan.train.kind == "freight"
        await self.desk.change_settings(
            station=plan.station, means=plan.means if freight_a else self.desk.settings.means
        )
        await self.desk.start_run(
            Run(id=new_id(), sheet_id=self.sheet_id, started_at=now(), plan=plan), self.sheet
        )
        self._close()
        self.app.open(StepScreen(self.app, self.sheet_id))
