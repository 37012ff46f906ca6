"""A vehicle laid out as on its side: the painted figures, the brake plate and the levers."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial
from typing import cast

import flet as ft

from kocnik.base.errors import field_words
from kocnik.base.texts import number
from kocnik.trains.bogies import brake_name
from kocnik.trains.hazards import Hazard
from kocnik.trains.train import Changeover, ContinuousDevice, Distributor, LoadTable, Vehicle
from kocnik.trains.unknown import as_known, lacking_for_totals
from kocnik.trains.vehicle_notes import unusual_notes
from kocnik_app.tablet.ui.kit import GAP
from kocnik_app.tablet.ui.parts import pictures
from kocnik_app.tablet.ui.parts.wording import with_unit
from kocnik_app.tablet.ui.ruler import text_width
from kocnik_app.tablet.ui.screen import Controls, Screen
from kocnik_app.tablet.ui.theme import Tone

# It is given the key of the figure that was tapped, if that has one.
Edit = Callable[[str | None], object]
# As `Kit.kept`.
_Keep = Callable[[str, object, Callable[[], ft.Control]], ft.Control]
_MEASURES = {"tare_t": "t", "load_t": "t", "axles": "", "length_m": "m"}
_PLATE_ORANGE, _PLATE_INK = "#FF9A1F", "#000000"
_LEVER_POSITIONS = ("G", "P", "R", "R+Mg")


def _face(
    screen: Screen, content: ft.Control, tone: Tone, action: Callable[[], object]
) -> ft.Control:
    least = 52 if isinstance(content, ft.Text) else None
    return screen.ui.pressable(content, action, fill=screen.ui.palette.ground[tone], height=least)


def _figure(screen: Screen, label: str, value: str) -> ft.Control:
    ui = screen.ui
    figure = ui.text(value, "body" if ui.compact else "large", bold=True)
    return ui.column(ui.note(label), figure, spacing=0)


def _measure(screen: Screen, key: str, value: Decimal | None, tone: Tone, edit: Edit) -> ft.Control:
    # Four of these share a phone's width, where a length leaves no room for its unit.
    unit = "" if screen.ui.compact and key == "length_m" else _MEASURES[key]
    figure = _figure(screen, screen.t(f"card.{key}"), with_unit(value, unit, screen.language))
    return _face(screen, figure, "plain" if key == "load_t" else tone, partial(edit, key))


def _picture(screen: Screen, svg: str, label: str) -> ft.Control:
    height = 104 if screen.shell.roomy else 64
    return ft.Image(
        svg, height=height, fit=ft.BoxFit.CONTAIN, gapless_playback=True, semantics_label=label
    )


def _plate(
    screen: Screen, brake: Vehicle | Distributor, position: str | None
) -> tuple[ft.Control, str]:
    """With the key of its first figure."""
    t, language, device = screen.t, screen.language, brake.load_device

    def tonnes(value: Decimal) -> str:
        return with_unit(value, "t", language)

    if isinstance(device, Changeover):
        figures = [number(each, language) for each in device.plate(position)]
        named = dict(zip(("empty", "loaded", "changeover"), figures, strict=True))
        lever = t(f"procedure.lever.{device.lever}") if device.lever else t("card.automatic")
        if len(stages := device.stages(position)) > 2:
            masses = {str(each.name): number(each.braked_t, language) for each in stages}
            steps = [number(each.from_t, language) for each in stages[1:]]
            svg = pictures.three_stage_lever(masses, steps, device.lever, screen.ui.palette)
            label = t("card.three-stages", lever=lever, first=steps[0], **(named | masses))
        else:
            svg = pictures.load_lever(*figures, lever=device.lever, palette=screen.ui.palette)
            label = t("card.changeover", lever=lever, **named)
        return _picture(screen, svg, label), "load_device.empty_t"
    if isinstance(device, ContinuousDevice):
        return _figure(screen, t("card.continuous"), tonnes(device.max_t)), "load_device.max_t"
    if isinstance(device, LoadTable):
        rows = (
            f"{tonnes(row.gross_t)}: {'/'.join(map(tonnes, row.braked_t.values()))}"
            for row in device.rows
        )
        return screen.ui.text("\n".join(rows), "small", bold=True), "load_device.rows.0.gross_t"
    marks = [
        f"{mark.replace('red', t('consist.red'))} {tonnes(each)}"
        for mark, each in brake.braked_t.items()
    ]
    return _figure(screen, t("card.plate"), "\n".join(marks) or "–"), f"braked_t.{position or 'P'}"


def _position_lever(
    screen: Screen, position: str, stops: Sequence[str], movable: bool, edit: Edit
) -> ft.Control:
    if position in stops and movable:
        svg = pictures.position_lever(stops, position, screen.ui.palette)
        lever = _picture(screen, svg, screen.t("card.position", position=position))
    else:
        lever = _figure(screen, screen.t("fields.position"), position)
    return _face(screen, lever, "plain", partial(edit, None))


def _brakes(screen: Screen, vehicle: Vehicle, tone: Tone, edit: Edit, keep: _Keep) -> Controls:
    t, faces = screen.t, []
    if vehicle.brake != "on":
        state = screen.ui.text(t(f"ui.brake.{vehicle.brake}"), "large", bold=True)
        return [_face(screen, state, "warn", partial(edit, None))]
    for at, brake in enumerate(vehicle.brakes, 1):
        plate, key = _plate(screen, brake, brake.position or vehicle.position)
        if brake.brake != "on":
            plate = screen.ui.text(t("ui.brake.isolated"), bold=True)
        if vehicle.has_bogies:
            masses = (
                f"{mark} {number(each, screen.language)} t" for mark, each in brake.braked_t.items()
            )
            told = "\n".join(masses) if brake.brake == "on" else t("ui.brake.isolated")
            plate = _figure(screen, brake_name(vehicle, at, screen.language), told or "–")
        shade = tone if brake.brake == "on" else "warn"
        faces.append(_face(screen, plate, shade, partial(edit, key if brake is vehicle else None)))
    if position := vehicle.position:
        marked = {*vehicle.markings, "G", "P", position}
        stops = [each for each in _LEVER_POSITIONS if each in marked]
        lever = position, stops, not vehicle.no_gp_changeover
        faces.append(keep("position", lever, partial(_position_lever, screen, *lever, edit)))
    return faces


def _orange_plate(screen: Screen, hazard: Hazard) -> ft.Control:
    """In the wagon's own colours in any theme, to be compared with it at a glance."""
    ui = screen.ui
    upper, lower = (
        ui.text(each or "–", "large", bold=True, colour=_PLATE_INK)
        for each in (hazard.hazard_number, hazard.un_number)
    )
    halves = ft.Column(
        [upper, ft.Divider(height=3, thickness=3, color=_PLATE_INK), lower],
        spacing=0,
        tight=True,
        horizontal_alignment=ft.CrossAxisAlignment.CENTER,
    )
    border = ft.Border.all(3, _PLATE_INK)
    plate = ft.Container(halves, width=104 * ui.text_scale, bgcolor=_PLATE_ORANGE, border=border)
    named = f"{screen.t('fields.rid_class')} {hazard.rid_class}"
    under = [ui.text(named, "small", bold=True)] if hazard.rid_class else []
    return ft.Column([plate, *under], spacing=2, tight=True)


