"""The parts of a consist check's form that no brake test has."""

from kocnik.forms import blocks
from kocnik.forms.paper import Paper, Text
from kocnik.records.record import Record
from kocnik.records.stated_figures import stated
from kocnik.trains.vehicle_number import painted

_OWN_FIGURES = ("axles", "tare_t", "load_t")


def consist_banner(paper: Paper) -> None:
    """Sound figures must not read as leave to go."""
    words, under = paper.say("evidence.consist.passed"), paper.say("evidence.consist.no-leave")
    blocks.banner(paper, words, under, alarm=False)


def vehicles_as_found(paper: Paper, record: Record) -> None:
    ways = _ways_seen(record)
    by_camera = {ref.position for ref in record.read_by_camera}
    rows = []
    for at, vehicle in enumerate(record.train.vehicles, 1):
        seen = paper.say(f"forms.way.{ways[at]}" if at in ways else "evidence.consist.not-walked")
        is_on = vehicle.brake == "on"
        braked = record.result.vehicle_braked_t[at - 1] if record.result else None
        figures = {**{key: getattr(vehicle, key) for key in _OWN_FIGURES}, "braked_t": braked}
        cells = (
            str(at),
            painted(vehicle.number) or vehicle.series or blocks.NO_FIGURE,
            *(blocks.figure(paper, stated([vehicle], *each)) for each in figures.items()),
            (is_on and vehicle.position) or paper.say(f"common.brake.{vehicle.brake}"),
            f"{seen}, {paper.say('evidence.consist.camera')}" if at in by_camera else seen,
        )
        rows.append([Text(cell, 8.5) for cell in cells])
    if not rows:
        return
    numeric = ("ordinal", "axles", "tare", "load", "braked")
    keys = ("ordinal", "vehicle", "axles", "tare", "load", "braked", "brake")
    headings = [blocks.column(paper, key, figures=key in numeric) for key in keys]
    blocks.heading(paper, "evidence.consist.heading")
    shares = [9, 36, 10, 14, 14, 17, 27, 51]
    blocks.table(paper, [*headings, Text(paper.say("evidence.consist.seen"))], shares, rows)


def _ways_seen(record: Record) -> dict[int, str]:
    ways = {at: "swept" for walk in record.walks for at in walk.swept}
    ways |= {at: "confirmed" for walk in record.walks for at in walk.singly}
    return ways
