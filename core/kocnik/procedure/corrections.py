"""Putting a mistyped number or the source of air right in a finished test."""

from kocnik.base.errors import InputError
from kocnik.procedure.progress import follow
from kocnik.records.run import Means, Observation, Run
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains.consist_edits import replaced
from kocnik.trains.identity import number_key, plain_number
from kocnik.trains.train import Train, Vehicle


def _numbered(train: Train, position: int, number: str | None) -> Train:
    return replaced(train, position, train.vehicles[position - 1].changed(number=number))


def with_train_number(run: Run, number: str) -> Run:
    seen = [
        each.changed(train=each.train.changed(number=number)) if each.train else each
        for each in run.observations
    ]
    plan = run.plan.changed(train=run.plan.train.changed(number=number))
    return run.changed(plan=plan, observations=seen)


def with_means(run: Run, means: Means) -> Run:
    """The steps stay as they were asked and answered."""
    plan = run.plan
    if means == plan.means:
        return run
    walked_as = plan.walked_as or plan.means
    plan = plan.changed(means=means, walked_as=None if walked_as == means else walked_as)
    return run.changed(plan=plan)


def with_vehicle_number(run: Run, rulebook: Rulebook, position: int, number: str | None) -> Run:
    """`position` is in the train as the test left it, which need not be the plan's."""
    consist = follow(run.plan, run.observations, rulebook).consist
    tag = consist.tags[consist.positions[position - 1] - 1]
    old = number_key(consist.train.vehicles[position - 1])
    for at, other in enumerate(consist.train.vehicles, 1):
        if at != position and "" != number_key(other) == plain_number(number):
            raise InputError.of("corrections.duplicate-number", position=at)

    def vehicle(each: Vehicle) -> Vehicle:
        return each.changed(number=number) if old and number_key(each) == old else each

    def train(each: Train) -> Train:
        return each.changed(vehicles=tuple(map(vehicle, each.vehicles)))

    def seen(each: Observation) -> Observation:
        if each.amendment and each.amendment.vehicle:
            found = vehicle(each.amendment.vehicle)
            return each.changed(amendment=each.amendment.changed(vehicle=found))
        if each.part:
            his = tuple(map(seen, each.part.observations))
            return each.changed(part=each.part.changed(observations=his))
        return each.changed(train=train(each.train)) if each.train else each

    planned = run.plan.train
    if tag.planned and not tag.replaces:
        listed = planned.vehicles[tag.planned - 1]
        if number_key(listed) == old:
            planned = _numbered(planned, tag.planned, number)
    observations = tuple(map(seen, run.observations))
    corrected = run.changed(plan=run.plan.changed(train=planned), observations=observations)
    after = follow(corrected.plan, observations, rulebook).train
    if after != _numbered(consist.train, position, number):
        raise InputError.of("procedure.cannot-renumber")
    return corrected
