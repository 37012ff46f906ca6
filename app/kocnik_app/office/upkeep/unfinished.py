"""The copy that a backup or a restore works on. It holds secrets, so it is never left hidden."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

_PREFIX = "kocnik-unfinished-"
_PREFIX_UP_TO_1_1 = ".kocnik-"
_COPY = "copy.sqlite"


def _sweep(directory: Path) -> None:
    """Removes what a killed run left. A running one holds its lock."""
    for prefix in (_PREFIX, _PREFIX_UP_TO_1_1):
        for copy in list(directory.glob(f"{prefix}*/{_COPY}")):
            with suppress(OSError), FileLock(copy.with_name("lock"), timeout=0):
                shutil.rmtree(copy.parent)


@contextmanager
def empty_file(directory: Path) -> Iterator[Path]:
    """It is removed unless it is moved away."""
    _sweep(directory)
    with (
        tempfile.TemporaryDirectory(dir=directory, prefix=_PREFIX) as scratch,
        FileLock(Path(scratch) / "lock"),
    ):
        copy = Path(scratch) / _COPY
        copy.touch(mode=0o600)
        yield copy
