"""Writes the Train Composition (3003) and Train Ready (3006) messages of TAF TSI 3.5.2."""

import hashlib
import math
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from typing import Annotated, TypeAlias
from xml.etree import ElementTree

from pydantic import Field, StringConstraints

from kocnik.base.errors import InputError, Problem
from kocnik.base.model import Model
from kocnik.base.spreadsheet import printable
from kocnik.braking.result import Result
from kocnik.records.answer import Answer
from kocnik.records.stated_figures import stated
from kocnik.trains.hazards import Hazard
from kocnik.trains.open_defects import for_outsiders
from kocnik.trains.train import Changeover, LoadDevice, Train, Vehicle
from kocnik.trains.unknown import lacking_for_totals
from kocnik.wagon_lists.preview import excerpt
from kocnik.wagon_lists.taf_codes import BRAKE_TYPES, THROUGH_PIPE, TRAIN_TYPES
from kocnik.wagon_lists.words.cells import full_number

NAMESPACE = "http://www.era.europa.eu/schemes/TAFTSI/3.5"


_OTHER_TRAIN = 0
_VARIATION_DEVICES = {"manual": 1, "automatic": 1, "continuous": 8, "table": 9}
_SEVERAL_CHANGEOVER_MASSES = 2
_MAX_FREE_TEXT = 255
_MAX_IN_GROUP = 6
_MAX_TRACTION_POSITION = 99
_MAX_TRAIN_LENGTH_M = 9999
_MAX_TRAIN_WEIGHT_T = 99_999

CompanyCode = Annotated[str, StringConstraints(pattern=r"^[0-9A-Z]{4}$")]
CountryCode = Annotated[str, StringConstraints(pattern=r"^[A-Z]{2}$")]
LocationCode = Annotated[int, Field(ge=1, le=99_999)]
# Child elements by name: a list repeats the element, and None leaves it out.
Content: TypeAlias = "dict[str, Content] | list[Content] | str | int | None"


class Parties(Model):
    """`sender` is the railway undertaking and `recipient` the infrastructure manager."""

    sender: CompanyCode
    recipient: CompanyCode


class Header(Parties):
    """`origin` and `destination` are primary location codes."""

    origin: LocationCode
    destination: LocationCode
    origin_country: CountryCode = "HR"
    destination_country: CountryCode = "HR"


def write_composition(
    train: Train, result: Result, header: Header, at: datetime, answer: Answer | None = None
) -> bytes:
    """Raises InputError with everything that the schema needs and the train lacks.

    The message has one speed, so it is the lowest that a condition of `answer` sets.
    """
    if problems := list(_lacks(train, result)):
        raise InputError(*problems)
    vehicles = map(for_outsiders, train.vehicles)
    masses = zip(vehicles, result.vehicle_braked_t, result.vehicle_gross_t, strict=True)
    hauled = [each for each in masses if each[0].hauled]
    limits = [each.speed_kmh for each in answer.conditions if each.speed_kmh] if answer else []
    message: Content = {
        **_opening(3003, train, header, at, " ".join(map(str, limits))),
        "TrainCompositionJourneySection": {
            "JourneySection": _journey(header),
            "TrainRunningData": _running_data(train, result, limits),
            "LocoIdent": list(_locomotives(train)),
            "WagonData": [_wagon(place, *each) for place, each in enumerate(hauled, 1)],
        },
    }
    return _document("TrainCompositionMessage", message)


def is_ready(answer: Answer) -> bool:
    """The message has no room for a condition, so a train that may leave only on one is not."""
    return answer.may_leave and not answer.is_conditional


