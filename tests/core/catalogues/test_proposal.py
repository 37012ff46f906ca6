"""What a number tells, what is wrong with one, and the vehicle proposed from it."""

from decimal import Decimal

import pytest

from kocnik.base.texts import LANGUAGES
from kocnik.braking.check import check_train, vehicle_problems
from kocnik.catalogues.proposal import common_types, propose, typed_fault
from kocnik.catalogues.series import TractionType, typical_of, typical_types
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.trains.number_meaning import meaning_of
from kocnik.trains.vehicle_number import check_digit
from tests.core.braking.shorthand import train_of

RULEBOOK = load_rulebook()


def full(eleven):
    return f"{eleven}-{check_digit(eleven.replace(' ', ''))}"


def known(number, line="wagon"):
    return train_of(line).vehicles[0].changed(number=full(number))


def proposed(number, *vehicles, own=()):
    proposal = propose(full(number) if len(number) > 9 else number, vehicles, RULEBOOK, own)
    assert proposal.vehicle.guessed and proposal.fault is None
    assert all("None" not in proposal.describe(language) for language in LANGUAGES)
    return proposal


@pytest.mark.parametrize(
    ("number", "told"),
    [
        ("31 78 5375 101", ("wagon", "HR", True, "E", "open")),
        ("21 79 2460 015", ("wagon", "SI", False, "H", "two-axle")),
        ("83 55 7850 001", ("wagon", "HU", True, "Z", "tank")),
        ("33 80 4950 001", ("wagon", "DE", True, "S", "container")),
        ("43 87 4290 001", ("wagon", "FR", False, "L", "two-axle")),
        ("11 44 3900 001", ("wagon", "BA", True, "R", "flat")),
        ("61 78 2070 001", ("coach", "HR", None, None, "coach")),
        ("91 24 1141 101", ("traction", None, None, None, None)),
    ],
)
def test_what_the_digits_tell(number, told):
    found = meaning_of(full(number))
    assert (found.type, found.country, found.bogies, found.letter, found.common_type) == told


@pytest.mark.parametrize(
    ("typed", "fault"),
    [
        ("31 78 5375 101-2", None),
        ("31 RIV 78 HR-HZ 5375 101-2", None),
        ("1141-101", None),
        ("7 123 004", None),
        ("6112 001", None),
        ("", None),
        ("317853751013", "check digit"),
        ("3178537", "has 7 digits"),
        ("2178246", "has 7 digits"),
        ("2185246", "has 7 digits"),
        ("9178114", "has 7 digits"),
        ("3178537510", "has 10 digits"),
        ("31785375101", "has 11 digits"),
        ("3178537510122", "has 13 digits"),
        ("1141-10", "has 6 digits"),
        ("vagon", "has 0 digits"),
    ],
)
def test_what_is_wrong_with_a_typed_number(typed, fault):
    found = typed_fault(typed, RULEBOOK)
    assert fault in found.message("en") and found.message("hr") if fault else found is None


@pytest.mark.parametrize(("edition", "warned"), [(1, (3,)), (2, (1, 2, 3))])
def test_the_first_edition_warns_only_of_one_digit_too_few_or_many(edition, warned):
    train = train_of(*(f"wagon number={'31785375101'[:length]}" for length in (7, 10, 11)))
    findings = check_train(train, RULEBOOK.under(edition)).findings
    assert [each.vehicles for each in findings if each.rule == "bad-vehicle-number"] == [warned]


def test_the_nearest_wagon_of_the_series_gives_its_figures_and_not_its_journey():
    journey = "remark=x dangerous_goods=true must_run_last=true defects=no-loaded brake=isolated"
    near = known("31 78 5375 110", f"lever-wagon tare_t=21 {journey}")
    others = known("31 78 5375 400"), known("31 79 5375 101"), known("31 78 5376 101")
    proposal = proposed("33 78 5375 101", *others, near)
    expected = "lever-wagon tare_t=21 load_t=none position=none load_device.lever=none guessed=true"
    assert proposal.vehicle == known("33 78 5375 101", expected)
    assert proposal.describe("en") == f"Proposed from {near.number}, of the same series."


