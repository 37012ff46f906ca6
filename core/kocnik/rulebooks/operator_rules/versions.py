"""Every version of an operator's rules that its office has saved, and which holds when."""

from datetime import datetime

from kocnik.base.model import Model
from kocnik.rulebooks.operator_rules.rules import OperatorRules


class RuleVersions(Model):
    """In the order of saving. From its date on, each replaces all that were saved before it."""

    versions: tuple[OperatorRules, ...] = ()

    def at(self, moment: datetime) -> OperatorRules | None:
        return next((each for each in reversed(self.versions) if each.hold_at(moment)), None)

    def coming(self, moment: datetime) -> list[OperatorRules]:
        """Those that are still to hold, the nearest first."""
        coming: list[OperatorRules] = []
        for each in reversed(self.versions):
            if each.hold_at(moment):
                break
            if not coming or str(each.valid_from) < str(coming[0].valid_from):
                coming.insert(0, each)
        return coming

    def named(self, sha256: str) -> OperatorRules | None:
        return next((each for each in self.versions if each.ref.sha256 == sha256), None)
