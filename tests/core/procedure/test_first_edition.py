"""A test begun under 1.0.0 asks, refuses and records exactly what that release did."""

import gzip
import json

import pytest

from kocnik.base.errors import InputError
from kocnik.procedure.progress import follow, observe
from kocnik.procedure.sealing import differences
from kocnik.records.record import Record
from kocnik.records.run import Observation
from kocnik.rulebooks.rulebook import load_rulebook
from tests.core.procedure.first_edition import STORED, asked

WALKS = json.loads(gzip.decompress(STORED.read_bytes()))


@pytest.mark.parametrize("walk", WALKS, ids=range(len(WALKS)))
def test_a_walk_goes_as_it_went(walk):
    record = Record.model_validate_json(walk["record"])
    rulebook = load_rulebook(record.plan.rulebook.name, edition=1)
    progress = follow(record.plan, [], rulebook)
    for shown, seen, refusal in walk["moves"]:
        assert asked(progress) == shown
        try:
            progress, refused = observe(progress, Observation.model_validate(seen)), None
        except InputError as error:
            refused = error.problems[0].key
        assert refused == refusal
    assert progress.outcome == record.outcome
    assert differences(record, rulebook) == []
