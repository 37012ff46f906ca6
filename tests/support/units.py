"""A 6 112 with brakes by bogie. Its braked masses and speeds are made up."""

from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.rulebooks.rules_file import read_rules
from kocnik.trains.train import Vehicle
from tests.support.trains import train_of

RULES = b"""
operator = "Demo Putnik"
document = "DP-1 (made up)"
[set]
self_testing_series = { value = ["6 112"], clause = "8.1" }
"""
SERIES = (
    "Serija;Vrsta;Osovine;Duljina (m);Masa (t);Najveća brzina;"
    "Kočna masa P;Kočna masa R;Brzine po postoljima\n"
    "6 112;EMV;10;75;139;160;40 + 30 + 30 + 30 + 40;60 + 50 + 50 + 50 + 60;4: 100\n"
).encode()


def self_testing_rulebook():
    return load_rulebook().with_rules(read_rules(RULES, load_rulebook()))


def unit_6112(**fields):
    bogies = [{"braked_t": {"P": p, "R": p + 20}} for p in (40, 30, 30, 30, 40)]
    base = {"type": "traction", "series": "6 112", "axles": 10, "length_m": 75, "tare_t": 139}
    brakes = {"distributors": bogies, "bogie_speeds": [{"braking": 4, "speed_kmh": 100}]}
    return Vehicle(**(base | brakes | {"load_t": 30, "position": "R"} | fields))


def commuter_train(*units, **fields):
    base = {"number": "8001", "kind": "multiple-unit", "speed_kmh": 120}
    return train_of(*(units or [unit_6112()]), **(base | fields))
