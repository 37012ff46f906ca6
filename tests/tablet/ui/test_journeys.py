"""A conductor's day: stations, the terminus, the next working, and bad news that comes late."""

from datetime import date, datetime

import flet as ft
import pytest

from kocnik.catalogues.reference import Route, TimetableEntry
from kocnik.catalogues.timetable import WEEKDAYS, departure_on, train_id_on
from kocnik.log import acts
from kocnik.log.entries import Author, Log
from kocnik.log.timeline import timeline
from kocnik.rulebooks.operator_rules.versions import RuleVersions
from kocnik.trains.train import Train
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.consists import continuing, forming, reporting
from kocnik_app.tablet.services.consists.listing import listed_trains
from tests.support.rules import under
from tests.support.trains import (
    coach,
    freight_train,
    locomotive,
    train_of,
    unit_7123,
    wagon,
)
from tests.tablet.ui.pilot import Pilot, within

DAY = date(2027, 1, 11)
OUT = [
    {"to": "Demo Gora", "gradient_permille": 12},
    {"to": "Demo Luka", "gradient_permille": 0},
]
BACK = Route(
    name="Demo natrag",
    stopping_distance_m=1000,
    sections=[{"to": "Demo Ranžirni", "gradient_permille": -12}],
)
ENTRY = TimetableEntry(
    train_number="2002",
    kind="multiple-unit",
    speed_kmh=80,
    route=BACK.name,
    days=WEEKDAYS,
    departs="08:30",
    from_station="Demo Luka",
)


@pytest.fixture(autouse=True)
def it_is(monkeypatch):
    def it_is(time):
        monkeypatch.setattr(clock, "now", lambda: datetime.fromisoformat(f"{time}+01:00"))

    it_is("2027-01-11T08:00")
    return it_is


def unit(**fields):
    vehicle = unit_7123(number="7123001")
    return train_of(
        vehicle, **{"kind": "multiple-unit", "number": "2001", "sections": OUT} | fields
    )


def after_test_a(pilot, train):
    """Without the taps of its test A."""
    trains = pilot.workspace.trains
    pilot.do(lambda: pilot.workspace.change_settings(station="Demo Ranžirni"))
    train_id = pilot.open_train(train).train_id
    procedure = trains.status(train_id).procedure
    by = "driver" if procedure == "full-7123" else "inspector"
    test = acts.Tested(procedure=procedure, tests=("A",), by=by, edition=3)
    pilot.do(lambda: trains.do(train_id, test))
    assert pilot.show(train_id).status.may_leave, pilot.text
    return train_id


def arrived(pilot, train):
    train_id = after_test_a(pilot, train)
    pilot.from_office("route", BACK.name, BACK)
    pilot.from_office("timetable", ENTRY.train_number, ENTRY)
    pilot.tap("Vlak je otpremljen", "Stigao: Demo Gora", "Stigao: Demo Luka")
    return train_id


def gone_on(pilot):
    train_id = arrived(pilot, unit())
    pilot.tap("Sljedeća vožnja", "Vlak 2002", "Isti smjer", "Preuzmi vožnju")
    assert pilot.says_may_leave
    return train_id, pilot.train_id


def is_neutral(pilot):
    fills = {each.bgcolor for each in within(pilot._root) if isinstance(each, ft.Container)}
    signals = pilot.app.kit.palette.signal
    return {name for name in signals if signals[name].fill in fills} == {"ended"}


def test_a_station_takes_one_tap_and_can_be_undone(pilot):
    after_test_a(pilot, unit())
    pilot.tap("Vlak je otpremljen", "Stigao: Demo Gora")
    assert (pilot.status.place.station, len(pilot.train.sections)) == ("Demo Gora", 1)
    pilot.do(pilot.workspace.trains.undo)
    assert (pilot.status.place.station, len(pilot.train.sections)) == ("Demo Ranžirni", 2)


def test_an_arrived_train_raises_no_alarm(pilot):
    arrived(pilot, unit())
    assert "STIGAO" in pilot.text and is_neutral(pilot)
    assert "Treba obaviti" not in pilot.back().text and is_neutral(pilot)


