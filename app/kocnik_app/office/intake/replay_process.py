"""After an outage, a process of its own replays the pending records on a second core.

It only reads, prints its verdicts, and ends with the last of them or with the office. Signatures
are checked, and all is written, by the office itself, which also replays whatever this leaves.
"""

import json
import os
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial
from pathlib import Path

from kocnik_app.office.intake import recompute
from kocnik_app.office.intake.recompute import Replayed
from kocnik_app.office.reference import rulebooks
from kocnik_app.office.storage import ledger
from kocnik_app.office.storage.database import connected

# Fewer records are replayed before another Python has started.
WORTH_IT = 100
# Other verdicts are given anew: missing tables may have come by the time a line is read.
_LASTING = ("same", "differs")
_COMMAND = (sys.executable, "-P", "-m", __name__)


def is_there() -> bool:
    return (os.cpu_count() or 1) > 1


def verdicts(database: Path) -> Iterator[Replayed]:
    """A batch at a time, by ledger number. Raises if the process cannot start, or breaks off."""
    command = [*_COMMAND, str(database.absolute())]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE) as process:
        for line in process.stdout or ():
            yield {
                number: (state, fields) if state in _LASTING else None
                for number, state, fields in json.loads(line)
            }
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)


def _replay_pending(database: Path) -> None:
    done: list[int] = []
    with connected(database) as db:
        db.execute("PRAGMA query_only = ON")
        find_rulebook = cache(partial(rulebooks.rulebook, db))
        while numbers := recompute.pending(db, recompute.BATCH, but_for=done):
            judged = [(n, *recompute.judge(ledger.record(db, n), find_rulebook)) for n in numbers]
            print(json.dumps(judged), flush=True)
            done += numbers


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    with suppress(BrokenPipeError):
        _replay_pending(Path(sys.argv[1]))
    # Nothing is left to flush, and trying to would complain of an office that has gone.
    os._exit(0)
