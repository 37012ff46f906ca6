"""A rulebook: one of the two texts, with the table set that it is read with."""

import tomllib
from collections.abc import Mapping
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Any, get_args

from kocnik.base.errors import InputError
from kocnik.rulebooks import editions, tables
from kocnik.rulebooks.percentages import Percentages
from kocnik.rulebooks.ref import RulebookName, RulebookRef
from kocnik.rulebooks.traction import Series, match_series, parse_series

RULEBOOKS: tuple[RulebookName, ...] = ("pravilnik", "uputa-278")


class Rulebook:
    """Figures are asked for by their names in uputa-278.toml. Files are parsed on first use."""

    def __init__(
        self, name: RulebookName, files: Mapping[str, str], edition: int | None = None
    ) -> None:
        self.name = name
        self.edition = edition or editions.current()
        self.files = files
        self.percentages = Percentages(files[tables.PERCENTAGES], files[tables.DOUBTFUL_CELLS])
        self.find_series = lru_cache(maxsize=256)(self._find_series)

    @cached_property
    def ref(self) -> RulebookRef:
        sha256 = tables.tables_hash(self.files)
        return RulebookRef(name=self.name, tables_sha256=sha256, edition=self.edition)

    def under(self, edition: int) -> "Rulebook":
        """The same text and tables, read as that edition read them."""
        return self if edition == self.edition else load_rulebook(self.name, self.files, edition)

    def has(self, rule: str) -> bool:
        """Whether a rule that some edition brought, as editions.toml names it, holds in this."""
        return rule in editions.rules_of(self.edition)

    @cached_property
    def _parts(self) -> dict[str, dict[str, Any]]:
        names = [tables.UPUTA, tables.PRAVILNIK] if self.name == "pravilnik" else [tables.UPUTA]
        # An operator's set may be older than a figure or an article that this release asks for.
        texts = [tables.builtin_tables()[tables.UPUTA], *(self.files[name] for name in names)]
        layers = [tomllib.loads(each, parse_float=Decimal) for each in dict.fromkeys(texts)]
        return {
            part: {key: entry for layer in layers for key, entry in layer.get(part, {}).items()}
            for part in ("figures", "coach_types", "articles")
        }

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
        steps = self._parts["figures"][name]["steps"]
        return Decimal(next((value for bound, value in steps if at <= bound), steps[-1][1]))

    def steps(self, name: str) -> list[tuple[Decimal, Decimal]]:
        """Each bound with its value; none where the tables have no such figure."""
        steps = self._parts["figures"].get(name, {}).get("steps", ())
        return [(Decimal(bound), Decimal(value)) for bound, value in steps]

    def source(self, name: str) -> str:
        """The article of a figure."""
        return str(self._parts["figures"][name]["source"])

    def article(self, key: str) -> str:
        """The article of a finding or a step of the working: of `rule.case`, else of `rule`."""
        articles = self._parts["articles"]
        return str(articles.get(key) or articles[key.partition(".")[0]])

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
) -> Rulebook:
    """`files` is a table set that has been validated; the edition's own by default."""
    if name not in get_args(RulebookName):
        raise InputError.of("rules.unknown-rulebook", name=str(name)[:40])
    edition = edition or editions.current()
    return _load(name, frozenset((files or editions.tables_of(edition)).items()), edition)


@lru_cache(maxsize=16)
def _load(name: RulebookName, files: frozenset[tuple[str, str]], edition: int) -> Rulebook:
    return Rulebook(name, dict(files), edition)
