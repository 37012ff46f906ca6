import re
from decimal import Decimal
from html import escape
from pathlib import Path
from xml.etree import ElementTree

import pytest

from kocnik.base.errors import InputError
from kocnik.braking.check import check_train
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.trains.train import Train, Vehicle
from kocnik.trains.vehicle_number import grouped
from kocnik.wagon_lists.wagon_list import read_wagon_list
from kocnik.wire.taf import Header, write_composition
from tests.core.wagon_lists.samples import MESSAGE, NOON, varied_train, with_check_digit

SCHEMAS = Path(__file__).parents[4] / "shared" / "standards" / "taf-tsi-3.5.2"
XML = MESSAGE.read_text(encoding="utf-8")
HEADER = Header(sender="9901", recipient="9902", origin=11111, destination=22222)
ROUTE = {"number": "45123", "speed_kmh": 80, "stopping_distance_m": 1000, "timetable_percent": 40}
HAZARDS = [{"hazard_number": "33", "un_number": "1203", "rid_class": "3"}, {"un_number": "0081"}]


def engine(unit=105, **fields):
    number = with_check_digit(f"91781141{unit}")
    base = {"series": "1 141 100", "axles": 4, "length_m": 15.5, "position": "P"}
    return Vehicle(type="traction", number=number, **base, **fields)


def wagon(serial, **fields):
    base = {"axles": 4, "length_m": 15.74, "tare_t": 23.8, "load_t": 40.25, "position": "P"}
    number = with_check_digit(f"31785375{serial:03}")
    return Vehicle(type="wagon", number=number, braked_t={"P": 58}, **base, **fields)


MIXED = Train(
    kind="freight",
    vehicles=[
        *(engine(101), engine(102), engine(103, role="dead")),
        *(wagon(1, hazards=HAZARDS, hand_brake=True), wagon(2, brake="isolated")),
        *(engine(104), wagon(3, brake="none"), wagon(4, max_speed_kmh=100)),
        engine(105, role="banker", uncoupled=True),
    ],
    **ROUTE,
)
LIGHT_ENGINE = Train(kind="light-engine", vehicles=[engine().changed(position="R")], **ROUTE)


def written(train):
    return write_composition(train, check_train(train, load_rulebook()), HEADER, NOON)


def values(message, path):
    found = ElementTree.fromstring(message).iterfind(".//{*}" + path.replace("/", "/{*}"))
    return [element.text for element in found]


def test_reading_takes_units_and_codes_from_the_schema():
    locomotive, first, second, third = read_wagon_list(XML).vehicles
    assert (locomotive.type, locomotive.series) == ("traction", "1 141 100")
    assert first == Vehicle(
        **{"type": "wagon", "number": "31 78 5375 101-2", "axles": 4, "length_m": 15.74},
        **{"tare_t": 24, "load_t": 56, "position": "P", "braked_t": {"P": 58}, "hand_brake": True},
    )
    assert (second.brake, second.position, second.hand_brake) == ("isolated", None, False)
    assert (third.position, third.load_t, third.hand_brake) == ("G", Decimal("12.3"), True)


def test_reading_gives_the_train_and_says_what_the_message_cannot_hold():
    preview = read_wagon_list(XML)
    assert preview.train == Train(
        number="45123",
        kind="freight",
        speed_kmh=80,
        timetable_percent=43,
        vehicles=preview.vehicles,
    )
    assert [note.message("en").partition(" is missing")[0] for note in preview.notes] == [
        f"Element LocoIdent 1: «{name}»" for name in ("Axles", "Length", "Brake position")
    ]


@pytest.mark.parametrize(
    "saved",
    [
        XML.replace("UTF-8", "UTF-16").encode("utf-16"),
        XML.replace("UTF-8", "windows-1250").encode("cp1250"),
        XML.replace("TAFTSI/3.5", "TAFTSI/3.1"),
        f"<Envelope><Body>{XML.partition('?>')[2]}</Body></Envelope>",
    ],
    ids=["utf-16", "windows-1250", "older version", "in an envelope"],
)
def test_a_message_reads_however_it_is_saved(saved):
    assert read_wagon_list(saved).train == read_wagon_list(XML).train


def test_a_missing_load_and_a_second_section_are_asked_about():
    no_load = XML.replace("<TotalLoadWeight>56000</TotalLoadWeight>", "")
    assert [question.id for question in read_wagon_list(no_load).questions] == ["no-load"]
    start, end = XML.index("<TrainCompositionJ"), XML.index("</TrainCompositionMessage>")
    two = XML[:end] + XML[start:end].replace("56000", "30000") + XML[end:]
    [question] = read_wagon_list(two).questions
    assert question.options["2"]("en") == "Demo Ranžirni – 22222"
    assert read_wagon_list(two, {question.id: "2"}).vehicles[1].load_t == 30


