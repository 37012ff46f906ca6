"""`kocnik serve`, and the commands that look after an office's data."""

import argparse
import re
import signal
import sqlite3
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from kocnik.base.errors import InputError, Problem
from kocnik.base.texts import Language, text
from kocnik_app.commands import Subparsers

PROBLEMS_FOUND = 1
FEWEST_WITH_PROGRESS = 100
Run = Callable[[argparse.Namespace], int]


def _prefix(typed: str) -> str:
    prefix = "/" + typed.strip("/") if typed.strip("/") else ""
    if not re.fullmatch(r"(/[A-Za-z0-9_~-][A-Za-z0-9._~-]*)*", prefix):
        raise argparse.ArgumentTypeError("use letters, digits, dashes and slashes, as in /kocnik")
    return prefix


def _add(subparsers: Subparsers, name: str, run: Run, summary: str) -> argparse.ArgumentParser:
    def run_clearly(arguments: argparse.Namespace) -> int:
        try:
            return run(arguments)
        except (OSError, sqlite3.DatabaseError) as error:
            raise InputError.of("serve.cannot-use", cause=error) from error

    parser = subparsers.add_parser(name, help=summary, description=summary)
    parser.add_argument(
        "--data", type=Path, default=Path("kocnik-data"), metavar="DIR", help="the data folder"
    )
    parser.set_defaults(run=run_clearly)
    return parser


def register(subparsers: Subparsers) -> None:
    serve = _add(subparsers, "serve", _serve, "run the office and serve the tablet app")
    serve.add_argument(
        "--https",
        nargs="+",
        action="extend",
        metavar="NAME",
        help="serve these host names or IP addresses with certificates of the office's own",
    )
    serve.add_argument("--host", help="the address to listen on: 127.0.0.1, or all with --https")
    serve.add_argument("--port", type=int, default=8000, help="0 takes any free port")
    serve.add_argument("--demo", action="store_true", help="made-up data and known passwords")
    serve.add_argument("--cert", type=Path, metavar="FILE", help="serve HTTPS with this PEM chain")
    serve.add_argument("--key", type=Path, metavar="FILE", help="the certificate's private key")
    serve.add_argument("--prefix", type=_prefix, default="", help="serve under this path")
    serve.add_argument(
        "--proxy",
        default="127.0.0.1,::1",
        metavar="ADDRESSES",
        help="whose X-Forwarded-For and X-Forwarded-Proto headers to believe",
    )
    serve.add_argument("--log-level", choices=("debug", "info", "warning"), default="info")

    backup = _add(subparsers, "backup", _backup, "copy the office's data, also while it runs")
    backup.add_argument("target", type=Path, help="a new file, or a folder to put one in")

    restore = _add(subparsers, "restore", _restore, "put a backup in place of the office's data")
    restore.add_argument("backup", type=Path)
    restore.add_argument("--force", action="store_true", help="even if it fails verification")

    verify = _add(subparsers, "verify", _verify, "find records that were altered or removed")
    verify.add_argument(
        "file", nargs="?", type=Path, metavar="FILE", help="check this incident file instead"
    )
    verify.add_argument("--head", help="a head printed earlier, which the chain must still reach")
    verify.add_argument("--replay", action="store_true", help="also work each record out again")

    token = _add(subparsers, "token", _token, "make a bearer token for another system")
    token.add_argument("name", help="the system's name, for the list and the audit log")
    token.add_argument(
        "--role", choices=("auditor", "dispatcher", "personnel", "safety-manager"), required=True
    )

    for parser in (backup, verify, token):
        parser.add_argument("--demo", action="store_true", help="of the demo's data")

    password = _add(subparsers, "password", _password, "give an office user a one-time password")
    password.add_argument("login")

    authority = _add(subparsers, "authority", _authority, "show the office's certificate authority")
    authority.add_argument(
        "--retire", action="store_true", help="put it away, so that the next start makes a new one"
    )


def _serve(arguments: argparse.Namespace) -> int:
    from kocnik_app.office.server import serve
    from kocnik_build.bundle import build_site
    from kocnik_build.publishing import compress_harder

    def announced_build() -> Path:
        print(text("serve.building", arguments.lang), flush=True)
        site = build_site()
        if not arguments.demo:
            threading.Thread(target=compress_harder, args=[site], daemon=True).start()
        return site

    with suppress(KeyboardInterrupt):
        serve(arguments, announced_build)
    return 0


def _report(head: str, problems: list[Problem], language: Language) -> int:
    for problem in problems:
        print(problem.message(language))
    if problems:
        print(text("serve.verify.failed", language, count=len(problems)), file=sys.stderr)
        return PROBLEMS_FOUND
    print(text("serve.verify.sound", language, count=head.partition(":")[0], head=head))
    return 0


