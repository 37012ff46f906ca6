"""Reads a TAF TSI Train Composition Message (3003), in the units and codes of its schema."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from kocnik.base.texts import text
from kocnik.trains.train import MAX_VEHICLES, Train, Vehicle
from kocnik.wagon_lists.formats.opening import xml_root
from kocnik.wagon_lists.preview import (
    Inquiry,
    Label,
    Preview,
    excerpt,
    label,
    refusal,
    said,
    verbatim,
)
from kocnik.wagon_lists.taf_codes import BRAKE_TYPES, THROUGH_PIPE, TRAIN_TYPES
from kocnik.wagon_lists.vehicles.consist import make_vehicles
from kocnik.wagon_lists.vehicles.drafts import Draft, read_drafts, series_of
from kocnik.wagon_lists.vehicles.unread import settle_unread
from kocnik.wagon_lists.words import vocabulary
from kocnik.wagon_lists.words.cells import Cell, Row
from kocnik.wagon_lists.words.marks import CROATIA

_DELETION = 3
_NO_AIR_BRAKE_OR_PIPE = 8
_MIXED_TRAIN = 6
_MAX_SECTIONS = 99
_FIGURES = {
    "number": ("WagonNumberFreight", None),
    "axles": ("WagonNumberOfAxles", None),
    "length_m": ("LengthOverBuffers", "cm"),
    "tare_t": ("WagonWeightEmpty", "kg"),
    "load_t": ("TotalLoadWeight", "kg"),
    "braked_t": ("BrakeWeight", "t"),
    "max_speed_kmh": ("WagonMaxSpeed", "km/h"),
}
_HAND_BRAKE = (
    "HandBrakeType",
    "HandBrakeBrakedWeight",
    "ParkingBrakeForce",
    "MaxParkingBrakeForce",
)
_BLOCKS = ("AirBrakeSpecialCharacteristic", "BrakeSpecialCharacteristics")
_FRICTION = {0: "cast-iron", 3: "cast-iron", 1: "disc"} | dict.fromkeys((2, 4, 5, 6), "composite")
_DANGER = (
    "DangerousGoodsIndication",
    "DangerousGoodsDetails",
    "UN_Number",
    "HazardIdentificationNumber",
)
# The codes of InfoOnGoodsShapeTypeDanger that are RID labels.
_DANGER_LABELS = range(10, 98)
_HAZARD = ("HazardIdentificationNumber", "UN_Number", "RID_Class")
_RESTRICTION_FLAGS = {
    "09": "occupied",
    "18": "isolated",
    "25": "dangerous_goods",
    "42": "must_run_last",
    "94": "dangerous_goods",
}
# Of shunting, of the wagon's build, and of the consignment's papers.
_HARMLESS_RESTRICTIONS = ("07", "08", "11", "12", "13", "15", "16", "61", "70", "71")
_WORDED = ("31", "32", "41", "50", "62", "63", "68")
_RESTRICTION = "RestrictionsDueToLoadOrDamage"
_FREE_TEXT = ("Comments", "Remarks", "FreeTextField")
_MESSAGE = "TrainCompositionMessage"
_DEEPEST_WRAPPING = 3
_TYPE_NUMBER = ("TypeCode1", "TypeCode2", "CountryCode", "SeriesNumber", "SerialNumber")


def read_composition(content: str, inquiry: Inquiry) -> Preview:
    message = _message(content)
    section = _section(message, inquiry)
    if section is None:
        return inquiry.preview()
    wagons, locomotives = section.findall("WagonData"), section.findall("LocoIdent")
    if len(wagons) + len(locomotives) > MAX_VEHICLES:
        raise refusal("too-many-vehicles", limit=MAX_VEHICLES)
    rows = sorted((_wagon(*each, inquiry) for each in enumerate(wagons, 1)), key=lambda r: r.number)
    _check_positions(rows, inquiry)
    drafts = read_drafts(rows, inquiry)
    for draft in drafts:
        if draft.fields.get("type") == "traction":
            draft.fields["role"] = "dead"
    drafts = _with_locomotives(drafts, locomotives, inquiry)
    totals = section.find("TrainRunningData/TrainRunningTechData")
    inquiry.sender = _text(message, "MessageHeader/Sender") or None
    vehicles = make_vehicles(settle_unread(drafts, inquiry), inquiry)
    if totals is None:
        return inquiry.preview(vehicles)
    _check_totals(totals, vehicles, inquiry)
    return inquiry.preview(vehicles, _train(message, totals, locomotives, vehicles))


def _message(content: str) -> Element:
    root = _parsed(content, "taf.malformed")
    messages = _messages_in(root, _DEEPEST_WRAPPING)
    if len(messages) != 1:
        raise refusal("taf.other-message", name=excerpt(root.tag))
    if _code(messages[0], "MessageStatus") == _DELETION:
        raise refusal("taf.deletion")
    return messages[0]


def _parsed(content: str, cause: str) -> Element:
    try:
        return xml_root(content)
    except ParseError as error:
        line, column = error.position
        raise refusal(cause, line=line, column=column + 1) from None


def _messages_in(root: Element, depth: int) -> list[Element]:
    """An envelope may carry the message as text, escaped or in CDATA."""
    messages = list(root.iter(_MESSAGE))
    for element in root.iter() if depth and not messages else ():
        inner = (element.text or "").lstrip("\ufeff \t\r\n")
        if _MESSAGE in inner and inner.startswith(("<", "&lt;")):
            inner = inner if inner.startswith("<") else f"<message>{inner}</message>"
            messages += _messages_in(_parsed(inner, "taf.malformed-inside"), depth - 1)
    return messages


def _text(element: Element, path: str) -> str:
    return (element.findtext(f".//{path}") or "").strip()


def _code(element: Element, name: str, place: Label | None = None) -> int | None:
    written = _text(element, name)
    if written and not re.fullmatch(r"\+?[0-9]{1,9}", written):
        raise refusal("taf.bad-code", place, name=name, value=excerpt(written))
    return int(written) if written else None


def _section(message: Element, inquiry: Inquiry) -> Element | None:
    sections = message.findall("TrainCompositionJourneySection")[:_MAX_SECTIONS]
    if len(sections) < 2:
        return sections[0] if sections else None
    options = {str(at): verbatim(_section_name(each)) for at, each in enumerate(sections, 1)}
    answer = inquiry.ask("section", said("ask.section"), options)
    return sections[int(answer) - 1] if answer else None


def _section_name(section: Element) -> str:
    return " – ".join(
        excerpt(
            _text(section, f"{end}/PrimaryLocationName")
            or _text(section, f"{end}/LocationPrimaryCode")
        )
        for end in ("JourneySectionOrigin", "JourneySectionDestination")
    )


def _wagon(count: int, wagon: Element, inquiry: Inquiry) -> Row:
    def cell(name: str, unit: str | None = None, written: str | None = None) -> Cell:
        place = label("at.element", element=f"WagonData {count}, {name}")
        return Cell(_text(wagon, name) if written is None else written, place, unit)

    place = label("at.element", element=f"WagonData {count}")
    cells = {key: cell(name, unit) for key, (name, unit) in _FIGURES.items()}
    cells |= _hand_brake_cells(wagon, cell)
    for name in _BLOCKS:
        if (code := _code(wagon, name, place)) in _FRICTION:
            cells["friction"] = cell(name, written=_FRICTION[code])
    if _carries_danger(wagon):
        cells["dangerous_goods"] = cell("DangerousGoodsIndication", written="yes")
    cells["hazards"] = cell("DangerousGoodsIndication", written=_hazards(wagon).strip("; "))
    brake, codes = _brake(wagon, place, inquiry), _restrictions(wagon)
    flags = {_RESTRICTION_FLAGS[code] for code in codes if code in _RESTRICTION_FLAGS}
    flags -= {"isolated"} if brake == "none" else set()
    cells |= {flag: cell(_RESTRICTION, written="yes") for flag in flags}
    texts = ((name, (each.text or "").strip()) for name in _FREE_TEXT for each in wagon.iter(name))
    remarks = [cell(name, written=written) for name, written in texts]
    worded = _restriction_words(codes, has_speed=bool(cells["max_speed_kmh"].figure))
    remarks += [cell(_RESTRICTION, written=words) for words in worded]
    position = brake if vocabulary.meaning("position", brake) else brake.partition("+")[0]
    if position != brake:
        # Its braked mass includes a supplementary brake that the rules do not let us count.
        inquiry.notes.append(said("taf.other-brake", place, brake=brake, position=position))
        del cells["braked_t"]
    cells["brake"] = cell("BrakeType", written=position)
    return Row(_code(wagon, "WagonTrainPosition", place) or count, place, cells, remarks)


def _hand_brake_cells(wagon: Element, cell: Callable[[str], Cell]) -> dict[str, Cell]:
    cells = {name: cell(name) for name in _HAND_BRAKE}
    if _text(wagon, "HandBrakeType") or any(each.figure for each in cells.values()):
        # Senders write 0 for a weight or a force that they do not know.
        for name in _HAND_BRAKE[1:]:
            if cells[name].figure == 0:
                del cells[name]
    return {f"hand_brake@{name}": each for name, each in cells.items()}


def _restrictions(wagon: Element) -> list[str]:
    codes = (excerpt((each.text or "").strip()) for each in wagon.iter(_RESTRICTION))
    return [code.zfill(2) for code in codes if code]


def _restriction_words(codes: Sequence[str], has_speed: bool) -> list[str]:
    """Of the codes that a person must read, or that say what the brake's own words do."""
    settled = {*_RESTRICTION_FLAGS, *_HARMLESS_RESTRICTIONS, *(["50"] if has_speed else [])}
    return [
        text(f"import.taf.restriction-{code if code in _WORDED else 'other'}", "hr", code=code)
        for code in codes
        if code not in settled
    ]


