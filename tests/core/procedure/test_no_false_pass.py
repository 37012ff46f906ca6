"""No sequence of observations and undos passes with a required check missing.

What is required is worked out here from U 25.2 and U 27, not by the state machine.
"""

from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st

from kocnik.errors import InputError
from kocnik.procedure.progress import follow
from tests.support.trains import coach, locomotive, train_of, wagon
from tests.support.walking import Walk, plan_for

VEHICLES = [
    wagon(),
    wagon(brake="isolated"),
    wagon(brake="none"),
    coach(position="R+Mg", friction="disc"),
    coach(friction="cast-iron"),
]
STEPS = ["charge", "inspect", "leak", "apply", "applied", "mg", "release", "released"]


def blunder(walk, random):
    """Anything at all, at this step or another."""
    progress, last = walk.progress, len(walk.plan.train.vehicles)
    move = random.choice(["undo", "defect", "defect", "swept", "leak", "elsewhere", "timed"])
    if move == "defect" and progress.possible_defects():
        defect = random.choice(progress.possible_defects())
        vehicle = progress.task.vehicle or random.randint(1, last)
        walk.defect(defect.id, random.choice(defect.outcomes), vehicle=vehicle)
    elif move == "swept":
        walk.see("swept", through=random.randint(1, last))
    elif move == "leak":
        walk.see("measured", values=[5, random.choice([4.2, 4.59, 4.9])])
    elif move == "elsewhere":
        walk.see("confirmed", step=random.choice(STEPS), vehicle=random.randint(1, last))
    elif move != "defect":
        walk.see(move)


def standing(observations):
    stack = []
    for seen in observations:
        stack.pop() if seen.kind == "undo" else stack.append(seen)
    return stack


def last_sound(seen, step, position=None):
    """The index of the latest confirmation, or -1."""
    found = -1
    for index, one in enumerate(seen):
        if one.step == step and one.kind in ("confirmed", "swept"):
            low, high = sorted([one.vehicle or 0, one.through or one.vehicle or 0])
            found = index if low <= (position or 0) <= high else found
    return found


def assert_nothing_missing(walk):
    seen, consist = standing(walk.observations), walk.progress.consist
    left = dict(zip(consist.positions, consist.train.vehicles, strict=True))
    braked = [position for position, vehicle in left.items() if vehicle.hauled and vehicle.braked]
    leak = max(index for index, one in enumerate(seen) if one.kind == "measured")
    before, after = seen[leak].values[:2]
    assert (before - after) * 10 <= 4
    assert not any(one.outcome == "set-out" for one in seen[leak:])
    for position in braked if walk.plan.procedure == "full" else braked[-1:]:
        applied, released = (last_sound(seen, step, position) for step in ("applied", "released"))
        assert 0 <= last_sound(seen[:applied], "apply") < applied
        assert applied < last_sound(seen[:released], "release") < released
        assert not any(
            one.vehicle == position and one.defect == "no-release" for one in seen[released:]
        )
        if walk.plan.procedure == "full":
            assert last_sound(seen, "inspect", position) >= 0
            assert last_sound(seen, "inspect-back", position) >= 0
            if left[position].position == "R+Mg" and "no-mg" not in left[position].defects:
                assert last_sound(seen, "mg", position) >= 0


@settings(max_examples=400)
@given(
    st.lists(st.sampled_from(VEHICLES), max_size=4), st.booleans(), st.randoms(use_true_random=True)
)
def test_passed_means_checked(vehicles, full, random):
    train = train_of(locomotive(), *vehicles, wagon())
    test_d = {"procedure": "shortened", "tests": ["D"], "checked": [len(train.vehicles)]}
    walk = Walk(plan_for(train, **({} if full else test_d)))
    for _ in range(300):
        if walk.progress.outcome == "passed":
            assert_nothing_missing(walk)
        if walk.at is None and random.random() < 0.8:
            break
        with suppress(InputError):
            walk.sound() if walk.at and random.random() < 0.6 else blunder(walk, random)
    replayed = follow(walk.plan, walk.observations, walk.progress.rulebook)
    assert replayed == walk.progress
