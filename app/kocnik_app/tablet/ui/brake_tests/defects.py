"""A defect in three taps: report it, name it, and after the guide say how it ended."""

from collections.abc import Callable
from functools import partial

import flet as ft

from kocnik.catalogues.operator_lists.damage_codes import DamageCode
from kocnik.procedure.consequences import AFTER_NUMBER, cocks_to_choose, needs_label
from kocnik.procedure.definitions import Defect
from kocnik.procedure.describe import defect_name, describe_vehicle, outcome_name
from kocnik.records.run import DefectOutcome
from kocnik_app.tablet.services.brake_tests.unfinished import NOTE
from kocnik_app.tablet.services.brake_tests.walker import Walker
from kocnik_app.tablet.ui.brake_tests.photos import photo_row, photo_tool
from kocnik_app.tablet.ui.parts.pickers import Option, PickOne, PickVehicle
from kocnik_app.tablet.ui.parts.which_brake import ask_which_brake
from kocnik_app.tablet.ui.screen import Controls, Screen
from kocnik_app.tablet.ui.theme import Tone

CHOICES = 7
_TONES: dict[DefectOutcome, Tone] = {"mended": "main", "set-out": "stop"}


def open_defects(parent: Screen, walker: Walker, tasks: int | None = None) -> None:
    """Those of the card's first `tasks`, the commonest first."""
    defects = walker.card.defects(tasks) if walker.card else {}
    guides = [GuideScreen(parent, walker, *each) for each in defects.items()]
    if len(guides) == 1:
        return parent.shell.open(guides[0])
    _offer(parent, [Option(guide.title(), partial(parent.shell.open, guide)) for guide in guides])


def _offer(parent: Screen, options: list[Option]) -> None:
    if len(options) > CHOICES:
        others = partial(_offer, parent, options[CHOICES - 1 :])
        more = Option(parent.t("walk.other-defect"), others, icon=ft.Icons.MORE_HORIZ, stays=True)
        options = [*options[: CHOICES - 1], more]
    parent.shell.open(PickOne(parent, parent.t("walk.which-defect"), options))


class DamageCodeScreen(Screen):
    def __init__(
        self, parent: Screen, defect: Defect, take: Callable[[DamageCode], object]
    ) -> None:
        super().__init__(parent.shell)
        self._defect, self._take, self._typed = defect, take, ""

    def title(self) -> str:
        return self.t("walk.damage-code")

    def body(self) -> Controls:
        ui, codes = self.ui, self.workspace.register.damage_codes(self._defect.id, self._typed)
        rows = (
            ui.item(each.code, partial(self._take, each), each.text) for each in codes[:CHOICES]
        )
        more = [ui.note(self.t("ui.and-more", count=len(codes) - CHOICES))] * (len(codes) > CHOICES)
        search = ui.field(self.t("walk.find-code"), self._typed, partial(setattr, self, "_typed"))
        return [search, *rows, *more]


class GuideScreen(Screen):
    def __init__(
        self, parent: Screen, walker: Walker, defect: Defect, outcomes: list[DefectOutcome]
    ) -> None:
        super().__init__(parent.shell)
        self._parent, self._walker, self._defect = parent, walker, defect
        self._outcomes, self._note_key = outcomes, walker.draft_key(NOTE)
        # What he left here before goes with this defect, so it stands where he sees it.
        self._resumes = bool(self.workspace.drafts.get(self._note_key) or walker.photos)

    def title(self) -> str:
        return defect_name(self._defect.id, self.language)

    def tools(self) -> Controls:
        return photo_tool(self, self._walker)

    def body(self) -> Controls:
        ui, t, progress = self.ui, self.t, self._walker.progress
        task = self._walker.progress_at(self._defect).defect_task
        position, drafts = task and task.vehicle, self.workspace.drafts
        where = (
            [describe_vehicle(progress.consist.ref(position), self.language)] if position else []
        )
        steps = t(f"defects.{self._defect.id}.guide").splitlines()
        label = t("walk.note" if progress.train.vehicles else "walk.vehicle-number")
        note = ui.field(label, drafts.get(self._note_key), partial(drafts.put, self._note_key))
        entered = [note, *self._code_offer(), photo_row(self, self._walker)]
        guide = [ui.numbered(steps, "large" if self.shell.roomy else "body")]
        return [
            ui.text(" · ".join([*where, self._defect.source]), colour=ui.palette.quiet),
            *(entered + guide if self._resumes else guide + entered),
        ]

    def _code_offer(self) -> Controls:
        if not self.workspace.register.damage_codes(self._defect.id):
            return []
        picking = DamageCodeScreen(self, self._defect, self._note_code)
        return [self.ui.button(self.t("walk.damage-code"), partial(self.shell.open, picking))]

    async def _note_code(self, code: DamageCode) -> None:
        """As part of the note, so the record reads the same once the operator's list changes."""
        typed, named = self.workspace.drafts.get(self._note_key), f"{code.code} {code.text}."
        is_number = self._walker.progress.consist.listless
        note = f"{typed}{AFTER_NUMBER} {named}" if is_number else f"{named} {typed}"
        await self.workspace.drafts.put(self._note_key, note.strip())
        self.shell.close()

    def thumb(self) -> Controls:
        ui = self.ui
        return [
            ui.item(
                outcome_name(self._defect.id, outcome, self.language),
                partial(self._end, outcome),
                self.t("walk.label-it") if needs_label(outcome) else "",
                icon=ft.Icons.LABEL if needs_label(outcome) else ft.Icons.CHECK,
                tone=_TONES.get(outcome, "warn"),
            )
            for outcome in self._outcomes
        ]

    async def _end(self, outcome: DefectOutcome) -> None:
        progress = self._walker.progress
        if not self._walker.must_name_vehicle(self._defect, outcome):
            return await self._ask_which(outcome)
        question, consist = self.t("walk.which-vehicle"), progress.consist
        self.shell.open(
            PickVehicle(
                self,
                question,
                consist.whole,
                consist.positions,
                lambda at: self._ask_which(outcome, vehicle=at),
            )
        )

    async def _ask_which(self, outcome: DefectOutcome, **where: int) -> None:
        progress = self._walker.progress_at(self._defect)
        task = progress.defect_task
        position = where.get("vehicle") or (task.vehicle if task else None)
        if not position or not (numbers := cocks_to_choose(progress, position, outcome)):
            return await self._report(outcome, **where)

        async def report(number: int | None) -> None:
            await self._report(outcome, **where, **({"distributor": number} if number else {}))

        vehicle = progress.consist.whole.vehicles[position - 1]
        ask_which_brake(self, vehicle, position, "isolated", numbers, report)

    async def _report(self, outcome: DefectOutcome, **where: int) -> None:
        await self._walker.see(
            "defect",
            defect=self._defect.id,
            outcome=outcome,
            note=self.workspace.drafts.get(self._note_key),
            **where,
        )
        self.shell.close_to(self._parent)
