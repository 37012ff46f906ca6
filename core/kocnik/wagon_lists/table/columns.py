"""Settles what each column holds and in which unit, asking where the list does not say."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from kocnik.wagon_lists.column_map import ColumnMap, headings_key
from kocnik.wagon_lists.formats.lines import GridLine
from kocnik.wagon_lists.preview import (
    MAX_CHOICES,
    Inquiry,
    Label,
    ListColumn,
    excerpt,
    label,
    refusal,
    said,
    verbatim,
)
from kocnik.wagon_lists.table.column import Column
from kocnik.wagon_lists.table.contents import by_contents, fits, likely_keys
from kocnik.wagon_lists.words import remarks, vocabulary
from kocnik.wagon_lists.words.cells import Cell
from kocnik.wagon_lists.words.vocabulary import BRAKED

# Any number of columns may have one of these keys.
SHARED = (
    "dangerous_goods",
    "label",
    "hand_brake",
    "container",
    "remark",
    "unused",
    "ignore",
    "piece",
)

_FIGURES = ("axles", "length_m", "tare_t", "load_t", BRAKED)
_USUAL = ("number", *_FIGURES, "brake", "hand_brake")
_STAND_INS = {
    "gross_t": "load_t",
    "position": "brake",
    "axles_empty": "axles",
    "axles_loaded": "axles",
    **dict.fromkeys(("empty_t", "loaded_t", "max_t", "load_table"), BRAKED),
}
_NEXT_LIKELY = ("remark", "gross_t", "dangerous_goods", "isolated", "series", "ordinal")
_MARKED = tuple(f"{BRAKED}:{marking}" for marking in "GPR")
_SHOWN_VALUES = 3
# No vehicle weighs or measures this much, so such a column must be in a smaller unit.
_TOO_MUCH = {"t": 1000, "m": 300}


def settle_columns(
    columns: Sequence[Column], sample: Sequence[GridLine], inquiry: Inquiry, table: str = ""
) -> list[Column]:
    """`table` goes before the ids of the questions, where a list has more than one."""
    return _Settling(columns, sample, inquiry, table).settle()


def _meaning(key: str) -> Label:
    if key in ("ignore", "unused"):
        return label("option.ignore")
    return partial(vocabulary.column_name, "number" if key == "piece" else key)


def _options(*first: str) -> dict[str, Label]:
    keys = (*first, *_USUAL, "ignore", *_NEXT_LIKELY, *_MARKED, *vocabulary.column_keys())
    return {key: _meaning(key) for key in keys if key != "unused"}


def _values(cells: Sequence[Cell]) -> tuple[str, ...]:
    return tuple(excerpt(" ".join(cell.text[:80].split()), 24) for cell in cells[:_SHOWN_VALUES])


def _quoted(cells: Sequence[Cell]) -> str:
    return ", ".join(f"«{value}»" for value in _values(cells))


class _Settling:
    def __init__(
        self, columns: Sequence[Column], sample: Sequence[GridLine], inquiry: Inquiry, table: str
    ) -> None:
        self._headings = [column.heading for column in columns]
        self._columns = sorted(by_contents(columns, sample), key=lambda column: column.index)
        self._sample, self._inquiry, self._table = sample, inquiry, table
        self._cells = {column.index: column.filled(sample) for column in self._columns}
        self._key = headings_key(self._headings)
        inquiry.sender = inquiry.sender or self._key
        kept = inquiry.recall(self._key) if inquiry.recall and self._key else None
        self._recalled = kept.answers if kept else {}
        self._said: dict[str, str] = {}
        self._followed: list[Column] = []
        self._open: set[int] = set()

    def settle(self) -> list[Column]:
        used = [column for column in self._columns if self._cells[column.index]]
        strange = sum(column.key is None for column in used) > len(used) / 2
        self._columns = [self._as_told(column) for column in self._columns]
        self._columns = [c if c.key else self._asked_about(c, strange) for c in self._columns]
        self._drop_doubles()
        self._columns = [self._with_unit(column) for column in self._columns]
        self._report()
        return self._columns

    def _told(self, name: str, options: Mapping[str, Label], column: Column) -> str | None:
        """The user's answer, of now or of an earlier list."""
        if answer := self._inquiry.answer(self._table + name, options):
            self._said[name] = answer
            return answer
        recalled = self._recalled.get(name, "")
        turning_pages = self._table + name in self._inquiry.answers
        if (
            recalled not in options
            or turning_pages
            or not fits(recalled, self._cells[column.index])
        ):
            return None
        self._followed.append(column)
        return recalled

    def _as_told(self, column: Column) -> Column:
        key = self._told(f"column-{column.letter}", _options(), column)
        if key is None or key == column.key or column.key == "piece":
            return column
        # The unit of a heading that was misread says nothing.
        measure = vocabulary.UNITS[column.unit][0] if column.unit else None
        return replace(
            column, key=key, unit=column.unit if measure == vocabulary.measure_of(key) else None
        )

    def _asked_about(self, column: Column, strange: bool) -> Column:
        """A strange column is only shown, unless it may hold what is lacking or tell of brakes."""
        cells = self._cells[column.index]
        if not cells:
            return column
        keys = [(each.key.partition(":")[0], each.index) for each in self._columns if each.key]
        # Figures with no heading may have slipped from under one that has none.
        taken = {key for key, index in keys if column.heading or self._cells[index]}
        lacking = set(_USUAL) - taken - {_STAND_INS[key] for key in taken & _STAND_INS.keys()}
        likely = likely_keys(cells)
        question = f"{self._table}column-{column.letter}"
        if (
            strange
            or self._may_matter(column, likely, lacking)
            or question in self._inquiry.answers
        ):
            problem = said("ask.column", column.place, values=_quoted(cells))
            self._inquiry.ask(question, problem, _options(*self._offered(likely, taken, lacking)))
            self._open.add(column.index)
        return column

    def _may_matter(self, column: Column, likely: list[str], lacking: set[str]) -> bool:
        cells = self._cells[column.index]
        has_figures = sum(cell.figure is not None for cell in cells) > len(cells) / 2
        return bool(
            (has_figures and lacking & {"number", *_FIGURES})
            or ("brake" in lacking and likely[:1] == ["brake"])
            or (not column.heading and "isolated" in likely)
            or remarks.speaks_of_brakes(column.heading)
        )

    @staticmethod
    def _offered(likely: Sequence[str], taken: set[str], lacking: set[str]) -> list[str]:
        """The likeliest first, and "ignore" among the few that a small screen shows."""
        free = [key for key in likely if key not in taken or key in SHARED]
        first = sorted(free, key=lambda key: key not in lacking)[: MAX_CHOICES - 2]
        rest = [key for key in _options() if key not in taken and key != "ignore"]
        filling = [key for key in rest if key not in first][: MAX_CHOICES - 2 - len(first)]
        return [*first, *filling, "ignore", *free, *rest]

    def _drop_doubles(self) -> None:
        """Of two columns that say the same thing the user picks one, unless they agree."""
        for key in dict.fromkeys(c.key for c in self._columns if c.key and c.key not in SHARED):
            same = [column for column in self._columns if column.key == key]
            if len(same) > 1 and not (key in ("brake", "position") and self._shares_brake(same)):
                self._keep_one(key, same)

    def _keep_one(self, key: str, same: list[Column]) -> None:
        texts = {tuple(c.cell(line).text for line in self._sample): c for c in same[::-1]}
        rivals = [c for c in texts.values() if self._cells[c.index]][::-1] or same[:1]
        chosen = self._chosen(key, rivals) if len(rivals) > 1 else rivals[0]
        self._columns = [
            replace(c, key="ignore") if c.key == key and c is not chosen else c
            for c in self._columns
        ]

    def _shares_brake(self, same: Sequence[Column]) -> bool:
        """Both keys take a position or a state, so two such columns need no choice."""
        free = {"brake", "position"} - {column.key for column in self._columns}
        if len(same) > 2 or not free:
            return False
        self._columns = [replace(c, key=min(free)) if c is same[1] else c for c in self._columns]
        return True

    def _chosen(self, key: str, rivals: Sequence[Column]) -> Column:
        options = {c.letter: verbatim(f"{c.name}: {_quoted(self._cells[c.index])}") for c in rivals}
        columns = "; ".join(options[c.letter]("en") for c in rivals[:3])
        problem = said("ask.double", name=_meaning(key), columns=columns)
        name = f"which-{key}"
        letter = self._told(name, options, rivals[0]) or self._inquiry.ask(
            self._table + name, problem, options
        )
        return next((column for column in rivals if column.letter == letter), rivals[0])

    def _with_unit(self, column: Column) -> Column:
        measure = vocabulary.measure_of(column.key or "")
        if not measure:
            return replace(column, unit=None)
        if column.unit:
            if vocabulary.UNITS[column.unit][0] != measure:
                raise refusal("wrong-unit", column.place, unit=column.unit, expected=measure)
            return column
        column = replace(column, unit=measure)
        largest = max((cell.figure or 0 for cell in column.filled(self._sample)), default=0)
        if measure not in _TOO_MUCH or largest < _TOO_MUCH[measure]:
            return column
        options = {
            unit: verbatim(unit) for unit, (of, _) in vocabulary.UNITS.items() if of == measure
        }
        name, problem = f"unit-{column.letter}", said("ask.unit", column.place, value=largest)
        unit = self._told(name, options, column)
        return replace(column, unit=unit or self._inquiry.ask(self._table + name, problem, options))

    def _report(self) -> None:
        used = [c for c in self._columns if self._cells[c.index] and c.key != "piece"]
        self._inquiry.columns.extend(map(self._listed, used))
        self._inquiry.column_keys.update(column.key for column in self._columns if column.key)
        self._note("columns-remembered", self._followed)
        self._note("column-shown", [column for column in used if column.key is None])
        self._note("column-ignored", [column for column in used if column.key == "unused"])
        if self._key and (answers := {**self._recalled, **self._said}) != self._recalled:
            headings = tuple(" ".join(heading[:200].split())[:80] for heading in self._headings)
            self._inquiry.column_maps.append(
                ColumnMap(key=self._key, headings=headings, answers=answers)
            )

    def _listed(self, column: Column) -> ListColumn:
        meaning = None if column.index in self._open else _meaning(column.key or "remark")
        values = _values(self._cells[column.index])
        name = f"{self._table}column-{column.letter}"
        return ListColumn(name, column.letter, column.title, values, meaning, _options())

    def _note(self, note: str, columns: Sequence[Column]) -> None:
        if names := list(dict.fromkeys(column.name for column in columns)):
            place = label("at.columns" if names[1:] else "at.column", column=", ".join(names))
            self._inquiry.notes.append(said(f"note.{note}", place))
