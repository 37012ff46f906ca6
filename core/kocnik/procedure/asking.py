"""The unknown figures that a walk asks for at each vehicle."""

from kocnik.braking.check import wanted_figures
from kocnik.procedure.consist import Consist
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains.train import Train, UnknownKey

# Asked at every tap, mostly of the same train.
_latest: list[tuple[Train, Rulebook, dict[int, list[UnknownKey]]]] = []


def asked_at(consist: Consist, position: int, rulebook: Rulebook) -> list[UnknownKey]:
    """Those that stop the train, but for a load, which cannot be seen."""
    if not consist.whole.vehicles[position - 1].unknown or position not in consist.positions:
        return []
    train = consist.train
    if not _latest or _latest[0][0] != train or _latest[0][1] is not rulebook:
        _latest[:] = [(train, rulebook, wanted_figures(train, rulebook))]
    wanted = _latest[0][2].get(consist.positions.index(position) + 1, [])
    return [key for key in wanted if key != "load_t"]
