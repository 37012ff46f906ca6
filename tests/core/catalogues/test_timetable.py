from datetime import UTC, date, datetime

import pytest

from kocnik.base.errors import InputError
from kocnik.catalogues.reference import Route, TimetableEntry
from kocnik.catalogues.routes import corrected, laid_over, reverse_of
from kocnik.catalogues.timetable import departure_on, leaving, train_id_on
from kocnik.trains.route import sections_ahead
from kocnik.trains.train import Train

FLAT = Route(name="Flat", stopping_distance_m=1000, sections=[{"gradient_permille": -8}])
STEEP = Route(name="Steep", stopping_distance_m=700, sections=[{"gradient_permille": -10}])
ENTRY = TimetableEntry(
    train_number="451",
    speed_kmh=80,
    stopping_distance_m=1000,
    timetable_percent=40,
    route="Flat",
    regime="G",
    days=["mon", "sun"],
    departs="00:30",
    from_station="Demo A",
    consist=[{"type": "wagon", "tare_t": 20, "load_t": 40, "dangerous_goods": True}],
)
PLANNED = laid_over(Train(kind="passenger"), ENTRY, FLAT)


def test_an_entry_brings_all_its_figures_and_its_name():
    assert (
        Train(
            **{
                "number": "451",
                "timetable": "451",
                "kind": "freight",
                "regime": "G",
                "route": "Flat",
            },
            **{"speed_kmh": 80, "stopping_distance_m": 1000, "timetable_percent": 40},
            sections=FLAT.sections,
        )
        == PLANNED
    )


@pytest.mark.parametrize("entry", [None, ENTRY, ENTRY.changed(route=None)])
def test_a_picked_route_leaves_nothing_of_the_one_before(entry):
    train = laid_over(PLANNED, entry, STEEP)
    assert (train.route, train.sections) == ("Steep", STEEP.sections)
    assert (train.stopping_distance_m, train.timetable_percent, train.speed_kmh) == (700, None, 80)


def test_a_new_number_leaves_nothing_of_the_old_entry():
    assert laid_over(PLANNED, number="9") == Train(number="9", kind="freight", regime="G")
    other = TimetableEntry(train_number="7", kind="passenger", speed_kmh=120)
    assert laid_over(PLANNED, other) == Train(
        number="7", timetable="7", kind="passenger", speed_kmh=120
    )


def test_a_first_number_takes_nothing_away():
    typed = Train(kind="freight", speed_kmh=60, timetable_percent=50)
    assert laid_over(typed, number="9") == typed.changed(number="9")


def test_a_correction_spares_only_the_figure_that_was_overridden():
    mended = laid_over(PLANNED, ENTRY.changed(speed_kmh=100), STEEP.changed(name="Flat"))
    train = corrected(PLANNED.changed(speed_kmh=60), PLANNED, mended)
    assert (train.speed_kmh, train.sections) == (60, STEEP.sections)


def test_the_way_back_has_other_signs_and_ends():
    legs = [("A – B", "B", 5), ("", "C", 25), ("", "C", 0), ("C – D", "D", -3)]
    sections = [{"name": name, "to": to, "gradient_permille": rise} for name, to, rise in legs]
    route = FLAT.changed(name="A – D", from_station="A", sections=sections)
    back = reverse_of(route)
    assert (back.name, back.from_station) == ("D – A", "D")
    assert [(each.name, each.to, each.gradient_permille) for each in back.sections] == [
        *(("D – C", "C", 3), ("", "B", 0), ("", "B", -25), ("B – A", "A", -5))
    ]
    assert -25 in [each.gradient_permille for each in sections_ahead(back.sections, "C")]
    assert reverse_of(back) == route
    with pytest.raises(InputError, match="Flat"):
        reverse_of(FLAT)


def test_a_day_is_croatian_and_its_loads_are_unknown():
    (only,) = leaving([ENTRY], "demo  a", datetime(2027, 1, 3, 12, tzinfo=UTC))
    assert only.at == datetime(2027, 1, 3, 23, 30, tzinfo=UTC)
    assert only.train_id == train_id_on("451", date(2027, 1, 4))
    assert only.train_id != train_id_on("451", date(2027, 1, 3))
    (wagon,) = only.formed(FLAT).train.vehicles
    assert (wagon.load_t, wagon.unknown) == (None, ("load_t",))
    assert departure_on(ENTRY, date(2027, 1, 5)) is None
    assert leaving([ENTRY], "Demo B", only.at) == []


def test_what_an_earlier_release_stored_opens_and_is_written_as_it_was():
    stored = '{"train_number":"451","speed_kmh":80,"route":"Flat"}'
    entry = TimetableEntry.model_validate_json(stored)
    assert entry.model_dump_json(exclude_defaults=True) == stored
    assert FLAT.model_dump(exclude_defaults=True).keys() == {
        *("name", "stopping_distance_m", "sections")
    }
