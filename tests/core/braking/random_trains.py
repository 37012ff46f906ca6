"""Hypothesis strategies for whole trains, legal or not."""

from hypothesis import strategies as st

from kocnik.rulebooks.rulebook import RULEBOOKS, load_rulebook
from tests.core.braking.shorthand import train_of

_WAGONS = ["wagon", "wagon", "g-wagon", "isolated", "piped", "lever-wagon", "continuous-wagon"]
_SPECIAL_WAGONS = [
    "twin distributors.2.brake=isolated",
    "lever-twin",
    "continuous-twin distributors.1.position=G",
    "g-plate-wagon load_device.g_changeover_t=50",
    "isolated must_run_last=true",
]
_COACHES = ["coach", "r-coach", "red-coach", "red-coach", "mg-coach"]
_TWISTS = [
    *[""] * 8,
    "brake=isolated",
    "hand_brake=false",
    "accelerator=false",
    "load_t=55",
    "load_t=0.5",
    "length_m=130",
    "axles=2",
    "max_speed_kmh=70",
    "defects=no-loaded",
    "defects=no-high-stage",
    "defects=no-mg",
    "defects=self-releasing",
]
_HAULED = {
    "freight": [*_WAGONS, *_WAGONS, *_SPECIAL_WAGONS, "dead"],
    "passenger": [*_COACHES, *_COACHES, "wagon speed_regime=SS"],
    "empty-coaches": _COACHES,
}

rulebooks = st.sampled_from(RULEBOOKS).map(load_rulebook)
_sections = st.fixed_dictionaries(
    {"gradient_permille": st.integers(-26, 26), "speed_kmh": st.sampled_from([None, None, 60])}
)


@st.composite
def trains(draw, most=12):
    kind = draw(st.sampled_from(["freight", *_HAULED]))
    vehicle = (
        st.tuples(st.sampled_from(_HAULED[kind]), st.sampled_from(_TWISTS))
        .map(" ".join)
        .filter(lambda line: not ("twin" in line and "axles" in line))
    )
    return train_of(
        f"loco position={draw(st.sampled_from('PGR'))}",
        *draw(st.lists(vehicle, min_size=2, max_size=most)),
        kind=kind,
        regime=draw(st.sampled_from("PPPPG")),
        speed_kmh=draw(st.sampled_from([80, 60, 66, 90, 100, 120, 140])),
        stopping_distance_m=draw(st.sampled_from([1000, 700, 1300, 1500])),
        timetable_percent=draw(st.sampled_from([None, None, 45, 80])),
        sections=draw(st.lists(_sections, min_size=1, max_size=3)),
        place=draw(st.sampled_from(["origin", "home", "en-route", "open-line"])),
        ep=draw(st.booleans()),
        crewed=draw(st.booleans()),
    )
