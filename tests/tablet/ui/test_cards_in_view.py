"""Every card, laid out by the ruler. tests/browser/test_cards_in_view.py asks a real browser."""

from typing import get_args

import pytest

from kocnik.procedure.definitions import steps_of
from kocnik.records.run import ProcedureId
from kocnik_app.tablet.ui import places
from kocnik_app.tablet.ui.kit import GAP
from kocnik_app.tablet.ui.ruler import Ruler, _glyphs, wrapped
from tests.browser.harness import long_run_only
from tests.support.card_tour import SIZES, TEXT_SCALES, broken_words, roboto, store_tour
from tests.tablet.ui.pilot import Pilot, spoken


class StrictRuler(Ruler):
    def __init__(self, font_scale):
        super().__init__(font_scale)
        self.faults = []

    def text(self, text, width):
        size, bold = text.size * self.font_scale, text.weight is not None
        self.faults += broken_words(text.value, size, bold, width)
        if wrapped(text.value, size, bold, width)[1] > (text.max_lines or 99):
            self.faults.append(f"{text.value} is cut short")
        return super().text(text, width)

    def _row(self, row, width):
        extent = super()._row(row, width)
        if row.height and extent[1] > row.height:
            self.faults.append(f"{spoken(row)} is too tall for its row")
        return extent


def faults_of_layout(app):
    ruler, beside = StrictRuler(app.kit.font_scale), app.side_by_side
    left = app.body_width + 2 * app.kit.margin
    widths = {"body": left} | dict.fromkeys(("display", "thumb"), app.width - left * beside)
    heights = {
        name: ruler.height(region.content, widths.get(name, app.width)) if region.content else 0
        for name, region in app._frame._regions.items()
    }
    body, side = heights.pop("body"), sum(map(heights.pop, ("notice", "display", "thumb")))
    over = sum(heights.values()) + (max(body, side) if beside else body + GAP + 2 + side)
    if over > app.height:
        ruler.faults.append(f"{over - app.height:.0f} px too tall: {spoken(app._frame.root)}")
    return ruler.faults


@pytest.fixture(scope="module")
def tour():
    pilot = Pilot()
    stops = pilot.do(lambda: store_tour(pilot.workspace))
    yield pilot, stops, dict(pilot.workspace.runs)
    pilot.close()


def pages_of(pilot):
    while True:
        yield pilot.app.screen.pager
        if pilot.app.screen.pager.is_last:
            return
        pilot.app.screen.pager.turn()
        pilot.do(pilot.app.draw)


def test_the_table_has_robotos_widths():
    for bold in (False, True):
        assert all(0 <= w - roboto(bold)[each] < 0.01 for each, w in _glyphs(bold).items())


def test_the_tour_comes_to_every_step_and_check(tour):
    cards = [card for _, _, card in tour[1]]
    steps = [step for procedure in get_args(ProcedureId) for step in steps_of(procedure)]
    assert {e.id for e in steps} - {task.step.id for e in cards for task in e.tasks} == set()
    # One check needs a second tablet. It is a card of one line, like its neighbour "take-part".
    met = {check for card in cards for group in card.groups("hr") for check in group.checks}
    assert {check.id for step in steps for check in step.checks} - met == {"part-abandoned"}


def faults_at(pilot, run, count, card):
    app, language = pilot.app, pilot.workspace.settings.language
    pilot.workspace.runs[run.sheet_id] = run.changed(observations=run.observations[:count])
    app.go_home()
    pilot.do(lambda: app.perform(lambda: app.open(places.TestSteps(run.sheet_id))))
    faults, said = [], ""
    for _ in pages_of(pilot):
        faults += faults_of_layout(app)
        said += pilot.text
    if card.states[0].timer_started_at is None:
        lines = (line for group in card.groups(language) for line in group.lines)
        faults += [f"{line} is on no page" for line in lines if line not in said]
    if "Sve ispravno do…" in pilot.buttons:
        for _ in pages_of(pilot.tap("Sve ispravno do…")):
            faults += faults_of_layout(app)
    return [f"{run.plan.procedure} {card.task.step.id} {card.task.target}: {e}" for e in faults]


LOOKS = [
    pytest.param(
        size,
        scale,
        language,
        marks=[] if language == "hr" and (scale > 1 or size == SIZES[0]) else [long_run_only],
    )
    for size in SIZES
    for scale in TEXT_SCALES
    for language in ("hr", "en")
]


@pytest.mark.parametrize(("size", "scale", "language"), LOOKS, ids=str)
def test_every_check_is_in_view_and_no_word_breaks(tour, size, scale, language):
    pilot, stops, runs = tour
    pilot.do(lambda: pilot.workspace.change_settings(language=language))
    pilot.resize(*size, scale)
    faults = [e for train_id, *stop in stops for e in faults_at(pilot, runs[train_id], *stop)]
    assert not faults, "\n".join(dict.fromkeys(faults))
