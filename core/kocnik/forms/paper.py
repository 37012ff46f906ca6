"""An A4 sheet that is filled from the top, row by row, and gives the same bytes everywhere."""

import re
import unicodedata
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from itertools import groupby
from pathlib import Path
from typing import Literal, TypeAlias

import font_roboto
import segno
from fpdf import FPDF
from fpdf.fonts import TTFFont
from fpdf.output import OutputProducer, PDFFontStream, PDFXObject
from fpdf.syntax import PDFContentStream, PDFObject

from kocnik.base.texts import Language, text
from kocnik.forms.practice_mark import KEYWORD, in_practice
from kocnik.records.check_code import qr_text, short_code
from kocnik.rulebooks.ref import RulebookRef
from kocnik.trains.attached import ATTACHED_NAME, attached_file
from kocnik.trains.train import Train

# Lengths are in millimetres and type sizes in points.
LEFT = 18.0
WIDTH = 178.0
TOP = 14.0
BOTTOM = 276.0
PADDING = 1.5
BLACK, GREY, RULE, TINT, WHITE = 0, 85, 175, 238, 255

_QR_SIDE = 12.0
_POINT = 25.4 / 72
_LEADING = 1.25
_FONTS = Path(font_roboto.__file__).parent / "files"
_NO_BREAK = "\u00a0"
# A vehicle number, or a figure and its unit, stays on one line.
_KEPT_TOGETHER = re.compile(r"\d\d \d\d \d{4} \d{3}-\d|\d (?:t|m|%|‰|s|mm|km/h|bara?)(?!\w)")


@dataclass(frozen=True)
class Text:
    words: str
    size: float = 9
    bold: bool = False
    shade: int = BLACK
    align: Literal["left", "right", "centre"] = "left"

    @property
    def height(self) -> float:
        return self.size * _POINT * _LEADING


Cell: TypeAlias = "Text | Sequence[Text]"


class _Uncompressed(OutputProducer):
    """Builds of zlib pack the same bytes differently, so no stream is left packed."""

    def _add_pdf_obj(self, pdf_obj: PDFObject, trace_label: str | None = None) -> int:
        is_photo = isinstance(pdf_obj, PDFXObject)
        if isinstance(pdf_obj, PDFContentStream) and pdf_obj.filter and not is_photo:
            content = zlib.decompress(pdf_obj.content_stream())
            if not isinstance(pdf_obj, PDFFontStream):
                # The map from codes to glyphs: two bytes each, and nearly all of it unused.
                used = len(content.rstrip(b"\0"))
                content = content[: max(2, used + used % 2)]
            PDFContentStream.__init__(pdf_obj, content)
        return super()._add_pdf_obj(pdf_obj, trace_label)


