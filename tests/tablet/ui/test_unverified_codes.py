"""Hand-over codes with no network: signed, from a stranger, changed, and passed on."""

import pytest

from kocnik.log import acts
from kocnik.log.entries import Log
from kocnik.wire.log_code import log_code, read_offer
from kocnik_app.tablet.services import clock
from tests.support.days import Device
from tests.support.trains import freight_train
from tests.tablet.ui.pilot import Pilot


@pytest.fixture
def giver(pilot):
    day = Device(at=clock.now()).do(acts.Formed(train=freight_train(3), station="Demo Luka")).test()
    pilot.do(lambda: pilot.workspace.trains.keep("train", list(day.log)))
    return pilot


@pytest.fixture
def another(request):
    def another():
        pilot = Pilot()
        request.addfinalizer(pilot.close)
        return pilot

    return another


def shown(pilot, code):
    pilot.do(lambda: pilot.web_page.emit("link", f"h={code}"))
    return pilot.text


def answers(pilot, answer):
    pilot.tap(answer).fill("Ime i prezime", "Demo radnik 5").tap(
        "Pregledač vagona", "Uzmi upisano ime"
    )
    return pilot


def test_a_strangers_code_is_compared_with_the_paper(giver, another):
    receiver = another()
    assert "nije dobio ključ" in shown(receiver, giver.code("train"))
    assert not receiver.tap("Preuzmi").says_may_leave
    assert "Demo Luka · Demo tablet" in receiver.tap("Usporedi s papirom").text
    assert "Najprije označite" in receiver.tap("Uspoređeno", "Slaže se, potvrđujem").text
    receiver.wait(1)
    receiver.do(receiver.button("Uspoređeno").on_click)
    assert answers(receiver, "Slaže se, potvrđujem").says_may_leave


def test_a_code_that_differs_from_the_paper_owes_test_a(giver, another):
    receiver = another().scans(giver.code("train")).tap("Usporedi s papirom")
    assert answers(receiver, "Ne slaže se").status.tests == ("A",)


def test_a_code_with_its_last_entry_cut_off_is_not_verified(giver, another):
    before = giver.workspace.trains.log("train")
    giver.do(lambda: giver.workspace.trains.do("train", acts.Reported(event="doubt")))
    cut = log_code(Log("train", before), read_offer(giver.code("train")).proof)
    receiver = another().knows(giver)
    assert "kod je izmijenjen" in shown(receiver, cut)
    assert not receiver.tap("Preuzmi").says_may_leave


def test_a_tablet_that_cannot_sign_still_hands_over(giver, another):
    receiver = another().knows(giver)
    giver.web_page.keys.broken = True
    assert "Nije potpisan" in shown(receiver, giver.code("train"))


@pytest.mark.parametrize("verified", [True, False])
def test_passing_on_vouches_only_for_what_was_verified(giver, another, verified):
    middle = another().knows(giver) if verified else another()
    code = middle.scans(giver.code("train")).code()
    assert another().knows(middle).scans(code).says_may_leave == verified


def test_the_code_in_view_is_signed_again_when_news_comes(giver):
    giver.do(lambda: giver.app.perform(lambda: giver.app.show_train("train")))
    screen = giver.tap("Više radnji", "Predaj vlak").app.screen
    giver.do(lambda: giver.workspace.trains.do("train", acts.Reported(event="doubt")))
    giver.do(giver.device.sync.on_change)
    assert len(read_offer(screen.code).proof.entries) == 3 and "QR kod" in giver.text