def test_nor_does_one_whose_leave_ran_out_on_its_way(pilot, it_is):
    train_id = after_test_a(pilot, freight_train(2))
    pilot.tap("Vlak je otpremljen")
    it_is("2027-01-12T08:30")
    assert pilot.show(train_id).status.lapsed_under_way and is_neutral(pilot)
    assert "Treba obaviti" not in pilot.back().text


def test_an_arrival_at_no_named_station_leaves_none_standing_in(pilot):
    after_test_a(pilot, freight_train(2))
    pilot.tap("Vlak je otpremljen", "Stigao na odredište")
    assert pilot.status.has_ended and pilot.status.place.station == ""


@pytest.mark.parametrize(
    ("setting", "until"),
    [
        ("freight_length = { steps = [[120, 20]]", "2027-01-12T00:00"),
        ("leave_valid_hours = { value = 20", "2027-01-12T04:00"),
        ("freight_length = { steps = [[120, 500]]", "2027-01-12T08:00"),
    ],
)
def test_leave_is_promised_no_longer_than_coming_rules_allow(pilot, setting, until):
    after_test_a(pilot, freight_train(2))
    rules = under(f'[set]\n{setting}, clause = "1" }}').rules.changed(valid_from=date(2027, 1, 12))
    pilot.from_office("rules", "office", RuleVersions(versions=[rules]))
    card = pilot.workspace.trains.card(pilot.train_id)
    assert pilot.status.until == card.answer.until == datetime.fromisoformat(f"{until}+01:00")


def test_the_skids_that_must_ride_along_stand_on_the_record_and_the_train(pilot):
    rules = under('[warn]\nhand-brakes = "4.2"').rules
    pilot.from_office("rules", "office", RuleVersions(versions=[rules]))
    pilot.open_train(train_of(locomotive(), wagon(1, hand_brake=False)))
    pilot.tap("Proba A", "Vučnim vozilom").begin().walk_to().sign()
    assert "moraju ići ručne papuče" in pilot.text and pilot.says_may_leave
    assert "moraju ići ručne papuče" in pilot.show(pilot.train_id).text


def test_a_test_at_a_later_station_says_that_it_was_reached(pilot):
    after_test_a(pilot, unit())
    pilot.tap("Vlak je otpremljen", "Što se dogodilo?", "Promijenjen smjer", "Demo Gora")
    pilot.fill("Ime i prezime", "Demo radnik 1").tap("Strojovođa", "Uzmi upisano ime")
    assert pilot.status.under_test and [each.to for each in pilot.train.sections] == ["Demo Luka"]
    assert pilot.workspace.runs[pilot.train_id].plan.train == pilot.train


@pytest.mark.parametrize(
    "train",
    [
        unit().changed(
            vehicles=[unit_7123(series="7 122", position="R", braked_t={"R": 120}, tare_t=100)]
        ),
        train_of(locomotive(), coach(1), coach(2), kind="passenger", sections=OUT),
    ],
)
def test_from_arrival_to_a_signed_test_c_in_fifteen_taps(pilot, train):
    train_id = after_test_a(pilot, train)
    pilot.tap("Što se dogodilo?", "Promijenjen smjer").begin(role="Kondukter").walk_to().sign()
    pilot.from_office("route", BACK.name, BACK)
    pilot.from_office("timetable", ENTRY.train_number, ENTRY.changed(kind=train.kind))
    pilot.show(train_id).tap("Vlak je otpremljen", "Stigao: Demo Gora")
    pilot.taps = 0
    pilot.tap("Stigao: Demo Luka", "Sljedeća vožnja", "Vlak 2002", "Mijenja smjer")
    pilot.tap("Preuzmi vožnju", "Započni probu").walk_to().sign()
    # A coach's first card has fourteen checks beside its figures, which make a second page.
    assert pilot.taps <= 15 + (train.kind == "passenger")
    now = pilot.workspace.trains.status(train_id_on("2002", DAY))
    assert now.may_leave and "C" in now.last_test.tests and now.place.station == "Demo Luka"
    assert now.train.sections == BACK.sections


def test_neither_the_turn_nor_the_loads_have_a_default(pilot):
    train_id = arrived(pilot, freight_train(2, sections=OUT))
    pilot.tap("Sljedeća vožnja", "Natrag istom prugom", "Preuzmi vožnju")
    assert "Odgovorite mijenja li" in pilot.text and "Demo Luka – Demo Ranžirni" in pilot.text
    assert "Odgovorite je li teret" in pilot.tap("Isti smjer", "Preuzmi vožnju").text
    assert not pilot.workspace.trains.status(train_id).closed


