"""A train as a file: a paper, a wagon list, or a TAF TSI message."""

from functools import partial
from typing import Generic, TypeVar

import flet as ft
from pydantic import ValidationError

from kocnik.base.errors import InputError
from kocnik.base.spreadsheet import CSV_TYPE, XLSX_TYPE
from kocnik.forms.practice_mark import marking
from kocnik.forms.train_papers import TRAIN_PAPERS, TrainPaper, paper_name, paper_pdf
from kocnik.wagon_lists.export import wagon_list_csv, wagon_list_xlsx
from kocnik.wire.taf import Header, Parties, is_ready, write_composition, write_ready
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.ui.kit import Action
from kocnik_app.tablet.ui.parts.paper import PaperScreen
from kocnik_app.tablet.ui.parts.pickers import Option, PickOne
from kocnik_app.tablet.ui.parts.train_view import TrainView
from kocnik_app.tablet.ui.parts.wording import file_stem
from kocnik_app.tablet.ui.screen import Controls
from kocnik_app.tablet.ui.theme import Tone

Codes = TypeVar("Codes", bound=Parties)


def open_papers_menu(screen: TrainView) -> None:
    def option(name: str, action: Action, icon: ft.IconData) -> Option:
        return Option(screen.t(f"papers.name.{name}"), action, screen.t(f"papers.for.{name}"), icon)

    options = [
        option(paper, partial(_open_paper, screen, paper), ft.Icons.PICTURE_AS_PDF)
        for paper in TRAIN_PAPERS
    ]
    ready = option("taf-ready", lambda: screen.shell.open(ReadyScreen(screen)), ft.Icons.CODE)
    screen.shell.open(PickOne(screen, screen.t("papers.title"), [*options, ready]))


async def _open_paper(screen: TrainView, paper: TrainPaper) -> None:
    await screen.shell.busy()
    screen.shell.open(TrainPaperScreen(screen, paper))


class TrainPaperScreen(PaperScreen):
    """A paper is withdrawn as soon as its train changes, or its leave to go lapses."""

    follows_sync = True

    def __init__(self, view: TrainView, paper: TrainPaper) -> None:
        status = view.workspace.shown_status(view.train_id)
        now, language = clock.now(), view.language
        tone: Tone = "warn" if status.is_conditional else "main" if status.may_leave else "stop"
        says = tone, status.headline(language), status.detail(language)
        settings = view.workspace.sheet_settings()
        with marking(view.workspace.is_practice):
            file = paper_name(paper, status, now), paper_pdf(paper, status, now, settings=settings)
        super().__init__(view.shell, view.t(f"papers.name.{paper}"), *file, says)
        self._view, self._paper, self._made_of = view, paper, status
        self._withdrawn = False

    def _is_outdated(self) -> bool:
        status = self.workspace.shown_status(self._view.train_id)
        self._withdrawn = self._withdrawn or status != self._made_of
        return self._withdrawn

    def tick(self) -> bool:
        return not self._withdrawn and self._is_outdated()

    def content(self) -> bytes:
        if self._is_outdated():
            raise InputError.of("papers.outdated")
        return super().content()

    def body(self) -> Controls:
        if self._is_outdated():
            return [self.ui.banner("warn", self.t("papers.outdated"))]
        return super().body()

    async def _renew(self) -> None:
        await self.shell.busy()
        self.shell.swap(TrainPaperScreen(self._view, self._paper))

    def thumb(self) -> Controls:
        if self._is_outdated():
            return [self.ui.main_button(self.t("papers.renew"), self._renew, ft.Icons.REFRESH)]
        return super().thumb()


def open_export_menu(screen: TrainView) -> None:
    shell, train, language = screen.shell, screen.train, screen.language

    async def as_xlsx() -> None:
        await shell.busy()
        await shell.save_file(
            f"{file_stem(train)}.xlsx", wagon_list_xlsx(train, language), XLSX_TYPE
        )

    async def as_csv() -> None:
        await shell.save_file(f"{file_stem(train)}.csv", wagon_list_csv(train, language), CSV_TYPE)

    async def as_train_file() -> None:
        text = train.model_dump_json(exclude_defaults=True, indent=2)
        await shell.save_file(f"{file_stem(train)}.json", text.encode(), "application/json")

    options = [
        Option("Excel (XLSX)", as_xlsx),
        Option("CSV", as_csv),
        Option("TAF TSI 3003 (XML)", lambda: shell.open(MessageScreen(screen))),
        Option(screen.t("transfer.train-file"), as_train_file),
    ]
    shell.open(PickOne(screen, screen.t("transfer.export"), options))


class _CodesScreen(TrainView, Generic[Codes]):
    """The codes that a TAF TSI message needs and a train does not hold. They are remembered."""

    def __init__(self, parent: TrainView, model: type[Codes]) -> None:
        super().__init__(parent.shell, parent.train_id)
        self._model, kept = model, self.workspace.settings.taf_header
        self._codes = {
            name: kept.get(name, "" if field.is_required() else field.default)
            for name, field in model.model_fields.items()
        }

    def _message(self, codes: Codes) -> tuple[str, bytes]:
        raise NotImplementedError

    def body(self) -> Controls:
        return [
            self.ui.field(
                self.t(f"transfer.taf.{name}"), code, partial(self._codes.__setitem__, name)
            )
            for name, code in self._codes.items()
        ]

    async def _save(self) -> None:
        typed = {name: code.strip().upper() for name, code in self._codes.items()}
        try:
            codes = self._model.model_validate(typed)
        except ValidationError as error:
            name = self.t(f"transfer.taf.{error.errors()[0]['loc'][0]}")
            raise InputError.of("transfer.taf.wrong", field=name) from None
        name, message = self._message(codes)
        await self.workspace.change_settings(taf_header=self.workspace.settings.taf_header | typed)
        await self.shell.save_file(name, message, "application/xml")

    def actions(self) -> Controls:
        return [self.ui.main_button(self.t("transfer.save"), self._save, ft.Icons.DOWNLOAD)]


class MessageScreen(_CodesScreen[Header]):
    def __init__(self, parent: TrainView) -> None:
        super().__init__(parent, Header)

    def title(self) -> str:
        return "TAF TSI 3003"

    def _message(self, codes: Header) -> tuple[str, bytes]:
        if self.status.result is None:
            raise InputError(*self.status.problems)
        message = write_composition(self.train, self.status.result, codes, clock.now(), self.answer)
        return f"{file_stem(self.train)}.xml", message


class ReadyScreen(_CodesScreen[Parties]):
    def __init__(self, parent: TrainView) -> None:
        super().__init__(parent, Parties)

    def title(self) -> str:
        return "TAF TSI 3006"

    def body(self) -> Controls:
        ready = is_ready(self.answer)
        says = self.t(
            "papers.message-says", words=self.t(f"papers.ready.{'yes' if ready else 'no'}")
        )
        why = "" if ready else self.answer.headline(self.language)
        return [self.ui.banner("main" if ready else "stop", says, why), *super().body()]

    def _message(self, codes: Parties) -> tuple[str, bytes]:
        message = write_ready(self.train, self.answer, codes, clock.now())
        return f"{file_stem(self.train)}-3006.xml", message
