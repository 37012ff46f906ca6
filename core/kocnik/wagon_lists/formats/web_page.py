"""HTML tables, which many programs export under the name .xls.

All of a page's tables become one grid, with the text between them as rows of one cell.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from email import message_from_bytes
from html.parser import HTMLParser
from typing import NamedTuple

from kocnik.base.decoding import decode_text
from kocnik.base.errors import InputError
from kocnik.wagon_lists.formats.lines import MAX_COLUMNS, MAX_ROWS, Grid, Run, Span
from kocnik.wagon_lists.formats.opening import check_elements, refused_as
from kocnik.wagon_lists.preview import refusal

_DEEPEST = 200
_EMPTY = ("area", "base", "br", "col", "hr", "img", "input", "link", "meta", "wbr")
_UNSEEN = ("script", "style", "title", "xml")
_BLOCKS = ("br", "caption", "div", "h1", "h2", "h3", "h4", "h5", "h6", "li", "p")
_STRIKES = re.compile(r"line-through(?!\s*:\s*none)|mso-diagonal-(?:up|down)\s*:(?!\s*none)")
_HIDES = re.compile(r"display\s*:\s*none")


class _Open(NamedTuple):
    tag: str
    struck: bool


@dataclass
class _Table:
    """`covered` gives, by column, the last row that a cell from above reaches."""

    cells: dict[int, list[Run]] = field(default_factory=dict)
    spans: list[tuple[int, int, int]] = field(default_factory=list)
    covered: dict[int, int] = field(default_factory=dict)
    cell: list[Run] | None = None
    row: int = 0
    column: int = 0
    in_row: bool = False
    hidden: bool = False


def web_page_grid(content: str) -> Grid:
    check_elements(content.count("<") - content.count("</"))
    with refused_as("bad-page"):
        page = _Page()
        # Closing the parser would make it try again at each character of a broken tag.
        page.feed(f"{content}<p>")
        if page.rawdata.strip() or page.tables:
            raise refusal("bad-page")
    page.grid.merge(page.spans)
    return page.grid


def web_archive_grid(data: bytes) -> Grid:
    """A page saved as one MIME file."""
    with refused_as("bad-page"):
        parts = (
            each
            for each in message_from_bytes(data).walk()
            if each.get_content_type() == "text/html"
        )
        pages = [page for each in parts if isinstance(page := each.get_payload(decode=True), bytes)]
    return web_page_grid("".join(map(decode_text, pages)))


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.grid = Grid()
        self.spans: list[Span] = []
        self.tables: list[_Table] = []
        self._open = [_Open("", struck=False)]
        self._loose: list[Run] = []
        self._rules: dict[str, str] = {}
        self._number = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        classes = given.get("class", "").split()[:10]
        style = ";".join([*(self._rules.get(name, "") for name in classes), given.get("style", "")])
        self._lay_out(tag, given, style)
        struck = self._open[-1].struck or tag in ("s", "strike", "del") or _STRIKES.search(style)
        self._read_attributes(tag, given)
        if tag not in _EMPTY:
            self._open.append(_Open(tag, bool(struck)))
        if len(self._open) > _DEEPEST:
            raise refusal("bad-page")

    def _lay_out(self, tag: str, given: dict[str, str], style: str) -> None:
        """Begins a line, a table, a row or a cell, and closes what the page left open."""
        if tag in _BLOCKS:
            self._break()
        if tag == "table":
            self._break()
            self.tables.append(_Table())
        elif tag == "tr" and self.tables:
            self._close("tr")
            self._end_row()
            self.tables[-1].in_row = True
            self.tables[-1].hidden = "hidden" in given or bool(_HIDES.search(style))
        elif tag in ("td", "th") and self.tables:
            self._close("td", "th")
            self._start_cell(given)
        elif tag in ("p", "li"):
            self._close(tag)

    def _read_attributes(self, tag: str, given: Mapping[str, str]) -> None:
        """A field or a picture has its text there."""
        if tag == "input" and given.get("type") == "checkbox":
            self.handle_data("yes" if "checked" in given else "no")
        elif tag == "input" and given.get("type", "text") in ("text", "number"):
            self.handle_data(given.get("value", ""))
        elif tag == "img":
            self.handle_data(given.get("alt") or given.get("title", ""))

    def handle_endtag(self, tag: str) -> None:
        if tag in _BLOCKS:
            self._break()
        self._close(tag)
        if self.tables and tag in ("td", "th"):
            self.tables[-1].cell = None
        elif self.tables and tag in ("tr", "table"):
            self._end_row()
            if tag == "table":
                self.tables.pop()

    def handle_data(self, data: str) -> None:
        tag, struck = self._open[-1]
        if tag == "style":
            self._learn(data)
        elif tag not in _UNSEEN:
            cell = self.tables[-1].cell if self.tables else None
            (self._loose if cell is None else cell).append(Run(re.sub(r"\s+", " ", data), struck))

    def _learn(self, sheet: str) -> None:
        for rule in sheet.split("}"):
            selectors, _, style = rule.rpartition("{")
            marks = [found[0] for each in (_STRIKES, _HIDES) if (found := each.search(style))]
            for name in re.findall(r"\.([\w-]+)", selectors) if marks else ():
                self._rules[name] = ";".join(marks)

    def _close(self, *tags: str) -> None:
        """With all that was left open inside it. Only a table's own end reaches out of a table."""
        for depth in reversed(range(len(self._open))):
            if self._open[depth].tag in tags:
                del self._open[depth:]
                return
            if self._open[depth].tag == "table":
                return

    def _break(self) -> None:
        if self.tables and (cell := self.tables[-1].cell) is not None:
            cell.append(Run("\n"))
        else:
            loose, self._loose = self._loose, []
            if any(run.text.strip() for run in loose):
                self._add([loose])

    def _start_cell(self, given: Mapping[str, str]) -> None:
        table = self.tables[-1]
        table.in_row = True
        while table.covered.get(table.column, -1) >= table.row:
            table.column += 1
        first = min(table.column, MAX_COLUMNS)
        rows, columns = _span(given, "rowspan", MAX_ROWS), _span(given, "colspan", MAX_COLUMNS)
        table.cell = table.cells.setdefault(first, [])
        table.column = first + columns
        if rows > 1:
            table.covered |= dict.fromkeys(range(first, table.column), table.row + rows - 1)
        if rows * columns > 1:
            table.spans.append((rows, first, table.column - 1))

    def _end_row(self) -> None:
        table = self.tables[-1]
        if table.in_row:
            cells = [table.cells.get(at) for at in range(max(table.cells, default=-1) + 1)]
            self._add(cells, hidden=table.hidden)
            top = self._number
            self.spans += [Span(top, top + rows - 1, *across) for rows, *across in table.spans]
            self.tables[-1] = _Table(covered=table.covered, row=table.row + 1)

    def _add(self, cells: list[list[Run] | None], *, hidden: bool = False) -> None:
        self._number += 1
        self.grid.add(self._number, cells, hidden=hidden)
        if self.grid.fault:
            raise InputError(self.grid.fault)


def _span(given: Mapping[str, str], name: str, most: int) -> int:
    written = given.get(name, "").strip()
    return min(max(1, int(written)), most) if re.fullmatch("[0-9]{1,9}", written) else 1