def _hazards(wagon: Element) -> str:
    goods = (each for name in _DANGER[:2] for each in wagon.iter(name))
    return "; ".join(" ".join(_text(each, name)[:8] for name in _HAZARD) for each in goods)


def _carries_danger(wagon: Element) -> bool:
    labels = ((each.text or "").strip() for each in wagon.iter("InfoOnGoodsShapeTypeDanger"))
    labelled = any(
        re.fullmatch("[0-9]{2}", each) and int(each) in _DANGER_LABELS for each in labels
    )
    return labelled or any(wagon.find(f".//{name}") is not None for name in _DANGER)


def _brake_type(element: Element, place: Label | None = None) -> str:
    """Version 2 of the schema writes the letters, and version 3 a code for them."""
    written = _text(element, "BrakeType")
    by_letters = {each.upper(): each for each in BRAKE_TYPES}
    if not written or (letters := written.replace(" ", "").upper()) in by_letters:
        return written and by_letters[letters]
    code = _code(element, "BrakeType", place) or 0
    if code >= len(BRAKE_TYPES):
        raise refusal("taf.bad-code", place, name="BrakeType", value=code)
    return BRAKE_TYPES[code]


def _brake(wagon: Element, place: Label, inquiry: Inquiry) -> str:
    fitted, brake = _code(wagon, "AirBrakeType", place), _brake_type(wagon, place)
    if fitted == _NO_AIR_BRAKE_OR_PIPE:
        inquiry.notes.append(said("taf.no-pipe", place))
    if fitted in (THROUGH_PIPE, _NO_AIR_BRAKE_OR_PIPE):
        return "none"
    return "isolated" if brake == "X" else brake