@pytest.mark.parametrize(
    ("other", "origin"),
    [
        (known("31 78 5375 101"), "same-vehicle"),
        (known("31 79 5375 101"), "similar-series"),
        (known("31 78 5379 500"), "similar-series"),
        (known("31 78 5950 101"), "common-wagon"),
        (known("21 78 5375 101"), "common-wagon"),
        (known("51 78 5375 101", "coach"), "common-wagon"),
        (known("31 78 5375 102", "wagon guessed=true"), "common-wagon"),
        (known("31 78 5375 102", "wagon axles=none"), "common-wagon"),
        (train_of("wagon").vehicles[0], "common-wagon"),
    ],
)
def test_which_known_wagon_will_do(other, origin):
    assert proposed("31 78 5375 101", other).origin == origin


def test_every_wagon_and_coach_gets_a_whole_type():
    for start in (f"{first}1 78 {fifth}" for first in range(9) for fifth in range(10)):
        vehicle = proposed(f"{start}000 001").vehicle
        assert vehicle.changed(number=None, guessed=False) in common_types().values()
        assert vehicle.axles and vehicle.length_m and vehicle.tare_t


@pytest.mark.parametrize(
    ("number", "origin", "series", "axles", "length", "tare"),
    [
        ("1141101", "annex-and-catalogue", "1 141 100", 4, "15.47", None),
        ("91 78 1141 380", "annex-and-catalogue", "1 141 376-399", 4, "15.47", None),
        ("1061-105", "annex-and-catalogue", "1 061 100", 6, "19.44", None),
        ("2063-005", "annex", "2 063 000", None, None, None),
        ("94 78 6112 001", "catalogue", "6 112", 10, "75", 139),
        ("91 80 6193 214", "catalogue", "Vectron", 4, "18.98", 90),
        ("91 79 1541 013", "catalogue", "SŽ 541", 4, "19.58", 87),
        ("91 81 1142 623", "number", None, None, None, None),
        ("99 78 9111 105", "number", None, None, None, None),
    ],
)
def test_a_locomotive_is_found_and_no_braked_mass_invented(
    number, origin, series, axles, length, tare
):
    proposal = proposed(number)
    found = proposal.vehicle
    assert (proposal.origin, found.series, found.axles) == (origin, series, axles)
    assert (found.length_m, found.tare_t, found.braked_t) == (length and Decimal(length), tare, {})


def test_a_catalogue_locomotive_cannot_be_counted_until_its_braked_mass_is_read():
    vectron = proposed("91 80 6193 214").vehicle.changed(position="P")
    assert [each.field_name for each in vehicle_problems(vectron, train_of(), RULEBOOK)] == [
        "braked_t"
    ]
    remembered = vectron.changed(braked_t={"P": 95}, guessed=False)
    assert proposed("91 80 6193 300", remembered).vehicle.braked_t == {"P": 95}


def test_a_unit_of_another_subseries_is_no_model():
    assert proposed("1141-201", known("91 78 1141 199", "loco")).vehicle.series == "1 141 200"
    assert proposed("1141-150", known("91 78 1141 199", "loco")).origin == "same-series"


def test_an_operators_series_goes_first_and_a_foreign_one_borrows_nothing_from_annex_xv():
    own = [
        TractionType(name="Demo 193", classes=["193"], braked_t={"P": 95}),
        TractionType(name="1142", country="AT", classes=["1142"], tare_t=83),
    ]
    assert proposed("91 80 6193 214", own=own).vehicle.braked_t == {"P": 95}
    for austrian in (proposed("91 81 1142 023", own=own).vehicle, own[1].vehicle(RULEBOOK)):
        assert austrian.series == "AT 1142" and RULEBOOK.find_series(austrian.series) is None
    assert proposed("91 78 1142 003", own=own).vehicle.series == "1 142 000"


def test_the_catalogue_leaves_annex_xv_the_rule():
    assert len({each.key for each in typical_types()}) == len(typical_types())
    assert not any(each.braked_t for each in typical_types())
    for name in RULEBOOK.series:
        vehicle = typical_of(name, RULEBOOK)
        assert (vehicle.series, vehicle.tare_t, vehicle.guessed) == (name, None, True)
    assert typical_of("2 062 100", RULEBOOK).length_m == Decimal("17.06")
