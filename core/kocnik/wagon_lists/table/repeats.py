"""Makes one row of the rows that belong to one vehicle, such as one for each container."""

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from kocnik.wagon_lists.preview import Inquiry, choices, excerpt, refusal, said
from kocnik.wagon_lists.table.columns import SHARED
from kocnik.wagon_lists.table.layout import is_total
from kocnik.wagon_lists.words import numbers, vocabulary
from kocnik.wagon_lists.words.cells import Cell, Row, figure_in
from kocnik.wagon_lists.words.headings import terms_of
from kocnik.wagon_lists.words.vocabulary import BRAKED

_OWN_FIGURES = ("axles", "length_m", "tare_t", BRAKED)
_CARRIED = ("load_t", "container_tare_t", "gross_t")
_MOST_ROWS = 30
_DITTO_MARKS = re.compile(r"[-–— ]*(?:[\"„“”″〃]|''|\|\||//)[-–— ]*")


def join_rows(rows: Sequence[Row], inquiry: Inquiry) -> list[Row]:
    groups: list[list[Row]] = []
    by_number: dict[str, list[Row]] = {}
    for row in _with_dittos(rows):
        digits = _digits(row)
        last = groups[-1] if groups and _digits(groups[-1][0]) else None
        if digits in by_number and _is_same_vehicle(by_number[digits], row, last, inquiry):
            by_number[digits].append(row)
        elif last and not digits and _goes_on(last, row):
            last.append(row)
        else:
            groups.append([row])
            if digits and not row.hidden:
                by_number.setdefault(digits, groups[-1])
    itemised = any(len(set(_own_figures(group, "load_t"))) > 1 for group in groups)
    return [_joined(group, itemised, inquiry) for group in groups]


def _digits(row: Row) -> str:
    cell = row.filled("number")
    return (numbers.digits_of(cell.text) or "") if cell else ""


def _with_dittos(rows: Sequence[Row]) -> list[Row]:
    def is_ditto(cell: Cell) -> bool:
        return bool(
            _DITTO_MARKS.fullmatch(cell.text[:20]) or vocabulary.meaning("ditto", cell.text)
        )

    done: list[Row] = []
    for row in rows:
        above = done[-1] if done else row
        cells = {
            key: replace(above.cells[key], place=cell.place)
            if is_ditto(cell) and key in above.cells
            else cell
            for key, cell in row.cells.items()
        }
        remarks = [
            replace(other, place=cell.place) if is_ditto(cell) else cell
            for cell in row.remarks
            for other in ((above.remarks or [cell]) if is_ditto(cell) else [cell])
        ]
        done.append(replace(row, cells=cells, remarks=remarks[:100]))
    return done


def _base(key: str) -> str:
    return re.split("[:@]", key)[0]


def _containers(row: Row) -> set[str]:
    return {cell.text for cell in row.every("container") if cell.filled}


def _is_bare(row: Row) -> bool:
    """It has none of the figures that are the vehicle's own."""
    return not any(row.figure(key) for key in row.cells if _base(key) in _OWN_FIGURES)


def _goes_on(group: Sequence[Row], row: Row) -> bool:
    """A row without a number, right under a vehicle's, that adds a load or a remark."""
    if len(group) >= _MOST_ROWS:
        return False
    if row.number != group[-1].number + 1 or is_total(row.texts) or row.filled("number"):
        return False
    if _share_ordinal(group[0], row) or (_containers(row) and not row.filled("ordinal")):
        return not _differing(group[0], row)
    filled = {_base(key) for key, cell in row.cells.items() if cell.filled and cell.figure != 0}
    if not filled <= {*_CARRIED, *SHARED}:
        return False
    # A load with nothing beside it may be a sum.
    return bool(filled - set(_CARRIED) or row.remarks or (filled and row.unused))


def _share_ordinal(first: Row, row: Row) -> bool:
    one, other = first.filled("ordinal"), row.filled("ordinal")
    return bool(one and other and one.text == other.text)


def _differing(first: Row, row: Row) -> Cell | None:
    """The cell in which a further row contradicts the first."""
    bare = _is_bare(row)
    for key, cell in row.cells.items():
        other = first.filled(key)
        if _base(key) in ("ordinal", "number", *_CARRIED, *SHARED) or not (other and cell.filled):
            continue
        same = (
            cell.figure == other.figure
            if cell.figure is not None
            else (vocabulary.folded(cell.text) == vocabulary.folded(other.text))
        )
        if not same and not (bare and cell.figure == 0):
            return cell
    return None


