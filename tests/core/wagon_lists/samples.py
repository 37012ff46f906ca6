"""Made-up lists, messages and trains for the tests of imports and exports."""

import io
import random
from datetime import UTC, datetime
from itertools import pairwise
from pathlib import Path

import openpyxl

from kocnik.records.record import FullTest, LastTest, VehicleRef, WagonLists
from kocnik.trains.train import Train, Vehicle
from kocnik.trains.vehicle_number import check_digit, grouped
from kocnik.wire.handover import Handover
from tests.core.braking import shorthand
from tests.support.units import unit_6112

PLAIN_LIST = Path(__file__).with_name("wagon-list.csv")
MESSAGE = Path(__file__).with_name("composition.xml")
NOON = datetime(2026, 3, 2, 11, 0, 17, 123456, tzinfo=UTC)


def workbook(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for index, rows in enumerate(sheets, 1):
        sheet = book.create_sheet(f"List {index}")
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def with_check_digit(body):
    return grouped(f"{body}{check_digit(body)}")


def _random_wagon(dice):
    owner = dice.choice(["3178", "3378", "2178", "3180", "3781", "3155", "3379", "8372", "3356"])
    axles = dice.choice([2, 4, 4, 4, 6])
    fields = {
        "type": "wagon",
        "number": with_check_digit(f"{owner}{dice.randrange(10**7):07}"),
        "series": dice.choice(["Eanos", "Eas", "Zacns", "Sgnss", "Habbins", "Tadds", "Rgs", "Kgs"]),
        "axles": axles,
        "length_m": dice.randrange(1200, 2400) / 100,
        "tare_t": dice.randrange(450 * axles, 700 * axles) / 100,
        "load_t": dice.randrange(1400 * axles) / 100,
        "position": dice.choice("PPPG"),
        "max_speed_kmh": dice.choice([90, 100, 120]),
        "friction": dice.choice(["cast-iron", "composite"]),
        "hand_brake": dice.random() < 0.5,
        "dangerous_goods": dice.random() < 0.15,
    }
    light, heavy = dice.randrange(5 * axles, 8 * axles), dice.randrange(11 * axles, 16 * axles)
    changeover = {"empty_t": light, "loaded_t": heavy, "changeover_t": heavy - dice.randrange(9)}
    braking = [
        {"braked_t": {"G": heavy, "P": heavy}},
        {"load_device": {"kind": "continuous", "max_t": heavy}},
        {"load_device": {"kind": "automatic", **changeover}},
        {
            "load_device": {
                "kind": "manual",
                "lever": dice.choice(["empty", "loaded"]),
                **changeover,
            }
        },
    ]
    return Vehicle(**fields, **dice.choice(braking))


def varied_train(wagons=50, seed=1):
    """No two wagons are alike, which is the worst that a hand-over code has to pack."""
    dice = random.Random(seed)
    engine = Vehicle(
        type="traction",
        number=with_check_digit("91781141105"),
        series="1 141 100",
        axles=4,
        length_m=15.5,
        position="G",
    )
    vehicles = [engine, *(_random_wagon(dice) for _ in range(wagons))]
    vehicles[2] = vehicles[2].changed(brake="isolated")
    names = ["Demo Ranžirni", "Demo Most", "Demo Brdo", "Demo Šuma", "Demo Đurđevo", "Demo Luka"]
    sections = [
        {"name": f"{start} – {end}", "gradient_permille": dice.randrange(-120, 120) / 10}
        for start, end in pairwise(names)
    ]
    route = {"speed_kmh": 80, "stopping_distance_m": 1000, "sections": sections}
    return Train(number="45123", kind="freight", vehicles=vehicles, **route)


def train_with_every_key():
    table = [
        {"gross_t": 30, "braked_t": {"P": 28, "R red": 44.5}},
        {"gross_t": 40.5, "braked_t": {"P": 35, "R+Mg": 70}},
    ]
    flags = {key: True for key, about in Vehicle.model_fields.items() if about.annotation is bool}
    body = {"axles": 4, "length_m": 26.4, "tare_t": 42}
    vehicles = [
        Vehicle(type="traction", role="banker", number="1141-101", axles=4, position="R+E"),
        Vehicle(type="traction", role="dead", series="2 062 000", brake="none"),
        Vehicle(
            type="coach", number="=1+1", series='Bee; "x"', coach_type="second", **body, **flags
        ),
        Vehicle(type="coach", load_device={"kind": "table", "rows": table}, position="R", **body),
        Vehicle(type="coach", braked_t={"P": 50, "R": 70, "R red": 80}, friction="disc", **body),
        Vehicle(type="wagon", defects=("no-loaded", "self-releasing"), speed_regime="SS", **body),
        Vehicle(type="wagon", load_t=0, max_speed_kmh=120, speed_loaded_kmh=100, **body),
        Vehicle(type="wagon", braked_t={"P": 58}, remark="Plane neu; oštećena stepenica", **body),
        Vehicle(
            type="wagon", axles=4, unknown=["load_t", "tare_t", "position", "ep", "hand_brake"]
        ),
        Vehicle(
            type="wagon",
            hazards=[
                {"hazard_number": "X423", "un_number": "1428", "rid_class": "4.3"},
                {"un_number": "0081"},
                {"hazard_number": "80"},
                {"rid_class": "1"},
            ],
            hand_brake=True,
            holding_force_kn=34.5,
            remark="vidi brzojav",
            unknown=["remark"],
            **body,
        ),
        unit_6112(),
        *shorthand.train_of(
            "g-plate-wagon load_device.g_changeover_t=44.5",
            "lever-twin distributors.2.brake=isolated",
            "bolster",
            "mg-unit",
        ).vehicles,
    ]
    return Train(kind="passenger", vehicles=[*vehicles, *varied_train(12).vehicles])


def handover_of(train):
    isolated = [
        VehicleRef(position=position, number=vehicle.number)
        for position, vehicle in enumerate(train.vehicles, 1)
        if vehicle.brake == "isolated"
    ]
    where = {"at": NOON, "station": "Demo Ranžirni", "tester": "Demo pregledač 1"}
    return Handover(
        sheet_id="5b0c1d9e3f7a4c21a8e6d0b97f13c5aa",
        train=train,
        station="Demo Ranžirni",
        made_at=NOON,
        full_test=FullTest(
            record_id="0f3a9c1be2d84c7795aa10c3d2e4f601",
            lists=WagonLists(isolated=isolated),
            **where,
        ),
        last_test=LastTest(tests=("A",), outcome="passed", **where),
    )
