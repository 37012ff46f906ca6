import pytest

from kocnik.base.errors import InputError
from kocnik.base.texts import has_text
from kocnik.procedure.definitions import defect_named, procedure_table, steps_of
from kocnik.procedure.describe import describe_defect, describe_observation
from kocnik.procedure.sealing import differences, form_of
from kocnik.records.record import Record, record_text
from kocnik.records.run import ProcedureId
from kocnik.rulebooks.rulebook import load_rulebook
from tests.support.records import sample_record, signed
from tests.support.trains import freight_train
from tests.support.walking import Walk, plan_for

ISOLATED = ("applied", 3, "no-apply", "isolated")


@pytest.mark.parametrize(
    ("procedure", "fields", "form"),
    [
        ("full", {"means": "stationary-plant"}, "tv-54"),
        ("full", {"means": "special-device"}, "tv-54"),
        ("full", {"means": "special-locomotive"}, "tv-54"),
        ("full", {}, "journey-log"),
        ("shortened", {}, "journey-log"),
        ("shortened", {"yard_only": True}, "none"),
        ("full-7123", {}, "journey-log"),
        ("shortened-7123", {}, "none"),
        ("depot", {}, "handover-book"),
        ("periodic-wagons", {}, "inspection-report"),
    ],
)
def test_the_right_form(procedure, fields, form):
    assert form_of(plan_for(freight_train(), procedure, **fields)) == form


def test_an_unfinished_test_cannot_be_signed():
    walk = Walk(plan_for(freight_train())).until("released", 2)
    with pytest.raises(InputError, match="not finished"):
        signed(walk)


def test_a_tv_54_needs_its_receiver():
    with pytest.raises(InputError, match="receiver"):
        sample_record(receiver=None)


@pytest.mark.parametrize("outcome", ["failed", "abandoned"])
def test_only_a_passed_test_a_counts_as_one(outcome):
    earlier = sample_record().full_test
    assert earlier.station == "Demo Ranžirni"
    record = sample_record(outcome=outcome, full_test=earlier)
    assert (record.outcome, record.full_test) == (outcome, None)


def test_a_record_reads_back_and_recomputes():
    record = sample_record(defects=[ISOLATED])
    stored = Record.model_validate_json(record_text(record))
    assert stored == record
    assert differences(stored, load_rulebook()) == []


def test_a_record_that_claims_more_than_was_seen_differs():
    record = sample_record(defects=[ISOLATED])
    cut_short = record.changed(observations=record.observations[:-1])
    assert differences(cut_short, load_rulebook()) == ["outcome", "walks"]
    assert differences(record.changed(result=sample_record().result), load_rulebook()) == ["result"]


def test_the_record_tells_a_sweep_from_single_checks():
    walk = Walk(plan_for(freight_train())).until("applied", 2).sound().see("swept", through=6)
    single, sweep = (describe_observation(seen, walk.plan, "hr") for seen in walk.observations[-2:])
    assert single.startswith("Vozilo 2 (31 78 5375 001-") and single.endswith("u redu")
    assert sweep == "Provjera zakočenosti: vozila od 3 do 6 potvrđena odjednom"


def test_a_defect_says_whether_to_label():
    line = describe_defect(sample_record(defects=[ISOLATED]).defects[0], "hr")
    assert line.endswith("Ne koči – Kočnica isključena; olistati (U 33.3)")


def test_everything_in_the_procedures_has_its_wording():
    steps = [step for procedure in ProcedureId.__args__ for step in steps_of(procedure)]
    keys = {f"steps.{step.id}.title" for step in steps}
    keys |= {f"steps.choice.{choice}" for step in steps for choice in step.choices}
    keys |= {f"checks.{check.id}" for step in steps for check in step.checks}
    keys |= {f"due.event.{event}" for event in procedure_table("due")["event"]}
    offered = {name for step in steps for name in (*step.defects, step.out_of_limits) if name}
    assert offered == set(procedure_table("defects"))
    keys |= {
        f"defects.{defect_named(name).id}.{part}" for name in offered for part in ("name", "guide")
    }
    assert [key for key in sorted(keys) if not has_text(key)] == []
