"""The train is not as its list says. He says how, or the camera leads him to it."""

from functools import partial

import flet as ft

from kocnik.records.run import Amendment
from kocnik_app.tablet.platform.camera import NumberRead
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

        def pick_moved() -> None:
            others = [at for at in consist.positions if at != here]
            # The likeliest are those that should have come next.
            if walker.progress.heading == "to-front":
                others.reverse()
            others.sort(key=lambda at: (at < here) == (walker.progress.heading == "to-rear"))
            parent.shell.open(
                PickVehicle(
                    parent,
                    t("walk.which-stands-here"),
                    consist.whole,
                    others,
                    lambda at: walker.amend(Amendment(kind="moved", position=at, to=here)),
                )
            )

        answers: dict[str, tuple[Action, ft.IconData]] = {
            "another": (partial(open_found, parent, walker, "another"), ft.Icons.SWAP_HORIZ),
            "missing": (
                partial(walker.amend, Amendment(kind="missing", position=here)),
                ft.Icons.REMOVE,
            ),
            "extra": (partial(open_found, parent, walker, "extra"), ft.Icons.ADD),
            "moved": (pick_moved, ft.Icons.SWAP_VERT),
            "reversed": (partial(walker.amend, Amendment(kind="reversed")), ft.Icons.SYNC_ALT),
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
    t, consist = screen.t, walker.progress.consist
    moved = partial(walker.amend, Amendment(kind="moved", position=there, to=here), by_camera=True)
    options = [Option(t("walk.differs.moved"), moved)]
    if ahead:
        # From the rear, so that each keeps its position until its turn.
        between = [at for at in consist.positions if min(here, there) <= at <= max(here, there)]
        gone = [Amendment(kind="missing", position=at) for at in between[::-1] if at != there]
        options.append(
            Option(t("walk.skipped-missing", count=len(gone)), partial(walker.amend, *gone))
        )
    if there + here == sum(consist.extent):
        turned = partial(walker.amend, Amendment(kind="reversed"))
        options.append(Option(t("walk.differs.reversed"), turned))
    if walker.card and there in walker.card.jumpable():
        jump = partial(walker.see, "jumped", vehicle=there, by_camera=True)
        options.insert(0, Option(t("walk.go-on-here"), jump, t("walk.jump-detail")))
    return options
