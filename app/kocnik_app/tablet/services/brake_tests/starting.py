"""A test about to start: which is owed, on which vehicles, who makes it and by what means."""

from collections.abc import Sequence
from datetime import timedelta

from kocnik.base.errors import InputError
from kocnik.catalogues.reference import Station
from kocnik.log import acts
from kocnik.log.of_tests import started
from kocnik.log.offers import earlier_test_would_count
from kocnik.log.sharing import part_to_walk
from kocnik.log.status import Status
from kocnik.procedure.due import charging_minutes, minutes_to_allow
from kocnik.procedure.parts import front_plan
from kocnik.procedure.planning import (
    allowed_roles,
    check_plan,
    exceptions_for,
    lacks_locomotive,
    needs_exception,
    procedure_for,
)
from kocnik.records.people import same_person
from kocnik.records.run import (
    Means,
    Plan,
    ProcedureId,
    Run,
    Tester,
    TesterException,
    TestLetter,
    WorkerRole,
)
from kocnik.trains import scope
from kocnik.trains.train import Train
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.brake_tests.testers import check_standing, last_tester
from kocnik_app.tablet.services.consists.running import note_test_at, stations_ahead
from kocnik_app.tablet.services.consists.slowing import slowed_from_kmh
from kocnik_app.tablet.services.workspace import Workspace, new_id

SECOND_TESTER_ROLES: tuple[WorkerRole, ...] = ("inspector",)
STATIONS_OFFERED = 3
# For this long after something was done to it here, a train is taken to stand where it did.
STILL_THERE = timedelta(hours=2)


