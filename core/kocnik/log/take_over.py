"""Taking a train over from another operator, as the tablet, the office and a story do."""

from datetime import datetime

from kocnik.base.errors import InputError
from kocnik.log.acts import TakenOver
from kocnik.trains.train import Train


def taking_over(train: Train, operator: str, tested_at: datetime, at: datetime) -> TakenOver:
    """`train` lists what the other operator's brake sheet does."""
    if not 0 < len(operator.strip()) <= 80:
        raise InputError.of("take-over.no-operator")
    if tested_at > at:
        raise InputError.of("start.future-time")
    if not train.vehicles:
        raise InputError.of("take-over.no-vehicles")
    return TakenOver(operator=operator, tested_at=tested_at)
