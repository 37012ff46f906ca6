"""The international brake sheet and its wagon list, in Croatian with German and English."""

from collections.abc import Callable, Sequence
from datetime import datetime
from decimal import Decimal

from kocnik.base.errors import InputError
from kocnik.base.texts import LANGUAGES, date, date_and_time, number, text
from kocnik.braking.brake_sheet import BrakeSheet, Stretch, VehicleLine, brake_sheet
from kocnik.braking.holding import holding_force
from kocnik.braking.result import Result
from kocnik.braking.run_parts import RunPart, names_stations, parts_behind, parts_of, span
from kocnik.forms import blocks, wording
from kocnik.forms.boxes import boxes, centred, in_one_line, label, table, words
from kocnik.forms.paper import BLACK, BOTTOM, GREY, TINT, Cell, Paper, Text
from kocnik.forms.sheet_settings import SheetSettings
from kocnik.forms.wording import dangerous_goods
from kocnik.log.status import Status
from kocnik.records.stated_figures import line_figure, permitted_speeds, stated
from kocnik.trains.train import Vehicle
from kocnik.trains.vehicle_notes import unusual_notes
from kocnik.trains.vehicle_number import painted

_COUNTRIES = 4
_BLOCK_CODES = {"cast-iron": "GG", "composite": "K/L/LL", "disc": "D"}
_STRETCHES = (
    ("from", "16", ""),
    ("to", "", ""),
    ("speed", "", "km/h"),
    ("present", "24", ""),
    ("required", "25", ""),
    ("missing", "26", ""),
    ("cast-iron-share", "27", "%"),
)
_SUMS = (
    ("count", "19", ""),
    ("length", "20", "m"),
    ("holding-force", "21", "kN"),
    ("hand-mass", "21", "t"),
    ("deducted", "22", "t"),
    ("gross", "23", "t"),
)
# Each column's label, box number, unit and width.
_Columns = Sequence[tuple[str, str, str, float]]
_TRACTION: _Columns = (
    ("position", "28", "", 9),
    ("number", "29", "", 30),
    ("series", "30", "", 24.5),
    ("axles", "31", "", 9),
    ("length", "32", "m", 12),
    ("gross", "33", "kg", 14),
    ("blocks", "34", "", 12),
    ("brake", "35", "", 15),
    ("braked", "36", "t", 11),
    ("holding-force", "36a", "kN", 11),
    ("remark", "37", "", 30.5),
)
_WAGONS: _Columns = (
    ("position", "", "", 8.5),
    ("number", "", "", 28),
    ("series", "", "", 14),
    ("axles", "", "", 8.5),
    ("length", "", "m", 12),
    ("load", "", "t", 11),
    ("gross", "", "t", 13),
    ("blocks", "", "", 11),
    ("brake", "", "", 10.5),
    ("braked", "", "t", 11),
    ("hand-mass", "", "t", 8.5),
    ("holding-force", "", "kN", 8.5),
    ("top-speed", "", "", 8.5),
    ("remark", "", "", 25),
)


def brake_sheet_pdf(status: Status, at: datetime, settings: SheetSettings | None = None) -> bytes:
    """Raises InputError if a figure that the calculation needs is missing."""
    if status.result is None:
        raise InputError(*status.problems)
    sheet, (title, *others) = brake_sheet(status.train, status.result), words("title")
    verdict = _verdict(status)
    paper = Paper(
        title=f"{in_one_line('title')} · {status.train.number}",
        at=at,
        language="hr",
        footer=in_one_line("footer"),
        rulebook=status.rulebook,
        alarm=None if status.may_leave and not status.is_conditional else " / ".join(verdict),
        watermark="" if status.may_leave else "forms.watermark",
    )
    blocks.title(paper, title, " / ".join(others))
    why = [
        status.detail(each) if status.may_leave else wording.answer_lines(status, each)[0]
        for each in LANGUAGES
    ]
    under = "\n".join([" / ".join(verdict[1:]), *why])
    blocks.verdict_banner(paper, status, verdict[0].upper().replace("KM/H", "km/h"), under)
    _train(paper, status, status.result, sheet, settings or SheetSettings())
    _sums(paper, [*_sheet_before(status), (sheet, status.result.has_totals)])
    if status.run_before or names_stations(status.train):
        _run_parts(paper, status, status.result, sheet)
    else:
        _stretches(paper, sheet)
    paper.need(42)
    paper.y += 1.5
    paper.row([Text(in_one_line("working"), 8, True)], [1], rule=False, gap=0)
    paper.y -= 1.2
    _vehicles(paper, _TRACTION, sheet.working)
    _signatures(paper, status, at)
    if sheet.hauled:
        _wagon_list(paper, sheet)
    paper.attach_vehicles(status.train)
    return paper.finish()


