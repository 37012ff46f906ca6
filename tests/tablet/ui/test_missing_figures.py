"""What nobody has given is asked for, and never counts meanwhile."""

import pytest

from kocnik.log import acts
from kocnik_app.tablet.services.consists import forming
from kocnik_app.tablet.services.consists.entering import Adding, VehicleForm, begin_editing
from kocnik_app.tablet.ui.consist.vehicle import edit_vehicle
from tests.support.trains import coach, locomotive, train_of, wagon


def grain_train(**each):
    """25 wagons of 20.8 t with 68 t in each, behind 82 t: 2,302 t, or 602 t if empty."""
    fields = {"tare_t": 20.8, "load_t": 68, "braked_t": {"P": 24}} | each
    return train_of(locomotive(tare_t=82), *(wagon(n, **fields) for n in range(1, 26)))


def of_wagons(*each):
    return train_of(locomotive(), *(wagon(n, **fields) for n, fields in enumerate(each, 1)))


def edit(pilot, position):
    name = pilot.status.ids[position - 1]
    pilot.do(lambda: pilot.app.perform(lambda: edit_vehicle(pilot.app.screen, name)))
    return pilot


@pytest.fixture
def tested(pilot):
    pilot.pass_test_a(of_wagons(*[{"braked_t": {"P": 37}}] * 4))
    assert pilot.show(pilot.train_id).says_may_leave
    return pilot


def test_a_copied_grain_train_weighs_nothing_until_one_answer_gives_its_loads(pilot):
    earlier = pilot.open_train(grain_train()).train_id
    pilot.show(pilot.do(lambda: forming.form_like(pilot.workspace, earlier)))
    assert pilot.status.next_step == "give-figures" and "602" not in pilot.text
    pilot.taps = 0
    pilot.tap("Upiši što nedostaje").type("68").tap("Svi toliko")
    assert (pilot.taps, pilot.status.result.total_mass_t) == (4, 2302)
    assert pilot.status.result.verdict == "no-go"


def test_loads_are_given_one_by_one_and_none_is_carried_to_the_next(pilot):
    pilot.open_train(of_wagons(*[{"unknown": ["load_t"]}] * 4)).tap("Upiši što nedostaje")
    pilot.type("12").tap("Dalje", "Dalje", "Prazan", "Svi prazni")
    assert [(each.load_t, each.unknown) for each in pilot.train.vehicles[1:]] == [
        (load, ()) for load in (12, 0, 0, 0)
    ]


def test_a_whole_walk_confirms_no_blank_load(pilot):
    pilot.open_train(grain_train(load_t=None, unknown=["load_t"])).tap("Proba A")
    pilot.tap("Vučnim vozilom").begin().walk_to().sign()
    assert not pilot.says_may_leave and pilot.status.next_step == "give-figures"
    assert not pilot.record.result.has_totals
    known = pilot.workspace.register.vehicle(pilot.train.vehicles[1].number)
    assert (known.load_t, known.unknown) == (None, ())


def test_the_walk_asks_for_hand_brakes_until_two_in_five_and_the_ends_have_one(pilot):
    pilot.open_train(of_wagons(*[{"unknown": ["hand_brake"]}] * 5))
    pilot.tap("Proba A", "Vučnim vozilom").begin().tap("Obavljeno")
    assert "Ispravno" not in pilot.buttons
    pilot.tap("Da", "Ispravno", "Da", "Ispravno")
    assert pilot.app.screen.walker.card.sweepable() == [4, 5]
    assert pilot.tap("Ispravno", "Ispravno", "Da").walk_to().sign().says_may_leave
    assert [bool(each.unknown) for each in pilot.train.vehicles[1:]] == [0, 0, 1, 1, 0]


def test_the_walk_asks_for_a_painted_figure_at_its_wagon(pilot):
    unknown = {"tare_t": None, "unknown": ["tare_t"]}
    pilot.open_train(of_wagons({}, unknown, {"braked_t": {}, "unknown": ["braked_t"]}))
    pilot.tap("Proba A", "Vučnim vozilom").begin().tap("Obavljeno", "Ispravno")
    pilot.tap("Upiši: Vlastita masa").type("21").tap("Dalje", "Ispravno", "Upiši: Kočna masa")
    pilot.tap("Kočna masa P").type("50").tap("Dalje", "Potvrdi")
    assert pilot.walk_to().sign().says_may_leave and pilot.train.vehicles[2].tare_t == 21


def test_a_load_that_is_rubbed_out_is_unknown(tested):
    edit(tested, 2).tap("Teret").press("Backspace", "Backspace").tap("Potvrdi")
    assert tested.status.next_step == "give-figures"


def test_a_braked_mass_raised_after_signing_is_asked_about_and_waits_for_a_look(tested):
    edit(tested, 2).tap("Kočna masa P").type("97").tap("Potvrdi")
    assert "neobično je velika" in tested.text
    tested.tap("Da, piše 97 t")
    assert tested.status.next_step == "look"
    assert tested.workspace.register.vehicle(tested.train.vehicles[1].number).braked_t["P"] == 37
    assert edit(tested, 2).tap("Slaže se s natpisima").says_may_leave


