import pytest

from kocnik.braking.unlikely import unlikely_braked_mass
from kocnik.trains.train import Vehicle
from tests.core.braking.shorthand import vehicles_of


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        # 1.3 times 40 t is 52 t, and four axles of 22.5 t are 90 t.
        ("wagon braked_t.P=52", None),
        ("wagon braked_t.P=53", 53),
        ("wagon braked_t.G=53", 53),
        ("wagon load_t=70 braked_t.P=90", None),
        ("wagon load_t=70 braked_t.P=97", 97),
        ("wagon tare_t=none axles=none braked_t.P=97", None),
        ("""wagon braked_t.P=53 'unknown=["load_t"]'""", None),
        ("""wagon braked_t.P=97 'unknown=["load_t"]'""", 97),
        ("lever-wagon load_t=0", None),
        ("lever-wagon load_t=0 load_device.empty_t=27", 27),
        ("lever-wagon load_t=0 load_device.loaded_t=98", 98),
        ("lever-wagon load_device.loaded_t=55", 55),
        ("continuous-wagon load_t=0", None),
        ("continuous-wagon load_device.max_t=580", 580),
        ("twin", None),
        ("twin distributors.1.braked_t.P=95", 120),
        ("van type=wagon", 38),
        ("r-coach", None),
    ],
)
def test_unlikely_braked_mass(line, expected):
    assert unlikely_braked_mass(Vehicle.model_validate(vehicles_of(line)[0])) == expected
