"""Planned against found: how the train differed from its list."""

from collections.abc import Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from typing import Any

from kocnik.procedure.consist import Consist, Tag
from kocnik.procedure.figures import changed_figures
from kocnik.records.record import Difference, VehicleRef
from kocnik.rulebooks import editions
from kocnik.trains import scope
from kocnik.trains.consist_edits import reverse
from kocnik.trains.train import Train


def _out_of_order(order: Sequence[int], expected: Sequence[int]) -> set[int]:
    blocks = SequenceMatcher(None, expected, order, autojunk=False).get_matching_blocks()
    return set(order) - {at for each in blocks for at in expected[each.a : each.a + each.size]}


def _backwards(forwards: list[int], listed: Train) -> list[int]:
    walked = set(scope.walked(listed))
    return reverse(forwards, [place for place, at in enumerate(forwards, 1) if at in walked])


def reordering(order: Sequence[int], listed: Train) -> tuple[bool, set[int]]:
    """Whether these positions of `listed` now run back to front, and which are out of order."""
    forwards = sorted(order)
    backwards = _backwards(forwards, listed)
    strays, strays_if_turned = _out_of_order(order, forwards), _out_of_order(order, backwards)
    turned = len(strays_if_turned) < len(strays)
    return turned, strays_if_turned if turned else strays


def _as_he_moved_them(tags: Sequence[Tag], listed: Train, turned: bool) -> set[int] | None:
    """Of two neighbours that changed places, the one that the tester named is out of order.

    None where his moves do not explain the order.
    """
    order = [tag.listed for tag in tags if tag.listed]
    expected = _backwards(sorted(order), listed) if turned else sorted(order)
    moved = {tag.listed for tag in tags if tag.listed and tag.moved}
    if [at for at in order if at not in moved] != [at for at in expected if at not in moved]:
        return None
    return {at for at in moved if {*order[: order.index(at)]} != {*expected[: expected.index(at)]}}


def _ref(train: Train, position: int) -> VehicleRef:
    return VehicleRef(position=position, number=train.vehicles[position - 1].number)


def _between(
    listed: Train, found: Train, tags: Sequence[Tag], by_moves: bool = False
) -> Iterator[Difference]:
    """`tags` tie each vehicle of `found` to `listed`, and name the figures to compare."""
    if scope.walked(found) and not scope.walked(listed):
        yield Difference(kind="built")
        return
    order = [tag.listed for tag in tags if tag.listed]
    turned, strays = reordering(order, listed)
    strays = (by_moves and _as_he_moved_them(tags, listed, turned)) or strays
    if turned:
        yield Difference(kind="reversed")
    for at in sorted(set(range(1, len(listed.vehicles) + 1)) - set(order)):
        yield Difference(kind="missing", planned=_ref(listed, at))
    for at, tag in enumerate(tags, 1):
        if tag.listed is None:
            yield Difference(kind="extra", found=_ref(found, at))
            continue
        was, now = _ref(listed, tag.listed), _ref(found, at)
        if tag.replaces or tag.listed in strays:
            yield Difference(kind="another" if tag.replaces else "moved", planned=was, found=now)
        if tag.amended and not tag.replaces:
            figures = changed_figures(listed.vehicles[tag.listed - 1], found.vehicles[at - 1])
            yield from _amended_figures(figures, tag, was, now)


def _amended_figures(
    figures: Mapping[str, tuple[Any, Any]], tag: Tag, was: VehicleRef, now: VehicleRef
) -> Iterator[Difference]:
    for path, (old, new) in figures.items():
        if path in tag.amended:
            yield Difference(kind="figure", planned=was, found=now, field=path, was=old, became=new)


def _taken_in(consist: Consist) -> Iterator[Difference]:
    planned, (listed, tags) = consist.plan.train, consist.listing
    own = changed_figures(planned, listed)
    if any(path.startswith("sections") for path in own):
        yield Difference(kind="figure", field="sections")
    for path, (old, new) in own.items():
        if not path.startswith("sections"):
            yield Difference(kind="figure", field=path, was=old, became=new)
    ties = [
        Tag(
            listed=tag.planned,
            amended=frozenset(changed_figures(planned.vehicles[tag.planned - 1], vehicle)),
        )
        if tag.planned
        else Tag()
        for vehicle, tag in zip(listed.vehicles, tags, strict=True)
    ]
    yield from (each for each in _between(planned, listed, ties) if each.kind != "built")


def list_differences(consist: Consist) -> tuple[Difference, ...]:
    """First what was changed elsewhere during the test, then what the tester found otherwise.

    A defect is not among them: the list was right until it was found.
    """
    taken_in = _taken_in(consist) if consist.taken_in else ()
    by_moves = "named-wagons" in editions.rules_of(consist.plan.edition)
    return (
        *(each.changed(taken_in=True) for each in taken_in),
        *_between(consist.listing.train, consist.whole, consist.tags, by_moves),
    )