def write_ready(train: Train, answer: Answer, parties: Parties, at: datetime) -> bytes:
    """Raises InputError if the train's number does not fit the schema."""
    if problems := list(_lacks_number(train)):
        raise InputError(*problems)
    ready = is_ready(answer)
    causes = (answer.conditions if answer.may_leave else ()) or answer.reasons
    why = " ".join([f"{answer.headline('hr')}.", *(each.message for each in causes)])
    message: Content = {
        **_opening(3006, train, parties, at, answer.state + why),
        "ResponsibleRU": parties.sender,
        "TrainReadyStatus": {
            "TrainReady": int(ready),
            "TrainNotReadyDescription": None if ready else excerpt(why, _MAX_FREE_TEXT - 1),
        },
    }
    return _document("TrainReadyMessage", message)


def _opening(
    kind: int, train: Train, parties: Parties, at: datetime, state: str = ""
) -> dict[str, Content]:
    subject = f"{train.model_dump_json()}{parties}{at.isoformat()}{state}"
    return {
        "MessageHeader": {
            "MessageReference": {
                "MessageType": kind,
                "MessageTypeVersion": "3.5.2",
                "MessageIdentifier": hashlib.sha256(subject.encode()).hexdigest()[:32],
                "MessageDateTime": at.isoformat(timespec="seconds"),
            },
            "Sender": parties.sender,
            "Recipient": parties.recipient,
        },
        "MessageStatus": 1,
        "OperationalTrainNumberIdentifier": {"OperationalTrainNumber": train.number},
    }


def _document(name: str, message: Content) -> bytes:
    root = ElementTree.Element(name, xmlns=NAMESPACE)
    _fill(root, message)
    ElementTree.indent(root)
    xml: bytes = ElementTree.tostring(root, encoding="UTF-8", xml_declaration=True)
    return xml + b"\n"


def _fill(element: ElementTree.Element, content: Content) -> None:
    if not isinstance(content, dict):
        element.text = printable(str(content))
        return
    for name, value in content.items():
        for child in value if isinstance(value, list) else [value]:
            if child is not None:
                _fill(ElementTree.SubElement(element, name), child)


def _lacks_number(train: Train) -> Iterator[Problem]:
    if not 1 <= len(train.number) <= 8:
        yield Problem("import.taf.train-number", field_name="number")


def _lacks(train: Train, result: Result) -> Iterator[Problem]:
    yield from _lacks_number(train)
    if result.length_m > _MAX_TRAIN_LENGTH_M or result.total_mass_t > _MAX_TRAIN_WEIGHT_T:
        yield Problem("import.taf.too-large")
    for position, vehicle in enumerate(train.vehicles, 1):
        for key in lacking_for_totals(vehicle):
            yield Problem("input.unknown-figure", vehicle=position, field_name=key)
        if vehicle.hauled and not full_number(vehicle.number or ""):
            yield Problem("import.taf.wagon-number", vehicle=position, field_name="number")
        if vehicle.hauled and (vehicle.axles or 0) < 2:
            yield Problem("import.taf.axles", vehicle=position, field_name="axles")


def _journey(header: Header) -> Content:
    return {
        "JourneySectionOrigin": {
            "CountryCodeISO": header.origin_country,
            "LocationPrimaryCode": header.origin,
        },
        "JourneySectionDestination": {
            "CountryCodeISO": header.destination_country,
            "LocationPrimaryCode": header.destination,
        },
        "ResponsibilityActualSection": {
            "ResponsibleRU": header.sender,
            "ResponsibleIM": header.recipient,
        },
    }


def _running_data(train: Train, result: Result, limits: list[int]) -> Content:
    speed = train.speed_kmh if result.verdict == "go" else result.permitted_speed_kmh
    dangerous = any(vehicle.dangerous_goods for vehicle in train.vehicles)
    return {
        "TrainRunningTechData": {
            "TrainType": TRAIN_TYPES.get(train.kind, _OTHER_TRAIN),
            "TrainWeight": math.ceil(result.total_mass_t),
            "TrainLength": math.ceil(result.length_m),
            "TrainMaxSpeed": speed and min([speed, *limits]),
            "BrakeType": BRAKE_TYPES.index(train.regime),
            "BrakingRatio": result.required_percent or None,
            "BrakeWeight": result.actual_braked_t,
            "NumberOfVehicles": len(train.vehicles),
            "NumberOfAxles": result.axles,
        },
        "DangerousGoodsIndicator": "true" if dangerous else None,
    }


