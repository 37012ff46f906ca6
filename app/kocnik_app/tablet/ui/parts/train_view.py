"""A screen about one train. Its status stands at the top."""

import inspect
from collections.abc import Callable
from functools import partial

import flet as ft

from kocnik.log.status import Status
from kocnik.records.answer import Answer
from kocnik.trains.train import Train
from kocnik_app.tablet.services.consists import forming
from kocnik_app.tablet.services.consists.calculating import Calculation
from kocnik_app.tablet.services.consists.undoing import undo
from kocnik_app.tablet.ui import places
from kocnik_app.tablet.ui.parts.keypad import FigureField, FormScreen
from kocnik_app.tablet.ui.parts.pickers import Option, PickOne
from kocnik_app.tablet.ui.parts.plate import plate
from kocnik_app.tablet.ui.screen import Controls, Screen, Shell


def go_on_to_test(screen: Screen, train_id: str) -> None:
    """Straight to the test that is now owed, if any, with the train behind it."""
    screen.shell.show_train(train_id)
    if screen.workspace.trains.status(train_id).next_step == "test":
        screen.shell.open(places.StartTest(train_id))


class TrainView(FormScreen):
    follows_sync = True

    def __init__(self, shell: Shell, train_id: str) -> None:
        super().__init__(shell)
        self.train_id = train_id

    @property
    def status(self) -> Status:
        return self.workspace.status_so_far(self.train_id)

    @property
    def answer(self) -> Answer:
        return self.workspace.shown(self.train_id, self.status)

    @property
    def train(self) -> Train:
        return self.status.train

    @property
    def calculation(self) -> Calculation:
        status = self.status
        return Calculation(status.train, self.workspace.rulebook, status.result, status.problems)

    def entries(self) -> list[FigureField]:
        return []

    def pinned(self) -> Controls:
        return [plate(self, self.answer, slim=True)]

    def watched(self) -> object:
        return self.status

    def undo_tool(self) -> Controls:
        trains = self.workspace.trains
        undoable = forming.may_edit(self.workspace, self.train_id) and trains.can_undo(
            self.train_id
        )
        return [self.ui.icon_button(self.t("ui.undo"), ft.Icons.UNDO, self._undo)] * undoable

    async def _undo(self) -> None:
        self.shell.say(self.t("ui.undone", what=await undo(self.workspace, self.train_id)))

    async def change(
        self,
        change: forming.Change,
        then: Callable[[bool | None], object] = lambda mistake: None,
        mistake: bool | None = None,
    ) -> None:
        """Unless `mistake` says, asks why where the answer matters. `then` is told the answer."""

        async def apply(answer: bool | None) -> None:
            await forming.apply(self.workspace, change, bool(answer))
            if inspect.isawaitable(result := then(answer)):
                await result

        if mistake is not None or not forming.why_matters(self.workspace, change):
            return await apply(mistake)
        t = self.t
        options = [
            Option(
                t(f"consist.why.{key}"),
                partial(apply, answer),
                t(f"consist.why.{key}-detail"),
                icon,
            )
            for key, answer, icon in (
                ("changed", False, ft.Icons.TRAIN),
                ("wrong", True, ft.Icons.EDIT),
            )
        ]
        self.shell.open(PickOne(self, t("consist.why.question"), options))

    async def become(self, train: Train) -> None:
        """The same vehicles, in the same order."""
        await self.change(forming.becoming(self.status, train, same_vehicles=True))
