"""The speed that a train had before it was slowed for its brakes."""

from functools import partial

from kocnik.log import acts
from kocnik.log.status import Status
from kocnik_app.tablet.services.workspace import Workspace


def _in_log(status: Status) -> int | None:
    planned = (status.planned or status.train).speed_kmh
    return planned if planned != status.train.speed_kmh else None


def slowed_from_kmh(workspace: Workspace, status: Status) -> int | None:
    """Release 1.1.0 kept it beside the log."""
    stored = workspace.register.slowed.get(status.train_id)
    still_holds = stored and stored.to_kmh == status.train.speed_kmh
    return _in_log(status) or (stored.from_kmh if stored and still_holds else None)


async def log_stored_slowdowns(workspace: Workspace) -> None:
    """Only in the log does it become a condition of the leave, on every device."""
    trains, stored = workspace.trains, workspace.register.slowed
    for train_id in stored.keys():  # noqa: SIM118
        if not trains.has(train_id) or train_id in workspace.runs:
            continue
        now = trains.status(train_id)
        is_over = now.departed_at or now.closed
        entries = []
        if not (is_over or _in_log(now)) and (planned := slowed_from_kmh(workspace, now)):
            speeds = [
                acts.Changed(values={"speed_kmh": planned}, mistake=True),
                acts.Changed(values={"speed_kmh": now.train.speed_kmh}, slowed=True),
            ]
            entries = trains.entries_for(train_id, speeds)
        await trains.keep(train_id, entries, partial(stored.delete, train_id))
        trains.forget_undo()
