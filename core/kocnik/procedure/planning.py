"""Which procedure a test is, and who may make it."""

from collections.abc import Sequence

from kocnik.errors import InputError
from kocnik.procedure.definitions import procedure_table
from kocnik.procedure.traits import series_digits
from kocnik.run import Means, Plan, ProcedureId, TestLetter, WorkerRole
from kocnik.texts import Language, text
from kocnik.train import Train


def procedure_for(train: Train, tests: Sequence[TestLetter]) -> ProcedureId:
    if train.kind == "light-engine":
        return "depot"  # U 26.3: the driver's own check is the test.
    vehicles = train.vehicles
    if vehicles and all(series_digits(v) == "7123" and not v.hauled for v in vehicles):
        return "full-7123" if "A" in tests else "shortened-7123"
    return "full" if "A" in tests else "shortened"


def other_procedures(train: Train) -> list[ProcedureId]:
    """The inspections and special procedures that suit these vehicles."""
    types = {vehicle.type for vehicle in train.vehicles}
    suits: dict[ProcedureId, bool] = {
        "towing-7123": any(series_digits(v) == "7123" and v.hauled for v in train.vehicles),
        "depot": any(not vehicle.hauled for vehicle in train.vehicles),
        "periodic-traction": types == {"traction"},
        "periodic-coaches": "coach" in types,
        "periodic-wagons": "wagon" in types and "coach" not in types,
    }
    return [procedure for procedure, suitable in suits.items() if suitable]


def allowed_roles(procedure: ProcedureId, means: Means = "train-locomotive") -> list[WorkerRole]:
    roles = procedure_table("due")["roles"]
    return list(roles.get(means) or roles[procedure])


def who_may_test(procedure: ProcedureId, language: Language) -> str:
    return text(f"due.who.{procedure}", language)


def check_plan(plan: Plan) -> None:
    """Refuses a test that these people may not make, or that leaves a vehicle to nobody."""
    if any(tester.role not in allowed_roles(plan.procedure, plan.means) for tester in plan.testers):
        raise InputError.of("procedure.wrong-role")
    if not all(tester.name for tester in plan.testers):
        raise InputError.of("procedure.tester-missing")
    if not plan.train.vehicles and not plan.procedure.startswith("shortened"):
        raise InputError.of("procedure.consist-missing")
    if plan.is_for_a_train and not plan.train.number:
        raise InputError.of("procedure.number-missing")
    if not plan.station:
        raise InputError.of("procedure.station-missing")
    if len(plan.testers) == 2:
        front, rear = plan.testers
        parts_meet = front.last is not None and rear.first == front.last + 1
        if not parts_meet or front.first != 1 or rear.last != len(plan.train.vehicles):
            raise InputError.of("procedure.parts-do-not-meet")
        if front.name == rear.name:
            raise InputError.of("procedure.same-tester")
