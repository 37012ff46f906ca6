"""Entering a vehicle: on its form, where every key is stored as a draft, or by its load alone."""

from dataclasses import replace
from decimal import Decimal
from typing import Any

from pydantic import ValidationError

from kocnik.base.errors import InputError
from kocnik.braking.check import vehicle_problems
from kocnik.braking.levers import wanted_levers, with_levers
from kocnik.braking.unlikely import newly_unlikely
from kocnik.log import acts
from kocnik.log.status import Status
from kocnik.rulebooks.rulebook import Rulebook
from kocnik.trains.consist_edits import inserted, replaced
from kocnik.trains.identity import same_number
from kocnik.trains.journeys import unloaded
from kocnik.trains.stricter import wants_a_look, wants_an_author
from kocnik.trains.train import Role, Train, Vehicle
from kocnik.trains.trainfile import problems_of
from kocnik.trains.unknown import as_known
from kocnik.trains.vehicle_number import painted
from kocnik_app.tablet.services.consists import forming
from kocnik_app.tablet.services.consists.calculating import Calculation, calculate
from kocnik_app.tablet.services.drafts import VehicleDraft
from kocnik_app.tablet.services.vehicle_drafts import fields_of, lacks_load, vehicle_so_far
from kocnik_app.tablet.services.vehicle_search import VehicleSearch
from kocnik_app.tablet.services.workspace import Workspace


def _levers_set(train: Train, position: int, vehicle: Vehicle, rulebook: Rulebook) -> Vehicle:
    """A new vehicle's levers are entered where they should stand; the test then checks them."""
    levers = wanted_levers(inserted(train, position, vehicle), rulebook)
    return with_levers(vehicle, levers[position - 1])


async def _keep_changed(workspace: Workspace, train_id: str, draft: VehicleDraft) -> VehicleDraft:
    """From its first change, a draft stops a tested train on every device."""
    trains = workspace.trains
    if draft.report or trains.status(train_id).untested:
        await workspace.drafts.put_vehicle(train_id, draft)
        return draft
    report = trains.entries_for(train_id, [acts.Reported(event="being-edited", entering=True)])
    kept = draft.changed(report=report[0].id)
    await trains.keep(train_id, [], lambda: workspace.drafts.vehicles.put(train_id, kept), report)
    return kept


async def begin_editing(
    workspace: Workspace, train_id: str, name: str, mistake: bool | None = None
) -> None:
    now = workspace.trains.status(train_id)
    vehicle = forming.vehicle_named(now, name)
    draft = VehicleDraft(
        position=now.ids.index(name) + 1,
        replaces=True,
        fields=fields_of(vehicle),
        vehicle_id=name,
        before=as_known(vehicle),
        mistake=mistake,
    )
    await workspace.drafts.put_vehicle(train_id, draft)