def _locomotives(train: Train) -> Iterator[Content]:
    hauled = sum(vehicle.hauled for vehicle in train.vehicles)
    ahead = 0
    groups: list[int] = []
    for vehicle in train.vehicles:
        if vehicle.hauled:
            ahead += 1
            continue
        group = _traction_group(vehicle, ahead, hauled)
        groups.append(group)
        digits = full_number(vehicle.number or "")
        number = digits or (vehicle.number or "").replace(" ", "")
        between = 0 < ahead < hauled and ahead <= _MAX_TRACTION_POSITION
        yield {
            "TractionType": "02" if train.kind == "multiple-unit" else "01",
            "LocoTypeNumber": _type_number(digits) if digits and digits[0] == "9" else None,
            "LocoNumber": number if 4 <= len(number) <= 12 else None,
            "TractionMode": group * 10 + min(groups.count(group), _MAX_IN_GROUP),
            "TractionPositionInTrain": ahead if between else None,
        }


def _traction_group(vehicle: Vehicle, ahead: int, hauled: int) -> int:
    """TractionMode's first digit: head, intermediate, banker, uncoupled banker, rear."""
    if vehicle.role == "banker":
        return 4 if vehicle.uncoupled else 3
    return 1 if ahead == 0 else 5 if ahead == hauled else 2


def _type_number(digits: str) -> Content:
    return {
        "TypeCode1": digits[0],
        "TypeCode2": digits[1],
        "CountryCode": digits[2:4],
        "SeriesNumber": digits[4:8],
        "SerialNumber": digits[8:11],
        "ControlDigit": digits[11],
    }


def _dangerous_goods(vehicle: Vehicle) -> list[Content]:
    """An empty element where no number is known."""
    return [
        {
            "HazardIdentificationNumber": hazard.hazard_number,
            "UN_Number": hazard.un_number,
            "RID_Class": hazard.rid_class,
        }
        for hazard in vehicle.hazards or [Hazard()]
    ]


def _variation_device(device: LoadDevice) -> int:
    if isinstance(device, Changeover) and device.partial_t is not None:
        return _SEVERAL_CHANGEOVER_MASSES
    return _VARIATION_DEVICES[device.kind]


def _wagon(place: int, vehicle: Vehicle, braked_t: Decimal, gross_t: Decimal) -> Content:
    pipe_only = vehicle.brake == "none"
    position = vehicle.position if vehicle.braked else None if pipe_only else "X"
    tare_t = vehicle.tare_t or gross_t - (vehicle.load_t or 0)
    device = vehicle.load_device
    return {
        "WagonNumberFreight": full_number(vehicle.number or ""),
        "WagonTrainPosition": place,
        "WagonOperationalData": {
            "BrakeType": BRAKE_TYPES.index(position) if position in BRAKE_TYPES else None,
            "BrakeWeight": math.floor(braked_t),
            "WagonMaxSpeed": stated([vehicle], "max_speed_kmh", vehicle.given_speed_kmh),
            "DangerousGoodsIndication": _dangerous_goods(vehicle)
            if vehicle.dangerous_goods
            else None,
            "TotalLoadWeight": math.ceil((gross_t - tare_t) * 1000),
        },
        "WagonTechData": {
            "LengthOverBuffers": math.ceil((vehicle.length_m or 0) * 100),
            "WagonNumberOfAxles": vehicle.axles,
            "AirBrakeType": THROUGH_PIPE if pipe_only else None,
            "BrakingPowerVariationDevice": _variation_device(device) if device else None,
            # The train file does not say where a hand brake is worked from.
            "HandBrakeType": int(vehicle.hand_brake),
            "WagonWeightEmpty": math.ceil(tare_t * 1000),
        },
    }
