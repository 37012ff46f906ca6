"""The controls that all screens are made of, sized for gloves."""

import re
from collections.abc import Awaitable, Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache, partial
from typing import Literal, TypeVar

import flet as ft

from kocnik.base.texts import Language, text
from kocnik_app.tablet.ui.button_keys import purpose
from kocnik_app.tablet.ui.ruler import Ruler, text_width
from kocnik_app.tablet.ui.theme import Palette, Tone

T = TypeVar("T")
Action = Callable[[], object]
Size = Literal["small", "body", "large", "huge"]

GAP = 10
RADIUS = 14
TOUCH = 64
_TABLET_TYPE: dict[Size, int] = {"small": 16, "body": 21, "large": 28, "huge": 46}
_PHONE_TYPE: dict[Size, int] = {"small": 14, "body": 17, "large": 22, "huge": 30}
_MOST_GROWTH = 1.1
_SHORTEST_SENTENCE = 24
_BEFORE_A_UNIT = re.compile(
    r"(?<=\d) (?=(?:t|m|mm|km/h|bar|s|min|h|%|‰)(?!\w))|(?<=\b[UP]) (?=\d)"
    r"|(?<=\b[A-D]) (?=\+)|(?<=\+) (?=[A-D]\b)"
)


def _unbroken(words: str) -> str:
    """No line ends between a figure and its unit, or inside the name of an article."""
    return words if len(words) < _SHORTEST_SENTENCE else _BEFORE_A_UNIT.sub("\u00a0", words)


@cache
def _edging(colour: str, side: int) -> tuple[ft.Border, ft.Padding]:
    """Shared by all buttons, so that Flet need neither make nor compare them."""
    return ft.Border.all(2, colour), ft.Padding.symmetric(horizontal=side, vertical=4)


