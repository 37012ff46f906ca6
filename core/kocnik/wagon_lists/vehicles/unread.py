"""Remarks, labels, codes and columns that are not understood, and what a person says they mean.

None holds up the import. Until it is answered, its vehicles have `remark` in their `unknown`.
"""

import hashlib
from collections.abc import Mapping, Sequence
from functools import partial

from kocnik.base.errors import Problem
from kocnik.base.texts import text
from kocnik.wagon_lists.column_map import ColumnMap
from kocnik.wagon_lists.preview import Inquiry, Label, ListRemark, excerpt, label, said
from kocnik.wagon_lists.vehicles.draft import Draft
from kocnik.wagon_lists.words import vocabulary
from kocnik.wagon_lists.words.cells import Cell
from kocnik.wagon_lists.words.statements import statement_of

# The likeliest first, for a screen that shows few.
SPEEDS = (40, 50, 60, 70, 80, 90, 20, 30, 100, 110, 120, 10, *range(15, 100, 10))
_MOST_KEPT = 300

_Found = list[tuple[Draft, Cell]]


def settle_unread(drafts: Sequence[Draft], inquiry: Inquiry) -> list[Draft]:
    """The vehicles that stay in the train."""
    reading = _Reading(inquiry)
    columns: dict[str, _Found] = {}
    for draft in drafts:
        for cell in draft.unread:
            columns.setdefault(cell.heading if cell.strange else "\n", []).append((draft, cell))
    for found in columns.values():
        reading.settle(found)
    reading.keep()
    return [draft for draft in drafts if not draft.set_out]


def _id(kind: str, *written: str) -> str:
    """It is stored, so it never depends on the vocabulary. Signs count: "+" is not "!"."""
    whole = "|".join(" ".join(each.casefold().split()).rstrip(".") for each in written)
    return f"{kind}-{hashlib.sha256(whole.encode()).hexdigest()[:10]}"


def _names(found: _Found) -> Label:
    first, more = found[0][0].name, label("at.more", count=len(found) - 1)
    return lambda language: f"{first} {more(language)}" if found[1:] else first


def _options(*names: str) -> dict[str, Label]:
    return {name: label(f"unread.{name}") for name in names}


def _meanings() -> dict[str, Label]:
    speeds = {f"speed-{each}": partial(text, "import.unread.speed", speed=each) for each in SPEEDS}
    return _options("nothing", "brake-out", "set-out") | speeds


class _Reading:
    def __init__(self, inquiry: Inquiry) -> None:
        self._inquiry = inquiry
        sender = inquiry.sender
        self._key = sender and hashlib.sha256(f"remarks|{sender}".encode()).hexdigest()[:32]
        kept = inquiry.recall(self._key) if inquiry.recall and self._key else None
        self._recalled = kept.answers if kept else {}
        self._said: dict[str, str] = {}

    def settle(self, found: _Found) -> None:
        first = found[0][1]
        alike: dict[str, _Found] = {}
        for draft, cell in found:
            heading = cell.heading if cell.strange else ""
            alike.setdefault(_id("says", heading, cell.text), []).append((draft, cell))
        if first.strange:
            values = ", ".join(
                f"«{excerpt(each[0][1].text, 24)}»" for each in [*alike.values()][:3]
            )
            problem = said("unread.column", first.place, values=values, vehicles=_names(found))
            options = (
                _options("nothing", "each") if len(alike) > 1 else _meanings() | _options("each")
            )
            answer = self._column_answer(_id("holds", first.heading), problem, options, [*alike])
            if answer != "each":
                self._apply(answer, found)
                return
        for name, like in alike.items():
            cell = like[0][1]
            problem = said(
                "unread.remark", cell.place, value=excerpt(cell.text, 200), vehicles=_names(like)
            )
            usual = "set-out" if statement_of(cell.text).set_out else None
            self._apply(self._answer(name, problem, _meanings(), usual), like)

    def _column_answer(
        self, name: str, problem: Problem, options: Mapping[str, Label], texts: Sequence[str]
    ) -> str | None:
        """Only "nothing" holds for whatever the column may say another day."""
        answer = self._answer(name, problem, options)
        if name in self._said and answer not in (None, "nothing", "each"):
            self._said |= {texts[0]: self._said[name], name: "each"}
        return answer

    def _answer(
        self, name: str, problem: Problem, options: Mapping[str, Label], usual: str | None = None
    ) -> str | None:
        if answer := self._inquiry.answer(name, options):
            self._said[name] = answer
        recalled = self._recalled.get(name)
        answer = answer or (recalled if recalled in options else usual)
        self._inquiry.remarks.append(ListRemark(name, problem, options, answer))
        return answer

    def _apply(self, answer: str | None, found: _Found) -> None:
        for draft, cell in found:
            if answer is None:
                draft.lacks("remark")
            elif answer == "set-out":
                draft.set_out = True
                values = {"value": excerpt(cell.text, 80), "number": draft.name}
                self._inquiry.warnings.append(said("out.set-out", cell.place, **values))
            elif answer == "brake-out" and draft.fields.get("brake") != "none":
                draft.fields["brake"] = "isolated"
            elif answer.startswith("speed-"):
                draft.limit_speed(int(answer.removeprefix("speed-")))

    def keep(self) -> None:
        if self._key and any(self._recalled.get(n) != each for n, each in self._said.items()):
            older = [each for each in self._recalled.items() if each[0] not in self._said]
            answers = dict([*older, *self._said.items()][-_MOST_KEPT:])
            headings = (vocabulary.column_name("remark", "en"),)
            self._inquiry.column_maps.append(
                ColumnMap(key=self._key, headings=headings, answers=answers)
            )
