"""What an import would bring in, with its warnings and the questions that it must ask first."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from kocnik.base.errors import InputError, Problem
from kocnik.base.texts import Language, text
from kocnik.trains.train import Train, Vehicle
from kocnik.wagon_lists.column_map import ColumnMap

MAX_MESSAGES = 20
MAX_CHOICES = 7
_MORE = "more"

Label = Callable[[Language], str]


@dataclass(frozen=True)
class Question:
    """`options` are at most seven; the last may lead to a question with further ones.

    Any of `every_option` is taken as an answer too, for a screen that has room for them all.
    """

    id: str
    problem: Problem
    options: Mapping[str, Label]
    every_option: Mapping[str, Label] = field(default_factory=dict)

    def message(self, language: Language) -> str:
        return self.problem.message(language)


@dataclass(frozen=True)
class ListColumn:
    """A column with its first values, and what it was read as: None while that is being asked.

    An answer under `id` says what it holds, whether or not it was asked about.
    """

    id: str
    letter: str
    heading: str
    values: tuple[str, ...]
    meaning: Label | None
    options: Mapping[str, Label]


@dataclass(frozen=True)
class ListRemark:
    """Like remarks, or a column, for a person to read. An answer under `id` says what they mean.

    `answer` is None while nobody has, now or for an earlier list of the sender.
    """

    id: str
    problem: Problem
    options: Mapping[str, Label]
    answer: str | None = None

    def message(self, language: Language) -> str:
        return self.problem.message(language)


@dataclass(frozen=True)
class Preview:
    """While there are questions there are no vehicles: nothing is taken on a guess.

    `column_maps` are what the user said of columns and remarks, to be kept once he takes the
    vehicles.
    """

    vehicles: tuple[Vehicle, ...] = ()
    train: Train | None = None
    notes: tuple[Problem, ...] = ()
    questions: tuple[Question, ...] = ()
    columns: tuple[ListColumn, ...] = ()
    column_maps: tuple[ColumnMap, ...] = ()
    remarks: tuple[ListRemark, ...] = ()
    # What the file has columns for, even empty ones.
    column_keys: frozenset[str] = frozenset()


@dataclass(frozen=True)
class PlacedProblem(Problem):
    """A problem at a place in a file. A value may be a `Label`."""

    place: Label | None = None

    def cause(self, language: Language) -> str:
        values = {
            name: value(language) if callable(value) else value
            for name, value in self.values.items()
        }
        cause = text(self.key, language, **values)
        return f"{self.place(language)}: {cause}" if self.place else cause


def label(key: str, /, **values: object) -> Label:
    return partial(text, f"import.{key}", **values)


def verbatim(written: str) -> Label:
    return lambda _language: written


def said(key: str, place: Label | None = None, /, **values: object) -> Problem:
    return PlacedProblem(f"import.{key}", values, place=place)


def refusal(key: str, place: Label | None = None, /, **values: object) -> InputError:
    return InputError(said(key, place, **values))


def excerpt(written: str, length: int = 40) -> str:
    """Enough of a user's text to find it by."""
    return written if len(written) <= length else written[:length] + "…"


def choices(*names: str) -> dict[str, Label]:
    return {name: label(f"option.{name}") for name in names}


@dataclass
class Inquiry:
    """Gathers all that one reading has to say, so that the user hears it at once."""

    answers: Mapping[str, str]
    questions: dict[str, Question] = field(default_factory=dict)
    notes: list[Problem] = field(default_factory=list)
    errors: list[Problem] = field(default_factory=list)
    recall: Callable[[str], ColumnMap | None] | None = None
    columns: list[ListColumn] = field(default_factory=list)
    column_maps: list[ColumnMap] = field(default_factory=list)
    # Notes on what was decided about a brake. They stand first.
    warnings: list[Problem] = field(default_factory=list)
    remarks: list[ListRemark] = field(default_factory=list)
    # What the sender is known by: a list's headings, or a message's company code.
    sender: str | None = None
    column_keys: set[str] = field(default_factory=set)

    def ask(self, question_id: str, problem: Problem, options: Mapping[str, Label]) -> str | None:
        """The user's answer, or None while the question is open."""
        answer, asked, left = self._follow(question_id, options)
        if answer is None:
            shown = left if len(left) <= MAX_CHOICES else left[: MAX_CHOICES - 1]
            page = {name: options[name] for name in shown}
            page |= choices(_MORE) if shown != left else {}
            self.questions.setdefault(asked, Question(asked, problem, page, options))
        return answer

    def answer(self, question_id: str, options: Mapping[str, Label]) -> str | None:
        """What the user said unasked, to overrule the reader."""
        return self._follow(question_id, options)[0]

    def _follow(
        self, asked: str, options: Mapping[str, Label]
    ) -> tuple[str | None, str, list[str]]:
        """The answer, the question that it is due at, and the options not yet passed over."""
        left = list(options)
        while self.answers.get(asked) == _MORE and len(left) > MAX_CHOICES:
            asked, left = f"{asked}-{_MORE}", left[MAX_CHOICES - 1 :]
        answer = self.answers.get(asked)
        if answer is not None and answer not in options:
            raise refusal(
                "bad-answer", id=asked, answer=excerpt(answer), options=", ".join(options)
            )
        return answer, asked, left

    def preview(self, vehicles: Sequence[Vehicle] = (), train: Train | None = None) -> Preview:
        if self.errors:
            raise InputError(*_first_of(self.errors))
        if self.questions:
            questions = tuple(self.questions.values())[:MAX_MESSAGES]
            return Preview(questions=questions, columns=tuple(self.columns))
        if not vehicles:
            raise refusal("no-vehicles")
        notes = _first_of([*self.warnings, *self.notes])
        return Preview(
            tuple(vehicles),
            train,
            notes,
            (),
            tuple(self.columns),
            tuple(self.column_maps),
            tuple(self.remarks),
            frozenset(self.column_keys),
        )


def _first_of(problems: Sequence[Problem]) -> tuple[Problem, ...]:
    more = len(problems) - MAX_MESSAGES
    return (*problems[:MAX_MESSAGES], *([said("more", count=more)] if more > 0 else []))
