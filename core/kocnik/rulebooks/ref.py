"""What names a rulebook in a result, a record or a message."""

from typing import Literal

from pydantic import Field

from kocnik.base.model import Model, Name, Sha256
from kocnik.base.texts import Language, text

RulebookName = Literal["pravilnik", "uputa-278"]


class RulesRef(Model):
    """Names one version of an operator's rules, by its hash and in words for a paper."""

    sha256: Sha256
    operator: Name
    document: Name

    def words(self, language: Language) -> str:
        values = {"operator": self.operator, "document": self.document, "sha256": self.sha256[:12]}
        return text("operator-rules.named", language, **values)


class RulebookRef(Model):
    """Names the rules, their edition and the exact tables that a result was computed with."""

    name: RulebookName
    tables_sha256: Sha256
    edition: int = Field(default=1, ge=1, le=1000)
    rules: RulesRef | None = None
