"""A rulebook: one of the two texts, with the table set that it is read with, and any
rules of an operator that are laid over it.
"""

import tomllib
from collections.abc import Mapping
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Any, get_args

from kocnik.base.errors import InputError
from kocnik.rulebooks import editions, tables
from kocnik.rulebooks.operator_rules import limits
from kocnik.rulebooks.operator_rules.figures import laid_over, step_at
from kocnik.rulebooks.operator_rules.rules import OperatorRules, Setting
from kocnik.rulebooks.percentages import Percentages
from kocnik.rulebooks.ref import RulebookName, RulebookRef
from kocnik.rulebooks.traction import Series, match_series, parse_series

RULEBOOKS: tuple[RulebookName, ...] = ("pravilnik", "uputa-278")


class Rulebook:
    """Figures are asked for by their names in uputa-278.toml. Files are parsed on first use."""

    def __init__(
        self,
        name: RulebookName,
        files: Mapping[str, str],
        edition: int | None = None,
        rules: OperatorRules | None = None,
    ) -> None:
        self.rules = rules
        self.name = name
        self.edition = edition or editions.current()
        self.files = files
        self.percentages = Percentages(files[tables.PERCENTAGES], files[tables.DOUBTFUL_CELLS])
        self.find_series = lru_cache(maxsize=256)(self._find_series)

    @cached_property
    def ref(self) -> RulebookRef:
        sha256 = tables.tables_hash(self.files)
        rules = self.rules.ref if self.rules else None
        return RulebookRef(name=self.name, tables_sha256=sha256, edition=self.edition, rules=rules)

    def with_rules(self, rules: OperatorRules | None) -> "Rulebook":
        return _load(self.name, frozenset(self.files.items()), self.edition, rules)

    @cached_property
    def regulation(self) -> "Rulebook":
        """The same without an operator's rules."""
        return self.with_rules(None) if self.rules else self

    def under(self, edition: int) -> "Rulebook":
        """The same text and tables, read as that edition read them."""
        if edition == self.edition:
            return self
        return load_rulebook(self.name, self.files, edition, self.rules)

    def has(self, rule: str) -> bool:
        """Whether a rule that some edition brought, as editions.toml names it, holds in this."""
        return rule in editions.rules_of(self.edition)

    @cached_property
    def _parts(self) -> dict[str, dict[str, Any]]:
        if self.rules:
            return {**self.regulation._parts, "figures": self._operators_figures(self.rules)}
        names = [tables.UPUTA, tables.PRAVILNIK] if self.name == "pravilnik" else [tables.UPUTA]
        # An operator's set may be older than a figure or an article that this release asks for.
        texts = [tables.builtin_tables()[tables.UPUTA], *(self.files[name] for name in names)]
        layers = [tomllib.loads(each, parse_float=Decimal) for each in dict.fromkeys(texts)]
        return {
            part: {key: entry for layer in layers for key, entry in layer.get(part, {}).items()}
            for part in ("figures", "coach_types", "articles")
        }

    def _operators_figures(self, rules: OperatorRules) -> dict[str, Any]:
        figures = dict(self.regulation._parts["figures"])
        for name, setting in rules.set.items():
            if name in figures and (limit := limits.limit_of(name)):
                cited = {**figures[name], "source": rules.cite([setting.clause])}
                figures[name] = laid_over(setting, cited, limit.side)
        return figures

    @property
    def operator(self) -> str | None:
        return self.rules.operator if self.rules else None

    @property
    def document(self) -> str | None:
        return self.rules.document if self.rules else None

    @property
    def leave_valid_hours(self) -> int:
        return self.whole("leave_valid_hours")

    @property
    def trusted_operators(self) -> tuple[str, ...]:
        return self.rules.names("trusted_operators") if self.rules else ()

    @property
    def self_testing_series(self) -> tuple[str, ...]:
        return self.rules.names("self_testing_series") if self.rules else ()

    def setting(self, name: str) -> Setting | None:
        """What the operator has set under this key."""
        return self.rules.set.get(name) if self.rules else None

    @staticmethod
    def may_warn(key: str) -> bool:
        """Whether an operator may make this finding, `rule` or `rule.case`, a warning."""
        return key.partition(".")[0] in limits.MAY_WARN and key not in limits.NEVER_WARNS

    def only_warns(self, key: str) -> bool:
        """Whether this operator has."""
        rules = self.rules
        return rules is not None and key.partition(".")[0] in rules.warn and self.may_warn(key)

    @property
    def figure_names(self) -> list[str]:
        return list(self._parts["figures"])

    def entry(self, name: str) -> Mapping[str, Any] | None:
        """A figure with its unit and its source."""
        entry: Mapping[str, Any] | None = self._parts["figures"].get(name)
        return entry

    def figure(self, name: str) -> Decimal:
        return Decimal(self._parts["figures"][name]["value"])

    def whole(self, name: str) -> int:
        return int(self._parts["figures"][name]["value"])

    def holds(self, name: str) -> bool:
        return bool(self._parts["figures"][name]["value"])

    def last_bound(self, name: str) -> Decimal:
        return Decimal(self._parts["figures"][name]["steps"][-1][0])

    def step(self, name: str, at: Decimal | int) -> Decimal:
        """The value of the first step that reaches `at`. Past the last step, its value holds."""
        return step_at(self._parts["figures"][name]["steps"], at)

    def steps(self, name: str) -> list[tuple[Decimal, Decimal]]:
        """Each bound with its value; none where the tables have no such figure."""
        steps = self._parts["figures"].get(name, {}).get("steps", ())
        return [(Decimal(bound), Decimal(value)) for bound, value in steps]

    def source(self, name: str) -> str:
        """The article of a figure, or the clause of a rule that only the operator has."""
        if self.rules and name in self.rules.set:
            return self.rules.cite([self.rules.set[name].clause])
        return str(self._parts["figures"][name]["source"])

    def article(self, key: str) -> str:
        """The article of a finding or a step of the working: of `rule.case`, else of `rule`."""
        if self.rules and (clauses := self._clauses(self.rules, key)):
            return self.rules.cite(clauses)
        articles = self._parts["articles"]
        return str(articles.get(key) or articles[key.partition(".")[0]])

    def _clauses(self, rules: OperatorRules, key: str) -> list[str]:
        rule = key.partition(".")[0]
        names = {key} if key in limits.NEVER_WARNS else {key, rule}
        clauses = [rules.warn[rule]] if self.only_warns(key) else []
        return clauses + [
            setting.clause
            for name, setting in sorted(rules.set.items())
            if names.intersection(limits.findings_behind(name))
        ]

    @cached_property
    def coach_types(self) -> dict[str, Decimal]:
        return {name: Decimal(net) for name, net in self._parts["coach_types"].items()}

    @cached_property
    def series(self) -> dict[str, Series]:
        return parse_series(self.files[tables.TRACTION], self.files[tables.TRACTION_SPEEDS])

    def _find_series(self, text: str | None) -> Series | None:
        return match_series(self.series.values(), text) if text else None

    @property
    def stopping_distances(self) -> tuple[int, ...]:
        return self.percentages.distances


def load_rulebook(
    name: RulebookName = "pravilnik",
    files: Mapping[str, str] | None = None,
    edition: int | None = None,
    rules: OperatorRules | None = None,
) -> Rulebook:
    """`files` is a table set that has been validated; the edition's own by default.

    `rules` are an operator's, from `read_rules`. They are laid over it whatever their date.
    """
    if name not in get_args(RulebookName):
        raise InputError.of("rules.unknown-rulebook", name=str(name)[:40])
    edition = edition or editions.current()
    return _load(name, frozenset((files or editions.tables_of(edition)).items()), edition, rules)


@lru_cache(maxsize=16)
def _load(
    name: RulebookName, files: frozenset[tuple[str, str]], edition: int, rules: OperatorRules | None
) -> Rulebook:
    return Rulebook(name, dict(files), edition, rules)
