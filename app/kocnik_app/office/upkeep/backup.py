"""A backup is one SQLite file. It is checked when it is made and again before it is restored.

It carries a real office's certificate authority, without which no tablet would trust a new machine.
"""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from kocnik.base.errors import InputError, Problem
from kocnik_app.office import folder
from kocnik_app.office.https import keeping
from kocnik_app.office.storage import audit
from kocnik_app.office.storage.database import connected, migrate, set_setting, setting, writing
from kocnik_app.office.upkeep.verify import verify

_AUTHORITY = "authority"


@contextmanager
def _copy(source: Path, directory: Path) -> Iterator[Path]:
    """A consistent copy, also of a database in use. It is removed unless it is moved away."""
    with tempfile.TemporaryDirectory(dir=directory, prefix=".kocnik-") as scratch:
        copy = Path(scratch) / "copy.sqlite"
        copy.touch(mode=0o600)
        with connected(source) as original, connected(copy) as db:
            if "ledger" not in original.table_names() or not setting(original, "mode"):
                raise InputError.of("serve.not-an-office", path=source)
            original.conn.backup(db.conn)
            db.execute("PRAGMA journal_mode = DELETE")
        yield copy


def back_up(
    database: Path,
    target: Path,
    *,
    on_progress: Callable[[int, int], object] = lambda done, count: None,
) -> tuple[str, list[Problem]]:
    """Gives what `verify` says of the copy. One with problems is kept: it is better than none."""
    if target.exists():
        raise InputError.of("serve.backup.exists", path=target)
    target.parent.mkdir(parents=True, exist_ok=True)
    with _copy(database, target.parent) as copy:
        with connected(copy) as db:
            verified = verify(db, on_progress=on_progress)
            if not folder.is_demo(db) and (authority := keeping.for_backup(database.parent)):
                set_setting(db, _AUTHORITY, authority)
        folder.put_in_place(copy, target)
    return verified


def _move_aside(database: Path) -> Path | None:
    """With its write-ahead log, which may hold the last records that it took."""
    if not database.exists():
        return None
    return folder.move_aside([*database.parent.glob(f"{database.name}*")], "replaced")


def restore(backup: Path, data: Path, *, force: bool = False) -> tuple[Path, Path | None]:
    """Gives the restored database, and the folder that now holds the one it replaced."""
    if not backup.is_file():
        raise InputError.of("serve.not-an-office", path=backup)
    data.mkdir(mode=0o700, parents=True, exist_ok=True)
    with _copy(backup, data) as copy:
        with connected(copy) as db:
            migrate(db)
            head, problems = verify(db)
            if problems and not force:
                raise InputError(*problems, Problem("serve.restore.refused"))
            authority = setting(db, _AUTHORITY)
            db.execute("PRAGMA secure_delete = ON")
            with writing(db):
                db.execute("DELETE FROM settings WHERE name = ?", [_AUTHORITY])
                db.execute("DELETE FROM sessions")
                db.execute("DELETE FROM enrolment_codes")
                audit.note(db, audit.SYSTEM, "restored", f"{backup.name} ({head})")
            target = folder.database_path(data, demo=folder.is_demo(db))
        with folder.claimed(target):
            aside = _move_aside(target)
            folder.put_in_place(copy, target)
            if authority:
                keeping.put_back(data, authority)
    return target, aside