def _verdict(status: Status) -> list[str]:
    """As the status's headline, in three languages."""
    if not status.is_conditional:
        return words(status.state)
    kinds = {each.kind for each in status.conditions} or {"next-station"}
    parts = [words("next-station" if "next-station" in kinds else "on-condition")]
    speeds = [each for each in status.conditions if each.speed_kmh]
    if slowest := min(speeds, key=lambda each: each.speed_kmh or 0, default=None):
        limit = words("in-part" if slowest.section else "at-most")
        parts.append([each.format(speed=slowest.speed_kmh) for each in limit])
    parts += [words("dispensation")] if "dispensation" in kinds else []
    return [", ".join(each) for each in zip(*parts, strict=True)]


def _vehicles_of(sheet: BrakeSheet) -> list[list[Vehicle]]:
    """Those of each of its sums."""
    groups = (sheet.working, sheet.hauled, (*sheet.working, *sheet.hauled))
    return [[line.vehicle for line in lines] for lines in groups]


def _figure(
    value: Decimal | int | None, size: float = 8, *, bold: bool = False, grey: bool = False
) -> Text:
    told = "" if value is None else number(value, "hr")
    return Text(told, size, bold, GREY if grey else BLACK, "right")


def _box(key: str, field: str, value: str = "", *, narrow: bool = False) -> list[Text]:
    return [*label(key, field, narrow=narrow), Text(value, 10, True)]


def _name(line: VehicleLine) -> str:
    return painted(line.vehicle.number) or ""


def _operator(status: Status, settings: SheetSettings) -> str:
    rules = status.rulebook.rules
    name = settings.operator or (rules.operator if rules else "")
    return " · ".join(filter(None, [name, settings.company_code]))


def _train(
    paper: Paper, status: Status, result: Result, sheet: BrakeSheet, settings: SheetSettings
) -> None:
    train, place, first = status.train, status.place, sheet.stretches[0]
    named = train.sections[-1].to if train.sections else ""
    day = date(place.departs_at, "hr") if place.departs_at else ""
    head = [
        [*label("operator", "1"), Text(_operator(status, settings), 8, True)],
        _box("train", "2", train.number),
        _box("date", "3", day),
        _box("valid-from", "4a", place.station or (first.start if first.end else "")),
        _box("valid-to", "4b", named or sheet.stretches[-1].end),
    ]
    boxes(paper, head, [36, 30, 34, 39, 39])
    # A speed that the brakes do not allow must not stand on the driver's paper.
    speed = permitted_speeds(result) if result.verdict == "go" else ""
    for key, field, value in (
        ("country", "5", "HR"),
        ("category", "6", settings.category_of(train)),
        ("top-speed", "7", speed),
    ):
        name = Text(f"{field} {in_one_line(key)}", 6.5)
        cells = [name, Text(value, 9, True), *[Text("")] * (_COUNTRIES - 1)]
        boxes(paper, cells, [66, *[112 / _COUNTRIES] * _COUNTRIES])
    dangerous = any(vehicle.dangerous_goods for vehicle in train.vehicles)
    ticks = [
        _box("dangerous", "10", "DA / JA / YES" if dangerous else "", narrow=True),
        _box("exceptional", "11", narrow=True),
        _box("restrictions", "12", narrow=True),
        _box("waste", "13", narrow=True),
        _box("line-class", "14", settings.line_class_of(train), narrow=True),
        _box("regime", "15", train.regime + (" + ep" if train.ep else ""), narrow=True),
        [Text("ETCS", 6.5, True)],
    ]
    boxes(paper, ticks, [28, 29, 33, 20, 26, 26, 16])
    features = [Text(each, 7) for each in _features(result, sheet)] or [Text("")]
    told = (f"{each.message} / {each.message_en}" for each in status.conditions)
    remarks = [*label("run-remarks", "8"), *(Text(each, 7, True) for each in told)]
    boxes(paper, [remarks, [*label("features", "9"), *features]], [57, 121])
    ends = [_name(line) for line in (*sheet.hauled[:1], *sheet.hauled[-1:])] or ["", ""]
    boxes(paper, [_box("first", "17", ends[0]), _box("last", "18", ends[1])], [1, 1])


