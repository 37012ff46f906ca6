"""Practice: what he is shown and told, and that nothing of it is real."""

import io
from datetime import UTC, datetime, timedelta

import pytest
from pypdf import PdfReader

from kocnik.forms.practice_mark import is_marked
from kocnik_app.tablet.services import clock
from kocnik_app.tablet.services.practice.exercises import exercises
from kocnik_app.tablet.ui.theme import PALETTES
from tests.browser.harness import long_run_only
from tests.support.trains import freight_train
from tests.tablet.ui.pilot import Pilot, within

BAND = "VJEŽBA · NIJE PRAVI VLAK"
REFUSED = "To u vježbi nije moguće"
GREEN = PALETTES["sunlight"].signal["may-leave"].fill


def enter(pilot, title="Prvi vlak"):
    return pilot.tap("Postavke", "Vježba", title)


def start(pilot, title="Prvi vlak"):
    return enter(pilot, title).tap("Do vlaka", "Proba A").begin()


def is_green(pilot):
    return any(getattr(each, "bgcolor", None) == GREEN for each in within(pilot._root))


def walk_to(pilot, words="Na potpis"):
    for _ in range(200):
        assert BAND in pilot.text and not is_green(pilot)
        if words in pilot.text or "Potpiši" in pilot.buttons:
            return pilot
        pilot.step()
    raise AssertionError(f"Never reached {words}")


def finish(pilot):
    return walk_to(pilot).sign()


def stored(pilot):
    return list(pilot.device.store._db.conn.iterdump())


def test_he_is_told_what_he_missed_and_reported_wrongly_with_the_article(pilot):
    walk_to(start(pilot), "Umetci 13 mm").tap("Kvar", "Istrošeni umetci", "Otklonjeno")
    walk_to(pilot, "njišu").tap("Kvar", "Ne koči", "Otklonjeno")
    assert "njišu" in walk_to(pilot, "njišu").text
    told = finish(pilot).text
    assert "Riješeno: 0 od 2. Pogrešnih prijava: 1." in told
    missed, mishandled, wrong = told.replace("Pogrešno ste", "Našli ste").split("Našli ste")
    assert "5959 902" in missed and "„tovareno”. (U 27.3)" in missed
    assert "Ne koči" in mishandled and "(U 27.6, 33.3)" in mishandled
    assert "Istrošeni umetci" in wrong and "U 27.3" in wrong


def test_a_painted_figure_worn_blocks_and_a_brake_that_sticks_twice(pilot):
    walk_to(start(pilot, "Mješoviti"), "kočna masa 17 t").tap("21 t")
    assert "kočna masa 17 t" in pilot.text
    pilot.type("17").tap("Potvrdi")
    walk_to(pilot, "Umetci 8 mm").tap("Kvar", "Istrošeni umetci", "Otklonjeno")
    walk_to(pilot, "i dalje čvrsto").tap("Kvar", "Ne otkočuje", "Otkočena")
    walk_to(pilot, "i dalje čvrsto").tap("Kvar", "Ne otkočuje", "Kočnica isključena")
    assert "Riješeno: 3 od 3. Pogrešnih prijava: 0." in finish(pilot).text


@long_run_only
def test_a_lever_that_he_has_moved_is_seen_where_it_belongs(pilot):
    walk_to(start(pilot, "Noćni"), "Mjenjači: G, tovareno").tap("Kvar", "Mjenjač", "namješten")
    assert "Mjenjači: G" not in pilot.text
    walk_to(pilot, "pišti").tap("Kvar", "Propušta zrak", "Otklonjeno")
    walk_to(pilot, "pa popuste").tap("Kvar", "Otkočuje sama", "uračunava")
    assert "Riješeno: 3 od 3. Pogrešnih prijava: 0." in finish(pilot).text


def test_nothing_leaves_practice_but_a_marked_paper_and_real_work_goes_on(pilot):
    pilot.open_train(freight_train(2)).tap("Proba A", "Vučnim vozilom").begin().step()
    card = pilot.text
    pilot.do(lambda: pilot.app.perform(pilot.app.go_home))
    before, calls = stored(pilot), []
    pilot.web_page.office = lambda *call: calls.append(call)

    finish(start(pilot)).tap("Zapis vježbe")
    assert pilot.says_may_leave and not is_green(pilot) and "Ne ide u ured" in pilot.text
    pilot.tap("Spremi PDF", "SMIJE KRENUTI", "Više radnji", "Pe-54", "SE-4", "Otvori za ispis")
    papers = [*pilot.web_page.downloads.values(), pilot.web_page.passed_on[0][1]]
    for paper in map(PdfReader, map(io.BytesIO, papers)):
        assert all("OVA ISPRAVA NE VRIJEDI" in page.extract_text() for page in paper.pages)
        assert not paper.attachments
    assert REFUSED in pilot.back().tap("Više radnji", "Predaj vlak").text
    assert REFUSED in pilot.tap("Više radnji", "Popis vagona", "Izvezi", "CSV").text
    assert len(pilot.web_page.downloads) == 1 and not pilot.web_page.keys.stored and not calls

    pilot.do(pilot.device.sync.on_change)
    while "Završi vježbu" not in pilot.buttons:
        assert BAND in pilot.text
        pilot.back()
    assert BAND not in pilot.tap("Završi vježbu").text and stored(pilot) == before
    assert pilot.back().back().tap("PROBA U TIJEKU").text == card
    assert pilot.walk_to().sign().record.sequence == 1 and is_green(pilot)
    pilot.web_page.downloads.clear()
    assert [*map(is_marked, pilot.tap("Spremi PDF").web_page.downloads.values())] == [False]


def test_a_restart_in_practice_comes_back_to_the_real_test(tmp_path):
    pilot = Pilot(tmp_path / "tablet.db")
    pilot.open_train(freight_train(2)).tap("Proba A").begin().step()
    card = pilot.text
    pilot.do(lambda: pilot.app.perform(pilot.app.go_home))
    start(pilot).step()
    pilot.close()
    pilot = Pilot(tmp_path / "tablet.db")
    assert pilot.text == card
    pilot.close()


def test_the_clock_keeps_its_correction_and_a_scanned_train_ends_practice(pilot):
    code = pilot.open_train(freight_train(2)).code()
    store = pilot.device.store
    with store._db.atomic():
        store.correct_clock(clock.own(), timedelta(hours=3), by_office=True)
    enter(pilot.back())
    assert clock.now() - datetime.now(UTC) > timedelta(hours=2)
    pilot.do(lambda: pilot.web_page.emit("link", f"h={code}"))
    assert BAND not in pilot.text and "Preuzmi vlak" in pilot.buttons


@pytest.mark.parametrize("exercise", exercises(), ids=lambda each: each.train.number)
def test_an_exercise_is_in_both_languages_and_each_fault_can_be_seen(exercise):
    assert exercise.title.keys() == {"hr", "en"}
    for fault in exercise.faults:
        assert fault.lesson.keys() == (fault.sees or fault.lesson).keys() == {"hr", "en"}
        assert fault.sees or exercise.as_it_stands(fault) != exercise.listed(fault)


def test_practice_follows_the_tablet_as_it_is_turned(pilot):
    session, upright = pilot._session, enter(pilot)._root
    session.apply_page_patch({"width": 1280, "height": 800})
    size = {"width": 1280, "height": 800}
    pilot.do(lambda: session.dispatch_event(session.page._i, "resize", size))
    assert pilot._root is not upright and BAND in pilot.text
