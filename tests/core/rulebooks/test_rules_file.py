from datetime import datetime

import pytest

from kocnik.base.errors import InputError
from kocnik.rulebooks.operator_rules import limits
from kocnik.rulebooks.operator_rules.versions import RuleVersions
from kocnik.rulebooks.operator_rules.writing import rules_text
from kocnik.rulebooks.rulebook import load_rulebook
from kocnik.rulebooks.rules_file import MAX_BYTES, read_rules
from tests.support.rules import rules_file, under

WHOLE = """valid_from = 2027-02-01
[warn]
hand-brakes = "4.2"
[set]
freight_length_factor = { steps = [[500, 1], [600, 0.95], [700, 0.9], [740, 0.85]], clause = "3" }
leave_valid_hours = { value = 12, clause = "5.4" }
accelerators_with_r = { value = true, clause = "2" }
"top_speed_sž541" = { steps = [[999, 140]], clause = "2" }
first_wagons_in_g = { above_t = 1200, count = 5, clause = "6.2" }
trusted_operators = { value = ["Demo Rail"], clause = "7.1" }
self_testing_series = { value = ["6 112"], clause = "8.1" }"""


def test_a_rulebook_tells_what_its_operator_has_set():
    book = under(WHOLE)
    assert (book.operator, book.document, book.leave_valid_hours) == ("Demo Čelik", "DC-7", 12)
    assert (book.trusted_operators, book.self_testing_series) == (("Demo Rail",), ("6 112",))
    assert book.only_warns("hand-brakes.ends") and not book.only_warns("too-long")
    assert book.under(2).rules == book.rules and book.regulation.leave_valid_hours == 24
    assert "rules" not in book.regulation.ref.model_dump(exclude_defaults=True)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1250"])
def test_the_hash_is_of_what_they_say(encoding):
    rules = under(WHOLE).rules
    saved = (
        f"# Made up\n{rules_text(rules)}".replace("\n", "\r\n")
        .replace(" ", "\xa0", 5)
        .encode(encoding)
    )
    assert read_rules(saved).ref == rules.ref != under(WHOLE.replace("= 12,", "= 11,")).ref.rules
    assert type(rules).model_validate_json(rules.model_dump_json()).ref == rules.ref


@pytest.mark.parametrize(
    ("part", "line", "cause"),
    [
        ("warn", 'brake-short = "1"', "never be made a warning"),
        ("warn", 'hand-brakes = " "', "name the clause"),
        ("warn", "hand-brakes = 4.2", "name the clause"),
        ("set", "freight_speed = { value = 100 }", "name the clause"),
        ("set", 'freight_speed = { value = 121, clause = "1" }', "only be stricter"),
        ("set", 'freight_speed = { value = nan, clause = "1" }', "not valid"),
        ("set", 'tail_braked = { value = 4, clause = "1" }', "only be stricter"),
        ("set", 'leave_valid_hours = { value = 25, clause = "1" }', "only be stricter"),
        ("set", 'leave_valid_hours = { value = 0.5, clause = "1" }', "not valid"),
        ("set", 'slowest_speed = { value = 10, clause = "1" }', "may not set"),
        ("set", 'full_test_valid_hours = { value = 48, clause = "1" }', "may not set"),
        ("set", 'freight_length_factor = { steps = [[501, 1], [700, 0.8]], clause = "1" }', "only"),
        (
            "set",
            'freight_length_factor = { steps = [[9, 0.9], [740, 0.91]], clause = "1" }',
            "only",
        ),
        ("set", 'freight_length = { value = 740, clause = "1" }', "not valid"),
        ("set", 'first_wagons_in_g = { above_t = 1200, clause = "1" }', "number of wagons"),
        ("set", 'trusted_operators = { value = "Demo", clause = "1" }', "list of names"),
    ],
)
def test_what_may_not_be_is_refused_by_its_key_and_line(part, line, cause):
    with pytest.raises(InputError, match=f"^Line 5, {line.split()[0]}: .*{cause}"):
        under(f"[{part}]\n# {line}\n{line}")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "operator: give a name"),
        (b"operator = ", "not valid TOML"),
        (b"#" * (MAX_BYTES + 1), "100"),
        (rules_file("[waive]").encode(), "Line 3, waive: unknown key"),
        (rules_file('valid_from = "1. 2. 2027."').encode(), "Line 3, valid_from: give a day"),
    ],
    ids=range(5),
)
def test_a_bad_file_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        read_rules(data)


def test_over_stricter_tables_the_stricter_figure_counts():
    factor = "steps = [[400, 1], [500, 0.92], [600, 0.8], [700, 0.72]]"
    rules = under(f'[set]\npassenger_length_factor = {{ {factor}, clause = "1" }}').rules
    book = load_rulebook("uputa-278", rules=rules)
    assert [str(book.step("passenger_length_factor", at)) for at in (450, 550)] == ["0.91", "0.8"]


def test_each_limit_names_a_figure_and_findings_that_exist():
    book = load_rulebook()
    for key, limit in limits.FIGURES.items():
        assert book.entry(key) and all(map(book.article, limit.findings))


def test_a_version_holds_from_midnight_in_croatia_until_one_saved_later_does():
    first, march, february = (
        under(day and f"valid_from = 2027-{day}-01").rules for day in ("", "03", "02")
    )
    versions = RuleVersions(versions=(first, march, february))
    eve, day, april = map(
        datetime.fromisoformat, ("2027-01-31T22:59Z", "2027-01-31T23:00Z", "2027-04-01T12:00Z")
    )
    assert [versions.at(each) for each in (eve, day, april)] == [first, february, february]
    assert versions.coming(eve) == [february]