def _is_not_counted(line: VehicleLine) -> bool:
    return line.vehicle.brake == "on" and line_figure(line, "braked_t") == 0


def _features(result: Result, sheet: BrakeSheet) -> list[str]:
    lines = sorted((*sheet.working, *sheet.hauled), key=lambda line: line.position)
    kinds: dict[str, Callable[[VehicleLine], bool]] = {
        "isolated": lambda line: line.vehicle.brake == "isolated",
        "none": lambda line: line.vehicle.brake == "none",
        "not-counted": lambda line: _is_not_counted(line),
        "in-g": lambda line: line.vehicle.braked and line.vehicle.position == "G",
    }
    found = {
        key: [f"{line.position}." for line in lines if fits(line)] for key, fits in kinds.items()
    }
    found["dangerous"] = dangerous_goods((line.position, line.vehicle) for line in lines)
    told = [f"{in_one_line(key)}: {', '.join(at)}" for key, at in found.items() if at]
    for each in result.findings:
        where = f": {', '.join(f'{at}.' for at in each.vehicles)}" if each.vehicles else ""
        told.append(f"{each.message} / {each.message_en} ({each.source}){where}")
    return told


def _sheet_before(status: Status) -> list[tuple[BrakeSheet, bool]]:
    """Of the part last run with other figures, and whether its totals were known."""
    legs = status.run_before[-1:]
    return [(brake_sheet(e.train, e.result), e.result.has_totals) for e in legs if e.result]


def _sums_of(sheet: BrakeSheet, has_totals: bool) -> list[Sequence[Decimal | int | None]]:
    def known(figure: str) -> list[Decimal | int | None]:
        groups = zip(_vehicles_of(sheet), sheet.sums, strict=True)
        return [stated(vehicles, figure, getattr(sums, figure)) for vehicles, sums in groups]

    unknown = [None] * len(sheet.sums)
    braked = [each.braked_t if has_totals else None for each in sheet.sums]
    counts = [each.count for each in sheet.sums]
    forces = [holding_force(each) for each in _vehicles_of(sheet)]
    return [counts, known("length_m"), forces, unknown, braked, known("gross_t")]


def _sums(paper: Paper, sheets: list[tuple[BrakeSheet, bool]]) -> None:
    """Of two sheets, the first is of a part that the train has run."""
    rows: list[list[Cell]] = [
        [Text(f"{field} {in_one_line(key)}" + (f" ({unit})" if unit else ""), 6.5)]
        for key, field, unit in _SUMS
    ]
    for sheet in sheets:
        is_run = sheet is not sheets[-1]
        for row, values in zip(rows, _sums_of(*sheet), strict=True):
            row += [_figure(value, 9, bold=not is_run, grey=is_run) for value in values]
    if len(sheets) == 1:
        groups = (("working", "a"), ("hauled", "b"), ("whole", "a+b"))
        headings = [[Text("")], *(label(*each, narrow=True) for each in groups)]
        return table(paper, headings, [108, 29, 22, 20], rows)
    letters = (("working", "a, c"), ("hauled", "b, d"))
    legend = [Text(f"{field}: {in_one_line(key)}", 6) for key, field in letters]
    boxes(paper, [legend, label("run"), label("ahead")], [82, 48, 48], TINT)
    fields = [[Text(each, 6.5, True)] for each in ("", "a", "b", "a+b", "c", "d", "c+d")]
    return table(paper, fields, [82, *[16] * 6], rows)


