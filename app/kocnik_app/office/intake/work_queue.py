"""Records and logs are taken in turn, by one thread. More would only slow each other in Python.

Requests that wait hold no thread, so the pages are answered however many tablets call at once.
"""

import asyncio
import sqlite3
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from kocnik_app.office.intake import recompute, replay_process
from kocnik_app.office.storage import audit
from kocnik_app.office.storage.database import connected

T = TypeVar("T")

# With more than this in the queue, a receipt does not wait for its record to be judged.
CALM_LENGTH = 3

_worker = ThreadPoolExecutor(1, "kocnik-intake")
_queue: set[Future[Any]] = set()
# The databases whose pending records have a place in the queue.
_catching_up: set[Path] = set()
_on_second_core: set[Path] = set()
# Those for which the second core has failed once, and is not tried again.
_on_one_core: set[Path] = set()


def is_rush() -> bool:
    return len(_queue) > CALM_LENGTH


def _add(work: Callable[[], T]) -> Future[T]:
    future = _worker.submit(work)
    _queue.add(future)
    future.add_done_callback(_queue.discard)
    return future


async def in_turn(work: Callable[[], T]) -> T:
    """The work is done even if its sender gives up, whose next try is then quick."""
    return await asyncio.wrap_future(_add(work))


def judge_later(database: Path) -> None:
    """A batch at a time, each behind the tablets that are waiting by then."""
    if database in _on_second_core:
        return
    if _wants_second_core(database):
        _on_second_core.add(database)
        threading.Thread(target=_judge_on_second_core, args=[database], daemon=True).start()
    elif database not in _catching_up:
        _catching_up.add(database)
        _add_unless_stopping(partial(_judge_newest, database))


def _add_unless_stopping(work: Callable[[], object]) -> None:
    with suppress(RuntimeError):
        _add(work)


def _wants_second_core(database: Path) -> bool:
    if replay_process.is_there() and database not in _on_one_core:
        with suppress(sqlite3.Error), connected(database) as db:
            return len(recompute.pending(db, replay_process.WORTH_IT)) == replay_process.WORTH_IT
    return False


def _judge_on_second_core(database: Path) -> None:
    try:
        for verdicts in replay_process.verdicts(database):
            # The process goes on meanwhile, as its pipe holds thousands of verdicts.
            with suppress(RuntimeError):  # The server is stopping.
                _add(partial(_settle, database, verdicts)).result()
    except Exception as error:
        _on_one_core.add(database)
        audit.log.warning("Records are judged on one core until the next start: %s", error)
    _add_unless_stopping(partial(_judge_the_rest, database))


def _judge_the_rest(database: Path) -> None:
    _on_second_core.discard(database)
    _judge_newest(database)


def _settle(database: Path, verdicts: recompute.Replayed) -> None:
    try:
        with connected(database) as db:
            recompute.recompute(db, verdicts, verdicts)
    except Exception:
        audit.log.exception("Records stay pending for now")


def _judge_newest(database: Path) -> None:
    _catching_up.discard(database)
    try:
        with connected(database) as db:
            if database not in _on_second_core and recompute.settle_newest(db):
                judge_later(database)
    except Exception:
        audit.log.exception("Records stay pending until the next start")
