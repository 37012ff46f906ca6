"""What a drilled program stands on: its clock, its chance, its network and its sudden death.

The tablet of 1.0.0 imports this too, so it uses nothing that is newer.
"""

import uuid
from contextlib import contextmanager
from decimal import Decimal
from unittest.mock import patch

from sqlite_utils import Database

STROKES = [[(0, 0), (10, 10), (20, 0), (30, 10)]]
_WRITES = ("INSERT", "UPDATE", "DELETE", "COMMIT", "RELEASE")


class Killed(BaseException):
    """Not an Exception, so that the program cannot carry on."""


class Fuse:
    """Kills a program at one of its next writes. Its open transaction is lost, as at a crash."""

    running = None

    def __init__(self):
        self.writes_left, self.blown = None, False

    def burn(self, sql):
        if self.writes_left is not None and sql.lstrip().upper().startswith(_WRITES):
            self.writes_left -= 1
            self.blown |= self.writes_left < 0
        if self.blown:
            raise Killed

    @contextmanager
    def lit(self):
        outer, Fuse.running = Fuse.running, self
        try:
            yield
        except BaseException:
            # A web framework may wrap it in an exception of its own.
            if not self.blown:
                raise
        finally:
            Fuse.running = outer


@contextmanager
def drilled(next_bits):
    """Fuses burn, and ids are drawn by `next_bits`."""
    execute = Database.execute

    def fused(db, sql, *rest, **options):
        if Fuse.running:
            Fuse.running.burn(sql)
        return execute(db, sql, *rest, **options)

    def uuid4():
        return uuid.UUID(int=next_bits(128))

    with (
        patch.object(Database, "execute", fused),
        patch("uuid.uuid4", uuid4),
        # By its old name, since this runs on the first release too.
        patch("kocnik_app.tablet.database.uuid4", uuid4),
    ):
        yield


class Page:
    """A web page that makes requests, through `await network(path, headers, body)`, and signs."""

    app_url = "https://kocnik.example/"

    def __init__(self, network, keys=None):
        self._network, self._keys = network, keys

    def listen(self, listener):
        pass

    def tell(self, name, *arguments):
        pass

    async def ask(self, name, *arguments):
        if name in ("sign", "verify"):
            return getattr(self._keys, name)(*arguments)
        reply = await self._network(*arguments[:3]) if name == "request" else None
        return reply and {"status": reply[0], "body": reply[1], "retryAfter": ""}


async def walk_to_the_end(walker, outcome):
    """Finds all sound, or gives up at the step in hand."""
    if outcome != "passed" and not walker.progress.outcome:
        await walker.see(outcome, note="Demo")
    while task := walker.progress.task:
        limit = walker.progress.consist.limit(task)
        if task.step.kind == "leak":
            await walker.see("measured", values=[5, 5 - Decimal(limit.at_most) / 2])
        elif task.step.kind == "measure":
            await walker.see("measured", values=[limit.at_least or limit.at_most or 1])
        elif task.step.kind == "choose":
            await walker.see("chosen", choice=task.step.choices[0])
        else:
            await walker.see("confirmed")
