"""Pairs of bolster wagons, and the link that joins their brake pipes (U 68, annex VIII)."""

from collections.abc import Sequence

from kocnik.base.texts import Language, text
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains.train import Bolster, PipeLink, Vehicle

_BY_GAP: dict[PipeLink, str] = {
    "direct": "pipe_direct_up_to",
    "two-pieces": "pipe_two_pieces_up_to",
    "two-pieces-and-pipe": "pipe_inserted_up_to",
}
_BY_LOAD: dict[PipeLink, str] = {
    "annex-short": "pipe_short_load_up_to",
    "annex-long": "pipe_long_load_up_to",
}


def goes_by_load(bolster: Bolster, rulebook: Rulebook) -> bool:
    """Whether the gap is so wide that the link is picked by the length of the load."""
    return bolster.gap_cm > rulebook.figure("pipe_inserted_up_to")


def wanted_link(bolster: Bolster, rulebook: Rulebook) -> PipeLink | None:
    """None where the load is longer than annex VIII provides for, or its length is not known."""
    by_load = goes_by_load(bolster, rulebook)
    size, links = (bolster.load_length_m, _BY_LOAD) if by_load else (bolster.gap_cm, _BY_GAP)
    if size is None:
        return None
    return next((link for link, figure in links.items() if size <= rulebook.figure(figure)), None)


def link_name(link: PipeLink, rulebook: Rulebook, language: Language) -> str:
    return text(f"rules.link.{link}", language, limit=rulebook.figure((_BY_GAP | _BY_LOAD)[link]))


def bolster_pairs(vehicles: Sequence[Vehicle]) -> list[tuple[int, int]]:
    """The positions of each two neighbours that carry the same entry, taken from the head."""
    pairs: list[tuple[int, int]] = []
    for at, vehicle in enumerate(vehicles[:-1], 1):
        is_free = vehicle.bolster and not (pairs and pairs[-1][1] == at)
        if is_free and vehicle.bolster == vehicles[at].bolster:
            pairs.append((at, at + 1))
    return pairs
