"""What can be done with a train, and with one of its vehicles."""

from functools import partial

import flet as ft

from kocnik.procedure.describe import describe_vehicle
from kocnik.records.record import VehicleRef
from kocnik.records.run import ProcedureId
from kocnik_app.tablet.services.consists import continuing, forming, offering, reporting
from kocnik_app.tablet.ui import places
from kocnik_app.tablet.ui.consist.add_vehicle import AddVehicleScreen
from kocnik_app.tablet.ui.consist.exporting import open_export_menu, open_papers_menu
from kocnik_app.tablet.ui.consist.grounds import open_grounds
from kocnik_app.tablet.ui.consist.journey import ask_to_disband
from kocnik_app.tablet.ui.consist.next_working import pick_next_working
from kocnik_app.tablet.ui.consist.take_over import TakeOverScreen
from kocnik_app.tablet.ui.consist.vehicle import edit_vehicle
from kocnik_app.tablet.ui.kit import Action
from kocnik_app.tablet.ui.parts.pickers import Option, PickOne, PickVehicle
from kocnik_app.tablet.ui.parts.train_view import TrainView
from kocnik_app.tablet.ui.parts.wording import test_name, train_name


def open_vehicle_menu(screen: TrainView, name: str) -> None:
    shell, t, now = screen.shell, screen.t, screen.status
    vehicle, position = forming.vehicle_named(now, name), now.ids.index(name) + 1

    def move() -> None:
        others = [other for other in range(1, len(now.ids) + 1) if other != position]
        shell.open(
            PickVehicle(
                screen,
                t("consist.move-where"),
                now.train,
                others,
                lambda to: screen.change(forming.moving(now, name, to)),
            )
        )

    def insert() -> None:
        shell.open(AddVehicleScreen(shell, screen.train_id, position))

    async def split() -> None:
        await forming.split(screen.workspace, screen.train_id, name)
        shell.say(t("consist.split-done"))

    remove = partial(screen.change, forming.removing(now, [name]))
    options = [
        Option(
            t("consist.edit"), partial(edit_vehicle, screen, name), icon=ft.Icons.EDIT, tone="main"
        ),
        Option(t("consist.insert"), insert, icon=ft.Icons.ADD),
        Option(t("consist.move"), move, icon=ft.Icons.SWAP_VERT),
        *([Option(t("consist.split"), split, icon=ft.Icons.CALL_SPLIT)] if position > 1 else []),
        Option(t("consist.remove"), remove, icon=ft.Icons.DELETE, tone="stop"),
    ]
    ref = VehicleRef(position=position, number=vehicle.number)
    shell.open(PickOne(screen, describe_vehicle(ref, screen.language), options))


def _pick_other_procedure(screen: TrainView) -> None:
    def name(procedure: ProcedureId) -> str:
        if procedure == "shortened":
            return screen.t("consist.yard-test")
        return test_name(procedure, (), screen.language)

    options = [
        Option(
            name(procedure),
            partial(screen.shell.open, places.StartTest(screen.train_id, procedure)),
        )
        for procedure in offering.unowed_procedures(
            screen.train, screen.workspace.rulebook.self_testing_series
        )
    ]
    screen.shell.open(PickOne(screen, screen.t("consist.other-checks"), options))


def _open_list_menu(screen: TrainView) -> None:
    t, importing = screen.t, partial(screen.shell.open, places.Import(screen.train_id))

    def take_over() -> None:
        screen.shell.open(TakeOverScreen(screen.shell, screen.train_id))

    def turned(_: object) -> None:
        screen.shell.say(t("consist.turned"), "warn")

    turn = partial(screen.change, forming.turning(screen.status), turned)
    options = [
        Option(t("transfer.import-here"), importing, icon=ft.Icons.UPLOAD_FILE),
        Option(t("take-over.title"), take_over, icon=ft.Icons.TRAIN),
        Option(t("transfer.export"), partial(open_export_menu, screen), icon=ft.Icons.DOWNLOAD),
        Option(t("consist.turn"), turn, icon=ft.Icons.SWAP_HORIZ),
    ]
    screen.shell.open(PickOne(screen, t("consist.list"), options))


def _ask_to_put_away(screen: TrainView) -> None:
    async def put_away() -> None:
        await screen.workspace.trains.put_away(screen.train_id)
        screen.shell.go_home()

    async def cancel() -> None:
        await reporting.cancel_train(screen.workspace, screen.train_id)
        screen.shell.go_home()

    t = screen.t
    options = [
        Option(t("consist.keep"), lambda: None, icon=ft.Icons.ARROW_BACK),
        Option(
            t("consist.discard"), put_away, t("consist.discard-detail"), ft.Icons.VISIBILITY_OFF
        ),
        Option(t("consist.cancel"), cancel, t("consist.cancel-detail"), ft.Icons.DELETE, "stop"),
    ]
    screen.shell.open(PickOne(screen, t("consist.discard-question"), options))


def open_train_menu(screen: TrainView) -> None:
    shell, t, train_id = screen.shell, screen.t, screen.train_id
    actions: dict[str, tuple[ft.IconData, Action]] = {
        "transfer.hand-over": (ft.Icons.QR_CODE, partial(shell.open, places.HandOver(train_id))),
        "papers.all": (ft.Icons.PICTURE_AS_PDF, partial(open_papers_menu, screen)),
        "archive.timeline": (ft.Icons.HISTORY, partial(shell.open, places.Timeline(train_id))),
        "grounds.title": (ft.Icons.LIST, partial(open_grounds, screen)),
        "consist.other-checks": (ft.Icons.BUILD, partial(_pick_other_procedure, screen)),
        "yard.securing": (ft.Icons.LOCK, partial(shell.open, places.Securing(screen.train))),
        "consist.list": (ft.Icons.LIST, partial(_open_list_menu, screen)),
        "consist.put-away": (ft.Icons.DELETE, partial(_ask_to_put_away, screen)),
    }
    if continuing.can_go_on(screen.status):
        actions["journey.next"] = ft.Icons.SCHEDULE, partial(pick_next_working, screen, train_id)
        actions["journey.disband"] = ft.Icons.CALL_SPLIT, partial(ask_to_disband, screen)
    options = [Option(t(key), action, icon=icon) for key, (icon, action) in actions.items()]
    shell.open(PickOne(screen, train_name(screen.train, screen.language), options))