def test_a_load_changed_after_a_test_asks_who_changes_it(tested):
    tested.do(lambda: tested.workspace.change_settings(tester=None))
    edit(tested, 2).tap("Teret").type("30").tap("Potvrdi")
    assert tested.train.vehicles[1].load_t == 40 and "Uzmi upisano ime" in tested.buttons


def test_a_changed_draft_stops_the_log_until_it_is_finished_and_undo_still_works(tested):
    edit(tested, 2)
    assert tested.status.may_leave
    assert tested.tap("Teret").type("3").status.next_step == "enter-change"
    assert tested.type("0").tap("Potvrdi").status.may_leave
    tested.do(tested.workspace.trains.undo)
    assert tested.status.may_leave and tested.train.vehicles[1].load_t == 40


def test_a_discarded_draft_ends_its_own_stop_and_no_other(tested):
    workspace, train_id = tested.workspace, tested.train_id
    tested.do(lambda: Adding(workspace, train_id, 6).begin_form(wagon(9), known=True))
    assert tested.status.next_step == "enter-change"
    tested.do(VehicleForm(workspace, train_id).drop)
    assert tested.status.may_leave
    theirs = acts.Reported(event="being-edited", entering=True)
    tested.do(lambda: workspace.trains.do(train_id, theirs))
    tested.do(lambda: begin_editing(workspace, train_id, tested.status.ids[1]))
    form = VehicleForm(workspace, train_id)
    tested.do(lambda: form.set_fields(form.draft.fields | {"load_t": 7}, lever=False))
    tested.do(form.drop)
    assert tested.status.unentered == ("being-edited",)


@pytest.mark.parametrize(("taps", "speed"), [(["Svi toliko"], 140), (["ni na jednom"], None)])
def test_the_top_speed_of_coaches_is_asked_for_once(pilot, taps, speed):
    coaches = (coach(n, max_speed_kmh=None) for n in (1, 2))
    pilot.open_train(train_of(locomotive(), *coaches, kind="passenger"))
    pilot.tap("Upiši najveću brzinu").type("140").tap(*taps)
    assert [each.max_speed_kmh for each in pilot.train.vehicles[1:]] == [speed, speed]
    assert "Podatci koji nedostaju" not in pilot.text


def test_a_bouncing_glove_answers_for_one_wagon_only(pilot):
    pilot.open_train(of_wagons(*[{"unknown": ["load_t", "hand_brake"]}] * 2))
    pilot.tap("Upiši što nedostaje", "Prazan").tap("Prazan", pause_s=0.1)
    assert "load_t" in pilot.train.vehicles[2].unknown
    pilot.tap("Prazan", "Proba A", "Vučnim vozilom").begin().tap("Obavljeno", "Da", "Ispravno")
    assert "Ručna kočnica?" in pilot.tap("Da", pause_s=0.1).text


@pytest.mark.parametrize(
    ("taps", "brake"),
    [
        (["Ništa za kočnice"], "on"),
        (["brzina ili drugo", "Kočnica je isključena", "Slaže se"], "isolated"),
    ],
)
def test_a_remark_is_read_on_the_train(tested, taps, brake):
    unread = {"remark": "vidi brzojav", "unknown": ["remark"]}
    change = acts.Changed(vehicle=tested.status.ids[2], values=unread)
    tested.do(lambda: tested.workspace.trains.do(tested.train_id, change))
    assert not tested.show(tested.train_id).says_may_leave
    read = tested.tap("Upiši što nedostaje", *taps).train.vehicles[2]
    assert (read.unknown, read.remark, read.brake) == ((), "vidi brzojav", brake)


def test_the_numbers_of_dangerous_goods_are_typed_and_go_with_the_goods(pilot):
    edit(pilot.open_train(of_wagons({"dangerous_goods": True})), 2).tap("Brojevi opasnih tvari")
    pilot.fill("Kao 33/1203", "80/1830 8").tap("Gotovo", "Slaže se")
    assert [each.written for each in pilot.train.vehicles[1].hazards] == ["80/1830 (8)"]
    goods = edit(pilot, 2).tap("Opasne tvari", "Slaže se").train.vehicles[1]
    assert (goods.dangerous_goods, goods.hazards) == (False, ())


def test_the_walk_shows_the_plate_and_asks_what_a_remark_means(pilot):
    goods = [{"hazard_number": "33", "un_number": "1203", "rid_class": "3"}]
    train = of_wagons({"remark": "vidi brzojav", "unknown": ["remark"], "hazards": goods}, {}, {})
    pilot.open_train(train).tap("Proba A", "Vučnim vozilom").begin().walk_to("33 1203 Klasa RID 3")
    pilot.walk_to("Što ovo znači?")
    assert pilot.tap("Što ovo znači?", "Ništa za kočnice").walk_to().sign().says_may_leave
