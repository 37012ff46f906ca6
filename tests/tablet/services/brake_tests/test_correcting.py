from asyncio import run

import pytest

from kocnik.base.errors import InputError
from kocnik.procedure.sealing import differences
from kocnik.records.run import Tester
from kocnik_app.tablet.services.archive import SignedRecord
from kocnik_app.tablet.services.brake_tests.correcting import Correcting
from kocnik_app.tablet.services.brake_tests.starting import Starting
from kocnik_app.tablet.services.brake_tests.walker import Walker
from tests.core.forms.test_pdf import words_of
from tests.support.records import STROKES
from tests.support.trains import wagon_number


def sealed(signing):
    signer = run(signing.signer("", STROKES))
    return run(signing.seal(signer, signing.receiver("Demo prometnik 1", STROKES)))


@pytest.fixture
def record(device, workspace, train_id):
    """A test A with the locomotive, whose driver reported the drop."""
    starting = Starting(workspace, train_id)
    starting.wanted_means = "train-locomotive"
    run(starting.start(Tester(name="Demo pregledač 1", role="inspector")))
    walker = Walker(workspace, train_id)
    while card := walker.card:
        run(walker.see("measured", values=[0]) if card.drops() else walker.see("confirmed"))
    return sealed(walker.signing(device))


def begun(workspace, record):
    correcting = Correcting(workspace, record)
    for key, value in {"reason": "Krivo upisano", "track": "7", "unit": "Demo TPV"}.items():
        run(correcting.type(key, value))
    return correcting


def test_a_correction_to_a_plant_keeps_the_drop_that_the_driver_reported(workspace, device, record):
    correcting = begun(workspace, record)
    run(correcting.set_means("stationary-plant"))
    new = sealed(correcting.signing(device))
    assert (new.form, new.outcome, new.readings) == ("tv-54", "passed", record.readings)
    assert new.answer.tests == ("C", "D")
    assert differences(new, workspace.rulebook_of(new.plan.rulebook)) == []


def test_only_the_newest_record_can_be_corrected(workspace, device, record):
    left_open = begun(workspace, record).signing(device)
    new = sealed(begun(workspace, record).signing(device))
    for attempt in (lambda: Correcting(workspace, record), lambda: sealed(left_open)):
        with pytest.raises(InputError, match=r"najnoviji|newest"):
            attempt()
    name, pdf = SignedRecord(workspace, record.id).pdf()
    assert name.startswith("ZAMIJENJEN") and f"zapis {new.id}" in words_of(pdf)
    assert sealed(begun(workspace, new).signing(device)).corrects == new.id


def test_a_correction_refuses_another_vehicles_number(workspace, record):
    with pytest.raises(InputError) as raised:
        run(Correcting(workspace, record).renumber(2, wagon_number(3)))
    assert raised.value.problems[0].key == "corrections.duplicate-number"
