"""A screen about one train on the tablet."""

from typing import TYPE_CHECKING

from kocnik.sheet import Sheet
from kocnik.train import Train
from kocnik_app.tablet.ui.parts.figures import Calculation, calculate
from kocnik_app.tablet.ui.parts.keypad import Entry, FormScreen

if TYPE_CHECKING:
    from kocnik_app.tablet.ui.app import App


class SheetScreen(FormScreen):
    def __init__(self, app: "App", sheet_id: str) -> None:
        super().__init__(app)
        self.sheet_id = sheet_id

    @property
    def sheet(self) -> Sheet:
        return self.desk.sheet(self.sheet_id)

    @property
    def train(self) -> Train:
        return self.sheet.train

    @property
    def calculation(self) -> Calculation:
        return calculate(self.train, self.desk.rulebook)

    def entries(self) -> list[Entry]:
        return []

    async def edit(self, train: Train, typing: str | None = None) -> None:
        await self.desk.edit_train(self.sheet_id, train, typing)
