"""A tablet of either release, as the yard sees it: it is given orders, and may die on one."""

import io
import json
import os
import subprocess
import sys
import tarfile
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

from kocnik.base.errors import InputError
from tests.drills.machine import Fuse
from tests.drills.worker import Worker

CHECKOUT = Path(__file__).parents[2]
FIRST_RELEASE = "d96109f"


class Outcome(NamedTuple):
    gave: object = None
    refused: str = ""
    killed: bool = False

    @property
    def done(self):
        return not (self.refused or self.killed)


def has_history():
    asked = ["git", "cat-file", "-e", f"{FIRST_RELEASE}:core/kocnik"]
    try:
        return subprocess.run(asked, cwd=CHECKOUT, capture_output=True, check=False).returncode == 0
    except OSError:
        return False


@contextmanager
def first_release_process(folder):
    """Runs first_release_worker.py on the code that git holds of 1.0.0."""
    asked = ["git", "archive", FIRST_RELEASE, "core", "app", "assets", "tables"]
    with tarfile.open(fileobj=io.BytesIO(subprocess.check_output(asked, cwd=CHECKOUT))) as archive:
        archive.extractall(folder, filter="data")
    paths = os.pathsep.join(str(folder / name) for name in ("core", "app"))
    with subprocess.Popen(
        [sys.executable, "-m", "tests.drills.first_release_worker"],
        cwd=CHECKOUT,
        env=os.environ | {"PYTHONPATH": paths},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as process:
        yield process


class Tablet:
    """With a `process` it is on 1.0.0."""

    def __init__(self, name, yard, process=None):
        self.name, self._yard, self.process = name, yard, process
        self.path = str(yard.folder / f"{name}.sqlite")
        self.worker = Worker(self._network)
        self.skew, self.offline_until = timedelta(), 0

    async def _network(self, path, headers, body):
        return await self._yard.network.carry(self, path, headers, body)

    async def do(self, order, *arguments, dies_after=None):
        """`dies_after` so many writes, and is then started again."""
        self._yard.in_hand = self
        send = self._order_process if self.process else self._order_worker
        outcome = await send(order, arguments, dies_after)
        if outcome.killed:
            await send("open", [self.path], None)
        return outcome

    async def _order_worker(self, order, arguments, dies_after):
        fuse = Fuse()
        fuse.writes_left = dies_after
        try:
            with fuse.lit():
                return Outcome(await getattr(self.worker, order)(*arguments))
        except InputError as error:
            return Outcome(refused=error.problems[0].key)
        return Outcome(killed=True)

    async def _order_process(self, order, arguments, dies_after):
        now, seed = self._yard.now + self.skew, self._yard.ids.getrandbits(64)
        line = {"do": order, "with": arguments, "now": now.isoformat(), "seed": seed}
        line["writes_left"] = dies_after
        while True:
            print(json.dumps(line), file=self.process.stdin, flush=True)
            answer = json.loads(self.process.stdout.readline())
            if "request" not in answer:
                return Outcome(**answer)
            path, headers, body = answer["request"]
            reply = await self._network(path, headers, body and body.encode())
            line = reply and [reply[0], reply[1].decode("latin-1")]

    async def update(self):
        await self.do("close")
        self.process = None
        await self.do("open", self.path)