def test_the_way_back_has_its_own_gradients(pilot):
    out = arrived(pilot, freight_train(2, sections=OUT))
    pilot.tap("Sljedeća vožnja", "Natrag istom prugom", "Mijenja smjer", "Isti teret")
    back = pilot.tap("Preuzmi vožnju").train
    assert pilot.train_id != out and not pilot.says_may_leave
    assert (back.number, back.speed_kmh, back.timetable_percent) == ("", None, None)
    ends = [(each.to, each.gradient_permille) for each in back.sections]
    assert ends == [("Demo Gora", 0), ("Demo Ranžirni", -12)]


def test_the_vehicles_go_into_the_train_that_the_office_planned(pilot):
    arrived(pilot, unit())
    departure = departure_on(ENTRY, DAY)
    formed = departure.formed(BACK)
    slower = formed.changed(train=formed.train.changed(speed_kmh=60))
    plan = Log(departure.train_id).next_entries([slower], clock.now(), Author("", "office"))
    pilot.do(lambda: pilot.workspace.trains.keep(departure.train_id, plan))
    pilot.tap("Sljedeća vožnja", "Vlak 2002", "Isti smjer", "Preuzmi vožnju")
    assert (pilot.train_id, pilot.train.speed_kmh) == (departure.train_id, 60)
    assert pilot.says_may_leave


def test_a_number_edited_after_departure_is_a_next_working(pilot):
    train_id = after_test_a(pilot, unit())
    pilot.tap("Vlak je otpremljen", "Podatci o vlaku", "Broj vlaka").fill("Broj vlaka", "2003")
    pilot.tap("Gotovo", "Isti smjer", "Preuzmi vožnju")
    assert pilot.train_id != train_id and (pilot.train.number, pilot.train.sections) == ("2003", ())


def test_a_copy_of_a_train_that_has_left_has_no_route(pilot):
    train_id = arrived(pilot, unit())
    copy = pilot.show(pilot.do(lambda: forming.form_like(pilot.workspace, train_id))).train
    assert (copy.sections, copy.speed_kmh) == ((), None)


def test_a_new_train_of_the_same_unit_may_inherit_its_test(pilot):
    after_test_a(pilot, unit())
    other = unit(number="2005").changed(vehicles=[unit_7123(number="7123002")])
    assert "preuzmi njihovu probu" not in pilot.open_train(other).text
    train_id = pilot.open_train(unit(number="2003")).train_id
    pilot.tap("preuzmi njihovu probu", "Isti smjer", "Preuzmi vožnju")
    assert (pilot.train_id, pilot.train.number, pilot.says_may_leave) == (train_id, "2003", True)


def test_no_test_is_inherited_over_a_brake_that_the_new_list_has_isolated(pilot):
    after_test_a(pilot, freight_train(3))
    listed = train_of(locomotive(), wagon(1), wagon(2, brake="isolated"), wagon(3), number="2")
    assert "preuzmi njihovu probu" not in pilot.open_train(listed).text


def test_a_banker_is_detached_and_a_train_disbanded(pilot):
    train = freight_train(2)
    after_test_a(pilot, train.changed(vehicles=[*train.vehicles, locomotive(role="banker")]))
    pilot.tap("Vlak je otpremljen", "Što se dogodilo?", "Lokomotiva", "Potiskivalica je otkvačena")
    assert len(pilot.train.vehicles) == 3 and not pilot.status.unentered
    pilot.show(pilot.train_id).tap("Više radnji", "Raspusti vlak", "Vozila se rastavljaju")
    assert "RASPUŠTEN" in pilot.text and is_neutral(pilot)


def test_another_route_leaves_no_figure_of_the_one_before(pilot):
    """1 141 100 and three wagons of 60 t, at 80 km/h on 700 m and −10 ‰: 61 % of 262 t."""
    wagons = [wagon(serial, braked_t={"P": 33}) for serial in (1, 2, 3)]
    steep = Route(name="Demo", stopping_distance_m=700, sections=[{"gradient_permille": -10}])
    pilot.from_office("route", steep.name, steep)
    pilot.open_train(train_of(locomotive(), *wagons, timetable_percent=20))
    pilot.tap("Podatci o vlaku", "Spremljene", "Demo")
    assert (pilot.train.stopping_distance_m, pilot.train.timetable_percent) == (700, None)
    assert (pilot.status.result.required_percent, pilot.status.result.verdict) == (61, "no-go")