def test_a_length_in_decimetres_is_queried():
    [question] = read_wagon_list(XML.replace("1574", "157")).questions
    assert "WagonData 1, LengthOverBuffers: 1.57 m is unlikely" in question.message("en")


def test_a_brake_that_the_rules_do_not_know_brings_no_braked_mass():
    third = read_wagon_list(XML.replace("<BrakeType>0<", "<BrakeType>12<")).vehicles[3]
    assert (third.position, third.braked_t) == ("R", {})


def test_totals_that_disagree_are_reported():
    note = read_wagon_list(XML.replace("Vehicles>4<", "Vehicles>5<")).notes[0]
    assert "NumberOfVehicles: the total says 5, but the vehicles sum to 4" in note.message("en")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("Status>1<", "Status>3<", "deletes"),
        ("<BrakeType>0<", "<BrakeType>15<", "WagonData 2: «15» is not a valid value of BrakeType"),
        ("Position>3<", "Position>1<", "already has position 1"),
        ("Mode>11<", "Mode>21<", "needs TractionPositionInTrain"),
        ("</Sender>", "", "malformed at line 13"),
        ("TrainCompositionMessage", "TrainReadyMessage", "TrainReadyMessage"),
    ],
)
def test_a_bad_message_is_refused(old, new, words):
    with pytest.raises(InputError, match=words):
        read_wagon_list(XML.replace(old, new))


def test_writing_uses_the_units_and_codes_of_the_schema():
    message = written(MIXED)
    assert values(message, "LengthOverBuffers") == ["1550", "1574", "1574", "1574", "1574"]
    assert values(message, "WagonWeightEmpty") == ["82000", "23800", "23800", "23800", "23800"]
    assert values(message, "TotalLoadWeight") == ["0", "40250", "40250", "40250", "40250"]
    assert values(message, "WagonOperationalData/BrakeType") == ["1", "1", "2", "1"]
    assert values(message, "AirBrakeType") == ["0"]


def test_a_changeover_of_three_stages_has_its_own_code():
    device = {"kind": "automatic", "empty_t": 22, "loaded_t": 56, "changeover_t": 70}
    middle = {"partial_t": 38, "partial_changeover_t": 36}
    wagons = [wagon(1, load_device=device), wagon(2, load_device=device | middle)]
    message = written(MIXED.changed(vehicles=[engine(), *wagons]))
    assert values(message, "BrakingPowerVariationDevice") == ["1", "2"]
    assert values(message, "WagonOperationalData/BrakeWeight") == ["22", "38"]


def test_working_locomotives_are_not_wagons():
    message = written(MIXED)
    assert values(message, "WagonTrainPosition") == ["1", "2", "3", "4", "5"]
    assert values(message, "TractionMode") == ["11", "12", "21", "41"]
    assert values(message, "TractionPositionInTrain") == ["3"]


def test_brakes_that_are_off_count_in_no_figure():
    message = written(MIXED)
    assert values(message, "WagonOperationalData/BrakeWeight") == ["56", "58", "0", "0", "58"]
    assert values(message, "TrainRunningTechData/BrakeWeight") == [str(4 * 56 + 2 * 58)]


def test_a_light_engine_has_its_speed_and_never_zero():
    assert values(written(LIGHT_ENGINE), "TrainMaxSpeed") == ["80"]
    unknown = written(LIGHT_ENGINE).replace(b"Speed>80<", b"Speed>0<")
    train = read_wagon_list(unknown).train
    assert (train.kind, train.speed_kmh) == ("light-engine", None)


def test_a_message_reads_back_in_order_with_each_vehicles_part():
    def part(vehicle):
        return (
            vehicle.number,
            vehicle.type,
            vehicle.role,
            vehicle.brake,
            vehicle.dangerous_goods,
            vehicle.hazards,
        )

    vehicles = read_wagon_list(written(MIXED)).vehicles
    assert list(map(part, vehicles)) == list(map(part, MIXED.vehicles))
    assert (vehicles[3], vehicles[7]) == (MIXED.vehicles[3], MIXED.vehicles[7])


def test_what_the_schema_needs_is_asked_for():
    train = MIXED.changed(number="", vehicles=[engine(), wagon(1).changed(number=None)])
    with pytest.raises(InputError, match=r"(?s)train number.*Vehicle 2, number"):
        written(train)


