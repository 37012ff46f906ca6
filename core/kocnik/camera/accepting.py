"""Which number the camera may offer. A wrong number is far worse than none."""

from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from kocnik.camera.groups import TextLine
from kocnik.camera.joining import Candidate, candidates
from kocnik.trains.vehicle_number import LENGTH, check_digit_ok, digits

SURE = 0.8
MOST_DIFFERENCES = 2
LEAST_LEAD = 2
FRAMES_REMEMBERED = 5
# The exchange code and the country. The other digits tell the wagons of one series apart.
_SHARED_DIGITS = 4
_SERIAL_DIGITS = 4


@dataclass(frozen=True)
class Sighting:
    """`from_list` says that the list made up for digits that were unread or misread."""

    number: str
    from_list: bool
    area: tuple[float, float, float, float]


class Watch:
    """Follows the frames of one wagon until two of them agree, and none says otherwise."""

    def __init__(self, listed: Iterable[str | None] = ()) -> None:
        self._listed = {digits(number) for number in listed if len(digits(number)) == LENGTH}
        self._earlier: deque[list[Sighting]] = deque(maxlen=FRAMES_REMEMBERED - 1)
        self._unlisted: deque[bool] = deque(maxlen=FRAMES_REMEMBERED)
        self.sees_several = False

    def see(self, lines: Sequence[TextLine]) -> Sighting | None:
        found = candidates(lines)
        valid = [each for each in found if check_digit_ok(each.digits)]
        # Even one that was read too faintly to be offered must not be bent to fit the list.
        self._unlisted.append(any(each.digits not in self._listed for each in valid))
        now = [Sighting(each.digits, False, each.area) for each in valid if self._holds(each)]
        if not any(self._unlisted):
            now += [near for each in found if each not in valid and (near := self._near(each))]

        self.sees_several = len({each.number for each in now}) > 1
        agreed = self._agrees_with_earlier(now)
        self._earlier.append(now)
        return now[0] if agreed else None

    def _agrees_with_earlier(self, now: Sequence[Sighting]) -> bool:
        earlier = [each for frame in self._earlier for each in frame]
        if any(self._unlisted):
            earlier = [each for each in earlier if not each.from_list]
        return bool(now and earlier) and len({each.number for each in (*now, *earlier)}) == 1

    def _holds(self, valid: Candidate) -> bool:
        """The check digit finds any one wrong digit, but misses one in ten of two wrong ones."""
        unsure = sum(each < SURE for each in valid.sure)
        if valid.digits in self._listed:
            return unsure <= MOST_DIFFERENCES
        return unsure <= 1 and valid.is_laid_out_as_a_number

    def _near(self, read: Candidate) -> Sighting | None:
        ranked = sorted((_differences(read, number), number) for number in self._listed)
        if not ranked:
            return None
        (least, number), *others = ranked
        is_clear = (
            least <= MOST_DIFFERENCES
            and all(differences - least >= LEAST_LEAD for differences, _ in others)
            # Two differences here could as well be the next wagon of the series, not listed.
            and _differences(read, number, ignoring=_SHARED_DIGITS) <= 1
            and not _plainly_ends_otherwise(read, number)
            and check_digit_ok(number)
        )
        return Sighting(number, True, read.area) if is_clear else None


def _plainly_ends_otherwise(read: Candidate, number: str) -> bool:
    """Wagons built together differ only in their last digits, so no sure one there is overruled."""
    if len(read.digits) != LENGTH:
        return False
    last = range(LENGTH - _SERIAL_DIGITS, LENGTH)
    return any(read.digits[at] != number[at] and read.sure[at] >= SURE for at in last)


def _differences(read: Candidate, number: str, ignoring: int = 0) -> int:
    """The edit distance, but for `ignoring` digits at the start.

    The check digit is compared by itself: "102" with its check digit hidden is not "101-2".
    """
    has_check = read.ends_with_dashed_digit or len(read.digits) >= LENGTH
    body, check = (read.digits[:-1], read.digits[-1]) if has_check else (read.digits, "")
    starts = range(ignoring + 2) if ignoring else [0]
    edits = min(_edit_distance(body[start:], number[ignoring:-1]) for start in starts)
    return edits + (check != number[-1])


def _edit_distance(first: str, second: str) -> int:
    row = list(range(len(second) + 1))
    for index, one in enumerate(first, 1):
        above, row = row, [index]
        for at, other in enumerate(second):
            row.append(min(above[at] + (one != other), above[at + 1] + 1, row[at] + 1))
    return row[-1]
