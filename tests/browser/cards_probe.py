"""Appended to the shell's source. F2 shows the tour's next page and prints what it should say."""

import json

import flet as ft

from kocnik_app.tablet.ui import places


def words_in(control):
    if isinstance(control, ft.Text):
        yield control.value, control.size, control.weight is not None
    for child in [*getattr(control, "controls", []), getattr(control, "content", None)]:
        if isinstance(child, ft.Control) and child.visible:
            yield from words_in(child)


def tour(app, stops):
    runs = dict(app.workspace.runs)

    def pages(name):
        yield name
        while not app.screen.pager.is_last:
            app.screen.pager.turn()
            yield name

    while True:
        for train_id, count, name, sweeps in stops:
            run = runs[train_id]
            app.workspace.runs[train_id] = run.changed(observations=run.observations[:count])
            app.go_home()
            app.open(places.TestSteps(train_id))
            yield from pages(name)
            if sweeps and app.screen.walker.can_sweep:
                app.screen._sweep()
                yield from pages(f"{name}-sweep")
        yield None


def probing(shell, stops):
    class Probe(shell):
        turns = None

        async def _key(self, event):
            self.turns = self.turns or tour(self, stops)
            name = next(self.turns)
            self.draw()
            name = name and f"{name}-{self.screen.pager.number}"
            said = list(words_in(self._frame.root))
            print("page", json.dumps(name and [name, said, self.screen.takes_keys()]))

    return Probe
