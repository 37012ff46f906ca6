"""Language, theme, rulebook, the office, and getting records out without it."""

from functools import partial

import flet as ft

from kocnik.base.errors import InputError
from kocnik.rulebooks.rulebook import RULEBOOKS
from kocnik.rulebooks.table_sets.reading import MAX_BYTES
from kocnik_app.tablet.platform.camera import Left
from kocnik_app.tablet.sync.office_api import TIMEOUT_S
from kocnik_app.tablet.ui.parts.camera import look_of
from kocnik_app.tablet.ui.parts.pickers import AskText, Option, PickOne
from kocnik_app.tablet.ui.screen import Controls, Screen
from kocnik_app.tablet.ui.theme import PALETTES
from kocnik_app.tablet.ui.tools.exercises import ExercisesScreen
from kocnik_app.tablet.ui.tools.links import open_link
from kocnik_app.tablet.ui.tools.rescue import RescueScreen
from kocnik_app.tablet.ui.tools.self_test import SelfTestScreen


class SettingsScreen(Screen):
    follows_sync = True

    def title(self) -> str:
        return self.t("settings.title")

    async def _set(self, key: str, value: object) -> None:
        await self.workspace.change_settings(**{key: value})

    def body(self) -> Controls:
        ui, t, settings = self.ui, self.t, self.workspace.settings
        themes = {name: t(f"settings.theme.{name}") for name in PALETTES}
        return [
            *ui.choice(
                t("settings.language"),
                {"hr": "Hrvatski", "en": "English"},
                settings.language,
                partial(self._set, "language"),
            ),
            *ui.choice(t("settings.look"), themes, settings.theme, partial(self._set, "theme")),
            ui.item(t("practice.title"), self._open_practice, icon=ft.Icons.SCHOOL),
            ui.heading(t("settings.place")),
            ui.item(t("ui.station"), self._pick_station, value=settings.station or "–"),
            ui.item(
                t("settings.unit"),
                partial(self._ask, "unit", t("settings.unit")),
                value=settings.unit or "–",
            ),
            *self._office(),
            *self._rules(),
            ui.heading(t("settings.device")),
            ui.note(self.shell.device.browser.status.about_reader(self.language)),
            ui.item(t("self-test.title"), self._open_self_test, icon=ft.Icons.FACT_CHECK),
            ui.item(t("settings.licences"), self._save_licences, icon=ft.Icons.DOWNLOAD),
            ui.note(t("settings.limits")),
        ]

    async def _save_licences(self) -> None:
        reply = await self.shell.device.browser.request("app/licences.txt", {}, None, TIMEOUT_S)
        if reply is None or reply.status != 200:
            raise InputError.of("settings.no-licences")
        await self.shell.save_file("kocnik-licences.txt", reply.body, "text/plain")

    def _open_practice(self) -> None:
        self.shell.open(ExercisesScreen(self.shell))

    def _open_self_test(self) -> None:
        self.shell.open(SelfTestScreen(self.shell))

    def _ask(self, key: str, label: str) -> None:
        self.shell.open(
            AskText(
                self, label, label, partial(self._set, key), getattr(self.workspace.settings, key)
            )
        )

    def _pick_station(self) -> None:
        label = self.t("ui.station")
        stations = self.workspace.register.stations.all()
        options = [
            Option(each.name, partial(self._set, "station", each.name), each.unit)
            for each in stations
        ]
        if not options:
            return self._ask("station", label)
        other = Option(self.t("settings.other-station"), partial(self._ask, "station", label))
        self.shell.open(PickOne(self, label, [*options, other]))

    def _office(self) -> Controls:
        ui, t, sync = self.ui, self.t, self.shell.device.sync
        contact = t("settings.last-contact", at=sync.last_contact) if sync.last_contact else ""
        name = (
            t("settings.enrolled", name=sync.tablet_name)
            if sync.tablet_name
            else t("settings.not-enrolled")
        )
        return [
            ui.heading(t("settings.office")),
            ui.banner("plain", name, f"{t(f'home.sync.{sync.state}')} {contact}"),
            ui.buttons(
                ui.button(t("settings.enrol"), self._scan_code, ft.Icons.QR_CODE_SCANNER),
                ui.button(t("settings.send-now"), sync.nudge),
            ),
            ui.item(
                t("settings.export-records"),
                self._export_records,
                t("settings.export-records-detail"),
                icon=ft.Icons.DOWNLOAD,
            ),
        ]

    def _ask_code(self) -> None:
        self.shell.open(
            AskText(self, self.t("settings.enrol"), self.t("settings.code"), self._enrol)
        )

    async def _scan_code(self) -> None:
        look = look_of(self, self.t("settings.enrol"), self.t("camera.type-code"))
        link = await self.shell.device.browser.camera.scan_code(
            look, lambda code: "#enrol=" in code
        )
        if isinstance(link, str):
            await self.shell.busy()
            await open_link(self.shell, link.partition("#")[2])
        elif link is Left.FOR_KEYPAD:
            self._ask_code()

    async def _enrol(self, code: str) -> None:
        sync = self.shell.device.sync
        await sync.enrol(code.strip())
        self.shell.say(self.t("settings.enrolled", name=sync.tablet_name))

    def _export_records(self) -> None:
        self.shell.open(RescueScreen(self.shell))

    def _rules(self) -> Controls:
        ui, t, workspace = self.ui, self.t, self.workspace
        office, rules = workspace.office_rulebook(), workspace.rulebook.ref.rules
        names: dict[str | None, str] = {name: t(f"rules.rulebook.{name}") for name in RULEBOOKS}
        if office:
            names = {None: t("settings.as-office", name=names[office.name]), **names}
        chosen = workspace.settings.rulebook or (None if office else workspace.rulebook.name)
        buttons = [ui.button(t("settings.load-tables"), self._load_tables)]
        if workspace.settings.tables_sha256:
            buttons.append(
                ui.button(t("settings.usual-tables"), partial(self._set, "tables_sha256", None))
            )
        return [
            *ui.choice(t("settings.rulebook"), names, chosen, partial(self._set, "rulebook"), 1),
            ui.note(t("settings.tables", hash=workspace.rulebook.ref.tables_sha256[:12])),
            *([ui.note(rules.words(self.language))] if rules else []),
            ui.buttons(*buttons),
        ]

    async def _load_tables(self) -> None:
        picked = await self.shell.device.browser.pick_file(".zip,.csv,.toml", MAX_BYTES)
        if picked is None:
            return
        await self.shell.busy()
        await self.workspace.load_tables(picked[1])
        self.shell.say(self.t("settings.tables-loaded"))
