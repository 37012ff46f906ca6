"""A train: whether it may leave, the next thing to do, and its vehicles."""

from collections.abc import Callable
from functools import partial

import flet as ft

from kocnik.braking.levers import Levers, wanted_levers
from kocnik.log.offers import inspection_owed
from kocnik.log.status import Status
from kocnik.log.timeline import timeline
from kocnik.trains.number_meaning import number_fault
from kocnik.trains.train import Vehicle
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.brake_tests.starting import join_test, part_to_join
from kocnik_app.tablet.services.consists import continuing, forming, inheriting, offering, reporting
from kocnik_app.tablet.services.consists.handing_over import part_to_give
from kocnik_app.tablet.services.missing_figures import without_top_speed
from kocnik_app.tablet.services.vehicle_drafts import lacks_load
from kocnik_app.tablet.ui import places
from kocnik_app.tablet.ui.consist import journey
from kocnik_app.tablet.ui.consist.add_vehicle import AddVehicleScreen
from kocnik_app.tablet.ui.consist.check_clock import ClockScreen
from kocnik_app.tablet.ui.consist.details import DetailsScreen
from kocnik_app.tablet.ui.consist.giving_figures import give_figures
from kocnik_app.tablet.ui.consist.grounds import (
    ConfirmListScreen,
    LookScreen,
    RenewScreen,
    grounds_row,
)
from kocnik_app.tablet.ui.consist.happened import EnterChangeScreen
from kocnik_app.tablet.ui.consist.live import LiveScreen
from kocnik_app.tablet.ui.consist.menus import open_train_menu, open_vehicle_menu
from kocnik_app.tablet.ui.consist.next_working import inheriting_offer, pick_next_working
from kocnik_app.tablet.ui.consist.vehicle import VehicleScreen, edit_vehicle
from kocnik_app.tablet.ui.kit import Action
from kocnik_app.tablet.ui.parts.findings import warnings_summary
from kocnik_app.tablet.ui.parts.log_lines import lines_card
from kocnik_app.tablet.ui.parts.wording import (
    brake_state,
    countdown,
    levers_to_set,
    test_name,
    train_name,
    train_summary,
    vehicle_name,
    with_unit,
)
from kocnik_app.tablet.ui.parts.workers import as_known_worker
from kocnik_app.tablet.ui.screen import Controls, Screen, Shell

ROWS_AT_ONCE = 60
_EVIDENCE_SCREENS: dict[str, Callable[[Shell, str], Screen]] = {
    "enter-change": EnterChangeScreen,
    "confirm-list": ConfirmListScreen,
    "look": LookScreen,
    "renew": RenewScreen,
}


