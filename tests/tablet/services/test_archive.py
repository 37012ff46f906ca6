from kocnik_app.tablet.services import archive
from tests.support.device import numbered_record, save, seal_records


def test_a_record_knows_its_correction_and_that_it_waits(device, workspace):
    [old] = seal_records(device.store, 1)
    about = {"corrects": old.id, "sheet_id": old.sheet_id}
    with save(device.store):
        new = device.store.seal(lambda n: numbered_record(device.store, n).model_copy(update=about))
    signed = archive.SignedRecord(workspace, old.id)
    assert (signed.corrected_by(), signed.state, signed.answer_now()) == ([new.id], "waiting", None)
    assert [row.id for row in archive.archive_rows(workspace, 9)] == [new.id, old.id]
    assert archive.holds_record(workspace, old.id) and not archive.holds_record(workspace, "other")
    assert archive.unsent(device).records == 2


def test_a_passed_test_of_an_underbraked_train_is_not_sound(device, workspace):
    seal_records(device.store, 1)
    [row] = archive.archive_rows(workspace, 1)
    assert archive.found_sound(row.changed(outcome="passed", verdict="go"))
    assert not archive.found_sound(row.changed(outcome="passed", verdict="no-go"))
    assert not archive.found_sound(row.changed(outcome="failed", verdict="go"))
