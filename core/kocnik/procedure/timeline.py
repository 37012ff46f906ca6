"""All of a test's observations in words, each with the vehicle that stood there at that moment."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from kocnik.base.errors import InputError
from kocnik.base.texts import Language
from kocnik.procedure.describe import describe_observation
from kocnik.procedure.parts import rear_plan
from kocnik.procedure.progress import observe
from kocnik.procedure.rounds import first_round
from kocnik.records.run import Observation, Plan, standing
from kocnik.rulebooks import editions
from kocnik.rulebooks.rulebook import Rulebook, load_rulebook
from kocnik.trains.train import Train


class ObservationLine(NamedTuple):
    observation: Observation
    words: str
    undone: bool
    # It was made on the second inspector's tablet.
    of_part: bool


def timeline(
    plan: Plan,
    observations: Sequence[Observation],
    language: Language,
    rulebook: Rulebook | None = None,
) -> list[ObservationLine]:
    """A part's own observations follow it. Without `rulebook`, the built-in tables serve."""
    stand, lines = set(map(id, standing(observations))), []
    for seen, whole in zip(observations, _trains(plan, observations, rulebook), strict=True):
        undone = seen.kind != "undo" and id(seen) not in stand
        words = describe_observation(seen, plan, language, whole)
        lines.append(ObservationLine(seen, words, undone, plan.is_rear_part))
        if seen.part and plan.sharing and not plan.is_rear_part:
            his = timeline(rear_plan(plan), seen.part.observations, language, rulebook)
            lines += [line._replace(undone=line.undone or undone) for line in his]
    return lines


def _trains(
    plan: Plan, observations: Sequence[Observation], rulebook: Rulebook | None
) -> Iterator[Train]:
    """The train as it stood before each observation."""
    renumbers = any(seen.amendment or seen.train or seen.part for seen in observations)
    if not renumbers:
        yield from (plan.train for _ in observations)
    elif not editions.is_known(plan.edition):
        # Better no numbers than wrong ones.
        yield from (plan.train.model_copy(update={"vehicles": ()}) for _ in observations)
    else:
        progress = first_round(plan, rulebook or load_rulebook(plan.rulebook.name))
        for seen in observations:
            yield progress.consist.whole
            with suppress(InputError):
                progress = observe(progress, seen)
