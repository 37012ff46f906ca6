"""A tester who does anything at all, on a train whose list is wrong and keeps being changed."""

from contextlib import suppress
from itertools import count

from kocnik.base.errors import InputError
from kocnik.procedure.cards import card
from kocnik.procedure.route import jumpable
from tests.support.trains import coach, locomotive, train_of, wagon

STEPS = ["charge", "inspect", "inspect-both", "leak", "apply", "applied", "mg", "released"]
FIGURES = [
    {"brake": "on"},
    {"brake": "on", "defects": ()},
    {"brake": "isolated"},
    {"load_t": 7},
    {"guessed": True},
    {"guessed": False},
    {"position": "P"},
    {"position": "R+Mg", "braked_t": {"P": 50, "R": 70, "R+Mg": 95}},
]


class Yard:
    """Makes vehicles, each with a number of its own."""

    def __init__(self, chance):
        self.chance, self._serials = chance, count(1)

    def vehicle(self):
        serial = next(self._serials)
        make, fields = self.chance.choice(
            [
                *[(wagon, {})] * 3,
                (wagon, {"brake": "isolated"}),
                (wagon, {"brake": "none"}),
                (wagon, {"guessed": True}),
                (wagon, {"remark": "?"}),
                (coach, {"position": "R+Mg", "friction": "disc"}),
                (coach, {"friction": "cast-iron"}),
            ]
        )
        return make(serial, **fields)

    def train(self, most=6):
        vehicles = [self.vehicle() for _ in range(self.chance.randint(1, most))]
        engine = locomotive(number="1141-101")
        return train_of(engine, *vehicles, wagon(900), ep=self.chance.random() < 0.2)


def _amend(walk, yard):
    chance, vehicles = yard.chance, walk.progress.consist.whole.vehicles
    at, other = (chance.randint(2, len(vehicles) + 1) for _ in range(2))
    kind = chance.choice(["another", "missing", "extra", "moved", "reversed", "figure", "figure"])
    vehicle = yard.vehicle()
    if kind == "figure" and at <= len(vehicles):
        vehicle = vehicles[at - 1].changed(**chance.choice(FIGURES))
    walk.amend(kind, at, vehicle, other)


def _take_in(walk, yard):
    chance, train = yard.chance, walk.progress.consist.listing.train
    engine, *vehicles = train.vehicles
    at = chance.randrange(len(vehicles)) if vehicles else None
    change = chance.choice(["add", "remove", "move", "turn", "figure", "figure", "keys"])
    if change == "add" or at is None:
        vehicles.insert(chance.randint(0, len(vehicles)), yard.vehicle())
    elif change in ("remove", "move"):
        vehicle = vehicles.pop(at)
        if change == "move":
            vehicles.insert(chance.randint(0, len(vehicles)), vehicle)
    elif change == "turn":
        vehicles.reverse()
    elif change == "figure":
        vehicles[at] = vehicles[at].changed(**chance.choice(FIGURES))
    else:
        train = train.changed(speed_kmh=60, ep=not train.ep)
    train = train.changed(vehicles=[engine, *vehicles])
    walk.see("taken-in", train=train, ids=ids_of(train) if walk.plan.vehicle_ids else ())


def ids_of(train):
    return [f"id-{vehicle.number}" for vehicle in train.vehicles]


def _blunder(walk, yard):
    chance, progress = yard.chance, walk.progress
    anywhere = chance.randint(1, len(progress.consist.whole.vehicles))
    moves = ["undo", "defect", "defect", "swept", "leak", "elsewhere", "timed", "jump", "jump"]
    move = chance.choice([*moves, "amend", "amend", "amend", "take-in"])
    if move == "amend":
        _amend(walk, yard)
    elif move == "take-in":
        _take_in(walk, yard)
    elif move == "defect" and progress.possible_defects():
        defect = chance.choice(progress.possible_defects())
        vehicle = progress.defect_task.vehicle or anywhere
        walk.defect(defect.id, chance.choice(defect.outcomes), vehicle=vehicle)
    elif move == "swept":
        walk.see("swept", through=chance.choice([anywhere, *progress.sweepable()]))
    elif move == "leak":
        walk.see("measured", values=chance.choice([[5, 4.2], [5, 4.59], [0.5], [0.4], [5, 4.9]]))
    elif move == "elsewhere":
        walk.see("confirmed", step=chance.choice(STEPS), vehicle=anywhere)
    elif move == "jump":
        walk.see("jumped", vehicle=chance.choice([anywhere, *jumpable(progress)]))
    elif move != "defect":
        walk.see(move)


def go_on(walk, yard):
    """One sound step, whatever the step in hand is."""
    progress = walk.progress
    kind = progress.task.step.kind
    if progress.out_of_limits:
        walk.defect("train-leaks", "mended")
    elif kind == "build" and (not progress.consist.walked or yard.chance.random() < 0.5):
        walk.amend("extra", len(progress.consist.whole.vehicles) + 1, yard.vehicle())
    elif kind == "part":
        walk.see("taken-over")
    elif kind == "confirm" and card(progress) and yard.chance.random() < 0.5:
        walk.tap("confirmed")
    else:
        walk.sound()


def wander(walk, yard, moves, blunders=0.3):
    """Yields after each move. It may go on after the test has passed."""
    for _ in range(moves):
        with suppress(InputError):
            if walk.at and yard.chance.random() > blunders:
                if walk.at[0] != "await-part":
                    go_on(walk, yard)
            else:
                _blunder(walk, yard)
        yield
        if walk.at is None and yard.chance.random() < 0.5:
            return


def finish(walk, yard):
    for _ in range(400):
        if walk.at is None:
            return
        go_on(walk, yard)
    raise AssertionError("A tester who finds all sound must come to an end.")
