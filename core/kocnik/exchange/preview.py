"""What an import would bring in, with its warnings and the questions that it must ask first."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from kocnik.errors import InputError, Problem
from kocnik.texts import Language, text
from kocnik.train import Train, Vehicle

MAX_MESSAGES = 20

Label = Callable[[Language], str]


@dataclass(frozen=True)
class Question:
    id: str
    problem: Problem
    options: Mapping[str, Label]

    def message(self, language: Language) -> str:
        return self.problem.message(language)


@dataclass(frozen=True)
class Preview:
    """While there are questions there are no vehicles: nothing is taken on a guess."""

    vehicles: tuple[Vehicle, ...] = ()
    train: Train | None = None
    notes: tuple[Problem, ...] = ()
    questions: tuple[Question, ...] = ()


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


def excerpt(written: str) -> str:
    """Enough of a user's text to find it by."""
    return written if len(written) <= 40 else written[:40] + "…"


def choices(*names: str) -> dict[str, Label]:
    return {name: label(f"option.{name}") for name in names}


@dataclass
class Inquiry:
    """Gathers all that one reading has to say, so that the user hears it at once."""

    answers: Mapping[str, str]
    questions: dict[str, Question] = field(default_factory=dict)
    notes: list[Problem] = field(default_factory=list)
    errors: list[Problem] = field(default_factory=list)

    def ask(self, question_id: str, problem: Problem, options: Mapping[str, Label]) -> str | None:
        """The user's answer, or None while the question is open."""
        answer = self.answers.get(question_id)
        if answer is None:
            self.questions.setdefault(question_id, Question(question_id, problem, options))
        elif answer not in options:
            raise refusal(
                "bad-answer", id=question_id, answer=excerpt(answer), options=", ".join(options)
            )
        return answer

    def preview(self, vehicles: Sequence[Vehicle] = (), train: Train | None = None) -> Preview:
        if self.errors:
            raise InputError(*_first_of(self.errors))
        if self.questions:
            return Preview(questions=tuple(self.questions.values())[:MAX_MESSAGES])
        if not vehicles:
            raise refusal("no-vehicles")
        return Preview(tuple(vehicles), train, _first_of(self.notes))


def _first_of(problems: Sequence[Problem]) -> tuple[Problem, ...]:
    more = len(problems) - MAX_MESSAGES
    return (*problems[:MAX_MESSAGES], *([said("more", count=more)] if more > 0 else []))
