"""`ETag` and `If-Match` for the items of the lists. A system that sends none is not checked."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

from fastapi import Header
from sqlite_utils import Database

from kocnik.base.model import Model
from kocnik.records.record import content_hash
from kocnik_app.office.editing.kinds import Kind
from kocnik_app.office.reference import reference_data
from kocnik_app.office.storage.database import writing
from kocnik_app.office.v1.common import Fault, RefusedError

IfMatch = Annotated[str | None, Header(description="The `ETag` that it had when it was read.")]


def etag(item: Model) -> dict[str, str]:
    return {"ETag": f'"{content_hash(item.model_dump_json(exclude_defaults=True))[:32]}"'}


def check(if_match: str | None, tag: str | None) -> None:
    """`tag` is None where the thing does not exist."""
    if if_match is None:
        return
    named = {each.strip().removeprefix("W/").strip('"') for each in if_match.split(",")}
    if tag is None or not named & {"*", tag.strip('"')}:
        raise RefusedError(412, Fault(field="If-Match", message="It has changed since."))


@contextmanager
def unchanged(db: Database, kind: Kind, key: str, if_match: str | None) -> Iterator[None]:
    """The check and the block's writes are one transaction."""
    if if_match is None:
        yield
        return
    with writing(db):
        held = reference_data.get(db, kind.name, key, kind.model)
        check(if_match, etag(held)["ETag"] if held else None)
        yield
