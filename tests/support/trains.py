"""Made-up vehicles and trains that meet the rules until a test changes them."""

# By its old name, since the drills run this on the first release too.
from kocnik.train import Train, Vehicle


def wagon_number(serial, prefix="31785375"):
    body = f"{prefix}{serial:03}"
    doubled = "".join(str(int(digit) * (2 - index % 2)) for index, digit in enumerate(body))
    return f"{body}{-sum(map(int, doubled)) % 10}"


def locomotive(**fields):
    base = {"type": "traction", "series": "1 141 100", "axles": 4, "length_m": 15.5}
    return Vehicle(**(base | {"position": "P"} | fields))


def wagon(serial=1, **fields):
    base = {"type": "wagon", "number": wagon_number(serial), "axles": 4, "length_m": 14}
    masses = {"tare_t": 20, "load_t": 40, "braked_t": {"P": 48}}
    return Vehicle(**(base | masses | {"position": "P", "hand_brake": True} | fields))


def coach(serial=1, **fields):
    base = {"type": "coach", "number": wagon_number(serial, "61782070"), "axles": 4}
    masses = {"length_m": 26.4, "tare_t": 42, "load_t": 5}
    brakes = {"position": "R", "braked_t": {"P": 50, "R": 70, "R+Mg": 95}, "accelerator": True}
    fittings = {"hand_brake": True, "emergency_brake": True}
    return Vehicle(**(base | masses | brakes | fittings | fields))


def unit_7123(**fields):
    base = {"type": "traction", "series": "7 123", "axles": 8, "length_m": 51.75}
    return Vehicle(**(base | {"position": "R+H+Mg", "in_journey_log": True} | fields))


def train_of(*vehicles, **fields):
    base = {"number": "40101", "kind": "freight", "speed_kmh": 80, "stopping_distance_m": 1000}
    route = {"sections": [{"name": "pad", "gradient_permille": -8}]}
    return Train(**(base | route | {"vehicles": vehicles} | fields))


def freight_train(wagons=5, **fields):
    # A freight train over 500 t has its locomotive in G (U 52.6).
    engine = locomotive(position="G" if 82 + 60 * wagons > 500 else "P")
    return train_of(engine, *(wagon(serial) for serial in range(1, wagons + 1)), **fields)


def passenger_train(*coaches, **fields):
    coaches = coaches or [coach(serial) for serial in range(1, 5)]
    engine = locomotive(series="1 142 000", position="R")
    return train_of(engine, *coaches, **({"kind": "passenger", "speed_kmh": 120} | fields))


def two_section_train():
    """Fit for 100 km/h on both."""
    sections = [{"name": f"Demo {name}", "gradient_permille": 0} for name in ("A – B", "B – C")]
    return freight_train(speed_kmh=100, sections=sections)
