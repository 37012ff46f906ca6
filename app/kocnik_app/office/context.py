"""What a request handler is given: the running office, and a connection to its database."""

import asyncio
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated

from fastapi import Depends, Request
from sqlite_utils import Database

from kocnik_app.office.access.limits import Limits
from kocnik_app.office.https.renewal import OwnHttps
from kocnik_app.office.storage.database import connected


@dataclass(frozen=True)
class Office:
    database: Path
    site: Path
    demo: bool = False
    prefix: str = ""
    limits: Limits = field(default_factory=Limits)
    https: OwnHttps | None = None
    tablets_at_once: asyncio.Semaphore = field(
        default_factory=lambda: asyncio.Semaphore(12), compare=False
    )


def reader_folder(database: Path) -> Path:
    """Where `kocnik reader` puts the number reader. It is data, so it outlives an upgrade."""
    return database.with_name("reader")


def office_of(request: Request) -> Office:
    office: Office = request.app.state.office
    return office


def _connection(request: Request) -> Iterator[Database]:
    with connected(office_of(request).database) as db:
        yield db


Db = Annotated[Database, Depends(_connection)]
