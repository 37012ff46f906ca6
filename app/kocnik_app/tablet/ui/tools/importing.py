"""A wagon list, a train file or a hand-over file: questions first, then a preview."""

from functools import partial

import flet as ft

from kocnik.trains.hazards import hazards_written
from kocnik.trains.train import Changeover, ContinuousDevice, Vehicle
from kocnik.wagon_lists.preview import Preview, Question
from kocnik.wagon_lists.wagon_list import MAX_BYTES
from kocnik.wire.handover import is_handover
from kocnik_app.tablet.services.consists import importing
from kocnik_app.tablet.ui import places
from kocnik_app.tablet.ui.parts.figures import vehicle_strip
from kocnik_app.tablet.ui.parts.pickers import AskText
from kocnik_app.tablet.ui.parts.train_view import TrainView
from kocnik_app.tablet.ui.parts.wording import (
    brake_state,
    train_summary,
    vehicle_facts,
    vehicle_name,
    with_unit,
)
from kocnik_app.tablet.ui.screen import Controls, Screen, Shell
from kocnik_app.tablet.ui.theme import Tone
from kocnik_app.tablet.ui.tools.handover import ReceiveScreen
from kocnik_app.tablet.ui.tools.list_columns import column_items
from kocnik_app.tablet.ui.tools.list_remarks import remark_items

ACCEPTED = ""  # Any file: tablets hide those whose ending they do not know.