def _is_same_vehicle(group: list[Row], row: Row, last: list[Row] | None, inquiry: Inquiry) -> bool:
    first = group[0]
    if row.hidden or len(group) >= _MOST_ROWS:
        return False
    continues = row.cells["number"].inherited or _has_other_container(group, row)
    if differing := _differing(first, row):
        if continues or _share_ordinal(first, row):
            value = excerpt(differing.text)
            raise refusal("rows-differ", differing.place, value=value, row=first.number)
        return False
    if continues:
        return True
    if _is_bare(row) and not _is_bare(first):
        # Under the table, a number with only words beside it is a footnote.
        return group is last or _says_more_than_its_number(row)
    return group is last and _is_further_load(first, row, inquiry)


def _has_other_container(group: Sequence[Row], row: Row) -> bool:
    containers = _containers(row)
    return bool(containers) and all(containers != _containers(each) for each in group)


def _says_more_than_its_number(row: Row) -> bool:
    return any(cell.filled for key, cell in row.cells.items() if key not in ("ordinal", "number"))


def _is_further_load(first: Row, row: Row, inquiry: Inquiry) -> bool:
    """Of a row that repeats the vehicle right above it. In doubt the user says."""
    loads = {each.figure("load_t") for each in (first, row)}
    if not any(loads):
        return False
    has_ordinal = first.filled("ordinal") or row.filled("ordinal")
    if len(loads) > 1 and (_share_ordinal(first, row) or not has_ordinal):
        return True
    number = row.cells["number"]
    problem = said("ask.repeated", number.place, value=excerpt(number.text), row=first.number)
    answer = inquiry.ask(f"repeated-{first.number}", problem, choices("add", "once", "separate"))
    if answer == "once":
        row.cells = {key: cell for key, cell in row.cells.items() if key not in _CARRIED}
    elif answer == "add":
        row.cells["container@added"] = replace(number, text=f"+{row.number}")
    return answer in ("add", "once")


def _own_cells(group: Sequence[Row], key: str) -> list[Cell]:
    return [cell for row in group if (cell := row.filled(key)) and not cell.inherited]


def _own_figures(group: Sequence[Row], key: str) -> list[Decimal]:
    return [figure for cell in _own_cells(group, key) if (figure := cell.figure)]


def _joined(group: Sequence[Row], itemised: bool, inquiry: Inquiry) -> Row:
    first = group[0]
    if len(group) == 1:
        return first
    whole = replace(
        first, cells=dict(first.cells), remarks=[*first.remarks], unused=[*first.unused]
    )
    for row in group[1:]:
        _take_in(whole, row)
    if len(set(_own_figures(group, "gross_t"))) > 1:
        # Each row's own gross mass is not the vehicle's.
        del whole.cells["gross_t"]
    _add_loads(whole, group, itemised, inquiry)
    if any(row.filled("load_t") for row in group[1:]):
        number = excerpt(first.cells["number"].text)
        inquiry.notes.append(said("note.rows-joined", first.place, number=number, count=len(group)))
    return whole


def _take_in(whole: Row, row: Row) -> None:
    whole.remarks += [cell for cell in row.remarks if not cell.inherited]
    whole.unused += row.unused
    for key, cell in row.cells.items():
        voids = cell.struck and _base(key) not in (*_CARRIED, "ordinal")
        if _base(key) in SHARED:
            whole.cells[f"{_base(key)}@{key}-{row.number}"] = cell
        elif voids or key not in whole.cells or whole.cells[key].blank:
            whole.cells[key] = cell


def _add_loads(whole: Row, group: Sequence[Row], itemised: bool, inquiry: Inquiry) -> None:
    for key in ("container_tare_t", "load_t"):
        cells = _own_cells(group, key)
        if any(key in row.cells and row.cells[key].unknown for row in group):
            whole.cells[key] = replace(whole.cells[key], text="?")
        elif len(cells) > 1 and (key != "load_t" or _adds_up(whole, group, itemised, inquiry)):
            total = sum(
                Decimal(0) if vocabulary.meaning("lever", c.text) else figure_in(c) for c in cells
            )
            whole.cells[key] = replace(cells[0], text=f"{total:f}", unit="t")


def _adds_up(whole: Row, group: Sequence[Row], itemised: bool, inquiry: Inquiry) -> bool:
    """Equal loads may be those of equal containers, or the wagon's whole load said again."""
    loads, cell = _own_figures(group, "load_t"), _own_cells(group, "load_t")[0]
    if len(loads) < 2 or len(set(loads)) > 1 or any("container@added" in r.cells for r in group):
        return True
    if _gross_includes(whole, sum(loads, Decimal(0))):
        return True
    if itemised or "container" in terms_of(cell.heading):
        if _gross_includes(whole, loads[0]):
            del whole.cells["gross_t"]
        return True
    if _gross_includes(whole, loads[0]):
        return False
    problem = said("ask.equal-loads", cell.place, value=cell.text, count=len(loads))
    return inquiry.ask("equal-loads", problem, choices("add", "once")) != "once"


def _gross_includes(row: Row, load: Decimal) -> bool:
    gross, tare = row.figure("gross_t"), row.figure("tare_t")
    return bool(gross and tare and abs(gross - tare - load) < 1)
