"""Two people at once, and one person twice. Every form that changes something goes through here.

The macro `csrf()` puts two fields into each form: `shown`, a stamp of what its page showed, and
`once`, an id. A program may leave them out, and is then not guarded.
"""

import json
import threading
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import wraps
from typing import Any, Protocol, TypeVar, cast
from weakref import WeakValueDictionary

from fastapi import Response
from starlette.datastructures import FormData

from kocnik.records.record import content_hash
from kocnik_app.office import clock
from kocnik_app.office.editing.differences import Difference
from kocnik_app.office.editing.forms import Typed
from kocnik_app.office.pages.visit import Visit
from kocnik_app.office.storage import submissions
from kocnik_app.office.storage.database import writing

Handler = TypeVar("Handler", bound=Callable[..., Response])
_OWN_FIELDS = ("csrf", "once", "shown", "seen")
_TYPED_BY_HAND = ("note", "reason", "authority", "number", "label")
_SECOND_CLICK_SECONDS = 10

_in_progress: WeakValueDictionary[str, threading.Lock] = WeakValueDictionary()
_looking_up = threading.Lock()
# A browser shows the answer to the second click, and a secret is stored nowhere.
_just_issued: dict[str, tuple[int, Response]] = {}


@dataclass(frozen=True)
class News:
    """What changed behind a page. `taken` are the new values of inputs that he did not touch.

    Unless he `may_go_on`, the form would now act on something other than what he meant.
    """

    lines: list[str]
    taken: Typed = field(default_factory=dict)
    his: list[Difference] = field(default_factory=list)
    may_go_on: bool = True


class Subject(Protocol):
    """What a page shows and its forms change."""

    def stamp(self, visit: Visit) -> str: ...

    def news(self, visit: Visit, stamp: str) -> News | None: ...


@dataclass(frozen=True)
class Guard:
    subject: Subject | None
    redraws: bool
    issues: bool
    slow: bool
    confirmed_by: str


def _visit_in(arguments: tuple[Any, ...], named: dict[str, Any]) -> Visit:
    return cast(Visit, arguments[0] if arguments else named["visit"])


def showing(subject: Subject) -> Callable[[Handler], Handler]:
    """The stamp is taken before the page reads anything, so it is never newer than the page."""

    def decorate(handler: Handler) -> Handler:
        @wraps(handler)
        def stamped(*arguments: Any, **named: Any) -> Response:
            visit = _visit_in(arguments, named)
            visit.stamp = subject.stamp(visit)
            return handler(*arguments, **named)

        return cast(Handler, stamped)

    return decorate


def guarded(
    subject: Subject | None = None,
    *,
    redraws: bool = False,
    issues: bool = False,
    slow: bool = False,
    confirmed_by: str = "",
) -> Callable[[Handler], Handler]:
    """The check, the handler and the note that it is done are one transaction.

    Without a `subject` the form overwrites nothing, and is only kept from acting twice.
    `redraws`: the handler shows its form again when not `visit.submitted`.
    `issues`: it answers with a secret, where others redirect.
    `slow`: it must not keep other writers waiting, and has transactions of its own.
    `confirmed_by`: the field without which a post is only a preview.
    """
    guard = Guard(subject, redraws, issues, slow, confirmed_by)

    def decorate(handler: Handler) -> Handler:
        @wraps(handler)
        def checked(*arguments: Any, **named: Any) -> Response:
            visit = _visit_in(arguments, named)
            if visit.request.method == "POST":
                return _once(visit, guard, lambda: handler(*arguments, **named))
            visit.stamp = subject.stamp(visit) if subject else ""
            return handler(*arguments, **named)

        vars(checked)["guard"] = guard
        return cast(Handler, checked)

    return decorate


def _name_of(visit: Visit) -> str:
    """A form that he went back to and filled in otherwise is another."""
    said = [(name, str(each)) for name, each in visit.form.multi_items()]
    return content_hash(json.dumps([visit.same_query(), said]))


def _once(visit: Visit, guard: Guard, handle: Callable[[], Response]) -> Response:
    name = _name_of(visit)
    with _looking_up:
        turn = _in_progress.setdefault(name, threading.Lock())
        for old, (at, _) in list(_just_issued.items()):
            if abs(clock.now() - at) > _SECOND_CLICK_SECONDS:
                del _just_issued[old]
    has_id = bool(visit.field("once"))
    with turn, nullcontext() if guard.slow else writing(visit.db):
        if has_id and (address := submissions.led_to(visit.db, name)) is not None:
            return _done_before(visit, name, address)
        response = _unless_stale(visit, guard, handle)
        if response.status_code >= 400:
            visit.db.conn.rollback()
        elif has_id and (guard.issues or "location" in response.headers):
            submissions.note(visit.db, name, response.headers.get("location", ""))
            if guard.issues:
                with _looking_up:
                    _just_issued[name] = clock.now(), response
        return response


def _done_before(visit: Visit, name: str, address: str) -> Response:
    if issued := _just_issued.get(name):
        return issued[1]
    if address:
        return visit.go(address, "office-edits.done-before")
    return visit.go(visit.url("/" + visit.path.split("/")[1]), "office-edits.issued-before")


def _unless_stale(visit: Visit, guard: Guard, handle: Callable[[], Response]) -> Response:
    if guard.subject is None:
        return handle()
    visit.stamp, shown = guard.subject.stamp(visit), visit.field("shown")
    if not shown or (guard.confirmed_by and not visit.field(guard.confirmed_by)):
        return handle()
    news = None if shown == visit.stamp else guard.subject.news(visit, shown)
    if news is None:
        visit.is_fresh = not guard.slow
        return handle()
    visit.news = news.lines
    kept = [pair for pair in visit.form.multi_items() if pair[0] not in {*news.taken, *_OWN_FIELDS}]
    visit.form = FormData([*kept, *(pair for pair in news.taken.items() if pair[1])])
    return handle() if guard.redraws and news.may_go_on else _stale_page(visit, news)


def _stale_page(visit: Visit, news: News) -> Response:
    inputs = visit.form.multi_items()
    return visit.page(
        "stale",
        his=news.his,
        typed=[visit.field(name) for name in _TYPED_BY_HAND if visit.field(name) and not news.his],
        inputs=inputs,
        may_go_on=news.may_go_on and all(isinstance(each, str) for _, each in inputs),
        # The page of the train, the vehicle or the list.
        back=visit.url("/".join(visit.path.split("/")[:3])),
    )
