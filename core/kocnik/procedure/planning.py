"""Which procedure a test is, and who may make it."""

from collections.abc import Sequence

from kocnik.base.errors import InputError
from kocnik.base.texts import Language, text
from kocnik.procedure.definitions import holds, manner_of, procedure_table
from kocnik.procedure.traits import series_digits
from kocnik.records.run import Means, Plan, ProcedureId, TesterException, TestLetter, WorkerRole
from kocnik.rulebooks import editions
from kocnik.trains import scope
from kocnik.trains.train import Train, Vehicle

SELF_TESTS: tuple[ProcedureId, ...] = ("full-self", "shortened-self")
_CLASS_DIGITS = 4


def is_dead_7123(vehicle: Vehicle) -> bool:
    return vehicle.type == "traction" and vehicle.hauled and series_digits(vehicle) == "7123"


def is_working_7123(vehicle: Vehicle) -> bool:
    return not vehicle.hauled and series_digits(vehicle) == "7123"


def lacks_locomotive(train: Train) -> bool:
    """Whether its vehicles are known, and none of them could feed the brake pipe (U 26.1)."""
    return bool(train.vehicles) and all(each.hauled or each.uncoupled for each in train.vehicles)


def _series_key(name: str | None) -> str:
    return "".join(filter(str.isalnum, (name or "").casefold()))


def is_self_testing(vehicle: Vehicle, self_testing: Sequence[str]) -> bool:
    """`self_testing` are the operator's series. A class, as 6 112, covers its subseries."""
    own = _series_key(vehicle.series)
    named = (key for key in map(_series_key, self_testing) if key)
    return not vehicle.hauled and any(
        own == key or (key.isdecimal() and len(key) >= _CLASS_DIGITS and own.startswith(key))
        for key in named
    )


def is_one_unit_train(train: Train) -> bool:
    """Working units of one class and nothing else, so that one cab can show them all."""
    classes = {series_digits(each) or _series_key(each.series) for each in train.vehicles}
    is_working = all(each.type == "traction" and each.role == "working" for each in train.vehicles)
    return (
        train.kind == "multiple-unit"
        and is_working
        and len(classes - {"7123"}) == len(classes) == 1
    )


def tests_itself(train: Train, self_testing: Sequence[str]) -> bool:
    is_named = all(is_self_testing(each, self_testing) for each in train.vehicles)
    return is_named and is_one_unit_train(train)


def procedure_for(
    train: Train, tests: Sequence[TestLetter], self_testing: Sequence[str] = ()
) -> ProcedureId:
    if self_testing and tests_itself(train, self_testing):
        return "full-self" if "A" in tests else "shortened-self"
    if train.kind == "light-engine":
        return "depot"  # U 26.3: the driver's own check is the test.
    # A log asks this of every test in it, and few trains have such a unit.
    if "7123" not in [series_digits(each) for each in train.vehicles if each.series]:
        return "full" if "A" in tests else "shortened"
    vehicles, walked = train.vehicles, scope.walked(train)
    if walked and all(is_dead_7123(vehicles[position - 1]) for position in walked):
        return "towing-7123"
    if any(map(is_working_7123, vehicles)) and {*map(series_digits, vehicles)} == {"7123"}:
        return "full-7123" if "A" in tests else "shortened-7123"
    return "full" if "A" in tests else "shortened"


def other_procedures(train: Train) -> list[ProcedureId]:
    """The inspections and special procedures that suit these vehicles."""
    types = {vehicle.type for vehicle in train.vehicles}
    suits: dict[ProcedureId, bool] = {
        "towing-7123": any(map(is_dead_7123, train.vehicles)),
        "depot": any(not vehicle.hauled for vehicle in train.vehicles),
        "periodic-traction": types == {"traction"},
        "periodic-coaches": "coach" in types,
        "periodic-wagons": "wagon" in types and "coach" not in types,
    }
    return [procedure for procedure, suitable in suits.items() if suitable]


def allowed_roles(
    procedure: ProcedureId, means: Means = "train-locomotive", edition: int | None = None
) -> list[WorkerRole]:
    roles = procedure_table("due", edition)["roles"]
    return list(roles.get(means) or roles[procedure])


def exceptions_for(
    role: WorkerRole, train: Train, edition: int | None = None
) -> list[TesterException]:
    """What this train would have to be for someone who is no inspector to make its test A."""
    named = procedure_table("due", edition)["exceptions"].get(role, {})
    return [name for name, kinds in named.items() if train.kind in kinds]


def needs_exception(procedure: ProcedureId, role: WorkerRole) -> bool:
    return procedure == "full" and role != "inspector"


def may_test(
    procedure: ProcedureId,
    means: Means,
    role: WorkerRole,
    exception: TesterException | None,
    train: Train,
    edition: int | None = None,
) -> bool:
    if role not in allowed_roles(procedure, means, edition):
        return False
    return not needs_exception(procedure, role) or exception in exceptions_for(role, train, edition)


def inspected(train: Train, procedure: ProcedureId) -> list[int]:
    """The vehicles that a depot check or a periodic inspection is of."""
    return [
        position
        for position, vehicle in enumerate(train.vehicles, 1)
        if (not vehicle.hauled if procedure == "depot" else procedure.startswith("periodic"))
    ]


def who_may_test(procedure: ProcedureId, language: Language) -> str:
    return text(f"due.who.{procedure}", language)


def check_plan(plan: Plan) -> None:
    """Refuses a test that these people may not make, or that leaves a vehicle to nobody."""
    if any(tester.role not in allowed_roles(plan.procedure, plan.means) for tester in plan.testers):
        raise InputError.of("procedure.wrong-role")
    if not all(tester.name for tester in plan.testers):
        raise InputError.of("procedure.tester-missing")
    builds = holds(manner_of(plan.procedure, plan.edition).builds, {plan.procedure})
    if not plan.train.vehicles and not plan.procedure.startswith("shortened") and not builds:
        raise InputError.of("procedure.consist-missing")
    if plan.is_for_a_train and not plan.train.number:
        raise InputError.of("procedure.number-missing")
    if not plan.station:
        raise InputError.of("procedure.station-missing")
    claims_locomotive = plan.procedure in ("full", "shortened") and plan.means == "train-locomotive"
    is_asked = "locomotive-present" in editions.rules_of(plan.edition)
    if is_asked and claims_locomotive and lacks_locomotive(plan.train):
        raise InputError.of("due.no-locomotive")
    if len(plan.testers) == 2:
        _check_parts(plan)


def _check_parts(plan: Plan) -> None:
    front, rear = plan.testers
    parts_meet = front.last is not None and rear.first == front.last + 1
    if not parts_meet or front.first != 1 or rear.last != len(plan.train.vehicles):
        raise InputError.of("procedure.parts-do-not-meet")
    if front.name == rear.name:
        raise InputError.of("procedure.same-tester")