def _notes(screen: Screen, vehicle: Vehicle, has_switch: bool) -> list[str]:
    """The hand brake is told only where it has no switch of its own."""
    t, language = screen.t, screen.language
    flags = [t("fields.dangerous_goods")] if vehicle.dangerous_goods else []
    is_told = vehicle.hand_brake or (vehicle.guessed and "hand_brake" not in vehicle.unknown)
    if is_told and not has_switch:
        flags.insert(0, t("card.hand-brake" if vehicle.hand_brake else "card.no-hand-brake"))
    notes = [
        *flags,
        *unusual_notes(vehicle.changed(guessed=False) if vehicle.guessed else vehicle, language),
    ]
    return notes + [t(f"ui.defect.{defect}") for defect in vehicle.defects]


def _four_abreast(screen: Screen) -> bool:
    ui = screen.ui
    room = (screen.shell.body_width - 3 * GAP) / 4 - (16 if ui.compact else 28)
    return text_width(screen.t("card.axles"), ui.sizes["small"] * ui.font_scale, bold=False) <= room


def wagon_card(
    screen: Screen,
    vehicle: Vehicle,
    edit: Edit,
    braked_t: Decimal | None = None,
    hand_brake: Callable[[bool], object] | None = None,
) -> Controls:
    """Each figure is a button that leads to putting it right. `braked_t` is what it counts for.

    No series tells whether a wagon has a hand brake, so where one is entered that is a switch.
    """
    ui, t, language = screen.ui, screen.t, screen.language
    vehicle, lacking = as_known(vehicle), lacking_for_totals(vehicle)
    tone: Tone = "warn" if vehicle.guessed else "plain"
    crowded = ui.text_scale > 1.3 or not _four_abreast(screen)
    # On a walk much of a wagon is as the last one. Elsewhere `edit` is of one vehicle.
    keep: _Keep = ui.kept if braked_t is not None else lambda _name, _shows, draw: draw()
    figures = {key: getattr(vehicle, key) for key in _MEASURES}
    measures = [
        keep(key, (str(value), tone), partial(_measure, screen, key, value, tone, edit))
        for key, value in figures.items()
    ]

    counts = None if lacking else braked_t

    def brakes() -> ft.Control:
        faces = _brakes(screen, vehicle, tone, edit, keep)
        if braked_t is not None:
            counted = _figure(screen, t("card.counts"), with_unit(counts, "t", language))
            left = ft.Alignment.CENTER_LEFT
            faces.append(ft.Container(counted, padding=ft.Padding.only(left=6), alignment=left))
        rows = ui.grid(faces, min(len(faces), 2 if crowded else 3))
        for at, row in enumerate(rows if braked_t is not None else ()):
            row.key = f"brakes {at}"
        return ui.column(*rows)

    alike = vehicle.model_dump(exclude={"number", *_MEASURES}), braked_t
    # Row by row, since a page may end between two.
    drawn = cast(ft.Column, keep("brakes", alike, brakes)).controls
    notes = _notes(screen, vehicle, has_switch=bool(hand_brake))
    cautions = [
        *(
            [ui.text(t("card.guessed"), bold=True, colour=ui.palette.strong["warn"])]
            if vehicle.guessed
            else []
        ),
        *([ui.banner("warn", f"„{vehicle.remark}”", t("card.remark"))] if vehicle.remark else []),
    ]
    if lacking:
        names = ", ".join(field_words(key, language) for key in lacking)
        unknown = t("missing.not-known", figures=names)
        cautions.append(ui.text(unknown, bold=True, colour=ui.palette.strong["warn"]))
    told: Controls = [ui.text(" · ".join(notes), bold=True)] if notes else []
    if vehicle.hazards:
        plates = [_orange_plate(screen, each) for each in vehicle.hazards]
        told.append(ft.Row(plates, wrap=True, vertical_alignment=ft.CrossAxisAlignment.START))
    told += (
        [ui.toggle(t("fields.hand_brake"), vehicle.hand_brake, hand_brake)] if hand_brake else []
    )
    return [*cautions, *ui.grid(measures, 2 if crowded else 4), *drawn, *told]
