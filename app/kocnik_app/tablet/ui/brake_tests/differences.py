"""The train is not as its list says. He says how, or the camera leads him to it."""

from functools import partial

import flet as ft

from kocnik_app.tablet.platform.camera import NumberRead
from kocnik_app.tablet.services.brake_tests.differences import Differences
from kocnik_app.tablet.services.brake_tests.finding import Finding, Kind
from kocnik_app.tablet.services.brake_tests.walker import Walker
from kocnik_app.tablet.ui.brake_tests.found_vehicle import FoundVehicleScreen
from kocnik_app.tablet.ui.brake_tests.photos import photo_row, photo_tool
from kocnik_app.tablet.ui.kit import Action
from kocnik_app.tablet.ui.parts.pickers import Option, PickOne, PickVehicle
from kocnik_app.tablet.ui.screen import Controls, Screen


def open_found(parent: Screen, walker: Walker, kind: Kind, focus: str | None = None) -> None:
    parent.shell.open(FoundVehicleScreen(parent, Finding(walker, kind), focus))


class DifferenceMenu(PickOne):
    def __init__(self, parent: Screen, walker: Walker, here: int) -> None:
        consist, t, self._walker = walker.progress.consist, parent.t, walker
        differences = Differences(walker, here)

        def pick_moved() -> None:
            parent.shell.open(
                PickVehicle(
                    parent,
                    t("walk.which-stands-here"),
                    consist.whole,
                    differences.others(),
                    differences.moved,
                )
            )

        answers: dict[str, tuple[Action, ft.IconData]] = {
            "another": (partial(open_found, parent, walker, "another"), ft.Icons.SWAP_HORIZ),
            "missing": (partial(differences.missing, here), ft.Icons.REMOVE),
            "extra": (partial(open_found, parent, walker, "extra"), ft.Icons.ADD),
            "moved": (pick_moved, ft.Icons.SWAP_VERT),
            "reversed": (differences.turned, ft.Icons.SYNC_ALT),
            "figure": (partial(open_found, parent, walker, "figure", "load_t"), ft.Icons.EDIT),
        }
        options = [
            Option(t(f"walk.differs.{kind}"), action, icon=icon)
            for kind, (action, icon) in answers.items()
        ]
        super().__init__(parent, t("walk.what-differs"), options)

    def tools(self) -> Controls:
        return photo_tool(self, self._walker)

    def body(self) -> Controls:
        return [photo_row(self, self._walker), *super().body()]


def ask_about(parent: Screen, walker: Walker, here: int, read: NumberRead) -> None:
    """The camera read another number than the one due."""
    t, place = parent.t, read.place
    assert place

    async def unlisted(kind: Kind) -> None:
        finding = Finding(walker, kind)
        await finding.type_number(read.number, by_camera=True)
        parent.shell.open(screen := FoundVehicleScreen(parent, finding))
        await screen.take_number()

    if place.position is None:
        kinds: tuple[Kind, ...] = ("another", "extra")
        options = [Option(t(f"walk.differs.{kind}"), partial(unlisted, kind)) for kind in kinds]
    else:
        options = _listed_elsewhere(parent, walker, here, place.position, place.skipped > 0)
    parent.shell.open(PickOne(parent, f"{read.number}\n{place.sentence(parent.language)}", options))


def _listed_elsewhere(
    screen: Screen, walker: Walker, here: int, there: int, ahead: bool
) -> list[Option]:
    t, differences = screen.t, Differences(walker, here)
    options = [Option(t("walk.differs.moved"), partial(differences.moved, there, by_camera=True))]
    if ahead:
        gone = differences.skipped(there)
        options.append(
            Option(t("walk.skipped-missing", count=len(gone)), partial(differences.missing, *gone))
        )
    if differences.may_be_reversed(there):
        options.append(Option(t("walk.differs.reversed"), differences.turned))
    if walker.card and there in walker.card.jumpable():
        jump = partial(walker.see, "jumped", vehicle=there, by_camera=True)
        options.insert(0, Option(t("walk.go-on-here"), jump, t("walk.jump-detail")))
    return options