class TrainScreen(LiveScreen):
    slim_plate = False
    _rows = ROWS_AT_ONCE
    # Its vehicles when the other trains were last searched for them, and the train found.
    _searched: tuple[tuple[Vehicle, ...], Status | None] = ((), None)

    def title(self) -> str:
        return train_name(self.train, self.language)

    @property
    def _under_test(self) -> bool:
        return self.train_id in self.workspace.runs

    @property
    def _has_draft(self) -> bool:
        return self.workspace.drafts.vehicle(self.train_id) is not None

    def tools(self) -> Controls:
        if not forming.may_edit(self.workspace, self.train_id):
            return []
        menu = partial(open_train_menu, self)
        return [
            *self.undo_tool(),
            self.ui.icon_button(self.t("consist.menu"), ft.Icons.MORE_VERT, menu),
        ]

    def body(self) -> Controls:
        ui, t, train = self.ui, self.t, self.train
        if self._under_test:
            return [ui.banner("main", t("consist.under-test"))]
        if self._has_draft:
            return [ui.banner("warn", t("consist.draft"), t("consist.draft-detail"))]
        levers = wanted_levers(train, self.workspace.rulebook)
        flagged = self.calculation.flagged()
        rows = [
            self._vehicle_row(position, vehicle, levers[position - 1], position in flagged)
            for position, vehicle in enumerate(train.vehicles[: self._rows], 1)
        ]
        if len(train.vehicles) > self._rows:
            rows.append(ui.button(t("ui.show-more"), self._show_more))
        offers = []
        if set_right := offering.with_levers_set(train, levers):
            reset = partial(self.become, set_right)
            offers.append(ui.button(t("consist.levers-reset"), reset, tone="main"))
        if without_top_speed(self.status):
            offers.append(ui.button(t("missing.top-speed"), partial(give_figures, self)))
        return [
            ui.column(
                *self._news(),
                *warnings_summary(self, self.calculation, self.open_verdict),
                *self._journey_offers(),
            ),
            self._details_row(),
            ui.column(
                *self._tests_row(),
                *([grounds_row(self)] if offering.was_tested(self.status) else []),
                *self._locomotive_offer(),
                *offers,
            ),
            *rows,
        ]

    def _news(self) -> Controls:
        t, trains, clashing = self.t, self.workspace.trains, self.status.clashing
        if clashing:
            lines = timeline(trains.log(self.train_id), self.language)
            return [
                lines_card(
                    self, t("consist.clashing"), [x for x in lines if x.entry.id in clashing]
                )
            ]
        if news := trains.news(self.train_id, self.language):
            seen = self.ui.button(t("consist.seen"), partial(trains.mark_seen, self.train_id))
            return [lines_card(self, t("consist.news"), news, seen)]
        return []

    def _journey_offers(self) -> Controls:
        status = self.status
        if status.has_left and len(journey.stops_ahead(self)) > 1:
            return [
                self.ui.button(self.t("journey.other-station"), partial(journey.pick_stop, self))
            ]
        if self._searched[0] != status.train.vehicles:
            self._searched = status.train.vehicles, inheriting.tested_as(self.workspace, status)
        tested = self._searched[1]
        return [inheriting_offer(self, self.train_id, tested)] if tested and status.untested else []

    def _tests_row(self) -> Controls:
        last, full = self.status.last_test, self.status.full_test
        if not (last or full):
            return []
        title, is_void = self.t("archive.timeline"), "A" in self.status.tests
        if last and last.tests:
            letters = " + ".join(last.tests)
            outcome = self.t(f"common.outcome.{last.outcome}").lower()
            title = self.t("consist.last-test", tests=letters, outcome=outcome, at=last.at)
        return [
            self.ui.item(
                title,
                partial(self.shell.open, places.Timeline(self.train_id)),
                "" if is_void else countdown(full.at if full else None, clock.now(), self.language),
                icon=ft.Icons.HISTORY,
            )
        ]

    def _add_at(self, position: int) -> None:
        self.shell.open(AddVehicleScreen(self.shell, self.train_id, position))

    def _locomotive_offer(self) -> Controls:
        """A wagon list comes without one."""
        if not offering.lacks_traction(self.status) or self.status.next_step == "add-locomotive":
            return []
        label = self.t("consist.add-locomotive")
        return [self.ui.button(label, partial(self._add_at, 1), ft.Icons.ADD, "main")]

    def _show_more(self) -> None:
        self._rows += ROWS_AT_ONCE

    def _open_details(self) -> None:
        self.shell.open(DetailsScreen(self.shell, self.train_id))

    def _details_row(self) -> ft.Control:
        place, train, language = self.status.place, self.train, self.language
        facts = [
            place.station,
            place.track and f"{self.t('ui.track')} {place.track}",
            train.speed_kmh and with_unit(train.speed_kmh, "km/h", language),
            train.timetable_percent and with_unit(train.timetable_percent, "%", language),
            train.sections and self.t("consist.sections", count=len(train.sections)),
        ]
        return self.ui.item(
            f"{self.t('consist.details')}: {train_summary(train, language)}",
            self._open_details,
            " · ".join(str(fact) for fact in facts if fact),
            icon=ft.Icons.EDIT,
        )

    def _warnings(self, position: int, vehicle: Vehicle) -> list[str]:
        t, status, register = self.t, self.status, self.workspace.register
        faulty = vehicle.number and number_fault(
            vehicle.number, traction=vehicle.type == "traction"
        )
        cautions = {
            "consist.check-digit-short": faulty,
            "consist.guessed-short": vehicle.guessed,
            "missing.load": "load_t" in vehicle.unknown,
            "consist.no-load": lacks_load(vehicle) and "load_t" not in vehicle.unknown,
            "consist.open-defect-short": vehicle.open_defects or register.open_defects(vehicle),
        }
        warnings = [t(key) for key, applies in cautions.items() if applies]
        if position in status.visits:
            warnings.insert(0, t("consist.test", tests=" + ".join(status.visits[position])))
        if vehicle.remark:
            warnings.append(f"„{vehicle.remark}”")
        return warnings

    def _vehicle_row(
        self, position: int, vehicle: Vehicle, levers: Levers, flagged: bool
    ) -> ft.Control:
        t, language, status = self.t, self.language, self.status
        result = status.result
        result = result if result and result.vehicle_gross_t[position - 1] else None
        facts = [brake_state(vehicle, language)]
        if vehicle.type == "traction":
            series = vehicle.series if vehicle.number and vehicle.series else ""
            facts = [t(f"consist.role.{vehicle.role}"), series, *facts]
        if result:
            facts.append(t("consist.gross", tonnes=result.vehicle_gross_t[position - 1]))
        if state := levers_to_set(vehicle, levers, language):
            facts.append(t("consist.should-be", state=state))
        warnings = self._warnings(position, vehicle)
        flagged |= any(position == at for at, _ in status.stopped)
        return self.ui.item(
            vehicle_name(vehicle, language),
            partial(open_vehicle_menu, self, status.ids[position - 1]),
            " · ".join(filter(None, [*facts, *warnings])),
            badge=position,
            icon=ft.Icons.BLOCK if flagged else ft.Icons.WARNING if warnings else None,
            value=t("consist.braked", tonnes=result.vehicle_braked_t[position - 1])
            if result
            else "",
            tone="stop" if flagged else "warn" if warnings else "plain",
        )

    async def _confirm_consist(self) -> None:
        await reporting.confirm_consist(self.workspace, self.train_id)

    def _mend_first(self) -> object:
        if name := offering.first_to_mend(self.status):
            return edit_vehicle(self, name)
        self._open_details()
        return None

    def _test(self) -> tuple[str, Action] | None:
        procedure = offering.owed_procedure(self.status)
        if procedure is None:
            return None
        label = test_name(procedure, (), self.language)
        if procedure.startswith(("full", "shortened")):
            label = self.t("consist.test", tests=" + ".join(self.status.tests))
        return label, partial(self.shell.open, places.StartTest(self.train_id))

    async def _join(self) -> None:
        await join_test(self.workspace, self.train_id)
        self.shell.open(places.TestSteps(self.train_id))

    def _supply(self, step: str) -> None:
        self.shell.open(_EVIDENCE_SCREENS[step](self.shell, self.train_id))

    def _next_thing(self) -> tuple[str, Action] | None:
        t, shell, status = self.t, self.shell, self.status
        if status.under_test and (plan := part_to_join(self.workspace, self.train_id)):
            return t("walk.join", name=plan.testers[-1].name), self._join
        if status.under_test and part_to_give(self.workspace, self.train_id):
            return t("walk.show-part"), partial(shell.open, places.Sharing(self.train_id))
        if status.next_step in _EVIDENCE_SCREENS:
            return t(f"grounds.button.{status.next_step}"), partial(self._supply, status.next_step)
        match status.next_step:
            case None if not status.departed_at:
                return t("consist.departed"), partial(
                    reporting.note_departure, self.workspace, self.train_id
                )
            case None:
                return journey.next_stop(self)
            case "give-route":
                return t("journey.give-route"), self._open_details
            case "report-failure":
                return t("journey.failure.button"), partial(journey.ask_about_failure, self)
            case "confirm-consist":
                return t("consist.reopen" if status.closed else "consist.confirm-consist"), partial(
                    as_known_worker, self, self._confirm_consist
                )
            case "check-clock":
                return t("people.clock.title"), partial(shell.open, ClockScreen(shell))
            case "compare":
                return t("proofs.compare.title"), partial(shell.open, places.Compare(self.train_id))
            case "add-vehicles":
                return t("consist.add"), partial(self._add_at, 1)
            case "add-locomotive":
                return t("consist.add-locomotive"), partial(self._add_at, 1)
            case "complete" | "confirm-figures":
                return t(f"consist.{status.next_step}"), self._mend_first
            case "give-figures":
                return t("missing.begin"), partial(give_figures, self)
            case "remedy":
                return t("verdict.remedies"), self.open_verdict
            case "inspect":
                return t("consist.check-again"), partial(
                    shell.open, places.StartTest(self.train_id, inspection_owed(status))
                )
            case "finish-test" if status.procedure is None:
                wanted = offering.full_procedure(
                    status.train, self.workspace.rulebook.self_testing_series
                )
                return t("consist.test", tests="A"), partial(
                    shell.open, places.StartTest(self.train_id, wanted)
                )
        return self._test()

    def _after_its_end(self, happened: tuple[str, Action]) -> Controls:
        ui, t, shell = self.ui, self.t, self.shell
        if continuing.can_go_on(self.status):
            disband = ui.button(t("journey.disband"), partial(journey.ask_to_disband, self))
            going_on = partial(pick_next_working, self, self.train_id)
            return [
                ui.buttons(disband, ui.button(*happened)),
                ui.main_button(t("journey.next"), going_on),
            ]
        later_id = self.workspace.trains.current(self.train_id)
        main = t("journey.open-next"), partial(shell.show_train, later_id)
        if later_id == self.train_id:
            return [ui.button(*happened), ui.main_button(t("ui.done"), shell.go_home)]
        return [ui.button(*happened), ui.main_button(*main)]

    def actions(self) -> Controls:
        ui, t, shell, train_id = self.ui, self.t, self.shell, self.train_id
        if self._under_test:
            return [
                ui.main_button(t("consist.resume"), partial(shell.open, places.TestSteps(train_id)))
            ]
        if self._has_draft:
            finish = t("consist.finish-draft")
            return [ui.main_button(finish, lambda: shell.open(VehicleScreen(shell, train_id)))]
        happened: tuple[str, Action] = (
            t("start.happened"),
            partial(shell.open, places.WhatHappened(train_id)),
        )
        if self.status.has_ended:
            return self._after_its_end(happened)
        adding: tuple[str, Action] = (
            t("consist.add"),
            partial(self._add_at, len(self.train.vehicles) + 1),
        )
        main, test = self._next_thing() or happened, self._test()
        can_test = offering.can_be_tested_meanwhile(self.status)
        stop = journey.next_stop(self)
        first = stop if stop and stop[0] != main[0] else adding
        offered = dict([first, happened, *([test] if test and can_test else [])])
        if offering.can_be_built(self.status):
            walking = partial(shell.open, places.StartTest(train_id, "full"))
            offered = dict([adding, (t("consist.build"), walking)])
        small = [ui.button(label, action) for label, action in offered.items() if label != main[0]]
        return [ui.buttons(*small), ui.main_button(*main)]
