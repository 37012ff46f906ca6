"""A train's papers follow its status at the moment when they are asked for."""

from tests.browser.support import pdf_text
from tests.office.support import words
from tests.office.trains.test_logs import formed
from tests.support.trains import freight_train, wagon_number

PAPERS = "/consists/train/papers"
CODES = {"sender": "9901", "recipient": "9902"}


def test_a_train_is_ready_until_it_changes(tablet, dispatcher):
    def told():
        report = pdf_text(dispatcher.get(f"{PAPERS}/se-4.pdf").content)
        sheet = pdf_text(dispatcher.get(f"{PAPERS}/brake-sheet.pdf").content)
        message = dispatcher.fill(f"{PAPERS}/ready.xml", CODES).text
        return "VLAK JE SPREMAN" in report, "Darf abfahren" in sheet, "<TrainReady>1<" in message

    tablet.sync(formed().test())
    assert f"{PAPERS}/brake-sheet.pdf" in dispatcher.get("/consists/train").text
    assert told() == (True, True, True)
    dispatcher.fill("/consists/train/vehicles/2", {"number": wagon_number(77)})
    assert told() == (False, False, False)


def test_missing_figures_and_wrong_codes_are_told(tablet, auditor):
    tablet.sync(formed(train=freight_train(speed_kmh=None)))
    assert "brake-sheet.pdf" not in auditor.get("/consists/train").text
    assert auditor.get(f"{PAPERS}/brake-sheet.pdf").status_code == 404
    assert "NIJE SPREMAN" in pdf_text(auditor.get(f"{PAPERS}/se-4.pdf").content)
    page = auditor.fill(f"{PAPERS}/ready.xml", CODES | {"sender": "1"})
    assert page.status_code == 422 and "Undertaking's code:" in words(page)