def test_a_number_brings_its_own_kind_and_figures(pilot):
    pilot.from_office("timetable", "2002", ENTRY.changed(kind="passenger", route=None))
    pilot.open_train(train_of(speed_kmh=100, timetable_percent=70)).tap("Podatci o vlaku")
    pilot.fill("Broj vlaka", "200")
    assert (pilot.train.speed_kmh, pilot.train.timetable_percent) == (None, None)
    train = pilot.tap("2002").train
    assert (train.kind, train.speed_kmh, train.sections) == ("passenger", 80, ())


def test_a_report_on_an_ended_working_goes_where_its_vehicles_are(pilot):
    earlier, later = gone_on(pilot)
    pilot.show(earlier).tap("Što se dogodilo?", "Sumnja u kočnice")
    assert (pilot.train_id, pilot.status.tests) == (later, ("A",))


def test_the_timeline_does_not_offer_to_take_back_a_next_working(pilot):
    earlier, _ = gone_on(pilot)
    *_, reached, continued = timeline(pilot.workspace.trains.log(earlier), "hr")
    assert reached.can_be_taken_back and not continued.can_be_taken_back


def test_so_does_one_by_its_number(pilot):
    _, later = gone_on(pilot)
    bare = Train(kind="multiple-unit", number="2001")
    train_id = pilot.do(lambda: forming.form(pilot.workspace, bare, under_way=True))
    pilot.do(lambda: reporting.report(pilot.workspace, train_id, "doubt"))
    assert pilot.show(train_id).show(later).status.tests == ("A",)


@pytest.mark.parametrize("way", ["own", "code", "sync"])
def test_late_news_reaches_the_next_working(pilot, way):
    earlier, later = gone_on(pilot)
    trains, store = pilot.workspace.trains, pilot.device.store
    doubt = trains.entries_for(earlier, [acts.Reported(event="doubt")])

    async def synced():
        async with store.saving():
            store.logs.add(doubt)
        pilot.device.sync.on_change()
        await pilot.app._renewing

    if way == "code":
        pilot.scans(pilot.code(earlier, lambda *_: trains.log(earlier).merged(doubt)))
    else:
        pilot.do(synced if way == "sync" else lambda: trains.keep(earlier, doubt))
    assert trains.status(later).tests == ("A",)


@pytest.mark.parametrize("is_known", [True, False])
def test_the_code_of_a_next_working_stands_alone(pilot, is_known):
    earlier, later = gone_on(pilot)
    other = Pilot()
    (other.knows(pilot) if is_known else other).scans(pilot.code(later))
    assert not other.workspace.trains.has(earlier)
    assert other.show(later).status.next_step == (None if is_known else "compare")
    other.close()


def test_a_test_with_no_consist_that_gets_no_number_leaves_no_train(pilot):
    logs = pilot.device.store.logs
    pilot.tap("Proba bez sastava", "Putnički", "Sumnja u kočnice")
    assert logs.unsettled() == [] and logs.unsent_count() == 0
    pilot.back().back()
    assert listed_trains(pilot.workspace, "", 9) == [] and logs.own_texts() == ()
    pilot.tap("Proba bez sastava", "Putnički", "Sumnja u kočnice").fill("Broj vlaka", "2001")
    pilot.back().back()
    assert len(logs.unsettled()) == len(listed_trains(pilot.workspace, "", 9)) == 1


def test_a_report_by_number_is_not_taken_for_the_next_workings_plan(pilot):
    train_id = arrived(pilot, unit())
    undated = TimetableEntry(train_number="2004", kind="multiple-unit", speed_kmh=80)
    pilot.from_office("timetable", "2004", undated)
    met = Train(kind="multiple-unit", number="2004")
    pilot.do(lambda: forming.form(pilot.workspace, met, under_way=True))
    now = pilot.workspace.trains.status(train_id)
    assert continuing.numbered(pilot.workspace, now, "2004").journey.speed_kmh == 80
