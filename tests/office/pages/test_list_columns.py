"""A dispatcher says what a list's columns hold, once, for the office and for the tablets."""

from kocnik.wagon_lists.column_map import ColumnMap
from kocnik.wagon_lists.wagon_list import read_wagon_list
from tests.core.wagon_lists.made_up import WAGONS, table
from tests.core.wagon_lists.test_columns import ANSWERS, LIST
from tests.core.wagon_lists.writers import as_csv
from tests.office.support import words

NEW = "/consists/new/import"
CHOSEN = {f"column:{question}": answer for question, answer in ANSWERS.items()}
CREATE = {"apply": "create", "number": "45001", "kind": "freight"}


def test_the_answer_is_kept_once_the_import_is_confirmed_and_reaches_the_tablets(
    dispatcher, tablet
):
    page = dispatcher.post(NEW, file=LIST)
    assert "Akselit Not recognised 4 · 4 · 2" in words(page)
    page = dispatcher.submit(page, CHOSEN)
    assert "Items read: 4." in words(page) and tablet.pull("columns") == {}
    dispatcher.submit(page, CREATE)

    assert "read by an earlier answer" in words(dispatcher.post(NEW, file=LIST))
    shared = {key: ColumnMap(**data) for key, data in tablet.pull("columns").items()}
    assert read_wagon_list(LIST, recall=shared.get).vehicles == WAGONS


def test_an_answer_that_the_list_cannot_bear_leads_back_to_the_question(dispatcher):
    page = dispatcher.submit(
        dispatcher.post(NEW, file=LIST),
        CHOSEN | {"column:column-C": "ignore", "column:column-D": "axles"},
    )
    assert "«15,74» is not a whole number" in words(page)
    assert "Items read: 4." in words(dispatcher.submit(page, CHOSEN))


def test_a_changed_column_is_previewed_before_anything_is_saved(dispatcher, tablet):
    page = dispatcher.post(NEW, file=as_csv(table(Napomena=["", "da", "", ""])))
    page = dispatcher.submit(page, CREATE | {"column:column-I": "hand_brake"})
    assert "Nothing has changed yet" in words(page) and tablet.pull("prepared") == {}


def test_a_remark_is_shown_as_text_and_stays_out_of_the_register(dispatcher, tablet):
    data = as_csv(table(Napomena=["", "<b>Plane neu</b>", "", ""]))
    assert "&lt;b&gt;Plane neu" in dispatcher.post(NEW, file=data).text
    dispatcher.submit(dispatcher.post("/data/vehicle/import", file=data), {"apply": "all"})
    assert [("remark" in each) for each in tablet.pull("vehicle").values()] == [False] * 4


def test_a_large_photo_is_refused_as_a_photo(dispatcher):
    page = dispatcher.post(NEW, file=b"\xff\xd8\xff\xe0" + bytes(3_000_000))
    assert "This is a photo" in words(page)


def test_a_remark_is_read_once_for_the_office_and_the_tablets(dispatcher, tablet):
    data = as_csv(table(Napomena=["", "jarru suljettu", "", ""]))
    page = dispatcher.post(NEW, file=data)
    assert "The remark is not read" in words(page)
    [remark] = read_wagon_list(data).remarks
    dispatcher.submit(dispatcher.submit(page, {f"answer:{remark.id}": "brake-out"}), CREATE)

    assert "The remark is not read" not in words(dispatcher.post(NEW, file=data))
    sent = tablet.pull("columns")
    # A released tablet refuses any other key.
    assert [set(each) for each in sent.values()] == [{"key", "headings", "answers"}]
    shared = {key: ColumnMap(**each) for key, each in sent.items()}
    assert read_wagon_list(data, recall=shared.get).vehicles[1].brake == "isolated"
