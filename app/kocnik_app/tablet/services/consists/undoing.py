"""Taking back his last step at a train."""

from kocnik.log import acts
from kocnik.log.timeline import timeline
from kocnik_app.tablet.services.workspace import Workspace

MOST_TOLD = 3


async def undo(workspace: Workspace, train_id: str) -> str:
    """Gives what it took back, in words. An edit speaks for the report that went with it."""
    taken = {entry.id for entry in await workspace.trains.undo()}
    lines = timeline(workspace.trains.log(train_id), workspace.settings.language)
    lines = [line for line in lines if line.entry.id in taken]
    lines = [line for line in lines if isinstance(line.entry.act, acts.Edit)] or lines
    return "; ".join(line.words for line in lines[:MOST_TOLD]) + " …" * (len(lines) > MOST_TOLD)
