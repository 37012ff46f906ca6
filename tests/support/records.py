"""Real signed records, made by walking a procedure."""

from kocnik.procedure.sealing import make_record
from kocnik.records.record import Signature
from kocnik.rulebooks.rulebook import load_rulebook
from tests.support.trains import freight_train
from tests.support.walking import START, Walk, plan_for

STROKES = (
    ((80, 300), (200, 90), (300, 310), (420, 120), (560, 280)),
    ((520, 200), (900, 170)),
)


def signed(walk, record_id="run-1", sheet_id="sheet-1", tablet_id="tablet-1", sequence=1, **fields):
    tester, at = walk.plan.testers[0], walk.observations[-1].at
    signatures = {
        "signer": Signature(name=tester.name, role=tester.role, at=at, strokes=STROKES),
        "receiver": Signature(name="Demo prometnik 1", at=at, strokes=STROKES[:1]),
    }
    return make_record(
        walk.run(record_id, sheet_id),
        load_rulebook(walk.plan.rulebook.name),
        tablet_id=tablet_id,
        sequence=sequence,
        **(signatures | fields),
    )


def sample_record(
    train=None,
    *,
    procedure="full",
    means="stationary-plant",
    defects=(),
    outcome="passed",
    tablet_id="tablet-1",
    sequence=1,
    at=START,
    plan=None,
    **fields,
):
    """`defects` are (step, position, defect, outcome), in walking order, such as
    ("applied", 3, "no-apply", "isolated"). `plan` holds further fields of the plan; the remaining
    options go to `make_record`, apart from `id` and `sheet_id`.
    """
    means = means if procedure == "full" else "train-locomotive"
    walk = Walk(plan_for(train or freight_train(), procedure, means=means, **(plan or {})), at)
    for step, position, defect, defect_outcome in defects:
        walk.until(step, position).defect(defect, defect_outcome)
    if outcome == "passed":
        walk.finish()
    else:
        walk.sound().see(outcome)
    record_id = fields.pop("id", f"{tablet_id}-{sequence}")
    sheet_id = fields.pop("sheet_id", f"sheet-{tablet_id}-{sequence}")
    return signed(walk, record_id, sheet_id, tablet_id, sequence, **fields)
