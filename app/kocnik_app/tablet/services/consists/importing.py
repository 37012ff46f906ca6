"""A wagon list, read with the columns that this tablet remembers."""

from collections.abc import Mapping

from kocnik.trains.train import Train
from kocnik.wagon_lists.preview import Preview
from kocnik.wagon_lists.wagon_list import read_wagon_list
from kocnik_app.tablet.services.consists import forming
from kocnik_app.tablet.services.workspace import Workspace


def read_list(workspace: Workspace, data: bytes | str, answers: Mapping[str, str]) -> Preview:
    return read_wagon_list(data, dict(answers), workspace.register.known_columns.get)


def train_of_list(preview: Preview) -> Train:
    coaches = any(vehicle.type == "coach" for vehicle in preview.vehicles)
    kind = "passenger" if coaches else "freight"
    return preview.train or Train.model_validate({"kind": kind, "vehicles": preview.vehicles})


async def _remember_columns(workspace: Workspace, preview: Preview) -> None:
    async with workspace.store.saving():
        for each in preview.column_maps:
            workspace.register.known_columns.put(each.key, each)


async def form_of_list(workspace: Workspace, preview: Preview) -> str:
    await _remember_columns(workspace, preview)
    return await forming.form(workspace, train_of_list(preview))


async def take_list(
    workspace: Workspace, train_id: str, preview: Preview, instead: bool
) -> forming.Change:
    """Its columns are remembered at once. The change is still to be applied."""
    await _remember_columns(workspace, preview)
    return forming.taking_list(workspace.trains.status(train_id), preview.vehicles, instead)