def _check_positions(rows: Sequence[Row], inquiry: Inquiry) -> None:
    for before, row in pairwise(rows):
        if row.number == before.number:
            raise refusal("taf.position-twice", row.place, position=row.number)
        if row.number != before.number + 1:
            gap = said("note.ordinal-gap", row.place, ordinal=row.number, last=before.number)
            inquiry.notes.append(gap)


def _with_locomotives(
    wagons: Sequence[Draft], locomotives: Sequence[Element], inquiry: Inquiry
) -> list[Draft]:
    """Each locomotive goes behind the wagon that its mode or its stated position says."""
    placed = [((wagon.row.number, 0, 0), wagon) for wagon in wagons]
    rear = wagons[-1].row.number if wagons else 0
    for count, locomotive in enumerate(locomotives, 1):
        place = label("at.element", element=f"LocoIdent {count}")
        group, rank = divmod(_code(locomotive, "TractionMode", place) or 10, 10)
        behind = {1: 0, 2: None}.get(group, rear)
        if group != 1:
            behind = _code(locomotive, "TractionPositionInTrain", place) or behind
        if behind is None:
            raise refusal("taf.no-traction-position", place)
        [draft] = read_drafts([_locomotive(locomotive, place, group)], inquiry)
        # A banker pushes from behind everything, a locomotive at the rear included.
        placed.append(((behind, {3: 6, 4: 7}.get(group, group), rank), draft))
    return [draft for _, draft in sorted(placed, key=lambda each: each[0])]


