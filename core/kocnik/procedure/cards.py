"""What a screen shows for one tap, and the observations that the tap makes.

In a shortened test a signal stands on top of the next vehicle's card, and one tap confirms both.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

from kocnik.base.texts import Language, text
from kocnik.procedure import route
from kocnik.procedure.definitions import Check, Defect, Heading, holds
from kocnik.procedure.describe import describe_check, step_title
from kocnik.procedure.progress import if_confirmed, observe
from kocnik.procedure.state import Progress
from kocnik.procedure.tasks import Target, Task
from kocnik.records.run import DefectOutcome, Observation

_AT_THE_TASK = ("confirmed", "swept", "timed", "measured", "chosen", "defect")
# A wagon's own figures say how these must stand.
_OF_LEVERS = ("position", "load-lever")


class Section(NamedTuple):
    task: Task
    title: str
    lines: list[str]


class Group(NamedTuple):
    """Checks made at one spot. `checks` names that of each line, `task` is a place on the card."""

    task: int
    spot: str
    title: str
    lines: tuple[str, ...]
    checks: tuple[str, ...]


def _lines(
    checks: Iterable[Check], task: Task, state: Progress, language: Language
) -> dict[str, str]:
    """Each with its check's id. A long check is worded in several lines."""
    return {
        line: check.id
        for check in checks
        for line in describe_check(check, task, state.consist, language, state.rulebook).split("\n")
    }


@dataclass(frozen=True)
class Card:
    """`states` are the test at each of the card's tasks in turn. The last is the main one."""

    states: tuple[Progress, ...]

    @property
    def tasks(self) -> list[Task]:
        return [state.task for state in self.states if state.task]

    @property
    def task(self) -> Task:
        return self.tasks[-1]

    @property
    def heading(self) -> Heading:
        return self.states[-1].heading

    def sections(self, language: Language) -> list[Section]:
        return [
            Section(
                task,
                step_title(task.step.id, language),
                [
                    describe_check(c, task, state.consist, language, state.rulebook)
                    for c in state.consist.checks(task)
                ],
            )
            for state, task in zip(self.states, self.tasks, strict=True)
        ]

    def groups(self, language: Language) -> list[Group]:
        """On a card of several tasks, those without a spot stand under their step's title."""
        groups = []
        for at, (state, task) in enumerate(zip(self.states, self.tasks, strict=True)):
            for spot, checks in groupby(state.consist.checks(task), lambda check: check.spot):
                title = step_title(task.step.id, language) if len(self.states) > 1 else ""
                title = text(f"steps.spot.{spot}", language) if spot else title
                lines = _lines(checks, task, state, language)
                groups.append(Group(at, spot, title, tuple(lines), tuple(lines.values())))
        return groups

    def further_checks(self, positions: Iterable[int], language: Language) -> list[Group]:
        """What the same step asks at these vehicles and not on this card, under their positions."""
        state = self.states[-1]
        shown = _lines(state.consist.checks(self.task), self.task, state, language)
        asked_at: dict[tuple[str, str], list[int]] = {}
        for position in positions:
            task = Task(self.task.step, position)
            checks = (each for each in state.consist.checks(task) if each.id not in _OF_LEVERS)
            for line, check in _lines(checks, task, state, language).items():
                if line not in shown:
                    asked_at.setdefault((line, check), []).append(position)
        groups = []
        for where, asked in groupby(asked_at, asked_at.__getitem__):
            lines, ids = zip(*asked, strict=True)
            title = text("steps.also-at", language, positions=", ".join(map(str, where)))
            groups.append(Group(len(self.states) - 1, "", title, lines, ids))
        return groups

    def defects(self, tasks: int | None = None) -> dict[Defect, list[DefectOutcome]]:
        """What can be found on this card, or at its first `tasks`, and what each may end in.

        Reporting one confirms the tasks above its own.
        """
        return {
            defect: state.possible_outcomes(defect)
            for state in reversed(self.states[:tasks])
            for defect in state.possible_defects()
        }

    @cached_property
    def _reach(self) -> list[int]:
        return self.states[-1].sweepable()

    def sweepable(self) -> list[int]:
        return self._reach

    def jumpable(self) -> list[Target]:
        return route.jumpable(self.states[0])

    def done(self) -> list[int]:
        """The vehicles that this walk has confirmed."""
        return self.states[-1].done

    def drops(self) -> tuple[Decimal, ...]:
        return self.states[-1].drops()


def _goes_on_top(progress: Progress) -> bool:
    task = progress.task
    return task is not None and holds(task.step.on_next_card, progress.consist.traits(None))


def card(progress: Progress) -> Card | None:
    """None once the test has ended."""
    if progress.task is None:
        return None
    states = [progress]
    while _goes_on_top(states[-1]):
        states.append(if_confirmed(states[-1]))
    main = states[-1].task
    return Card(tuple(states) if main and main.target is not None else (progress,))


def tap(progress: Progress, kind: str, at: datetime, **fields: Any) -> list[Observation]:
    """The observations of one tap, to be stored together. Raises InputError unless all fit.

    `fields` are those of the last one. Its step, vehicle and worker are filled in.
    """
    shown = card(progress)
    if kind == "undo":
        observations = [_seen(progress, kind, at, fields)] * _made_by_last_tap(progress)
    elif shown and kind in _AT_THE_TASK:
        states = list(shown.states)
        while kind == "defect" and len(states) > 1 and not _offers(states[-1], fields):
            states.pop()
        above = (_seen(state, "confirmed", at, {}) for state in states[:-1])
        observations = [*above, _seen(states[-1], kind, at, fields)]
    else:
        observations = [_seen(progress, kind, at, fields)]
    for observation in observations:
        progress = observe(progress, observation)
    return observations


def _offers(progress: Progress, fields: dict[str, Any]) -> bool:
    return any(defect.id == fields.get("defect") for defect in progress.possible_defects())


def _seen(progress: Progress, kind: str, at: datetime, fields: dict[str, Any]) -> Observation:
    task = progress.task
    if task and kind in _AT_THE_TASK:
        fields = {"step": task.step.id, "vehicle": task.vehicle} | fields
    worker = progress.tester_of(fields.get("vehicle") or (task and task.vehicle) or None).name
    return Observation.model_validate({"kind": kind, "at": at, "worker": worker} | fields)


def _made_by_last_tap(progress: Progress) -> int:
    count, last, before = 1, progress.latest, progress.previous
    while last and last.kind in _AT_THE_TASK and before and before.previous and before.latest:
        same_tap = before.latest.kind == "confirmed" and before.latest.at == last.at
        if not same_tap or not _goes_on_top(before.previous):
            break
        count, before = count + 1, before.previous
    return count
