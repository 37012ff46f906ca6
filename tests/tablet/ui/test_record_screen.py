from kocnik.records.run import Tester as Person
from kocnik_app.tablet.ui.records.archive import ArchiveScreen
from kocnik_app.tablet.ui.records.record import RecordScreen
from tests.support.device import save
from tests.support.records import sample_record

TESTERS = [
    Person(name="Demo pregledač 1", role="inspector", first=1, last=3),
    Person(name="Demo pregledač 2", role="inspector", first=4, last=6),
]


def held(pilot, **options):
    store = pilot.app.workspace.store
    about = {"tablet_id": store.tablet_id, "sheet_id": "train", "means": "train-locomotive"}
    with save(store):
        return store.seal(lambda number: sample_record(sequence=number, **about, **options))


def shown(pilot, screen, *arguments):
    pilot.do(lambda: pilot.app.open(screen(pilot.app, *arguments)))
    pilot.do(pilot.app.draw)
    return pilot.text


def test_a_shared_tests_screen_names_both_inspectors(pilot):
    record = held(pilot, plan={"testers": TESTERS})
    assert "Demo pregledač 1, Demo pregledač 2" in shown(pilot, RecordScreen, record.id)


def test_a_superseded_record_is_marked_and_offers_nothing_to_copy_or_correct(pilot):
    old = held(pilot)
    new = held(pilot, corrects=old.id)
    marks = ("ZAMIJENJEN ISPRAVKOM", "Ispravi zapis", "PPK A obavljena")
    for record, expected in ((old, [True, False, False]), (new, [False, True, True])):
        words = shown(pilot, RecordScreen, record.id)
        assert [each in words for each in marks] == expected
    assert "ZAMIJENJEN ISPRAVKOM" in shown(pilot, ArchiveScreen)