class VehicleForm:
    """The train's unfinished vehicle. The train gets it once it is whole."""

    def __init__(self, workspace: Workspace, train_id: str) -> None:
        self._workspace, self._train_id = workspace, train_id
        draft = workspace.drafts.vehicle(train_id)
        if draft is None:
            raise KeyError(train_id)
        self.draft = draft
        self._levers_chosen = draft.replaces
        self._with_draft: tuple[Train, Train] | None = None

    @property
    def _now(self) -> Status:
        return self._workspace.trains.status(self._train_id)

    def _vehicle(self) -> Vehicle:
        return Vehicle.model_validate(self.draft.fields)

    @property
    def position(self) -> int:
        """Another device may have changed the train since the draft was begun."""
        ids, name = self._now.ids, self.draft.vehicle_id
        return ids.index(name) + 1 if name in ids else min(self.draft.position, len(ids) + 1)

    def _train_with_draft(self) -> Train:
        train = self._now.train
        if self._with_draft is None or self._with_draft[0] is not train:
            place = replaced if self.draft.replaces else inserted
            self._with_draft = train, place(train, self.position, self._vehicle())
        return self._with_draft[1]

    @property
    def calculation(self) -> Calculation:
        rulebook = self._workspace.rulebook
        try:
            return calculate(self._train_with_draft(), rulebook)
        except ValidationError as error:
            return Calculation(self._now.train, rulebook, problems=problems_of(error))

    @property
    def is_whole(self) -> bool:
        return self.calculation.train is not self._now.train

    @property
    def needs_comparing(self) -> bool:
        """With what is painted on the vehicle."""
        return not self.draft.replaces or bool(self.draft.fields.get("guessed"))

    @property
    def lacks_load(self) -> bool:
        return not self.draft.replaces and lacks_load(self._vehicle())

    async def set_fields(self, fields: dict[str, Any], lever: bool) -> None:
        """Until he sets a `lever` himself, the levers follow the figures."""
        self._levers_chosen |= lever
        if (vehicle := vehicle_so_far(fields)) and not self._levers_chosen:
            # The number stays as it is being typed, with its spaces.
            typed = {key: fields[key] for key in ("number",) if key in fields}
            train, rulebook = self._now.train, self._workspace.rulebook
            fields = fields_of(_levers_set(train, self.draft.position, vehicle, rulebook)) | typed
        draft = self.draft.changed(fields=fields)
        if draft != self.draft:
            self.draft = await _keep_changed(self._workspace, self._train_id, draft)
            self._with_draft = None

    @property
    def unlikely_t(self) -> Decimal | None:
        """A braked mass to ask him about."""
        return newly_unlikely(self.draft.before or self.draft.offered, self._vehicle())

    @property
    def lacks_top_speed(self) -> bool:
        result = None if self.draft.replaces else self.calculation.result
        findings = result.findings if result else ()
        return any(f.rule == "no-top-speed" and self.position in f.vehicles for f in findings)

    @property
    def wants_an_author(self) -> bool:
        before = self.draft.before
        return bool(before and not self._now.untested and wants_an_author(before, self._vehicle()))

    def _entering(self, vehicle: Vehicle, compared: bool) -> forming.Change:
        change, before = forming.entering(self._now, self.draft, vehicle), self.draft.before
        if compared:
            return replace(change, looked=self.draft.vehicle_id)
        # What the log will not count before a look, the register must not learn.
        waits = before and not self._now.untested and wants_a_look(before, vehicle)
        return replace(change, entered=None) if waits else change

    def confirming(self, compared: bool) -> forming.Change:
        """Figures that he has not `compared` stay as guessed as they were."""
        vehicle, train = self._vehicle(), self._train_with_draft()
        if self.lacks_load:
            raise InputError.of("consist.load-missing")
        if problems := vehicle_problems(vehicle, train, self._workspace.rulebook):
            raise InputError(*problems)
        vehicle = vehicle.changed(guessed=False) if compared else vehicle
        return self._entering(vehicle, compared)

    def leaving(self) -> forming.Change | None:
        """A whole change to a vehicle is taken. Anything else stays a draft."""
        if not (self.draft.replaces and self.is_whole):
            return None
        vehicle = self._vehicle()
        if vehicle_problems(vehicle, self._train_with_draft(), self._workspace.rulebook):
            return None
        return self._entering(vehicle, compared=False)

    async def drop(self) -> None:
        if self.draft.report and self._train_id not in self._workspace.runs:
            await forming.apply(
                self._workspace, forming.Change(self._train_id, [], ends_draft=True)
            )
        else:
            await self._workspace.drafts.put_vehicle(self._train_id, None)


class Adding:
    """Vehicles, one after another. `mistake` says whether they were there all along, if known."""

    def __init__(
        self,
        workspace: Workspace,
        train_id: str,
        position: int,
        mistake: bool | None = None,
        role: Role = "working",
    ) -> None:
        self._workspace, self._train_id, self._role = workspace, train_id, role
        self.mistake = mistake
        self._behind = len(self._train.vehicles) - position + 1
        self._key = f"{train_id}/number"
        self.search = VehicleSearch(workspace, workspace.drafts.get(self._key))

    @property
    def _train(self) -> Train:
        return self._workspace.trains.status(self._train_id).train

    @property
    def position(self) -> int:
        """Each vehicle goes in behind the one added before it."""
        return max(1, len(self._train.vehicles) - self._behind + 1)

    async def type_number(self, typed: str) -> None:
        await self._workspace.drafts.put(self._key, typed)
        self.search = VehicleSearch(self._workspace, typed)

    def ready(self, vehicle: Vehicle) -> Vehicle:
        if vehicle.type == "traction":
            vehicle = vehicle.changed(role=self._role)
        return _levers_set(self._train, self.position, vehicle, self._workspace.rulebook)

    def calculation_with(self, vehicle: Vehicle) -> Calculation:
        train = inserted(self._train, self.position, self.ready(vehicle))
        return calculate(train, self._workspace.rulebook)

    def is_in_train(self, vehicle: Vehicle) -> bool:
        return any(same_number(each, vehicle) for each in self._train.vehicles)

    def like_the_last(self) -> Vehicle | None:
        """With nothing that is the last one's own: its number, its load, its defects."""
        last = self._train.vehicles[self.position - 2] if self.position > 1 else None
        if last is None or last.type == "traction":
            return None
        brake = "none" if last.brake == "none" else "on"
        return unloaded(last).changed(number=None, defects=(), brake=brake)

    async def begin_form(self, vehicle: Vehicle, known: bool) -> None:
        """One that is not `known` only lends its figures to the number that was typed."""
        if not known:
            number = painted(self.search.typed) or None
            vehicle = vehicle.changed(number=number, guessed=bool(vehicle.axles))
        fields = fields_of(self.ready(vehicle))
        draft = VehicleDraft(
            position=self.position, fields=fields, mistake=self.mistake, offered=vehicle
        )
        await _keep_changed(self._workspace, self._train_id, draft)

    def adding(self, wagon: Vehicle) -> forming.Change:
        if lacks_load(wagon):
            raise InputError.of("consist.load-missing")
        wagon = self.ready(wagon)
        if problems := vehicle_problems(wagon, self._train, self._workspace.rulebook):
            raise InputError(*problems)
        return forming.adding(self._workspace.trains.status(self._train_id), self.position, wagon)