@contextmanager
def _tidy_if_stopped() -> Iterator[None]:
    """A service manager's SIGTERM unwinds as Ctrl-C does, so the unfinished copy is removed."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


def _backup(arguments: argparse.Namespace) -> int:
    from kocnik_app.office.folder import existing_database
    from kocnik_app.office.upkeep.backup import back_up

    database, target = existing_database(arguments.data, demo=arguments.demo), arguments.target
    if target.is_dir():
        target /= f"{database.stem}-{datetime.now(UTC):%Y%m%d-%H%M%S}.sqlite"
    with _tidy_if_stopped():
        head, problems = back_up(database, target)
    print(text("serve.backup.done", arguments.lang, path=target))
    return _report(head, problems, arguments.lang)


def _restore(arguments: argparse.Namespace) -> int:
    from kocnik_app.office.upkeep.backup import restore

    language, carried = arguments.lang, list[int]()
    with _tidy_if_stopped():
        database, aside = restore(
            arguments.backup, arguments.data, force=arguments.force, on_carried=carried.append
        )
    print(text("serve.restore.done", language, path=database))
    if aside:
        print(text("serve.restore.replaced", language, path=aside))
    for count in carried:
        print(text("restore.carried", language, count=count))
    _tell_gaps(database, language)
    return 0


def _tell_gaps(database: Path, language: Language) -> bool:
    """Gives whether a restore may have lost something that nobody has dealt with."""
    from kocnik_app.office.storage.database import connected
    from kocnik_app.office.upkeep.gaps import open_gaps

    with connected(database) as db:
        lines = [line.message(language) for gap in open_gaps(db) for line in gap.lines]
    if lines:
        print(*lines, text("restore.gap.how-to-settle", language), sep="\n")
    return bool(lines)


def _show_progress(language: Language, done: int, count: int) -> None:
    """A terminal's one line follows each hundredth; a log gets a line for each tenth."""
    live = sys.stderr.isatty()
    stride = count // (100 if live else 10)
    if count >= FEWEST_WITH_PROGRESS and (done == count or done % stride == 0):
        words = text("serve.verify.progress", language, done=done, count=count)
        print(words, end="\r" if live and done < count else "\n", file=sys.stderr, flush=True)


def _verify_incident(arguments: argparse.Namespace) -> int:
    from kocnik_app.office.safety.incident_check import check
    from kocnik_app.office.safety.incident_words import exactly, one_line, status_lines

    if arguments.head or arguments.demo:
        raise InputError.of("incident.check.with-data")
    found, language = check(arguments.file), arguments.lang
    lines = [text("incident.moment", language, at=exactly(found.manifest.at, language))]
    lines += (line for train in found.trains for line in status_lines(train, language))
    lines.append(text("incident.check.tally", language, **found.counts))
    lines.append(text("incident.check.hash", language, sha256=found.sha256))
    lines += (problem.message(language) for problem in found.problems)
    print(*map(one_line, lines), sep="\n")
    if found.problems:
        print(text("incident.check.failed", language, count=len(found.problems)), file=sys.stderr)
        return PROBLEMS_FOUND
    for key in ("check.sound", "proves", "does-not-prove"):
        print(text(f"incident.{key}", language))
    return 0


def _verify(arguments: argparse.Namespace) -> int:
    if getattr(arguments, "file", None):
        return _verify_incident(arguments)

    from kocnik_app.office.folder import existing_database
    from kocnik_app.office.storage.database import connected
    from kocnik_app.office.upkeep.verify import tally, verify

    database = existing_database(arguments.data, demo=arguments.demo)
    with connected(database) as db:
        show = partial(_show_progress, arguments.lang)
        head, problems = verify(db, arguments.head, replay=arguments.replay, on_progress=show)
        if head:
            print(text("serve.verify.tally", arguments.lang, **tally(db)))
    code = _report(head, problems, arguments.lang)
    return PROBLEMS_FOUND if head and _tell_gaps(database, arguments.lang) else code


def _password(arguments: argparse.Namespace) -> int:
    from kocnik_app.office.access import users
    from kocnik_app.office.folder import existing_database
    from kocnik_app.office.storage import audit
    from kocnik_app.office.storage.database import connected

    with connected(existing_database(arguments.data, demo=False)) as db:
        password = users.reset_password(db, audit.SYSTEM, arguments.login)
    print(text("serve.one-time", arguments.lang, login=arguments.login, password=password))
    return 0


def _token(arguments: argparse.Namespace) -> int:
    from kocnik_app.office import folder
    from kocnik_app.office.access import tokens
    from kocnik_app.office.storage import audit
    from kocnik_app.office.storage.database import connected

    database = folder.existing_database(arguments.data, demo=arguments.demo)
    folder.upgrade(database)
    with connected(database) as db:
        token = tokens.create(db, audit.SYSTEM, arguments.name, arguments.role)
    print(text("office-tokens.printed", arguments.lang, name=arguments.name, token=token))
    return 0


def _authority(arguments: argparse.Namespace) -> int:
    from kocnik_app.office import folder
    from kocnik_app.office.https import keeping
    from kocnik_app.office.storage import audit
    from kocnik_app.office.storage.database import connected

    data, language = arguments.data, arguments.lang
    database = folder.existing_database(data, demo=False)
    if arguments.retire:
        with folder.claimed(database), connected(database) as db:
            if aside := keeping.retire(data):
                audit.note(db, audit.SYSTEM, "authority-retired", aside.name)
                print(text("office-https.retired", language, path=aside))
                return 0
    elif authority := keeping.stored(data):
        print(keeping.described(data, authority, language))
        return 0
    raise InputError.of("office-https.none", folder=data)
