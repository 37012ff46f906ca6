"""A backup is one SQLite file. It is checked when it is made and again before it is restored.

It carries a real office's certificate authority, without which no tablet would trust a new machine.
"""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from sqlite_utils import Database

from kocnik.base.errors import InputError, Problem
from kocnik_app.office import folder
from kocnik_app.office.https import keeping
from kocnik_app.office.storage import audit, ledger
from kocnik_app.office.storage.database import connected, migrate, set_setting, setting, writing
from kocnik_app.office.upkeep import gaps, unfinished
from kocnik_app.office.upkeep.carrying import Carrying
from kocnik_app.office.upkeep.fates import FATES
from kocnik_app.office.upkeep.kinship import kinship
from kocnik_app.office.upkeep.salvage import Salvage
from kocnik_app.office.upkeep.verify import verify

_AUTHORITY = "authority"
_NOT_OURS = ("_", "sqlite_")


@contextmanager
def _copy(source: Path, directory: Path) -> Iterator[Path]:
    """A consistent copy, also of a database in use. It is removed unless it is moved away."""
    with unfinished.empty_file(directory) as copy:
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
    """With its write-ahead log, and what Litestream has noted of it."""
    logs = [
        *database.parent.glob(f"{database.name}-*"),
        *database.parent.glob(f".{database.name}-*"),
    ]
    files = [database, *logs] if database.exists() else logs
    return folder.move_aside(files, "replaced") if files else None


def _last_replaced(database: Path) -> Path | None:
    """A restore that was killed may have left the database only there."""
    return max(database.parent.glob(f"replaced-*/{database.name}"), default=None)


def _carry(db: Database, database: Path) -> tuple[gaps.Cause, str] | None:
    """Gives why something may be missing, and from which tables."""
    source = database if database.exists() else _last_replaced(database)
    if source is None:
        return "gone", ""
    with closing(Salvage(source)) as old:
        if "ledger" not in old.tables:
            return "gone", ""
        try:
            related = kinship(db, old)
            with writing(db):
                Carrying(db, old, related).run()
        except Exception:
            # Whatever a damaged file breaks, the backup itself must still come back.
            audit.log.exception("Nothing could be carried over from %s", source)
            return "gone", ""
        unknown = {name for name in old.tables - FATES.keys() if not name.startswith(_NOT_OURS)}
        lost = sorted(name for name in old.damaged if FATES[name].way != "derived") + sorted(
            unknown
        )
    if related != "later" or source != database:
        return "other", ""
    return ("damaged", ", ".join(lost)) if lost else None


def _count(db: Database) -> int:
    return int(ledger.head(db).partition(":")[0])


def restore(
    backup: Path,
    data: Path,
    *,
    force: bool = False,
    on_carried: Callable[[int], object] = lambda count: None,
) -> tuple[Path, Path | None]:
    """Gives the restored database, and the folder that now holds the one it replaced.

    All that the replaced one still holds is carried over; `on_carried` is told how many texts.
    """
    if not backup.is_file():
        raise InputError.of("serve.not-an-office", path=backup)
    data.mkdir(mode=0o700, parents=True, exist_ok=True)
    with _copy(backup, data) as copy:
        with connected(copy) as db:
            migrate(db)
            head, problems = verify(db)
            if problems and not force:
                raise InputError(*problems, Problem("serve.restore.refused"))
            authority, demo = setting(db, _AUTHORITY), folder.is_demo(db)
        target = folder.database_path(data, demo=demo)
        with folder.claimed(target):
            with connected(copy) as db:
                since, count = gaps.last_news(db), _count(db)
                gap = _carry(db, target)
                count = _count(db) - count
                db.execute("PRAGMA secure_delete = ON")
                with writing(db):
                    db.execute("DELETE FROM settings WHERE name = ?", [_AUTHORITY])
                    for table in (name for name, fate in FATES.items() if fate.way == "dropped"):
                        db.execute(f"DELETE FROM {table}")
                    if gap:
                        gaps.note(db, since, *gap)
                    audit.note(db, audit.SYSTEM, "restored", f"{backup.name} ({head})")
            folder.prepare(copy, demo=demo)
            aside = _move_aside(target)
            folder.put_in_place(copy, target)
            if authority:
                keeping.put_back(data, authority)
    if not gap or gap[0] != "gone":
        on_carried(count)
    return target, aside
