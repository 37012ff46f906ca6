"""Finding a few moves that put a train's vehicles into a legal order."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from kocnik.braking.calculation.car import Car
from kocnik.braking.calculation.consist import Consist
from kocnik.braking.calculation.positions import Positions
from kocnik.braking.rules import order_breaches
from kocnik.braking.rules.breach import Breach
from kocnik.braking.rules.order import belongs_in_front
from kocnik.trains import consist_edits

# Past this the train is being formed anew, which is no remedy.
MAX_MOVES = 15
_MAX_DETOURS = 2
_GAPS_TRIED = 5


class Move(NamedTuple):
    """`behind` is None at the very head."""

    car: Car
    behind: Car | None


class Order(NamedTuple):
    """The best order found. It is legal when no `breaches` are left."""

    consist: Consist
    moves: tuple[Move, ...]
    breaches: list[Breach]

    def disorder(self, key: str | None = None) -> int:
        """How many vehicles are in the way, of any rule or of one."""
        return sum(len(breach.cars) for breach in self.breaches if key in (None, breach.key))


def as_it_stands(consist: Consist) -> Order:
    return Order(consist, (), order_breaches(consist))


class Shunter:
    """Makes the move that helps most, again and again. `work` counts the vehicles it checked."""

    def __init__(self) -> None:
        self.work = 0

    def rearranged(self, consist: Consist) -> Order:
        best = order = as_it_stands(consist)
        detours = 0
        while order.breaches and len(order.moves) < MAX_MOVES and (moved := self._next(order)):
            detours += moved.disorder() >= order.disorder()
            if detours > _MAX_DETOURS:
                break
            order = moved
            best = min(best, order, key=Order.disorder)
        return best

    def _next(self, order: Order) -> Order | None:
        """Where no move helps on the whole, a detour: one that mends one rule at another's cost."""
        detours = []
        for breach in order.breaches:
            helpful = []
            for tried in _orders_after_a_move(order, breach):
                self.work += len(order.consist.cars)
                if not tried.breaches:
                    return tried
                if tried.disorder() < order.disorder():
                    helpful.append(tried)
                elif tried.disorder(breach.key) < order.disorder(breach.key):
                    detours.append(tried)
            if helpful:
                return min(helpful, key=Order.disorder)
        return min(detours, key=Order.disorder, default=None)


def _orders_after_a_move(order: Order, breach: Breach) -> Iterator[Order]:
    consist = order.consist
    cars = consist.cars
    excused = Positions(consist).excused_dead
    movable = [index for index, car in enumerate(cars) if car.hauled and car is not excused]
    if not movable:
        return
    culprits = [index for index in movable if cars[index] in breach.cars]
    gaps = _gaps(cars, movable, culprits)
    pairs = [(index, gap) for index in _unlike(cars, culprits) for gap in gaps]
    near = [gaps[0], gaps[1], *(index + 1 for index in (*culprits[:_GAPS_TRIED], *culprits[-1:]))]
    others = [index for index in movable if index not in culprits]
    pairs += [(index, gap) for index in _unlike(cars, others) for gap in near]
    for index, gap in dict.fromkeys(pairs):
        if gap in (index, index + 1) or any(cars[index] is move.car for move in order.moves):
            continue
        moved = consist_edits.move(cars, index + 1, gap + (gap < index))
        after = Consist(consist.train, moved, consist.rulebook)
        move = Move(cars[index], cars[gap - 1] if gap else None)
        yield Order(after, (*order.moves, move), order_breaches(after))


def _gaps(cars: Sequence[Car], movable: list[int], culprits: list[int]) -> list[int]:
    """Places for a vehicle that is in the way: the two ends first, then where it does no harm."""
    first, end = movable[0], movable[-1] + 1
    front_end = next((index for index in movable if cars[index].fast_acting), first)
    behind_front = max(
        (index + 1 for index in movable if belongs_in_front(cars[index])), default=first
    )
    sheltered = [index for index in movable[1:] if cars[index - 1].sound and cars[index].sound]
    beside_a_brake = [index + 1 for index in movable if cars[index].sound and index not in culprits]
    gaps = [first, end, front_end, behind_front, first + 1, end - 1]
    return gaps + sheltered[:1] + sheltered[-1:] + beside_a_brake[:2]


def _unlike(cars: Sequence[Car], indexes: list[int]) -> list[int]:
    """The first and the last of each sort, as far as the rules on order tell vehicles apart.

    A bolster wagon is never moved: it is one with its load and its partner.
    """
    sorts: dict[tuple[bool, ...], list[int]] = {}
    for index in (index for index in indexes if not cars[index].vehicle.bolster):
        car, vehicle = cars[index], cars[index].vehicle
        spare = all(other.sound for other in cars[max(index - 1, 0) : index + 2])
        sort = (
            car.sound,
            vehicle.must_run_last,
            belongs_in_front(car),
            vehicle.hand_brake,
            vehicle.emergency_brake,
            spare,
        )
        sorts.setdefault(sort, []).append(index)
    return [index for alike in sorts.values() for index in (alike[-1], alike[0])]