class Starting:
    """Holds the tester's choices until `start`.

    `wanted` is made instead of what is owed: an inspection, test A, or test B for the yard.
    """

    def __init__(
        self, workspace: Workspace, train_id: str, wanted: ProcedureId | None = None
    ) -> None:
        self._workspace, self.train_id, self.wanted = workspace, train_id, wanted
        self.wanted_means: Means = (
            workspace.settings.means if self._train.kind == "freight" else "train-locomotive"
        )
        self.second: Tester | None = None
        self.own_tablets = True
        self.takes_over = False
        self.exception: TesterException | None = None
        self.options = {"winter": False, "international": False}

    @property
    def status(self) -> Status:
        return self._workspace.trains.status(self.train_id)

    @property
    def _train(self) -> Train:
        return self.status.train

    @property
    def yard_only(self) -> bool:
        return self.wanted == "shortened"

    @property
    def tests(self) -> tuple[TestLetter, ...]:
        if self.wanted is None:
            return self.status.tests
        return ("B",) if self.yard_only else ("A",) if self.wanted.startswith("full") else ()

    @property
    def has_a_test(self) -> bool:
        return bool(self.wanted or self.status.procedure)

    @property
    def procedure(self) -> ProcedureId:
        return self.wanted or self.status.procedure or procedure_for(self._train, ())

    @property
    def offers_means(self) -> bool:
        """A shortened test is made with the train's locomotive, if it has one."""
        is_without = self.procedure == "shortened" and lacks_locomotive(self._train)
        return self.procedure == "full" or is_without

    @property
    def means(self) -> Means:
        return self.wanted_means if self.offers_means else "train-locomotive"

    @property
    def roles(self) -> Sequence[WorkerRole]:
        """Of those who make test A only by exception, those whose exception this train can be."""
        return [
            role
            for role in allowed_roles(self.procedure, self.means)
            if not needs_exception(self.procedure, role) or exceptions_for(role, self._train)
        ]

    @property
    def tester(self) -> Tester | None:
        """None until somebody who may make this test is chosen."""
        return last_tester(self._workspace, self.roles)

    @property
    def barred(self) -> Tester | None:
        """The tablet's user, if he may not make this test."""
        user = self._workspace.settings.tester
        return user if user and user.role not in self.roles else None

    @property
    def asks_to_take_over(self) -> bool:
        """Another tablet is testing this train."""
        return bool(self.status.under_test) and not self.takes_over

    @property
    def offers_earlier_test(self) -> bool:
        """To whoever meets the train on its way, and so may find test A in its journey log."""
        on_the_way = bool(self.barred) or not self.status.ids
        return on_the_way and not self.wanted and earlier_test_would_count(self.status)

    @property
    def builds_consist(self) -> bool:
        return self.procedure in ("full", "consist") and not scope.walked(self._train)

    async def choose_tester(self, tester: Tester) -> None:
        await self._workspace.change_settings(tester=tester)
        self.exception = None

    def exceptions_to_ask(self, tester: Tester) -> list[TesterException]:
        asked = needs_exception(self.procedure, tester.role) and self.exception is None
        return exceptions_for(tester.role, self._train) if asked else []

    def places_for_a_second(self) -> list[int]:
        """Where a second tester's part may begin. Empty where there is no work for him."""
        return scope.walked(self._train)[1:] if self.procedure == "full" else []

    def add_second(self, tester: Tester, first: int) -> None:
        self.second = tester.changed(first=first, last=len(self._train.vehicles))

    def checked(self) -> dict[int, tuple[TestLetter, ...]]:
        """The vehicles of a shortened test, each with the tests that pick it."""
        if self.yard_only:
            owed = {at: ("B",) for at, tests in self.status.visits.items() if "B" in tests}
            return dict.fromkeys(owed or scope.braked(self._train), ("B",))
        return self.status.visits if self.procedure == "shortened" else {}

    def offered_options(self) -> list[str]:
        on_foot = self.procedure in ("full", "shortened")
        offered = {"winter": on_foot, "international": on_foot and self._train.kind == "passenger"}
        return [option for option, suits in offered.items() if suits]

    def minutes(self) -> tuple[int, int] | None:
        """The least and the most to allow for the test, where the rules give a time."""
        if not self.tests or self.procedure not in ("full", "shortened"):
            return None
        full = self.procedure == "full"
        return minutes_to_allow(self._train, full, self.means, 1 + bool(self.second))

    def charging_minutes(self) -> tuple[int, int] | None:
        return charging_minutes(self._train) if self.procedure == "full" else None

    @property
    def station_is_sure(self) -> bool:
        """A train that may have moved on since its station was written is asked about."""
        status, log = self.status, self._workspace.trains.log(self.train_id)
        if not status.place.station:
            return False
        moved = [each.at for each in log if isinstance(each.act, acts.Departed)]
        if not (moved or status.full_test or status.last_test):
            return True
        device, since = (
            self._workspace.trains.author().device,
            max([clock.now() - STILL_THERE, *moved]),
        )
        return any(
            each.device == device and each.at > since
            for each in log
            if isinstance(each.act, acts.Placed | acts.Started | acts.Reached | acts.Continued)
        )

    def likely_stations(self) -> list[str]:
        workspace, tester = self._workspace, self._workspace.settings.tester
        worker = workspace.register.workers.get(tester.worker_id or "") if tester else None
        names = [
            workspace.settings.station,
            self.status.place.station,
            *(stations_ahead(self.status)[:1] if self.status.has_left else ()),
            *workspace.settings.stations,
            *(worker.stations if worker else ()),
            *(station.name for station in self.listed_stations()[:STATIONS_OFFERED]),
        ]
        return list(dict.fromkeys(filter(None, names)))[:STATIONS_OFFERED]

    def listed_stations(self) -> list[Station]:
        return self._workspace.register.stations.all()

    def plan(self, tester: Tester, station: str = "") -> Plan:
        workspace, status, procedure, second = (
            self._workspace,
            self.status,
            self.procedure,
            self.second,
        )
        testers = [tester]
        if second and second.first and procedure == "full":
            testers = [tester.changed(first=1, last=second.first - 1), second]
        station = station.strip() or status.place.station
        listed = workspace.register.stations.get(station)
        return Plan(
            procedure=procedure,
            tests=self.tests,
            events=("shunting",) if self.yard_only else () if self.wanted else status.events,
            train=status.train,
            vehicle_ids=status.ids,
            rulebook=workspace.rulebook.ref,
            station=station,
            track=status.place.track if status.place.station in ("", station) else "",
            unit=(listed and listed.unit) or workspace.settings.unit,
            testers=tuple(testers),
            means=self.means,
            exception=self.exception if needs_exception(procedure, tester.role) else None,
            checked=tuple(self.checked()),
            yard_only=self.yard_only,
            slowed_from_kmh=slowed_from_kmh(workspace, status),
            **{option: self.options[option] for option in self.offered_options()},
        )

    def _checked_plan(self, tester: Tester, station: str) -> Plan:
        workspace, status = self._workspace, self.status
        if workspace.drafts.vehicle(self.train_id):
            raise InputError.of("consist.draft")
        if self.train_id in workspace.runs:
            raise InputError.of("consist.under-test")
        if status.next_step in ("update", "confirm-consist"):
            raise InputError.of(f"status.next.{status.next_step}")
        if not self.has_a_test:
            raise InputError.of("due.no-test")
        plan = self.plan(tester, station)
        check_plan(plan)
        for each in plan.testers:
            check_standing(workspace, each)
        if len(plan.testers) == 2 and same_person(*plan.testers):
            raise InputError.of("procedure.same-tester")
        # A consist check is how the missing figures of vehicles are found.
        missing = [e for e in status.problems if e.vehicle is None or plan.procedure != "consist"]
        if plan.is_for_a_train and plan.train.vehicles and missing:
            raise InputError(*missing)
        return plan

    async def _remember(self, plan: Plan, tester: Tester) -> None:
        workspace = self._workspace
        freight_a = plan.procedure == "full" and plan.train.kind == "freight"
        settings = workspace.settings
        await workspace.change_settings(
            stations=list(dict.fromkeys([plan.station, *settings.stations]))[:STATIONS_OFFERED],
            station=settings.station or (plan.station if tester.role == "inspector" else ""),
            means=plan.means if freight_a else settings.means,
        )

    async def start(self, tester: Tester, station: str = "") -> None:
        workspace = self._workspace
        await note_test_at(workspace, self.train_id, self._checked_plan(tester, station).station)
        status, plan = self.status, self._checked_plan(tester, station)
        await self._remember(plan, tester)
        run_id = new_id()
        if len(plan.testers) == 2 and self.own_tablets:
            plan = front_plan(plan, run_id)
        run = Run(id=run_id, sheet_id=self.train_id, started_at=clock.now(), plan=plan)
        place = status.place.changed(station=plan.station, track=plan.track)
        if place.station != status.place.station:
            place = place.changed(departs_at=None if status.place.station else place.departs_at)
        beginning: list[acts.Act] = [*([place] if place != status.place else []), started(plan)]
        await workspace.start_run(
            run, workspace.trains.entries_for(self.train_id, beginning, run.id)
        )


def part_to_join(workspace: Workspace, train_id: str) -> Plan | None:
    return None if train_id in workspace.runs else part_to_walk(workspace.trains.log(train_id))


async def join_test(workspace: Workspace, train_id: str) -> None:
    """As the second inspector of a test that was started on another tablet."""
    plan = part_to_join(workspace, train_id)
    if plan is None:
        raise InputError.of("procedure.part.none-awaited")
    workspace.rulebook_of(plan.rulebook)  # Refuses an edition that only a later release has.
    run = Run(id=new_id(), sheet_id=train_id, started_at=clock.now(), plan=plan)
    await workspace.start_run(run, [])
