"""The train file that a paper carries, so that it can be imported with every figure."""

from kocnik.trains.route import without_journey
from kocnik.trains.train import Train

ATTACHED_NAME = "kocnik-train.json"


def attached_file(train: Train) -> bytes:
    """Route and speed are those of one run, and no reader's."""
    bare = without_journey(train).model_copy(update={"number": train.number})
    return bare.model_dump_json(exclude_defaults=True).encode()
