"""A program written against a release keeps working. docs/api.md says what is promised."""

import asyncio
import hashlib
import importlib
import subprocess
import sys
from pathlib import Path
from unittest.mock import patch

import pytest

from kocnik.legacy.moves import MOVES
from tests.releases.interface import breaks, from_text, interface

LISTINGS = sorted(Path(__file__).parent.glob("*/interface.txt"))
FROZEN = {
    "1.0.0": "2441b1581a6e1be455513cd6bb210f4da35abfb4c410895006c0e576b2907631",
    "1.1.0": "563c45ea05e21b366c5bc9b9902e950c3e3a9611e9803cb6cb589bf00ace7ffc",
}


def names_in(listing):
    return from_text(listing.read_text(encoding="utf-8"))


def test_a_released_listing_never_changes():
    hashes = {each.parent.name: hashlib.sha256(each.read_bytes()).hexdigest() for each in LISTINGS}
    assert hashes == FROZEN


@pytest.mark.parametrize("listing", LISTINGS, ids=lambda listing: listing.parent.name)
def test_no_released_name_argument_flag_or_route_is_broken(listing):
    released = names_in(listing)
    assert {"kocnik check --json", "POST /api/records"} < {*released}
    assert list(breaks(released, interface(released))) == []


def test_a_name_that_cannot_be_imported_is_a_break():
    released = from_text("kocnik.train:Wagon\nkocnik.wagon\nkocnik.wagon:Wagon\nkocnik.train:Train")
    assert list(breaks(released, interface(released))) == [
        f"{name} is gone" for name in list(released)[:3]
    ]


def test_a_new_listing_offers_no_internals():
    assert {name.partition(":")[0] for name in interface() if " " not in name} == {"kocnik"}


def test_every_row_of_the_table_of_moves_was_released():
    assert MOVES.keys() - {name for listing in LISTINGS for name in names_in(listing)} == set()


@pytest.mark.parametrize(
    "program",
    [
        "import kocnik.rules.order, kocnik.braking.rules.order as new;"
        "assert kocnik.rules.order.RULES is new.RULES",
        "from kocnik.reading import groups; assert groups.Line.__name__ == 'TextLine'",
        "from kocnik.train import *; import kocnik; assert Train is kocnik.Train",
        "from kocnik_app.office.trains import *; assert callable(judge)",
        "import kocnik_app.office.audit as audit; assert audit.log.name == 'kocnik.office'",
        "import pickle; assert pickle.loads(b'ckocnik.train\\nTrain\\n.').__name__ == 'Train'",
    ],
)
def test_an_old_name_is_the_same_object_however_a_program_first_imports_it(program):
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.mark.parametrize(
    ("old", "new", "name"),
    [
        ("kocnik_app.office.turns", "kocnik_app.office.intake.work_queue", "CALM_LENGTH"),
        ("kocnik_app.tablet.sync", "kocnik_app.tablet.sync.sync_loop", "POLL_S"),
    ],
)
def test_a_name_that_is_replaced_at_its_old_place_is_replaced(old, new, name):
    module = importlib.import_module(new)
    before = getattr(module, name)
    with patch(f"{old}.{name}", -1):
        assert getattr(module, name) == -1
    assert getattr(module, name) == before
    with pytest.MonkeyPatch.context() as patched:
        patched.setattr(module, name, -1)
        patched.setattr(module, name, -2)
        assert getattr(module, name) == -2
    assert getattr(module, name) == before


def test_a_renamed_argument_is_still_taken_by_its_old_name(tmp_path):
    from kocnik.train import Train
    from kocnik_app.tablet.services.desk import Desk
    from kocnik_app.tablet.store import Store

    from kocnik_app.tablet.services import forming, starting

    desk = Desk(Store(tmp_path / "tablet.sqlite"))
    train_id = asyncio.run(forming.form(desk=desk, train=Train(kind="freight", number="7")))
    assert starting.Starting(desk=desk, train_id=train_id).status.train.number == "7"


@pytest.mark.parametrize(
    ("today", "fault"),
    [
        ("f\tcall train rulebook? =lang?", None),
        ("f\tcall train? rulebook? lang? more? =force?", None),
        ("g\tcall train rulebook? =lang?", "is gone"),
        ("f\tcall train rulebook?", "lost lang"),
        ("f\tcall train more? rulebook? =lang?", "moved rulebook"),
        ("f\tcall train =rulebook? =lang?", "moved rulebook"),
        ("f\tcall train rulebook =lang?", "now needs rulebook"),
        ("f\tcall train rulebook? =lang? =at", "now needs at"),
        ("f\tawait train rulebook? =lang?", "was to call, and is not any more"),
        ("f", "was to call, and is not any more"),
    ],
)
def test_each_kind_of_break_is_noticed(today, fault):
    found = breaks(from_text("f\tcall train rulebook? =lang?"), from_text(today))
    assert list(found) == ([f"f {fault}"] if fault else [])