@pytest.mark.skipif(not SCHEMAS.is_dir(), reason="the TAF TSI schemas are not here")
def test_messages_are_valid_against_the_schema():
    import xmlschema

    schema = xmlschema.XMLSchema(SCHEMAS / "taf_cat_complete.xsd", allow="local")
    messages = [XML, *(written(train).decode() for train in (MIXED, LIGHT_ENGINE, varied_train()))]
    assert [error.reason for message in messages for error in schema.iter_errors(message)] == []


def first_wagon(added, content=XML):
    """With these elements added to the first wagon in the message."""
    preview = read_wagon_list(content.replace("</WagonTechData>", f"{added}</WagonTechData>", 1))
    assert preview.questions == ()
    return next(each for each in preview.vehicles if each.number == FIRST_NUMBER)


def element(name, value):
    return f"<{name}>{value}</{name}>"


FIRST_NUMBER = grouped(values(XML.encode(), "WagonNumberFreight")[0])
NO_HAND_BRAKES = re.sub("<HandBrakeType>.</HandBrakeType>", "", XML)


@pytest.mark.parametrize(
    ("added", "has_one"),
    [
        ("", False),
        (element("HandBrakeBrakedWeight", "021"), True),
        (element("HandBrakeBrakedWeight", "000"), False),
        (element("ParkingBrakeForce", "34.5") + element("HandBrakeBrakedWeight", "0"), True),
        (element("HandBrake", element("HandBrakeType", 2)), True),
        (element("HandBrakeType", 1) + element("HandBrakeBrakedWeight", "000"), True),
        (element("HandBrakeType", 0) + element("HandBrakeBrakedWeight", "021"), False),
    ],
)
def test_a_hand_brake_by_its_type_weight_or_force(added, has_one):
    assert first_wagon(added, NO_HAND_BRAKES).hand_brake == has_one


def test_each_code_of_a_block_type():
    frictions = [
        first_wagon(element("AirBrakeSpecialCharacteristic", n)).friction for n in range(10)
    ]
    iron, composite = "cast-iron", "composite"
    assert frictions == [iron, "disc", composite, iron, *[composite] * 3, None, None, None]


@pytest.mark.parametrize(("code", "dangerous"), [("01", False), ("30", True), ("98", False)])
def test_a_danger_label(code, dangerous):
    assert first_wagon(element("InfoOnGoodsShapeTypeDanger", code)).dangerous_goods == dangerous


def test_a_restriction_for_a_brake_fault():
    assert first_wagon(element("RestrictionsDueToLoadOrDamage", 31)).brake == "isolated"


@pytest.mark.parametrize(("country", "series"), [("78", "2 043 000"), ("81", None)])
@pytest.mark.parametrize("check_digit", ["", "<ControlDigit>8</ControlDigit>"])
def test_only_a_croatian_locomotive_gets_a_series(country, series, check_digit):
    parts = {"TypeCode1": 9, "TypeCode2": 2, "CountryCode": country, "SeriesNumber": 2043}
    number = "".join(element(*each) for each in (parts | {"SerialNumber": "037"}).items())
    ident = element("LocoIdent", element("LocoTypeNumber", number + check_digit))
    content = re.sub("(?s)<LocoIdent>.*</LocoIdent>", ident, XML)
    assert read_wagon_list(content).vehicles[0].series == series


def test_letter_codes_of_the_train_and_of_supplementary_brakes():
    content = XML.replace("<BrakeType>0<", "<BrakeType>r + mg<")
    content = content.replace("</TrainType>", "</TrainType><BrakeType>G</BrakeType>")
    preview = read_wagon_list(content)
    assert (preview.train.regime, preview.vehicles[3].position) == ("G", "R+Mg")


@pytest.mark.parametrize(
    "carried",
    [
        escape(XML),
        escape(escape(XML)),
        f"\n  <![CDATA[\n{XML}]]>",
        escape(element("a", escape(XML))),
    ],
)
def test_a_message_as_text_in_an_envelope(carried):
    body = element("s:Body", element("payload", carried))
    envelope = f'<s:Envelope xmlns:s="urn:demo">{body}</s:Envelope>'
    assert read_wagon_list(envelope).train == read_wagon_list(XML).train


@pytest.mark.parametrize(
    ("inner", "words"),
    [
        (XML.replace("</Sender>", ""), "inside the envelope is malformed XML, at its line 13"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><TrainCompositionMessage/>', "DOCTYPE"),
    ],
)
def test_a_bad_message_in_an_envelope_is_refused(inner, words):
    with pytest.raises(InputError, match=words):
        read_wagon_list(element("Envelope", escape(inner)))
