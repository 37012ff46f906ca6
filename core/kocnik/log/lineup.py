"""The vehicles as they stand, and which events of U 28 each edit of them is."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from kocnik.log.acts import Added, Changed, Edit, Moved, Removed, Reversed
from kocnik.log.defect_book import DefectBook
from kocnik.log.log_rules import LogRules, log_rules
from kocnik.procedure.due import EventName
from kocnik.procedure.traits import counts_mg
from kocnik.trains.consist_edits import brake_restored, insert, move, remove, reverse
from kocnik.trains.identity import same_number
from kocnik.trains.open_defects import costs_something
from kocnik.trains.train import BrakeFault, Train, Vehicle
from kocnik.trains.vehicle_edits import with_values
from kocnik.trains.vehicle_number import digits

# An entry that was made by mistake cannot make these brakes tested.
NEVER_A_MISTAKE = ("brake-restored", "ep-on", "mg-on", "kind-changed")
_OWN_PROCEDURES = ("multiple-unit", "light-engine")


class Occurrence(NamedTuple):
    """An event, and the vehicles at which it happened."""

    event: EventName
    vehicles: tuple[str, ...] = ()


def _is_back(fault: BrakeFault, vehicle: Vehicle) -> bool:
    return fault not in vehicle.open_defects and costs_something(vehicle, fault)


class Lineup:
    """`head` is the train's own keys. A vehicle that has left stays in `vehicles`."""

    def __init__(self, rules: LogRules | None = None) -> None:
        self._rules = rules or log_rules()
        self.head = Train(kind="freight")
        self.order: list[str] = []
        self.vehicles: dict[str, Vehicle] = {}
        self.present: set[str] = set()
        # Traction that works. All else is walked along in a test.
        self.locomotives: set[str] = set()
        # The locomotives whose depot check is known.
        self.depot_checked: set[str] = set()
        self.defects = DefectBook()
        self._same_as: dict[str, str] = {}
        self._stood_ahead_of: dict[str, str | None] = {}
        self._last_leader: Vehicle | None = None

    @property
    def train(self) -> Train:
        vehicles = tuple(map(self.vehicles.__getitem__, self.order))
        return self.head.model_copy(update={"vehicles": vehicles})

    def call(self, other_name: str, name: str) -> None:
        """Two copies of a train each gave this vehicle an id."""
        self._same_as[other_name] = name

    def named(self, name: str) -> str:
        return self._same_as.get(name, name)

    def standing(self, names: Iterable[str]) -> list[str]:
        return [name for name in map(self.named, names) if name in self.present]

    def walked(self) -> list[str]:
        return [name for name in self.order if name not in self.locomotives]

    @property
    def runs_on_depot_checks(self) -> bool:
        """Whether only locomotives are left, each with its driver's check (U 26.3)."""
        return bool(self.present) and self.present <= self.depot_checked & self.locomotives

    def is_braked(self, name: str) -> bool:
        return name not in self.locomotives and self.vehicles[name].braked

    def braked_from(self, name: str | None = None) -> Iterator[str]:
        """From the head, or from where that vehicle stands or last stood."""
        start = 0 if name is None else self._place_of(name)
        return filter(self.is_braked, self.order[start:])

    def last_braked(self) -> str | None:
        return next(filter(self.is_braked, reversed(self.order)), None)

    def leading(self) -> list[str]:
        """The locomotives ahead of the first walked vehicle."""
        found = []
        for name in self.order:
            if name not in self.locomotives:
                break
            if not self.vehicles[name].uncoupled:
                found.append(name)
        return found

    def forget_leader(self) -> None:
        """The next locomotive is the first of a tested train, not a change of one."""
        self._last_leader = None

    def _place_of(self, name: str | None) -> int:
        while name is not None and name not in self.present:
            name = self._stood_ahead_of.get(name)
        return len(self.order) if name is None else self.order.index(name)

    def _place_behind(self, name: str | None) -> int:
        if name is None:
            return 0
        name = self.named(name)
        return self._place_of(name) + (name in self.present)

    def _note(self, name: str, vehicle: Vehicle) -> None:
        self.vehicles[name] = self.defects.marked(vehicle)
        is_unit = self.head.kind == "multiple-unit" and vehicle.role == "working"
        if vehicle.hauled or is_unit:
            self.locomotives.discard(name)
        else:
            self.locomotives.add(name)

    def mark_defects(self) -> list[Occurrence]:
        """After news of a defect. A brake that comes back is one that was restored."""
        found = []
        for name in self.order:
            before = self.vehicles[name]
            now = self.vehicles[name] = self.defects.marked(before)
            back = {e.loss for e in before.open_defects if _is_back(e, now)}
            if back - {"hand_brake", "braked_t"} and self.is_braked(name):
                found.append(Occurrence("brake-restored", (name,)))
            elif "brake" in back and name in self.locomotives and now.has_bogies:
                found.append(Occurrence("bogie-restored", (name,)))
            if "no-mg" in back and counts_mg(now):
                found.append(Occurrence("mg-on", (name,)))
            if "ep" in back and self.head.ep:
                found.append(Occurrence("ep-on", (name,)))
        return found

    def apply(self, act: Edit, new_names: Sequence[str] = ()) -> list[Occurrence]:
        """An edit of a vehicle that is not there, as after a clash, changes nothing."""
        if isinstance(act, Changed):
            if act.vehicle is None:
                return self._change_head(act.fields)
            if not act.fields.keys() & {"type", "role", "uncoupled"}:
                return self._change(self.named(act.vehicle), act.fields)
        before = self._traction()
        found = self._rearrange(act, new_names)
        after = self._traction()
        return found if before == after else [*found, *self._traction_events(before, after)]

    def _rearrange(self, act: Edit, new_names: Sequence[str]) -> list[Occurrence]:
        if isinstance(act, Added):
            return self._add(act, new_names)
        if isinstance(act, Removed):
            return self._remove(act)
        if isinstance(act, Moved):
            return self._move(act)
        if isinstance(act, Changed) and act.vehicle:
            return self._change(self.named(act.vehicle), act.fields)
        assert isinstance(act, Reversed)
        walked = [at for at, name in enumerate(self.order, 1) if name not in self.locomotives]
        self.order = reverse(self.order, walked)
        return [Occurrence("direction-changed")]

    def _add(self, act: Added, names: Sequence[str]) -> list[Occurrence]:
        self.order = insert(self.order, self._place_behind(act.behind) + 1, *names)
        self.present.update(names)
        for name, vehicle in zip(names, act.vehicles, strict=True):
            if vehicle.open_defects:
                self.defects.tell(digits(vehicle.number), vehicle.open_defects)
            self._note(name, vehicle)
        walked = tuple(name for name in names if name not in self.locomotives)
        found = [
            Occurrence("mg-on", (name,))
            for name in names
            if name in self.locomotives and counts_mg(self.vehicles[name])
        ]
        if walked and act.joined:
            joint = walked if self.head.kind == "multiple-unit" else walked[:1]
            return [Occurrence("trains-joined", joint), *found]
        return [Occurrence("vehicles-added", walked), *found] if walked else found

    def _remove(self, act: Removed) -> list[Occurrence]:
        leaving = list(dict.fromkeys(self.standing(act.vehicles)))
        any_walked = not self.locomotives.issuperset(leaving)
        for name in leaving:
            place = self.order.index(name)
            self.order = remove(self.order, place + 1)
            self._stood_ahead_of[name] = self.order[place] if place < len(self.order) else None
        self.present.difference_update(leaving)
        self.locomotives.difference_update(leaving)
        event: EventName = "split-same-loco" if act.split else "vehicles-removed"
        return [Occurrence(event)] if any_walked else []

    def _move(self, act: Moved) -> list[Occurrence]:
        name = self.named(act.vehicle)
        if name not in self.present or (act.behind and self.named(act.behind) == name):
            return []
        place, was = self._place_behind(act.behind), self.order.index(name)
        if place in (was, was + 1):
            return []
        self.order = move(self.order, was + 1, place + (place < was))
        if name in self.locomotives:
            return [Occurrence("pipe-reconnected", (name,))]
        return [Occurrence("vehicles-added", (name,))]

    def _change_head(self, fields: dict[str, Any]) -> list[Occurrence]:
        before, now = self.head, self.head.model_copy(update=fields)
        self.head, found = now, []
        if before.kind != now.kind and {before.kind, now.kind} & {*_OWN_PROCEDURES}:
            found.append(Occurrence("kind-changed"))
            for name in self.order:
                self._note(name, self.vehicles[name])
        if before.number and before.number != now.number:
            found.append(Occurrence("renumbered"))
        if (now.ep and not before.ep) or (now.brake_override and not before.brake_override):
            found.append(Occurrence("ep-on"))
        return found

    def _change(self, name: str, fields: dict[str, Any]) -> list[Occurrence]:
        if name not in self.present:
            return []
        before, was_locomotive = self.vehicles[name], name in self.locomotives
        now = with_values(before, fields)
        self._note(name, now)
        events: list[EventName] = []
        if was_locomotive != (name in self.locomotives):
            events.append("vehicles-added" if was_locomotive else "vehicles-removed")
        elif self.is_braked(name):
            if brake_restored(before, now, entered_whole=self._rules.has("entered-whole")):
                events.append("brake-restored")
            elif before.lever_settings != now.lever_settings:
                events.append("lever-changed")
        elif (
            was_locomotive and (before.has_bogies or now.has_bogies) and brake_restored(before, now)
        ):
            events.append("bogie-restored")
        if before.pipe_broken and not now.pipe_broken:
            events.append("pipe-reconnected")
        if now.ep and not before.ep and self.head.ep:
            events.append("ep-on")
        if "Mg" in (now.position or "") and counts_mg(now) and not counts_mg(before):
            events.append("mg-on")
        return [Occurrence(event, (name,)) for event in events]

    def _traction(self) -> tuple[list[str], set[str]]:
        """The locomotives at the head, and the coupled ones further back."""
        leading = self.leading()
        coupled = {name for name in self.locomotives if not self.vehicles[name].uncoupled}
        return leading, coupled.difference(leading)

    def _traction_events(
        self, before: tuple[list[str], set[str]], after: tuple[list[str], set[str]]
    ) -> Iterator[Occurrence]:
        (was_head, was_rear), (head, rear) = before, after
        if came := tuple(name for name in head if name not in was_head):
            yield Occurrence("head-loco-added" if was_head else self._coupling(came[0]), came)
        elif head != was_head:
            yield Occurrence("head-loco-removed")
            self._last_leader = None if head else self.vehicles[was_head[0]]
        if rear - was_rear:
            yield Occurrence("banker-added")
        elif was_rear - rear:
            yield Occurrence("vehicles-removed")

    def _coupling(self, name: str) -> EventName:
        """Another locomotive in place of the last is a change (U 28.4); else see U 28.5."""
        last = self._last_leader
        is_change = last is not None and not same_number(last, self.vehicles[name])
        return "head-loco-changed" if is_change else "loco-coupled"