class ImportScreen(Screen):
    """Into the train `train_id`, or into a new one."""

    def __init__(self, shell: Shell, train_id: str | None = None) -> None:
        super().__init__(shell)
        self._train_id = train_id
        self._data: bytes | str = b""
        self._answers: list[tuple[str, str]] = []
        self._columns_shown = False
        self._preview: Preview | None = None

    def title(self) -> str:
        return self.t("home.import")

    def subject(self) -> object:
        return self._data, len(self._answers)

    async def _choose_file(self) -> None:
        if picked := await self.shell.device.browser.pick_file(ACCEPTED, MAX_BYTES):
            await self._read(picked[1])

    def _paste(self) -> None:
        self.shell.open(
            AskText(self, self.t("transfer.paste"), self.t("transfer.pasted"), self._read, lines=10)
        )

    async def _read(self, data: bytes | str) -> None:
        await self.shell.busy()
        self._data, self._preview, self._columns_shown = data, None, False
        if is_handover(data):
            self.shell.swap(ReceiveScreen(self.shell, data))
        else:
            self._read_with([])

    def _read_with(self, answers: list[tuple[str, str]]) -> None:
        """An answer that the list cannot bear is refused, and its question stays."""
        self._preview = importing.read_list(self.workspace, self._data, dict(answers))
        self._answers = answers

    def _answer(self, question: str, option: str) -> None:
        self._read_with([*self._answers, (question, option)])

    def _show_columns(self) -> None:
        self._columns_shown = not self._columns_shown

    def tools(self) -> Controls:
        if not (self._preview and self._answers):
            return []
        undo = partial(self._read_with, self._answers[:-1])
        return [self.ui.icon_button(self.t("transfer.undo-answer"), ft.Icons.UNDO, undo)]

    def pinned(self) -> Controls:
        vehicles = self._preview.vehicles if self._preview else ()
        return vehicle_strip(self, vehicles, set()) if vehicles else []

    def _braked_masses(self, vehicle: Vehicle) -> list[str]:
        t, device = self.t, vehicle.load_device
        masses = [
            t("transfer.braked", mark=mark, tonnes=tonnes)
            for mark, tonnes in vehicle.braked_t.items()
        ]
        if isinstance(device, ContinuousDevice):
            masses.append(t("transfer.continuous", tonnes=device.max_t))
        if isinstance(device, Changeover):
            figures = device.model_dump(include={"empty_t", "loaded_t", "changeover_t"})
            masses.append(t("transfer.changeover", **figures))
            if device.partial_t is not None:
                middle = device.model_dump(include={"partial_t", "partial_changeover_t"})
                masses.append(t("transfer.middle-stage", **middle))
        return masses

    def _row(self, position: int, vehicle: Vehicle) -> ft.Control:
        ui, language = self.ui, self.language
        load = self.t("transfer.load", load=with_unit(vehicle.load_t, "t", language))
        body = [vehicle_facts(vehicle, language), "" if vehicle.type == "traction" else load]
        brake = [brake_state(vehicle, language) if vehicle.braked else ""]
        brake += self._braked_masses(vehicle)
        brake += [self.t("forms.note.hand_brake")] * vehicle.hand_brake
        remarks: dict[str, Tone] = {}
        if not vehicle.braked:
            remarks[f"{self.t('fields.brake')}: {brake_state(vehicle, language)}"] = "stop"
        if vehicle.dangerous_goods:
            numbers = hazards_written(vehicle.hazards)
            remarks[f"{self.t('fields.dangerous_goods')} {numbers}".strip()] = "warn"
        if "remark" in vehicle.unknown:
            remarks[self.t("import.unread.waits")] = "stop"
        if vehicle.remark:
            remarks[self.t("transfer.remark", remark=vehicle.remark)] = "warn"
        facts = (" · ".join(filter(None, each)) for each in (body, brake))
        lines = ui.column(
            ui.text(vehicle_name(vehicle, language), bold=True),
            *(ui.note(each) for each in facts if each),
            *(
                ui.text(words, "small", bold=True, colour=ui.palette.strong[tone])
                for words, tone in remarks.items()
            ),
            spacing=0,
            expand=True,
        )
        return ui.row(ui.badge(position), lines)

    def body(self) -> Controls:
        ui, t, preview = self.ui, self.t, self._preview
        if preview is None:
            return [ui.banner("main", t("transfer.formats"), t("transfer.formats-detail"))]
        if preview.questions:
            return [*self._question(preview.questions[0]), *self._columns(preview)]
        return [
            ui.text(
                train_summary(importing.train_of_list(preview), self.language), "large", bold=True
            ),
            *remark_items(self, preview.remarks, self._answer),
            *(ui.banner("warn", note.message(self.language)) for note in preview.notes),
            *self._columns(preview),
            ui.card(*(self._row(*each) for each in enumerate(preview.vehicles, 1))),
        ]

    def _question(self, question: Question) -> Controls:
        options = (
            self.ui.button(label(self.language), partial(self._answer, question.id, option))
            for option, label in question.options.items()
        )
        return [self.ui.banner("warn", question.message(self.language)), *self.ui.grid(options, 2)]

    def _columns(self, preview: Preview) -> Controls:
        """All of them while one is unknown, since its neighbours tell what it may be."""
        if not preview.columns:
            return []
        title, items = self.t("transfer.columns"), column_items(self, preview.columns, self._answer)
        if any(column.meaning is None for column in preview.columns):
            return [self.ui.heading(title), *items]
        icon = ft.Icons.EXPAND_LESS if self._columns_shown else ft.Icons.EXPAND_MORE
        switch = self.ui.item(title, self._show_columns, icon=icon)
        return [switch, *items] if self._columns_shown else [switch]

    async def _as_new_train(self, preview: Preview) -> None:
        train_id = await importing.form_of_list(self.workspace, preview)
        self.shell.show_train(train_id)
        if self.workspace.trains.status(train_id).train.speed_kmh is None:
            self.shell.open(places.TrainDetails(train_id))

    async def _into(self, train_id: str, preview: Preview, replace: bool) -> None:
        change = await importing.take_list(self.workspace, train_id, preview, replace)
        view = TrainView(self.shell, train_id)
        await view.change(change, lambda _: self.shell.drop(self))

    def thumb(self) -> Controls:
        ui, t, preview, train_id = self.ui, self.t, self._preview, self._train_id
        if preview and preview.questions:
            return [ui.button(t("transfer.other-file"), self._choose_file, ft.Icons.UPLOAD_FILE)]
        if preview is None:
            paste = ui.button(t("transfer.paste"), self._paste, ft.Icons.CONTENT_PASTE)
            return [
                paste,
                ui.main_button(t("transfer.choose-file"), self._choose_file, ft.Icons.UPLOAD_FILE),
            ]
        if train_id is None:
            return [
                ui.main_button(
                    t("transfer.as-new"), partial(self._as_new_train, preview), ft.Icons.CHECK
                )
            ]
        return [
            ui.button(t("transfer.replace"), partial(self._into, train_id, preview, replace=True)),
            ui.main_button(
                t("transfer.append"),
                partial(self._into, train_id, preview, replace=False),
                ft.Icons.ADD,
            ),
        ]