class Paper:
    """`alarm`, if any, is repeated across the top of every page after the first.

    `watermark` is the key of any words that then lie across each page. `sha256`, a record's,
    puts its check code on each page.
    """

    def __init__(
        self,
        *,
        title: str,
        at: datetime,
        language: Language,
        footer: str,
        rulebook: RulebookRef,
        alarm: str | None,
        watermark: str = "forms.watermark",
        sha256: str = "",
    ) -> None:
        sha256 = "" if in_practice() else sha256
        self._watermark, self._sha256 = watermark, sha256
        self._qr = segno.make_qr(qr_text(sha256), error="M").matrix if sha256 else ()
        self.language, self._title, self._alarm = language, title, alarm
        name = self.say(f"rules.rulebook.{rulebook.name}")
        self._footer = self.say("forms.rulebook", name=name, sha256=rulebook.tables_sha256)
        if rulebook.rules:
            self._footer += f"\n{rulebook.rules.words(language)}"
        self._footer += f"\n{footer}"
        self.pdf = pdf = FPDF(format="A4")
        pdf.set_compression(False)
        pdf.set_auto_page_break(False)
        pdf.add_font("Roboto", "", _FONTS / "Roboto-Regular.ttf")
        pdf.add_font("Roboto", "B", _FONTS / "Roboto-Bold.ttf")
        fonts = [font for font in pdf.fonts.values() if isinstance(font, TTFFont)]
        self._widths = [{chr(code): font.cw[code] for code in font.cmap} for font in fonts]
        pdf.set_title(self._drawable(title))
        pdf.set_creator("Kočnik")
        pdf.set_lang(language)
        if in_practice():
            pdf.set_keywords(KEYWORD)
        pdf.set_creation_date(at.astimezone(UTC))
        self.y = TOP
        self._new_page()

    def say(self, key: str, /, **values: object) -> str:
        return text(key, self.language, **values)

    def attach_vehicles(self, train: Train) -> None:
        if in_practice():
            return
        made_at = self.pdf.creation_date
        file = attached_file(train)
        self.pdf.embed_file(bytes=file, basename=ATTACHED_NAME, modification_date=made_at)

    def finish(self) -> bytes:
        return bytes(self.pdf.output(output_producer_class=_Uncompressed))

    def _new_page(self) -> None:
        pdf = self.pdf
        pdf.add_page()
        if in_practice():
            self._mark_as_practice()
        elif self._alarm and self._watermark:
            with pdf.rotation(52, LEFT + WIDTH / 2, 150):
                mark = Text(self.say(self._watermark), 60, True, TINT - 8, "centre")
                self.write(mark, LEFT, 137, WIDTH)
        self.rule(BOTTOM + 2)
        taken = self._check_code() if self._sha256 else 0
        self.stack(
            Text(self._footer, 6.5, shade=GREY), LEFT + taken, BOTTOM + 3, WIDTH - 21 - taken
        )
        pdf.set_font("Roboto", size=8)
        pdf.set_text_color(BLACK)
        pdf.set_xy(LEFT + WIDTH - 19, BOTTOM + 3)
        pdf.cell(20, 3.5, f"{self.say('forms.page')} {pdf.page} / {pdf.str_alias_nb_pages}")
        self.y = TOP
        if pdf.page > 1:
            self.row([Text(self._title, 8, shade=GREY)], [1], rule=False)
            if self._alarm:
                self.row([Text(self._alarm, 11, True, WHITE)], [1], fill=BLACK)
            self.y += 2

    def _mark_as_practice(self) -> None:
        self.write(Text(self.say("practice.on-paper"), 14, True, align="centre"), LEFT, 6, WIDTH)
        with self.pdf.rotation(52, LEFT + WIDTH / 2, 150):
            mark = Text(self.say("practice.watermark"), 130, True, RULE + 20, "centre")
            self.write(mark, LEFT, 122, WIDTH)

    def _check_code(self) -> float:
        """At the foot's left. Gives the width that it takes."""
        module, top = _QR_SIDE / len(self._qr), BOTTOM + 3.2
        self.pdf.set_fill_color(BLACK)
        for row, modules in enumerate(self._qr):
            column = 0
            for is_dark, run in groupby(modules):
                count = len(list(run))
                if is_dark:
                    # A hair taller, so that no viewer draws a seam between rows.
                    size = count * module, module + 0.02
                    self.pdf.rect(LEFT + column * module, top + row * module, *size, "F")
                column += count
        words = self.say("proofs.check-code", code=short_code(self._sha256))
        self.write(Text(words, 8, True), LEFT + _QR_SIDE + 3, top + _QR_SIDE - 3, WIDTH)
        return _QR_SIDE + 3

    def need(self, height: float) -> bool:
        """Turns the page unless this much fits. Says whether it did."""
        if turned := self.y + height > BOTTOM:
            self._new_page()
        return turned

    def rule(self, y: float, shade: int = RULE, x: float = LEFT, width: float = WIDTH) -> None:
        self.pdf.set_draw_color(shade)
        self.pdf.set_line_width(0.15 if shade == RULE else 0.3)
        self.pdf.line(x, y, x + width, y)

    def frame(self, x: float, y: float, width: float, height: float) -> None:
        self.pdf.set_draw_color(BLACK)
        self.pdf.set_line_width(0.4)
        self.pdf.rect(x, y, width, height)

    def _drawable(self, words: str) -> str:
        """A letter that the font lacks loses its accent, or else becomes a question mark."""
        regular, bold = self._widths
        letters = []
        for letter in unicodedata.normalize("NFC", words):
            if letter.isspace():
                letters.append("\n" if letter == "\n" else " ")
            elif unicodedata.category(letter) not in ("Cc", "Cf"):
                bare = unicodedata.normalize("NFKD", letter)[0]
                known = (each for each in (letter, bare) if each in regular and each in bold)
                letters.append(next(known, "?"))
        return "".join(letters)

    def width_of(self, line: Text) -> float:
        widths = self._widths[line.bold]
        return sum(widths.get(letter, 0) for letter in line.words) * line.size * _POINT / 1000

    def _wrapped(self, block: Text, width: float) -> Iterator[Text]:
        words = _KEPT_TOGETHER.sub(
            lambda kept: kept[0].replace(" ", _NO_BREAK), self._drawable(block.words)
        )
        widths, room = self._widths[block.bold], width * 1000 / (block.size * _POINT)
        for paragraph in words.split("\n"):
            start, used = 0, 0.0
            for end, letter in enumerate(paragraph):
                used += widths[letter]
                if used > room and letter != " " and end > start:
                    space = paragraph.rfind(" ", start + 1, end)
                    yield replace(block, words=paragraph[start : space if space > 0 else end])
                    start = space + 1 if space > 0 else end
                    used = sum(widths[each] for each in paragraph[start : end + 1])
            yield replace(block, words=paragraph[start:])

    def lines(self, cell: Cell, width: float) -> list[Text]:
        blocks = [cell] if isinstance(cell, Text) else cell
        return [line for block in blocks for line in self._wrapped(block, width)]

    def write(self, line: Text, x: float, y: float, width: float) -> None:
        """One line, whose top is at `y`."""
        if line.words:
            slack = width - self.width_of(line)
            x += {"left": 0, "centre": slack / 2, "right": slack}[line.align]
            self.pdf.set_font("Roboto", "B" if line.bold else "", line.size)
            self.pdf.set_text_color(line.shade)
            self.pdf.text(x, y + line.height * 0.77, line.words.replace(_NO_BREAK, " "))

    def stack(self, cell: Cell, x: float, y: float, width: float) -> float:
        """Writes a cell at a fixed place, and gives the `y` under it."""
        for line in self.lines(cell, width):
            self.write(line, x, y, width)
            y += line.height
        return y

    def _columns(
        self, cells: Sequence[Cell], shares: Sequence[float]
    ) -> list[tuple[float, list[Text]]]:
        widths = [WIDTH * share / sum(shares) for share in shares]
        return [
            (width, self.lines(cell, width - 2 * PADDING))
            for cell, width in zip(cells, widths, strict=True)
        ]

    def height_of(self, cells: Sequence[Cell], shares: Sequence[float]) -> float:
        return max(_height(lines) for _, lines in self._columns(cells, shares)) + 2 * PADDING

    def row(
        self,
        cells: Sequence[Cell],
        shares: Sequence[float],
        *,
        rule: bool = True,
        fill: int | None = None,
        framed: bool = False,
        gap: float = 0.9,
    ) -> None:
        """Cells side by side. A short row is kept whole; a long one runs on over the page."""
        columns = self._columns(cells, shares)
        while any(lines for _, lines in columns):
            self.need(min(45, max(_height(lines) for _, lines in columns) + 2 * gap))
            parts = [_take(lines, BOTTOM - self.y - 2 * gap) for _, lines in columns]
            height = max(map(_height, parts)) + 2 * gap
            if fill is not None:
                self.pdf.set_fill_color(fill)
                self.pdf.rect(LEFT, self.y, WIDTH, height, "F")
            if framed:
                self.frame(LEFT, self.y, WIDTH, height)
            x = LEFT
            for (width, _), part in zip(columns, parts, strict=True):
                y = self.y + gap
                for line in part:
                    self.write(line, x + PADDING, y, width - 2 * PADDING)
                    y += line.height
                x += width
            self.y += height
            if rule and not framed:
                self.rule(self.y)


def _height(lines: Sequence[Text]) -> float:
    return sum(line.height for line in lines)


def _take(lines: list[Text], room: float) -> list[Text]:
    """Removes from `lines` those that fit, and at least one."""
    count = 0
    for line in lines:
        room -= line.height
        if room < -0.01 and count:
            break
        count += 1
    taken, lines[:] = lines[:count], lines[count:]
    return taken
