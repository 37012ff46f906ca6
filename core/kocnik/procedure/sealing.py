"""From a finished test to its record, and back again to see whether a record adds up."""

from contextlib import suppress

from kocnik.base.errors import InputError
from kocnik.braking.check import check_train
from kocnik.braking.result import Result
from kocnik.procedure.comparison import list_differences
from kocnik.procedure.progress import follow
from kocnik.procedure.state import Progress
from kocnik.records.annex_lists import LIST_OF_MARK, lists_naming
from kocnik.records.record import (
    RECORD_FORMAT,
    Form,
    FullTest,
    Record,
    Signature,
    VehicleRef,
    WagonLists,
    Walked,
)
from kocnik.records.run import Plan, Run
from kocnik.rulebooks.rulebook import Rulebook

_LIST_OF_OUTCOME = {"isolated": "isolated", "not-counted": "not_counted"}


def form_of(plan: Plan) -> Form:
    """U 27.11, 29.5, 30.4 and 35.4."""
    if plan.procedure == "depot":
        return "handover-book"
    if plan.procedure == "consist":
        return "consist-report"
    if plan.procedure.startswith("periodic"):
        return "inspection-report"
    if plan.procedure == "shortened-7123" or plan.yard_only:
        return "none"
    return (
        "tv-54" if plan.procedure == "full" and plan.means != "train-locomotive" else "journey-log"
    )


def missing_heading(plan: Plan) -> list[str]:
    """The fields that annex VII wants on a TV-54, and that are blank."""
    wanted = ("track", "unit") if form_of(plan) == "tv-54" else ()
    return [name for name in wanted if not getattr(plan, name).strip()]


def needs_receiver(progress: Progress) -> bool:
    """A TV-54 is signed for on receipt (annex VII); a towed 7 123 by both drivers (U 30.3)."""
    plan = progress.plan
    two_sign = form_of(plan) == "tv-54" or plan.procedure == "towing-7123"
    return two_sign and progress.outcome == "passed"


def wagon_lists(progress: Progress) -> WagonLists:
    lists: dict[str, list[VehicleRef]] = {name: [] for name in WagonLists.model_fields}
    for position, vehicle in zip(progress.consist.positions, progress.train.vehicles, strict=True):
        for listed in lists_naming(vehicle, in_part=progress.rulebook.has("named-wagons")):
            lists[listed].append(progress.consist.ref(position))
    for found in progress.defects if progress.consist.listless else ():
        if found.vehicle and found.vehicle.position is None:
            reduced = LIST_OF_MARK.get(found.defect) if found.outcome == "reduced" else None
            if name := reduced or _LIST_OF_OUTCOME.get(found.outcome):
                lists[name].append(found.vehicle)
    return WagonLists.model_validate(lists)


def result_of(progress: Progress) -> Result | None:
    """None where there is no train to calculate, or a figure that it needs is missing."""
    if progress.train.vehicles and progress.plan.is_for_a_train:
        with suppress(InputError):
            return check_train(progress.train, progress.rulebook)
    return None


def walks_of(progress: Progress) -> tuple[Walked, ...]:
    """The confirmations that stand, walk by walk."""
    seen = {at: progress.ledger[at] for at in range(1, len(progress.consist.whole.vehicles) + 1)}
    walks = (
        Walked(
            step=step,
            singly=tuple(at for at, each in seen.items() if step in each.steps - each.swept),
            swept=tuple(at for at, each in seen.items() if step in each.swept),
        )
        for step in dict.fromkeys(s.id for s in progress.consist.steps if s.kind == "confirm")
    )
    return tuple(walk for walk in walks if walk.singly or walk.swept)


def _of_the_consist(progress: Progress) -> dict[str, object]:
    consist, ledger = progress.consist, progress.ledger
    everywhere = range(1, len(consist.whole.vehicles) + 1)
    found: dict[str, object] = {
        "list_differences": list_differences(consist),
        "walks": walks_of(progress),
        "seen_singly": tuple(consist.ref(at) for at in everywhere if ledger[at].singly),
        "read_by_camera": tuple(consist.ref(at) for at in everywhere if ledger[at].by_camera),
    }
    # The first edition's records have none of this.
    return found if consist.manner.amendable else dict.fromkeys(found, ())


def _derived(progress: Progress) -> dict[str, object]:
    return {
        # Half a test has no outcome of its own.
        "outcome": None if progress.plan.is_rear_part else progress.outcome,
        "form": form_of(progress.plan),
        "train": progress.train,
        "result": result_of(progress),
        "lists": wagon_lists(progress),
        "defects": progress.defects,
        "readings": progress.readings,
        **_of_the_consist(progress),
        "photos": progress.photos,
        "taken_over": progress.taken_over,
    }


def make_record(
    run: Run,
    rulebook: Rulebook,
    *,
    tablet_id: str,
    sequence: int,
    signer: Signature,
    receiver: Signature | None = None,
    full_test: FullTest | None = None,
    remark: str = "",
    corrects: str | None = None,
    correction_reason: str = "",
) -> Record:
    """`full_test` is the train's last test A before this test."""
    plan = run.plan
    if plan.is_rear_part:
        raise InputError.of("procedure.part.first-signs")
    progress = follow(plan, run.observations, rulebook)
    if progress.outcome is None:
        raise InputError.of("procedure.unfinished")
    if needs_receiver(progress) and receiver is None:
        raise InputError.of("procedure.receiver-missing")
    if plan.edition > 1 and missing_heading(plan):
        raise InputError.of("procedure.heading-missing")
    # News that is taken in afterwards does not make the test any younger.
    own = [each for each in run.observations if each.kind != "taken-in"]
    ended_at = (own or run.observations)[-1].at
    if "A" in plan.tests and progress.outcome == "passed":
        full_test = FullTest(
            record_id=run.id,
            at=ended_at,
            station=plan.station,
            tester=signer.name,
            lists=wagon_lists(progress),
        )
    elif "A" in plan.tests or progress.forces_full_test:
        full_test = None
    return Record.model_validate(
        _derived(progress)
        | {
            "format": RECORD_FORMAT,
            "id": run.id,
            "tablet_id": tablet_id,
            "sequence": sequence,
            "sheet_id": run.sheet_id,
            "plan": plan,
            "observations": run.observations,
            "started_at": run.started_at,
            "ended_at": ended_at,
            "full_test": full_test,
            "remark": remark,
            "signer": signer,
            "receiver": receiver,
            "corrects": corrects,
            "correction_reason": correction_reason,
        }
    )


def without_wording(value: object) -> object:
    """A later release may word a finding otherwise; that is no difference."""
    if isinstance(value, Result):
        return value.model_dump(exclude={"findings": {"__all__": {"message", "message_en"}}})
    return value


def differences(record: Record, rulebook: Rulebook) -> list[str]:
    """The fields of the record that its own plan and observations do not lead to."""
    derived = _derived(follow(record.plan, record.observations, rulebook))
    return [
        name
        for name, value in derived.items()
        if without_wording(value) != without_wording(getattr(record, name))
    ]