def _run_parts(paper: Paper, status: Status, result: Result, sheet: BrakeSheet) -> None:
    def row(part: RunPart, is_run: bool) -> list[Cell]:
        shade, has, needs = GREY if is_run else BLACK, part.actual_percent, part.required_percent
        missing = None if has is None or needs is None else max(0, needs - has)
        cells: list[Cell] = [
            _figure(each, 9, bold=not is_run, grey=is_run)
            for each in (has, needs, missing, part.required_t, part.actual_t)
        ]
        if needs is None:
            cells[1] = [Text(each, 6.5, True, align="right") for each in words("forbidden")]
        start = [Text(part.start or "…", 8, shade=shade)]
        return [
            start + [Text(in_one_line("run"), 5.5, shade=shade)] * is_run,
            Text(part.end or "…", 8, shade=shade),
            Text(span(part.speeds_kmh), 8, shade=shade, align="right"),
            *cells,
            _figure(None if is_run or has is None else sheet.cast_iron_percent),
        ]

    before = status.run_before
    start = "" if before and not before[-1].end else status.place.station
    rows = [row(each, True) for each in parts_behind(before)]
    rows += [row(each, False) for each in parts_of(status.train, result, start)]
    masses = (("required-mass", "", "t"), ("actual-mass", "", "t"))
    columns = (*_STRETCHES[:-1], *masses, _STRETCHES[-1])
    headings = [label(*each, narrow=True) for each in columns]
    table(paper, headings, [29, 22, 14, 19, 19, 17, 21, 17, 20], rows)


def _stretches(paper: Paper, sheet: BrakeSheet) -> None:
    def known(percent: int | None) -> int | None:
        return stated(_vehicles_of(sheet)[-1], "braked_t", percent)

    def row(stretch: Stretch) -> list[Cell]:
        forbidden = [Text(each, 6.5, True, align="right") for each in words("forbidden")]
        return [
            Text(stretch.start, 8),
            Text(stretch.end, 8),
            _figure(stretch.speed_kmh),
            _figure(known(stretch.present), 9, bold=True),
            forbidden if stretch.required is None else _figure(stretch.required, 9, bold=True),
            _figure(known(stretch.missing), 9, bold=True),
            _figure(known(sheet.cast_iron_percent)),
        ]

    headings = [label(*each, narrow=True) for each in _STRETCHES]
    table(paper, headings, [31, 31, 19, 25, 26, 19, 28], [row(each) for each in sheet.stretches])


def _dash() -> Text:
    return Text(blocks.NO_FIGURE, 8, align="right")


def _vehicles(paper: Paper, columns: _Columns, lines: Sequence[VehicleLine]) -> None:
    headings = [label(key, field, unit, narrow=True) for key, field, unit, _ in columns]
    in_kg = columns is _TRACTION
    rows = [[_cells(line, in_kg).get(key, Text("")) for key, *_ in columns] for line in lines]
    table(paper, headings, [width for *_, width in columns], rows, upright=True)


