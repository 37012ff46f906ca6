"""How the train may differ from its list, seen from the vehicle at which he stands."""

from dataclasses import dataclass

from kocnik.records.run import Amendment
from kocnik_app.tablet.services.brake_tests.walker import Walker


@dataclass(frozen=True)
class Differences:
    """`here` is where he stands, and `there` where the list has the vehicle before him."""

    walker: Walker
    here: int

    def others(self) -> list[int]:
        """The likeliest first: those that should have come next."""
        progress = self.walker.progress
        others = [at for at in progress.consist.positions if at != self.here]
        if progress.heading == "to-front":
            others.reverse()
        return sorted(others, key=lambda at: (at < self.here) == (progress.heading == "to-rear"))

    def skipped(self, there: int) -> list[int]:
        """From the rear, so that each keeps its position until its turn."""
        low, high = sorted((self.here, there))
        positions = reversed(self.walker.progress.consist.positions)
        return [at for at in positions if low <= at <= high and at != there]

    def may_be_reversed(self, there: int) -> bool:
        return there + self.here == sum(self.walker.progress.consist.extent)

    async def moved(self, there: int, by_camera: bool = False) -> None:
        amendment = Amendment(kind="moved", position=there, to=self.here)
        await self.walker.amend(amendment, by_camera=by_camera)

    async def missing(self, *positions: int) -> None:
        await self.walker.amend(*(Amendment(kind="missing", position=at) for at in positions))

    async def turned(self) -> None:
        await self.walker.amend(Amendment(kind="reversed"))
