"""From the train's screen through the figures that it lacks."""

from kocnik_app.tablet.services.missing_figures import OfTrain, Question
from kocnik_app.tablet.ui.consist.vehicle import edit_vehicle
from kocnik_app.tablet.ui.parts.missing_figures import MissingFiguresScreen
from kocnik_app.tablet.ui.parts.train_view import TrainView
from kocnik_app.tablet.ui.parts.workers import as_known_worker


def give_figures(screen: TrainView) -> object:
    asking = OfTrain(screen.workspace, screen.train_id)

    async def open_form(question: Question) -> None:
        screen.shell.close()
        await edit_vehicle(screen, screen.status.ids[question.position - 1])

    def begin() -> None:
        screen.shell.open(MissingFiguresScreen(screen, asking, open_form))

    if asking.wants_an_author:
        return as_known_worker(screen, begin)
    begin()
    return None