class Kit:
    """`perform` runs an action, reports what goes wrong with it, and redraws.
    `tap` does the same for a button, unless the glove has bounced.

    The system may magnify everything (`zoom`) or only text (`font_scale`).
    """

    def __init__(
        self,
        palette: Palette,
        language: Language,
        compact: bool,
        perform: Callable[[Action], Awaitable[None]],
        tap: Callable[[Action], Awaitable[None]],
        body_width: Callable[[], int],
        zoom: float = 1,
        font_scale: float = 1,
        keyboard: bool = False,
    ) -> None:
        self.palette, self.keyboard = palette, keyboard
        self.language = language
        self.compact = compact
        self.margin, self._padding = (10, 6) if compact else (18, 12)
        self.font_scale, self.text_scale, self._zoom = font_scale, zoom * font_scale, zoom
        plain = _PHONE_TYPE if compact else _TABLET_TYPE
        self._held = {
            name: round(size / max(1, self.text_scale / _MOST_GROWTH))
            for name, size in plain.items()
        }
        self.sizes: dict[Size, int] = {**plain, "huge": self._held["huge"]}
        self.ruler = Ruler(font_scale)
        self._perform, self._tap = perform, tap
        self._body_width = body_width
        self._typed: dict[str, str] = {}
        self._kept: dict[str, tuple[object, ft.Control]] = {}

    @contextmanager
    def sized_for(self, scrolling: bool) -> Iterator[None]:
        """What cannot scroll grows little with the system's font, or it would fill the screen."""
        before, self.sizes = self.sizes, self.sizes if scrolling else self._held
        try:
            yield
        finally:
            self.sizes = before

    @property
    def has_been_typed_in(self) -> bool:
        return bool(self._typed)

    def use_keyboard(self) -> None:
        self.keyboard = True
        self._kept.clear()

    def kept(self, name: str, shows: object, draw: Callable[[], ft.Control]) -> ft.Control:
        """A part of a body, drawn again only when what it `shows` changes. Flet then skips it."""
        if name not in self._kept or self._kept[name][0] != shows:
            control = draw()
            control.key = name
            self._kept[name] = shows, control
        return self._kept[name][1]

    def text(
        self,
        value: str,
        size: Size = "body",
        *,
        bold: bool = False,
        colour: str | None = None,
        expand: bool = False,
        centred: bool = False,
    ) -> ft.Text:
        return ft.Text(
            _unbroken(value),
            size=self.sizes[size],
            weight=ft.FontWeight.BOLD if bold else None,
            color=colour or self.palette.ink,
            expand=expand or None,
            text_align=ft.TextAlign.CENTER if centred else ft.TextAlign.START,
        )

    def note(self, value: str) -> ft.Text:
        return self.text(value, "small", colour=self.palette.quiet)

    def heading(self, value: str) -> ft.Control:
        heading = self.text(value, bold=True, colour=self.palette.strong["main"])
        heading.margin = ft.Margin.only(top=GAP)
        return heading

    def icon(
        self, icon: ft.IconData, colour: str | None = None, label: str | None = None
    ) -> ft.Icon:
        size = self.sizes["large"] + 2
        return ft.Icon(icon, color=colour or self.palette.ink, size=size, semantics_label=label)

    def badge(self, position: int) -> ft.Control:
        """A place in a list, set apart so that it is not read as part of a vehicle's number."""
        figure = self.text(str(position), bold=True, colour=self.palette.page, centred=True)
        width = 2 * self.sizes["body"] + 2
        return ft.Container(figure, width=width, bgcolor=self.palette.quiet, border_radius=8)

    def row(self, *controls: ft.Control) -> ft.Row:
        return ft.Row(list(controls), spacing=GAP)

    def column(self, *controls: ft.Control, spacing: int = GAP, expand: bool = False) -> ft.Column:
        return ft.Column(
            list(controls),
            spacing=spacing,
            tight=True,
            expand=expand or None,
            horizontal_alignment=ft.CrossAxisAlignment.STRETCH,
        )

    def grid(self, controls: Iterable[ft.Control], columns: int) -> list[ft.Control]:
        cells = list(controls)
        cells += [ft.Container() for _ in range(-len(cells) % columns)]
        for cell in cells:
            cell.expand = True
        stretch = ft.CrossAxisAlignment.STRETCH
        return [
            ft.Row(
                cells[start : start + columns],
                spacing=GAP,
                intrinsic_height=True,
                vertical_alignment=stretch,
            )
            for start in range(0, len(cells), columns)
        ]

    def columns_for(self, labels: Iterable[str], size: Size, most: int, beside: int = 0) -> int:
        """So many buttons abreast that no word breaks. `beside` is the width of an icon."""
        words, high = " ".join(labels).split(), self.sizes[size] * self.font_scale
        widest = max((text_width(word, high, bold=True) for word in words), default=0)
        cell = widest + beside + 2 * (self._padding + 2)
        return max(1, min(most, int((self._body_width() + GAP) // (cell + GAP))))

    def card(self, *controls: ft.Control, tone: Tone = "plain") -> ft.Control:
        return ft.Container(
            self.column(*controls),
            bgcolor=self.palette.ground[tone],
            border_radius=RADIUS,
            clip_behavior=ft.ClipBehavior.NONE,
            padding=12 if self.compact else 16,
        )

    def banner(self, tone: Tone, message: str, detail: str = "") -> ft.Control:
        """The tone shows in the icon too, never in colour alone."""
        icons = {"stop": ft.Icons.BLOCK, "warn": ft.Icons.WARNING}
        colour = self.palette.strong[tone]
        lines = [self.text(message, bold=True, colour=colour)]
        if detail:
            lines.append(self.text(detail, "small"))
        icon = self.icon(icons.get(tone, ft.Icons.INFO), colour)
        return self.card(self.row(icon, self.column(*lines, spacing=2, expand=True)), tone=tone)

    def lines(self, lines: Iterable[str], size: Size = "body") -> list[ft.Control]:
        return [self.text(line, size) for line in lines]

    def numbered(self, lines: Iterable[str], size: Size) -> ft.Control:
        return self.card(*(self.point(line, size, f"{at}.") for at, line in enumerate(lines, 1)))

    def point(self, line: str, size: Size, mark: str = "•") -> ft.Control:
        bullet = self.text(mark, size, bold=True, colour=self.palette.strong["main"])
        return ft.Row(
            [bullet, self.text(line, size, expand=True)],
            vertical_alignment=ft.CrossAxisAlignment.START,
        )

    def pressable(
        self,
        content: ft.Control,
        action: Action,
        *,
        fill: str,
        edge: str | None = None,
        height: int | None = TOUCH,
        expand: bool = False,
        width: int | None = None,
    ) -> ft.Control:
        """Only for a keyboard is it a Material button, whose ripple redraws the whole screen.

        `height` is the least, or None for content that is tall enough.
        """

        async def pressed() -> None:
            await self._tap(action)

        if height:
            # The transparent box keeps a button tall enough, yet lets a long label make it grow.
            content.expand, strut = True, ft.Container(width=0, height=height / self._zoom - 12)
            content = ft.Row([strut, content], spacing=0)
        border, padding = _edging(edge or fill, self._padding)
        face = ft.Container(
            content,
            on_click=pressed,
            ink=self.keyboard,
            width=width and width / self._zoom,
            bgcolor=fill,
            padding=padding,
            border=border,
            border_radius=RADIUS,
            clip_behavior=ft.ClipBehavior.NONE,
        )
        return ft.Semantics(
            content=face, button=True, container=True, expand=expand or None, data=purpose(action)
        )

    def tappable(self, picture: ft.Control, label: str, action: Action) -> ft.Control:
        async def pressed() -> None:
            await self._tap(action)

        face = ft.Container(picture, on_click=pressed, bgcolor=self.palette.page, ink=self.keyboard)
        return ft.Semantics(
            content=face, label=label, button=True, container=True, data=purpose(action)
        )

    def _labelled(
        self, label: str, icon: ft.IconData | None, colour: str, size: Size
    ) -> ft.Control:
        words = self.text(label, size, bold=True, colour=colour, centred=True)
        if icon is None:
            return words
        words.expand = words.expand_loose = True
        return ft.Row([self.icon(icon, colour), words], alignment=ft.MainAxisAlignment.CENTER)

    def button(
        self,
        label: str,
        action: Action,
        icon: ft.IconData | None = None,
        tone: Tone = "plain",
        width: int | None = None,
    ) -> ft.Control:
        colour = self.palette.strong[tone]
        content = self._labelled(label, None if self.compact else icon, colour, "body")
        edge = self.palette.line if tone == "plain" else colour
        return self.pressable(content, action, fill=self.palette.page, edge=edge, width=width)

    def filled_button(
        self, label: str, action: Action, icon: ft.IconData | None = None
    ) -> ft.Control:
        """The main action, where a keypad leaves no room for a main button."""
        content = self._labelled(
            label, None if self.compact else icon, self.palette.on_strong, "body"
        )
        return self.pressable(content, action, fill=self.palette.strong["main"])

    def main_button(
        self, label: str, action: Action, icon: ft.IconData | None = None, tone: Tone = "main"
    ) -> ft.Control:
        content = self._labelled(label, icon, self.palette.on_strong, "large")
        height = 68 if self.compact else 88
        return self.pressable(content, action, fill=self.palette.strong[tone], height=height)

    def buttons(self, *buttons: ft.Control) -> ft.Control:
        return self.grid(buttons, len(buttons))[0]

    def icon_button(self, label: str, icon: ft.IconData, action: Action) -> ft.Control:
        face, width = self.icon(icon, label=label), 52 if self.compact else TOUCH
        return self.pressable(face, action, fill=self.palette.page, height=56, width=width)

    def item(
        self,
        title: str,
        action: Action,
        detail: str = "",
        *,
        icon: ft.IconData | None = None,
        badge: int | None = None,
        value: str = "",
        tone: Tone = "plain",
    ) -> ft.Control:
        """A row of a list that leads somewhere."""
        colour = self.palette.strong[tone]
        lines = [
            self.text(title, bold=True, colour=colour),
            *([self.note(detail)] if detail else []),
        ]
        parts: list[ft.Control] = [self.column(*lines, spacing=0, expand=True)]
        if icon:
            parts.insert(len(parts) if badge else 0, self.icon(icon, colour))
        if badge:
            parts.insert(0, self.badge(badge))
        if value:
            parts.append(self.text(value, bold=True))
        return self.pressable(self.row(*parts), action, fill=self.palette.ground[tone])

    def _option(
        self, label: str, chosen: bool, action: Action, icons: tuple[ft.IconData, ft.IconData]
    ) -> ft.Control:
        tone: Tone = "main" if chosen else "plain"
        spoken = text("ui.chosen", self.language) if chosen else None
        colour = self.palette.strong[tone]
        content = self.row(
            self.icon(icons[chosen], colour, spoken),
            self.text(label, bold=chosen, colour=colour, expand=True),
        )
        return self.pressable(
            content, action, fill=self.palette.ground[tone], edge=colour if chosen else None
        )

    def toggle(self, label: str, on: bool, switch: Callable[[bool], object]) -> ft.Control:
        icons = (ft.Icons.CHECK_BOX_OUTLINE_BLANK, ft.Icons.CHECK_BOX)
        return self._option(label, on, partial(switch, not on), icons)

    def choice(
        self,
        label: str,
        options: Mapping[T, str],
        value: object,
        choose: Callable[[T], object],
        columns: int = 3,
    ) -> list[ft.Control]:
        icons = (ft.Icons.RADIO_BUTTON_UNCHECKED, ft.Icons.RADIO_BUTTON_CHECKED)
        cells = [
            self._option(name, key == value, partial(choose, key), icons)
            for key, name in options.items()
        ]
        short = max(map(len, options.values())) < 7
        columns = min(columns, len(cells), (3 if short else 2) if self.compact else columns)
        columns = self.columns_for(options.values(), "body", columns, self.sizes["large"] + 2 + GAP)
        return [*([self.heading(label)] if label else []), *self.grid(cells, columns)]

    def field(
        self,
        label: str,
        value: str,
        change: Callable[[str], object],
        lines: int = 1,
        low: bool = False,
    ) -> ft.Control:
        async def changed(event: ft.Event[ft.TextField]) -> None:
            self._typed[label] = event.control.value
            await self._perform(partial(change, event.control.value))

        # Models trim their texts, but the space just typed has to stay for the next word.
        typed = self._typed.get(label, "")
        return ft.TextField(
            label=label,
            value=typed if typed.strip() == value.strip() else value,
            on_change=changed,
            multiline=lines > 1,
            min_lines=lines,
            max_lines=lines,
            autocorrect=False,
            text_size=self.sizes["body"],
            color=self.palette.ink,
            label_style=ft.TextStyle(size=self.sizes["body"], color=self.palette.quiet),
            border=ft.OutlineInputBorder(
                border_radius=RADIUS, side=ft.BorderSide(2, self.palette.line)
            ),
            content_padding=ft.Padding.symmetric(horizontal=14, vertical=12 if low else 22),
            margin=ft.Margin.only(top=4),
        )
