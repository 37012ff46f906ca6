"""What a dispensation covers, and the calculation of a train that has one."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from kocnik.base.errors import InputError
from kocnik.base.texts import LANGUAGES, text
from kocnik.braking.calculation.braking import Braking
from kocnik.braking.calculation.consist import Consist, consist_of
from kocnik.braking.check import check_train
from kocnik.braking.conditions import Condition
from kocnik.braking.result import Finding, Result
from kocnik.braking.rules.breach import Breach
from kocnik.braking.unknown_figures import judged
from kocnik.log.acts import Dispensed, Extent
from kocnik.rulebooks.operator_rules.rules import OperatorRules
from kocnik.rulebooks.rulebook import Rulebook, load_rulebook
from kocnik.trains.train import Train

# The two values of a breach whose difference says how bad it is.
_MEASURES = (
    ("length", "limit"),
    ("axles", "limit"),
    ("count", "limit"),
    ("actual", "limit"),
    ("least", "count"),
    ("total", "count"),
)
_WORSE_WHEN_HEAVIER = ("hand-brakes", "loco-position", "wagon-position")


def _extent(breach: Breach, consist: Consist, ids: Sequence[str]) -> Extent:
    """A finding that names no vehicle is of all that are hauled."""
    values = breach.values
    pairs = ((values[a], values[b]) for a, b in _MEASURES if a in values and b in values)
    more, less = next(pairs, (0, 0))
    return Extent(
        key=breach.key,
        vehicles=tuple(ids[car.at - 1] for car in breach.cars or consist.hauled),
        excess=Decimal(str(more)) - Decimal(str(less)),
        speed_kmh=consist.speed,
        gradient_permille=consist.steepest if consist.train.sections else None,
        mass_t=consist.total_mass_t,
    )


def _extents(train: Train, ids: Sequence[str], rulebook: Rulebook) -> dict[str, list[Extent]]:
    """By finding, all that blocks the train and could be waived."""
    consist, found = consist_of(train, rulebook), dict[str, list[Extent]]()
    for breach in judged(Braking(consist)).breaches:
        if rulebook.may_warn(breach.key):
            found.setdefault(breach.rule, []).append(_extent(breach, consist, ids))
    return found


def _is_within(now: Extent, then: Extent) -> bool:
    steep, was_steep = now.gradient_permille, then.gradient_permille
    return (
        now.key == then.key
        and {*now.vehicles} <= {*then.vehicles}
        and now.excess <= then.excess
        and now.speed_kmh <= then.speed_kmh
        and (steep == was_steep if steep is None or was_steep is None else steep <= was_steep)
        and (now.mass_t <= then.mass_t or now.key.partition(".")[0] not in _WORSE_WHEN_HEAVIER)
    )


def _warning_of(findings: Iterable[str], rulebook: Rulebook) -> Rulebook:
    """As if an operator had made them warnings, so that all his limits bind a dispensation too."""
    rules = rulebook.rules or OperatorRules(operator="", document="")
    eased = rules.changed(warn={**rules.warn, **dict.fromkeys(findings, "")})
    return load_rulebook(rulebook.name, rulebook.files, rulebook.edition, eased)


def checked_with(
    given: Iterable[Dispensed], train: Train, ids: Sequence[str], rulebook: Rulebook
) -> tuple[Result, list[Dispensed]]:
    """As `check_train`, with the dispensations that the result rests on."""
    plain, given = check_train(train, rulebook), list(given)
    extents = _extents(train, ids, rulebook) if given and plain.has_totals else {}
    used = {
        act.finding: act
        for act in given
        if act.finding in extents
        if all(any(_is_within(now, then) for then in act.extents) for now in extents[act.finding])
    }
    if not used:
        return plain, []
    result = check_train(train, _warning_of(used, rulebook))
    sources = {(each.rule, each.message): each.source for each in plain.findings}

    def cited(finding: Finding) -> Finding:
        """The rule that is broken, and not the clause that stood in for the dispensation."""
        if finding.rule not in used:
            return finding
        source = sources.get((finding.rule, finding.message)) or rulebook.article(finding.rule)
        return finding.changed(source=source)

    return result.changed(findings=tuple(map(cited, result.findings))), list(used.values())


def waivable(result: Result | None) -> list[str]:
    """The findings that stop the train, and that may be made a warning."""
    found = result.findings if result and result.has_totals else ()
    blocks = (each.rule for each in found if each.severity == "block")
    return [rule for rule in dict.fromkeys(blocks) if Rulebook.may_warn(rule)]


def dispensing(
    train: Train, ids: Sequence[str], rulebook: Rulebook, finding: str, reason: str, authority: str
) -> Dispensed:
    """Raises InputError unless it would lift that finding from the train as it stands."""
    if not rulebook.may_warn(finding):
        raise InputError.of("dispensation.never", finding=finding[:40])
    if not (0 < len(reason.strip()) <= 300 and 0 < len(authority.strip()) <= 80):
        raise InputError.of("dispensation.blank")
    if finding not in waivable(check_train(train, rulebook)):
        raise InputError.of("dispensation.not-found", finding=finding[:40])
    if extents := _extents(train, ids, rulebook).get(finding):
        act = Dispensed(finding=finding, reason=reason, authority=authority, extents=extents)
        if finding not in waivable(checked_with([act], train, ids, rulebook)[0]):
            return act
    beyond = "holding-table" if finding == "hand-brakes" else "length-factor"
    raise InputError.of(f"dispensation.past-{beyond}")


def condition_of(act: Dispensed) -> Condition:
    hr, en = (
        text(
            "status.condition.dispensation",
            language,
            finding=text(f"dispensation.finding.{act.finding}", language),
            reason=act.reason.rstrip("."),
            authority=act.authority,
        )
        for language in LANGUAGES
    )
    return Condition(kind="dispensation", source=act.authority, message=hr, message_en=en)
