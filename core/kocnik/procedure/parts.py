"""Two inspectors with a tablet each (U 27.10, 31.2): their plans, and the part given back."""

import hashlib
import json
from collections.abc import Sequence

from kocnik.base.errors import InputError
from kocnik.records.run import Observation, Part, Plan, Sharing


def front_plan(plan: Plan, test_id: str) -> Plan:
    """The first inspector's plan, from one with two testers. `test_id` is his run's id."""
    if plan.procedure != "full" or len(plan.testers) != 2 or not plan.train.vehicles:
        raise InputError.of("procedure.part.needs-two")
    return plan.changed(sharing=Sharing(test_id=test_id))


def rear_plan(plan: Plan) -> Plan:
    if plan.sharing is None:
        raise InputError.of("procedure.part.not-shared")
    return plan.changed(sharing=plan.sharing.changed(part="rear"))


def part_of(plan: Plan, observations: Sequence[Observation]) -> Part:
    """What the second inspector gives back of his run."""
    return Part(plan_sha256=fingerprint(plan), observations=tuple(observations))


def fingerprint(plan: Plan) -> str:
    """Of what decides his steps. A correction of the record may change all the rest."""
    deciding = plan.model_dump(
        mode="json",
        exclude_defaults=True,
        include={"procedure", "train", "rulebook", "testers", "winter", "international", "sharing"},
        exclude={
            "train": {"number": True, "vehicles": {"__all__": {"number"}}},
            "sharing": {"part"},
        },
    )
    return hashlib.sha256(json.dumps(deciding, sort_keys=True).encode()).hexdigest()
