"""A vehicle as he finds it on the walk: one not listed, or a listed one with other figures."""

from decimal import Decimal
from typing import Any, Literal

from kocnik.base.errors import InputError
from kocnik.base.model import Model
from kocnik.base.texts import Language, text
from kocnik.braking.levers import wanted_levers, with_levers
from kocnik.braking.unlikely import newly_unlikely
from kocnik.camera.placing import place_of
from kocnik.catalogues.proposal import common_types
from kocnik.log.timeline import difference
from kocnik.procedure.amendments import place_for_extra
from kocnik.records.run import Amendment
from kocnik.trains.consist_edits import inserted, replaced
from kocnik.trains.train import Vehicle
from kocnik.trains.vehicle_number import digits, grouped, painted
from kocnik_app.tablet.services.brake_tests.differences import Differences
from kocnik_app.tablet.services.brake_tests.walker import Walker
from kocnik_app.tablet.services.vehicle_drafts import fields_of, lacks_load, vehicle_so_far
from kocnik_app.tablet.services.vehicle_search import VehicleSearch

Kind = Literal["another", "extra", "figure"]


class _Typed(Model):
    number: str = ""
    fields: dict[str, Any] | None = None
    by_camera: bool = False
    levers_chosen: bool = False
    offered: Vehicle | None = None


class Finding:
    """Every key is stored. `fields` are None until it is known what vehicle this is."""

    def __init__(self, walker: Walker, kind: Kind) -> None:
        self.walker, self.kind = walker, kind
        self._key = walker.draft_key(kind)
        self.position = walker.card.task.vehicle if walker.card else None
        self._typed = _Typed()
        if kept := walker.workspace.drafts.get(self._key):
            self._typed = _Typed.model_validate_json(kept)
        if kind == "figure" and self.position and not self._differs:
            listed = walker.progress.consist.whole.vehicles[self.position - 1]
            self._typed = _Typed(fields=fields_of(listed), levers_chosen=True, offered=listed)

    @property
    def _differs(self) -> bool:
        offered = self._typed.offered
        return self.fields != (offered and fields_of(offered))

    def told(self, language: Language) -> str:
        """What he has typed, in a few words. Empty if that is nothing."""
        fields, offered = self.fields or {}, self._typed.offered
        if self.kind != "figure":
            typed = grouped(digits(fields.get("number") or self.number))
            return typed or (text("walk.next-wagon", language) if fields else "")
        if not self._differs:
            return ""
        listed = fields_of(offered) if offered else {}
        keys = [key for key in listed | fields if listed.get(key) != fields.get(key)]
        vehicle = vehicle_so_far(fields)
        if not (offered and vehicle):
            return text("walk.differs.figure", language)
        return "; ".join(
            difference(key, getattr(offered, key), getattr(vehicle, key), language)
            for key in [each for each in keys if each != "unknown"] or keys
        )

    @property
    def number(self) -> str:
        return self._typed.number

    @property
    def search(self) -> VehicleSearch:
        return VehicleSearch(self.walker.workspace, self.number)

    @property
    def fields(self) -> dict[str, Any] | None:
        return self._typed.fields

    @property
    def vehicle(self) -> Vehicle:
        return Vehicle.model_validate(self.fields)

    async def _keep(self, **changes: object) -> None:
        typed = self._typed.changed(**changes)
        await self.walker.workspace.drafts.put(self._key, typed.model_dump_json())
        self._typed = typed

    async def type_number(self, number: str, by_camera: bool = False) -> None:
        await self._keep(number=digits(number), fields=None, by_camera=by_camera)

    def listed_at(self, number: str | None) -> int | None:
        consist = self.walker.progress.consist
        numbers = [each.number for each in consist.whole.vehicles]
        position = place_of(number or "", numbers).position
        return position if position in consist.positions else None

    async def stands_here(self, listed_at: int) -> None:
        """It is one that the list has elsewhere."""
        if self.position is None or self.position == listed_at:
            raise InputError.of("procedure.amend.listed-elsewhere", position=listed_at)
        await Differences(self.walker, self.position).moved(listed_at)

    def templates(self) -> dict[str, Vehicle]:
        """What a vehicle can start from where its number tells nothing."""
        starts = {**common_types(), "traction": Vehicle(type="traction")}
        number = painted(self.number) or None
        return {name: each.changed(number=number, guessed=True) for name, each in starts.items()}

    async def start_from(self, vehicle: Vehicle) -> None:
        await self._keep(
            fields=fields_of(self._levers_set(vehicle)), levers_chosen=False, offered=vehicle
        )

    async def set_fields(self, fields: dict[str, Any], lever: bool) -> None:
        chosen = lever or self._typed.levers_chosen
        if (vehicle := vehicle_so_far(fields)) and not chosen:
            fields = fields_of(self._levers_set(vehicle))
        await self._keep(fields=fields, levers_chosen=chosen)

    def _place(self, vehicle: Vehicle) -> int:
        if self.kind == "extra" or self.position is None:
            return place_for_extra(self.walker.progress, vehicle)
        return self.position

    def _levers_set(self, vehicle: Vehicle) -> Vehicle:
        """Where they should stand. He then confirms that they do."""
        progress, position = self.walker.progress, self._place(vehicle)
        put = inserted if self.kind == "extra" else replaced
        train = put(progress.consist.whole, position, vehicle)
        return with_levers(vehicle, wanted_levers(train, progress.rulebook)[position - 1])

    @property
    def unlikely_t(self) -> Decimal | None:
        """A braked mass to ask him about."""
        return newly_unlikely(self._typed.offered, self.vehicle)

    async def enter(self) -> None:
        vehicle = self.vehicle
        if lacks_load(vehicle) and self.kind != "figure":
            raise InputError.of("consist.load-missing")
        position = self._place(vehicle)
        listed = self.walker.progress.consist.whole.vehicles[position - 1 : position]
        if self.kind == "figure" and listed == (vehicle,):
            return await self.walker.workspace.drafts.put(self._key, "")
        amendment = Amendment(kind=self.kind, position=position, vehicle=vehicle)
        await self.walker.amend(amendment, by_camera=self._typed.by_camera)
