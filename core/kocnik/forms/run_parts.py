"""The Pe-54's table of the parts of the run."""

from collections.abc import Sequence

from kocnik.braking.result import Result
from kocnik.braking.run_parts import Leg, RunPart, names_stations, parts_behind, parts_of, span
from kocnik.forms import blocks
from kocnik.forms.paper import BLACK, GREY, Paper, Text
from kocnik.trains.train import Train

_COLUMNS = {"run-part": 66, "mass": 20, "required": 22, "pkm": 20, "skm": 20, "permitted": 30}


def run_parts(paper: Paper, train: Train, result: Result, at: str, before: Sequence[Leg]) -> None:
    """`at` is the station where the train stands, or that it last left."""
    if not (before or names_stations(train)):
        return
    start = before[-1].end if before and not before[-1].end else at
    rows = [_row(paper, part, is_run=True) for part in parts_behind(before)]
    rows += [_row(paper, part, is_run=False) for part in parts_of(train, result, start)]
    blocks.heading(paper, "run-parts")
    headings = [blocks.column(paper, key, figures=key != "run-part") for key in _COLUMNS]
    blocks.table(paper, headings, list(_COLUMNS.values()), rows)


def _row(paper: Paper, part: RunPart, *, is_run: bool) -> list[Text]:
    ends = f"{part.start or '…'} – {part.end or '…'}"
    cells = (
        paper.say("forms.part-run", part=ends) if is_run else ends,
        blocks.figure(paper, part.mass_t, "t"),
        blocks.figure(paper, part.required_percent, "%"),
        blocks.figure(paper, part.required_t, "t"),
        blocks.figure(paper, part.actual_t, "t"),
        f"{span(part.permitted_kmh)} km/h" if part.permitted_kmh else blocks.NO_FIGURE,
    )
    is_marked = not is_run and (part.is_short or part.permitted_kmh != part.speeds_kmh)
    return [Text(cell, 8.5, is_marked, GREY if is_run else BLACK) for cell in cells]
