"""Joins groups of digits into what may be a wagon number, painted in one row or over several:

31 RIV                 31 78 5375 101-2
78 HR-HŽC
5375 101-2             31 RIV 78 HŽ 5375 101-2
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from kocnik.camera.groups import Group, TextLine, groups_in, next_in_row, under
from kocnik.trains.vehicle_number import LENGTH

_FEWEST_DIGITS, _MOST_DIGITS = LENGTH - 2, LENGTH + 1
# Gaps are in heights of a line. A rib of the wagon's side may stand between two groups.
_CLOSE_GAP, _WIDE_GAP, _GAP_WITH_LETTERS = 1.2, 3, 8
# After so many digits, letters or a new row may follow, or a dash.
_LETTERS_AFTER = (2, 4)
_ROWS_END_AFTER = (2, 4, 8)
_DASHES_AFTER = (2, 4, 6, 7, 8, 11)


@dataclass(frozen=True)
class Candidate:
    """`row_ends` counts the digits before each new row."""

    groups: tuple[Group, ...]
    row_ends: tuple[int, ...] = ()

    @property
    def digits(self) -> str:
        return "".join(group.digits for group in self.groups)

    @property
    def sure(self) -> list[float]:
        return [each for group in self.groups for each in group.sure]

    @property
    def _group_ends(self) -> list[int]:
        return list(accumulate(len(group.digits) for group in self.groups))

    @property
    def _dashes(self) -> list[int]:
        joints = zip(self._group_ends, pairwise(self.groups), strict=False)
        return [end for end, (left, right) in joints if left.dash_after or right.dash_before]

    @property
    def ends_with_dashed_digit(self) -> bool:
        return len(self.digits) - 1 in self._dashes

    @property
    def is_laid_out_as_a_number(self) -> bool:
        """One in ten of any twelve digits has a right check digit, so that alone proves little."""
        ends = set(self._group_ends)
        # Four digits without a dash, under the others, are the keeper's code for the series.
        rows_end_after = _ROWS_END_AFTER if self.ends_with_dashed_digit else _LETTERS_AFTER
        return (
            len(self.digits) == LENGTH
            and (LENGTH - 1 in ends or set(_LETTERS_AFTER) <= ends)
            and set(self.row_ends) <= set(rows_end_after)
            and set(self._dashes) <= set(_DASHES_AFTER)
            and len(set(self._dashes) - {LENGTH - 1}) <= 1
        )

    @property
    def area(self) -> tuple[float, float, float, float]:
        """Left, top, right and bottom in the frame, with a margin."""
        points = [point for group in self.groups for point in (group.start, group.end)]
        xs, ys = [point.real for point in points], [point.imag for point in points]
        margin = max(group.line.height for group in self.groups)
        return min(xs) - margin, min(ys) - margin, max(xs) + margin, max(ys) + margin


def candidates(lines: Sequence[TextLine]) -> list[Candidate]:
    """Also those with a digit too many or two too few, which a list may still explain."""
    groups = [group for line in lines for group in groups_in(line)]
    beside = {group: next_in_row(group, groups) for group in groups}
    below = {group: under(group, groups) for group in groups}
    close_after = {left: to[0] for left, to in beside.items() if to and to[1] < _CLOSE_GAP}

    def grown(so_far: Candidate, row_start: Group) -> Iterator[Candidate]:
        count, last = len(so_far.digits), so_far.groups[-1]
        if count > _MOST_DIGITS:
            return
        stands_alone = last not in close_after and so_far.groups[0] not in close_after.values()
        if count >= _FEWEST_DIGITS and (stands_alone or so_far.ends_with_dashed_digit):
            yield so_far
            if so_far.ends_with_dashed_digit:
                return
        widest = _GAP_WITH_LETTERS if count in _LETTERS_AFTER else _WIDE_GAP
        if (right := beside[last]) and right[1] < widest and right[0] not in so_far.groups:
            yield from grown(Candidate((*so_far.groups, right[0]), so_far.row_ends), row_start)
        # A lone digit may be a speck, or a misread letter.
        row_goes_on = last in close_after and len(close_after[last].digits) > 1
        may_end_row = not row_goes_on and (count <= max(_LETTERS_AFTER) or count in _ROWS_END_AFTER)
        if may_end_row and (lower := below[row_start]) and lower not in so_far.groups:
            yield from grown(Candidate((*so_far.groups, lower), (*so_far.row_ends, count)), lower)

    found = [each for group in groups for each in grown(Candidate((group,)), group)]
    wholes = [set(each.groups) for each in found if len(each.digits) <= LENGTH]
    return [each for each in found if not any(set(each.groups) < whole for whole in wholes)]
