import pytest

from kocnik.trains import journeys
from kocnik.trains.field_kinds import about_fields
from kocnik.trains.train import Vehicle
from kocnik.trains.vehicle_edits import OF_THE_JOURNEY


def test_a_field_cannot_be_added_without_being_classed():
    class Painted(Vehicle):
        colour: str = ""

    with pytest.raises(TypeError, match="colour"):
        about_fields(Painted)


def test_what_does_not_outlast_a_journey():
    cargo = {"load_t", "dangerous_goods", "occupied", "remark", "bolster", "must_run_last"}
    cargo.add("hazards")
    duty = {"role", "uncoupled", "auxiliary_coupler", "in_journey_log", "pipe_broken"}
    assert ({*journeys.CARGO}, {*journeys.DUTY}) == (cargo, duty)
    assert {*OF_THE_JOURNEY} == cargo | duty | {"position", "defects", "open_defects"}