def _cells(line: VehicleLine, in_kg: bool) -> dict[str, Cell]:
    vehicle = line.vehicle
    position = (vehicle.position or "") if vehicle.brake == "on" else blocks.NO_FIGURE
    gross, braked = line_figure(line, "gross_t"), line_figure(line, "braked_t")
    return {
        "position": _figure(line.position, 7.5),
        "number": Text(_name(line), 7.5, True),
        "series": Text(vehicle.series or "", 7),
        "axles": _figure(line_figure(line, "axles"), 7.5),
        "length": _figure(line_figure(line, "length_m"), 7.5),
        "load": _figure(line_figure(line, "load_t"), 7.5),
        "gross": _figure(gross and gross * (1000 if in_kg else 1), 7.5),
        "blocks": centred([Text(_BLOCK_CODES.get(vehicle.friction or "", ""), 6.5)]),
        "brake": centred([Text(position, 7.5 if len(position) < 4 else 6)]),
        "braked": _dash() if braked == 0 else _figure(braked, 7.5, bold=True),
        "holding-force": _figure(holding_force([vehicle]), 7.5),
        "top-speed": _figure(stated([vehicle], "max_speed_kmh", vehicle.given_speed_kmh), 7.5),
        "remark": _remarks(line),
    }


def _remarks(line: VehicleLine) -> list[Text]:
    vehicle = line.vehicle
    grave: list[str] = [vehicle.brake] if vehicle.brake != "on" else []
    grave += ["not-counted"] if _is_not_counted(line) else []
    grave += [vehicle.role] if vehicle.type == "traction" and vehicle.role != "working" else []
    told = [Text(in_one_line(key), 6, True) for key in grave]
    marks = ["RID"] * vehicle.dangerous_goods + ["RK"] * vehicle.hand_brake
    notes = [text(f"forms.note.{key}", "hr") for key in vehicle.defects]
    notes += [text("forms.note.pipe_broken", "hr")] * vehicle.pipe_broken
    notes += [*unusual_notes(vehicle, "hr"), *filter(None, [vehicle.remark])]
    told += [Text(", ".join(marks), 7, vehicle.dangerous_goods)] if marks else []
    told += [Text(hazard.written, 7, True) for hazard in vehicle.hazards]
    return [*told, Text("; ".join(notes), 6)] if notes else told


def _signatures(paper: Paper, status: Status, at: datetime) -> None:
    paper.y += 1.8
    remark = label("remark", "44")
    if (tested := status.last_test or status.full_test) and not status.names_verified:
        who = f"{in_one_line('tester')}: {tested.tester or blocks.NO_FIGURE}"
        remark.append(Text(f"{who} ({in_one_line('unverified-name')})", 6.5))
    made = [*label("made", "38–40"), Text(date_and_time(at, "hr"), 9, True), Text("", 12)]
    boxes(paper, [made, label("checked", "41–43"), remark], [52, 52, 74])


def _wagon_list(paper: Paper, sheet: BrakeSheet) -> None:
    if paper.pdf.page == 1:
        paper.need(BOTTOM)
    paper.need(60)
    paper.y += 2
    title, *others = words("wagon-list")
    blocks.title(paper, title, " / ".join(others))
    paper.y -= 3
    _vehicles(paper, _WAGONS, sheet.hauled)
    sums = sheet.sums[1]
    figures: dict[str, Decimal | int] = {
        "axles": sum(line.vehicle.axles or 0 for line in sheet.hauled),
        "length": sums.length_m,
        "gross": sums.gross_t,
        "braked": sum(line.braked_t for line in sheet.hauled),
    }
    names = {"axles": "axles", "length": "length_m", "gross": "gross_t", "braked": "braked_t"}
    known = {key: stated(_vehicles_of(sheet)[1], names[key], each) for key, each in figures.items()}
    known["holding-force"] = holding_force(_vehicles_of(sheet)[1])
    totals = [_figure(known.get(key), 7, bold=True) for key, *_ in _WAGONS[3:]]
    widths = [width for *_, width in _WAGONS]
    boxes(paper, [label("sum"), *totals], [sum(widths[:3]), *widths[3:]], TINT)
    codes = {code: key for key, code in _BLOCK_CODES.items()}
    codes |= {"RID": "dangerous", "RK": "hand-brake"}
    legend = " · ".join(f"{code}: {in_one_line(key)}" for code, key in codes.items())
    legend += f" · {in_one_line('top-speed')}: km/h"
    paper.row([Text(legend, 6.5, shade=GREY)], [1], rule=False, gap=1.5)
