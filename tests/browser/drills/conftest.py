"""The drills run short here. docs/drills.md has the command for the long run."""

import os
import random

import pytest


@pytest.fixture
def chance():
    return random.Random(int(os.environ.get("KOCNIK_SEED", "278")))
