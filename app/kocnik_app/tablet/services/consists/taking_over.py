"""Taking a train over from another operator at a border."""

from datetime import datetime

from kocnik.base.errors import InputError
from kocnik.log.take_over import taking_over
from kocnik.trains.train import Train
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.workspace import Workspace


def trusted_operators(workspace: Workspace) -> tuple[str, ...]:
    return workspace.rulebook.trusted_operators


async def take_over(
    workspace: Workspace, train_id: str, shown: Train, operator: str, tested_at: datetime
) -> None:
    """His word is of the list that he was `shown`."""
    train = workspace.trains.status(train_id).train
    if train.vehicles != shown.vehicles:
        raise InputError.of("grounds.changed-meanwhile")
    await workspace.trains.do(train_id, taking_over(train, operator, tested_at, clock.now()))
