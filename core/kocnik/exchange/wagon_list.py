"""Reads a wagon list: CSV, XLSX, pasted text, a TAF TSI message or a train file."""

from collections.abc import Mapping
from types import MappingProxyType

from kocnik.decoding import check_size, decode_text
from kocnik.errors import InputError
from kocnik.exchange.consist import make_vehicles
from kocnik.exchange.drafts import read_drafts
from kocnik.exchange.grid import text_grids, workbook_grids
from kocnik.exchange.layout import Layout, find_layout, read_rows
from kocnik.exchange.preview import Inquiry, Preview, excerpt, refusal, said, verbatim
from kocnik.exchange.taf_reading import read_composition
from kocnik.exchange.totals import check_totals, in_train_order, sort_rows
from kocnik.trainfile import read_train

MAX_BYTES = 2_000_000

_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def read_wagon_list(
    data: bytes | str, answers: Mapping[str, str] = MappingProxyType({})
) -> Preview:
    """Tells the format by the content. If the preview has questions, call again with answers."""
    check_size(len(data), MAX_BYTES)
    if isinstance(data, str):
        data = data.encode("utf-8", "replace")
    inquiry = Inquiry(answers)
    if data.startswith(_OLD_EXCEL):
        raise refusal("old-excel")
    if data.startswith(_ZIP):
        return _read_table(_workbook_layout(data, inquiry), inquiry)
    content = decode_text(data)
    opening = content.lstrip()[:1]
    if not opening:
        raise refusal("empty")
    if opening == "<":
        return read_composition(content.lstrip(), inquiry)
    if opening == "{":
        train = read_train(data)
        return inquiry.preview(train.vehicles, train)
    return _read_table(_text_layout(content), inquiry)


def _text_layout(content: str) -> Layout:
    grids = list(text_grids(content))
    layouts = [layout for grid in grids if (layout := find_layout(grid))]
    if not layouts:
        raise InputError(grids[0].fault or said("no-headings"))
    return max(layouts, key=lambda layout: layout.score)


def _workbook_layout(data: bytes, inquiry: Inquiry) -> Layout | None:
    layouts = [layout for grid in workbook_grids(data) if (layout := find_layout(grid))]
    if not layouts:
        raise refusal("no-headings")
    filled = [layout for layout in layouts if layout.body] or layouts[:1]
    if len(filled) == 1:
        return filled[0]
    names = {str(at): verbatim(excerpt(each.grid.name)) for at, each in enumerate(filled, 1)}
    answer = inquiry.ask("sheet", said("ask.sheet"), names)
    return filled[int(answer) - 1] if answer else None


def _read_table(layout: Layout | None, inquiry: Inquiry) -> Preview:
    if layout is None:
        return inquiry.preview()
    if layout.grid.fault:
        raise InputError(layout.grid.fault)
    rows, totals = sort_rows(read_rows(layout, inquiry), inquiry)
    drafts = read_drafts(rows, inquiry)
    vehicles = make_vehicles(in_train_order(drafts, inquiry), inquiry)
    if vehicles:
        check_totals(totals, drafts, inquiry)
    return inquiry.preview(vehicles)
