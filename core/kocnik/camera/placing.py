"""Where a number stands on the train's list, against where the walk has got to."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from kocnik.base.texts import Language, text
from kocnik.trains.identity import plain_number

Walk = Literal["to-rear", "to-front"]


@dataclass(frozen=True)
class Place:
    """`position` counts from 1, and is None off the list. `skipped` vehicles should have come
    before this one; it is negative where this one should have come earlier."""

    position: int | None
    skipped: int = 0

    @property
    def as_listed(self) -> bool:
        return self.position is not None and not self.skipped

    def sentence(self, language: Language) -> str:
        if self.position is None:
            return text("camera.place.unlisted", language)
        if self.skipped > 0:
            return text("camera.place.ahead", language, position=self.position, count=self.skipped)
        key = "camera.place.behind" if self.skipped else "camera.place.here"
        return text(key, language, position=self.position)


def place_of(
    number: str, listed: Sequence[str | None], expected: int | None = None, walk: Walk = "to-rear"
) -> Place:
    """`listed` has an entry for every vehicle, from the front. `expected` is the position due."""
    wanted = plain_number(number)
    positions = [at for at, each in enumerate(listed, 1) if wanted and plain_number(each) == wanted]
    if not positions:
        return Place(None)
    if expected is None:
        return Place(positions[0])
    position = min(positions, key=lambda at: abs(at - expected))
    return Place(position, position - expected if walk == "to-rear" else expected - position)