def _locomotive(locomotive: Element, place: Label, group: int) -> Row:
    parts = [_text(locomotive, name) for name in (*_TYPE_NUMBER, "ControlDigit")]
    number = _text(locomotive, "LocoNumber") or ("".join(parts) if all(parts) else "")
    series = series_of(number) or series_of(parts[3] + parts[4]) or parts[3]
    if parts[2] not in ("", CROATIA) and series_of(series):
        series = ""
    values = {
        "type": "traction",
        "number": number,
        "series": series,
        "role": "banker" if group in (3, 4) else "",
        "uncoupled": "yes" if group == 4 else "",
    }
    return Row(0, place, {key: Cell(value, place) for key, value in values.items()})


def _check_totals(totals: Element, vehicles: Sequence[Vehicle], inquiry: Inquiry) -> None:
    """The message gives no figures of locomotives, so its totals can only be too small."""
    sums = {
        "TrainWeight": sum((each.tare_t or 0) + (each.load_t or 0) for each in vehicles),
        "TrainLength": sum(each.length_m or 0 for each in vehicles),
        "NumberOfAxles": sum(each.axles or 0 for each in vehicles),
        "NumberOfVehicles": len(vehicles),
    }
    for name, figure in sums.items():
        total = _code(totals, name)
        if total is None or not vehicles:
            continue
        if total <= figure - 1 or (name == "NumberOfVehicles" and total != figure):
            place = label("at.element", element=name)
            note = said("note.total-differs", place, total=total, sum=Decimal(figure))
            inquiry.notes.insert(0, note)


def _train(
    message: Element, totals: Element, locomotives: Sequence[Element], vehicles: Sequence[Vehicle]
) -> Train | None:
    """None where the message's type of train is none of ours."""
    code = _code(totals, "TrainType")
    code = TRAIN_TYPES["passenger"] if code == _MIXED_TRAIN else code
    kind = next((kind for kind, known in TRAIN_TYPES.items() if known == code), None)
    if kind is None:
        return None
    units = [_text(each, "TractionType").endswith("2") for each in locomotives]
    speed, percent = _code(totals, "TrainMaxSpeed"), _code(totals, "BrakingRatio")
    in_g = _brake_type(totals).startswith("G")
    fields: dict[str, Any] = {
        "number": _text(message, "OperationalTrainNumber")[:80],
        "kind": "multiple-unit" if kind == "passenger" and units and all(units) else kind,
        "regime": "G" if in_g else "P",
        # Senders write 0 or 999 for a figure that they do not know.
        "speed_kmh": speed if speed and speed <= 400 else None,
        "timetable_percent": percent if percent and percent <= 300 else None,
    }
    return Train(**fields, vehicles=tuple(vehicles))
