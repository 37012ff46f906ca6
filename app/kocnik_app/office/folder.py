"""The data folder. A real office and the demo have a database each, and each knows which it is."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from filelock import ReadWriteLock, Timeout
from sqlite_utils import Database

from kocnik.base.errors import InputError
from kocnik_app.office import clock
from kocnik_app.office.access import standing
from kocnik_app.office.intake import recompute
from kocnik_app.office.reference import rulebooks
from kocnik_app.office.storage import database
from kocnik_app.office.storage.schema import migrations
from kocnik_app.office.trains import forming, statuses


def database_path(folder: Path, *, demo: bool) -> Path:
    return folder / ("demo.sqlite" if demo else "office.sqlite")


def existing_database(folder: Path, *, demo: bool) -> Path:
    """The real office's database, or the demo's where it is asked for or is the only one."""
    for path in (database_path(folder, demo=demo), database_path(folder, demo=True)):
        if path.is_file():
            return path
    raise InputError.of("serve.no-office", folder=folder)


def is_demo(db: Database) -> bool:
    return database.setting(db, "mode") == "demo"


def put_in_place(draft: Path, target: Path) -> None:
    """Whole or not at all, also after a power cut."""
    draft.replace(target)
    if os.name == "posix":
        directory = os.open(target.parent, os.O_RDONLY)
        os.fsync(directory)
        os.close(directory)


def move_aside(files: list[Path], reason: str) -> Path:
    """Into a new folder beside them, named by the reason and the time."""
    stamp = f"{clock.moment(clock.now()):%Y%m%d-%H%M%S}"
    aside = Path(tempfile.mkdtemp(dir=files[0].parent, prefix=f"{reason}-{stamp}-"))
    for file in files:
        file.replace(aside / file.name)
    return aside


@contextmanager
def claimed(path: Path) -> Iterator[None]:
    """Keeps a second server, or a restore, away from this database.

    The lock ends with the process. It is filelock's SQLite kind, which a running 1.0.0 takes too.
    """
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with closing(ReadWriteLock(path.with_suffix(".lock"), is_singleton=False)) as lock:
        try:
            lock.acquire_write(timeout=2)
        except Timeout:
            raise InputError.of("serve.in-use", path=path) from None
        yield


def upgrade(path: Path) -> None:
    """For a command that may come before a new release's first start. The old one must not run."""
    with database.connected(path) as db:
        behind, demo = bool(migrations.pending(db)), is_demo(db)
    if behind:
        with claimed(path):
            prepare(path, demo=demo)


def prepare(path: Path, *, demo: bool = False) -> None:
    """Makes the database, or brings it up to this release."""
    if not path.exists():
        path.touch(mode=0o600)
    with database.connected(path) as db:
        database.migrate(db)
        if database.setting(db, "mode") is None:
            with database.writing(db):
                database.set_setting(db, "mode", "demo" if demo else "real")
                standing.set_listed_only(db, True)
        if is_demo(db) != demo:
            raise InputError.of("serve.real-as-demo" if demo else "serve.demo-as-real", path=path)
        rulebooks.keep_built_in(db)
        recompute.recompute_unsettled(db)
        statuses.catch_up(db)
        forming.keep_up(db)
