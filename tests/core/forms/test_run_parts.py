"""The driver's figures for each part of the run. 61 % holds at 700 m, 46 % at 1000 m."""

from kocnik.braking.run_parts import parts_behind, parts_of
from kocnik.forms.train_papers import paper_pdf
from kocnik.log import acts
from tests.browser.support import pdf_text
from tests.support.days import DAWN, Device
from tests.support.trains import locomotive, train_of, wagon

# 82 + 3 × 60 = 262 t. The locomotive brakes 56 t and each wagon 50 t.
WAGONS = [wagon(n, tare_t=20, load_t=40, load_device=None, braked_t={"P": 50}) for n in (1, 2, 3)]
SECTIONS = [
    {"gradient_permille": 0, "speed_kmh": 40},
    {"to": "Demo B", "gradient_permille": -10, "stopping_distance_m": 700},
    {"to": "Demo C", "gradient_permille": -10},
]
KEYS = {"speed_kmh": 80, "stopping_distance_m": 1000, "timetable_percent": None}


def departed():
    train = train_of(locomotive(), *WAGONS, sections=SECTIONS, **KEYS)
    return Device.forming(train).test().do(acts.Departed())


def figures(parts):
    return [(e.start, e.end, e.required_percent, e.required_t, e.actual_t) for e in parts]


def ahead(now):
    return figures(parts_of(now.train, now.result, now.place.station))


def changed_at_b():
    device = departed().do(acts.Reached(station="Demo B"))
    return device.do(acts.Removed(vehicles=[device.vehicle(3)])).test("D")


def test_each_stretch_has_its_own_figures_until_it_is_run():
    device = departed()
    second = ("Demo B", "Demo C", 46, 121, 206)
    assert ahead(device.status) == [("Demo Ranžirni", "Demo B", 61, 160, 206), second]
    now = device.do(acts.Reached(station="Demo B")).status
    assert (ahead(now), now.run_before) == ([second], ())


def test_after_a_change_the_part_run_keeps_the_figures_that_it_had():
    now = changed_at_b().status
    assert figures(parts_behind(now.run_before)) == [("Demo Ranžirni", "Demo B", 61, 160, 206)]
    assert ahead(now) == [("Demo B", "Demo C", 46, 93, 156)]
    report, sheet = (pdf_text(paper_pdf(each, now, DAWN)) for each in ("pe-54", "brake-sheet"))
    assert all(each in report for each in ("(prijeđeno)", "160 t", "206 t", "93 t", "156 t"))
    assert all(each in sheet for each in ("c+d", "160", "206", "93", "156"))


def test_a_brake_lost_between_stations_divides_the_stretch():
    device = departed()
    device.do(acts.Changed(vehicle=device.vehicle(3), values={"brake": "isolated"}))
    run = [("Demo Ranžirni", "", 61, 160, 206)]
    assert figures(parts_behind(device.status.run_before)) == run
    now = device.do(acts.Reached(station="Demo B")).status
    assert figures(parts_behind(now.run_before)) == run
    assert ahead(now) == [("Demo B", "Demo C", 46, 121, 156)]
