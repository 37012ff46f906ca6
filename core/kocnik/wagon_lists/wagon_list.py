"""Reads a wagon list: a spreadsheet, text, a web page, a PDF, a TAF TSI message or a train file."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from types import MappingProxyType

from kocnik.base.decoding import check_size, decode_text
from kocnik.base.errors import InputError
from kocnik.trains.trainfile import read_train
from kocnik.wagon_lists.column_map import ColumnMap
from kocnik.wagon_lists.formats.grid import Grid, text_grids, workbook_grids
from kocnik.wagon_lists.formats.opening import check_elements, refused_as, xml_root
from kocnik.wagon_lists.preview import (
    Inquiry,
    Preview,
    choices,
    excerpt,
    label,
    refusal,
    said,
    verbatim,
)
from kocnik.wagon_lists.table.layout import Layout, find_layout, read_rows
from kocnik.wagon_lists.table.repeats import join_rows
from kocnik.wagon_lists.table.trains import one_train
from kocnik.wagon_lists.taf_reading import read_composition
from kocnik.wagon_lists.vehicles.consist import make_vehicles
from kocnik.wagon_lists.vehicles.drafts import read_drafts
from kocnik.wagon_lists.vehicles.footnotes import heed_footnotes
from kocnik.wagon_lists.vehicles.own_sheet import printed_vehicles
from kocnik.wagon_lists.vehicles.totals import (
    check_totals,
    heed_total_loads,
    in_train_order,
    sort_rows,
    with_engines_placed,
)
from kocnik.wagon_lists.vehicles.unread import settle_unread
from kocnik.wagon_lists.words import numbers

MAX_BYTES = 2_000_000

# With so many headings understood, no other delimiter need be tried.
_SURELY_SPLIT_RIGHT = 5
_ZIP = b"PK\x03\x04"
# A compound file, or the bare records that some programs write.
_OLD_EXCEL = re.compile(rb"\xd0\xcf\x11\xe0|\x09[\x00\x02\x04\x08][\x04-\x14]\x00")
_PDF = re.compile(rb".{0,1000}?%PDF-[12]\.", re.DOTALL)
_PICTURE = re.compile(
    rb"\xff\xd8\xff|\x89PNG|GIF8[79]a|II\*\x00|MM\x00\*|BM....\x00\x00\x00\x00|RIFF....WEBP|\x00...ftyp",
    re.DOTALL,
)
_WEB_ARCHIVE = re.compile(rb".{0,500}?^MIME-Version:", re.DOTALL | re.MULTILINE | re.IGNORECASE)
_WEB_PAGE = re.compile(r"<(?:!doctype html|html|body|table)\b", re.IGNORECASE)
_FIRST_TAG = re.compile(r"<(?:[\w.-]{1,40}:)?([A-Za-z][\w.-]*)")


def read_wagon_list(
    data: bytes | str,
    answers: Mapping[str, str] = MappingProxyType({}),
    recall: Callable[[str], ColumnMap | None] | None = None,
) -> Preview:
    """Tells the format by the content. If the preview has questions, call again with answers.

    `recall` gives the `ColumnMap` that was kept under a key, if there is one.
    """
    if isinstance(data, str):
        data = data[: MAX_BYTES + 1].encode("utf-8", "replace")
    if _PICTURE.match(data):
        raise refusal("picture")
    if len(data) > MAX_BYTES and _PDF.match(data):
        raise refusal("pdf.large-file", limit=MAX_BYTES // 1000)
    check_size(len(data), MAX_BYTES)
    inquiry = Inquiry(answers, recall=recall)
    if _PDF.match(data) and (own := _own_paper(data, inquiry)):
        return own
    found = _opened(data)
    if not isinstance(found, str):
        if _PDF.match(data) and (printed := printed_vehicles(found[0].grid)):
            inquiry.warnings.append(said("own-paper.printed"))
            return inquiry.preview(printed)
        return _read_table(_chosen(found, inquiry), inquiry)
    if found.startswith("<"):
        return read_composition(found, inquiry)
    train = read_train(data)
    return inquiry.preview(train.vehicles, train)


def _own_paper(data: bytes, inquiry: Inquiry) -> Preview | None:
    from kocnik.wagon_lists.formats.own_paper import own_paper

    if not (paper := own_paper(data)):
        return None
    inquiry.warnings += [said("own-paper.comment", value=excerpt(e, 200)) for e in paper.comments]
    inquiry.notes.append(said("own-paper.read"))
    return inquiry.preview(paper.train.vehicles, paper.train)


# Each answer reads the list again, and a tablet takes seconds to open a workbook or a PDF.
@lru_cache(maxsize=1)
def _opened(data: bytes) -> Sequence[Layout] | str:
    """The tables to choose from, or the text of a message or a train file."""
    grids = _binary_grids(data)
    if grids is None:
        content = decode_text(data)
        if not content.strip():
            raise refusal("empty")
        if content.lstrip()[0] not in "<{":
            return [_text_layout(content)]
        if (grids := _markup_grids(content.lstrip())) is None:
            return content.lstrip()
    layouts = [layout for grid in grids if (layout := find_layout(grid))]
    if not layouts:
        raise InputError(next((grid.fault for grid in grids if grid.fault), said("no-table")))
    # A sheet that only has rows of figures is no rival to one with known headings.
    lists = [each for each in layouts if each.body and (each.score[0] > 1 or each.score[1])]
    return lists or layouts[:1]


def _binary_grids(data: bytes) -> list[Grid] | None:
    if data.startswith(_ZIP):
        return workbook_grids(data)
    if _OLD_EXCEL.match(data):
        from kocnik.wagon_lists.formats.xls import xls_grids

        return xls_grids(data)
    if _PDF.match(data):
        from kocnik.wagon_lists.formats.pdf import pdf_grid

        return [pdf_grid(data)]
    if _WEB_ARCHIVE.match(data):
        from kocnik.wagon_lists.formats.web_page import web_archive_grid

        return [web_archive_grid(data)]
    return None


def _markup_grids(content: str) -> list[Grid] | None:
    first = _FIRST_TAG.search(content) if content.startswith("<") else None
    if first and first[1] in ("Workbook", "document"):
        from kocnik.wagon_lists.formats.excel_xml import excel_xml_grids
        from kocnik.wagon_lists.formats.ods import ods_grids

        check_elements(content.count("<") - content.count("</"))
        with refused_as("bad-workbook"):
            return (excel_xml_grids if first[1] == "Workbook" else ods_grids)(xml_root(content))
    if first and _WEB_PAGE.search(content) and "TrainCompositionMessage" not in content:
        from kocnik.wagon_lists.formats.web_page import web_page_grid

        return [web_page_grid(content)]
    return None


def _text_layout(content: str) -> Layout:
    grids, layouts = [], []
    for grid in text_grids(content):
        grids.append(grid)
        if layout := find_layout(grid):
            if layout.score[0] >= _SURELY_SPLIT_RIGHT:
                return layout
            layouts.append(layout)
    if all(layout.score < (1, 3) for layout in layouts) and (spaced := _spaced(content)):
        layouts += filter(None, [find_layout(spaced)])
    if not layouts:
        raise InputError(grids[0].fault or said("no-headings"))
    return max(layouts, key=lambda layout: layout.score)


def _spaced(content: str) -> Grid | None:
    """Text copied from a PDF has single spaces. An empty cell leaves no trace, so none may be."""
    grid, counts = Grid(delimiter=" "), set()
    for number, line in enumerate(content.splitlines(), 1):
        if found := next(numbers.numbers_in(line), None):
            before, after = line[: found.start()].split(), line[found.end() :].split()
            counts.add((len(before), len(after)))
            grid.add(number, [*before, found[0], *after])
        else:
            grid.add(number, [line])
    return grid if len(counts) == 1 and sum(*counts) > 2 else None


def _chosen(layouts: Sequence[Layout], inquiry: Inquiry) -> Layout | None:
    if len(layouts) == 1:
        return layouts[0]
    names = {str(at): verbatim(excerpt(each.grid.name)) for at, each in enumerate(layouts, 1)}
    answer = inquiry.ask("sheet", said("ask.sheet"), names | choices("all"))
    if answer != "all":
        return layouts[int(answer) - 1] if answer else None
    return _end_to_end(layouts)


def _end_to_end(layouts: Sequence[Layout]) -> Layout:
    """The sheets as pages of one table. Their rows are counted on from sheet to sheet."""
    whole = Grid()
    for grid in (layout.grid for layout in layouts):
        last = whole.lines[-1].number if whole.lines else 0
        whole.lines += [replace(line, number=last + line.number) for line in grid.lines]
        whole.fault = whole.fault or grid.fault
    if not (layout := find_layout(whole)):
        raise refusal("no-table")
    return layout


def _read_table(layout: Layout | None, inquiry: Inquiry) -> Preview:
    if layout is None:
        return inquiry.preview()
    if layout.grid.fault:
        raise InputError(layout.grid.fault)
    every_row = join_rows(one_train(read_rows(layout, inquiry), layout.asides, inquiry), inquiry)
    rows, totals = sort_rows(every_row, inquiry)
    drafts = read_drafts(rows, inquiry)
    if not inquiry.errors:
        taken = {row.number for row in rows}
        others = [row for row in every_row if row.number not in taken and not row.withdrawn]
        texts = [(row.number, row.texts) for row in others]
        texts += [(line.number, list(line.cells)) for line in layout.asides]
        heed_footnotes(texts, drafts, inquiry)
        heed_total_loads(totals, drafts)
    ordered = with_engines_placed(in_train_order(drafts, inquiry), totals, inquiry)
    vehicles = make_vehicles(settle_unread(ordered, inquiry), inquiry)
    if vehicles:
        check_totals(totals, drafts, inquiry)
        _note_numbers_outside(layout, {draft.fields.get("number") for draft in drafts}, inquiry)
    return inquiry.preview(vehicles)


def _note_numbers_outside(layout: Layout, taken: set[str | None], inquiry: Inquiry) -> None:
    """A title often names the locomotive, which is then not among the vehicles."""
    known = {numbers.digits_of(number) for number in taken if number}
    for line in layout.asides:
        for cell in line.cells:
            if (
                (digits := numbers.digits_of(cell))
                and numbers.is_sound(digits)
                and digits not in known
            ):
                place = label("at.row", row=line.number)
                inquiry.notes.append(said("note.outside", place, value=excerpt(cell)))
