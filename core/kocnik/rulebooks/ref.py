"""What names a rulebook in a result, a record or a message."""

from typing import Literal

from pydantic import Field

from kocnik.base.model import Model, Sha256

RulebookName = Literal["pravilnik", "uputa-278"]


class RulebookRef(Model):
    """Names the rules, their edition and the exact tables that a result was computed with."""

    name: RulebookName
    tables_sha256: Sha256
    edition: int = Field(default=1, ge=1, le=1000)
