"""What Kočnik prints or exports of a train, it reads again."""

import io

import pytest
from pypdf import PdfReader, PdfWriter
from pypdf.annotations import FreeText

from kocnik.base.errors import InputError
from kocnik.forms.sheet_settings import SheetSettings
from kocnik.forms.train_papers import paper_pdf
from kocnik.wagon_lists.wagon_list import read_wagon_list
from tests.support.days import DAWN, Device
from tests.support.trains import locomotive, train_of, wagon

PLATE = {"kind": "manual", "empty_t": 24, "loaded_t": 48, "changeover_t": 40, "lever": "loaded"}
TRAIN = train_of(
    locomotive(),
    wagon(1, braked_t={}, load_device=PLATE, holding_force_kn=21.5),
    wagon(2, brake="isolated", dangerous_goods=True),
    wagon(3, hand_brake=False, unknown=["hand_brake"]),
    wagon(4, braked_t={"P": 48, "G": 40}, max_speed_kmh=90),
    route="Demo A – B",
)


def printed(paper="brake-sheet", language="hr", settings=None):
    return paper_pdf(paper, Device.forming(TRAIN).status, DAWN, language, settings)


@pytest.mark.parametrize(
    ("paper", "language"), [("brake-sheet", "hr"), ("pe-54", "hr"), ("pe-54", "en")]
)
def test_a_paper_gives_the_same_vehicles_and_not_the_route(paper, language):
    preview = read_wagon_list(printed(paper, language))
    assert preview.vehicles == TRAIN.vehicles
    assert (preview.train.number, preview.train.sections) == (TRAIN.number, ())


def test_what_was_written_on_it_is_told_first():
    writer, out = PdfWriter(clone_from=io.BytesIO(printed())), io.BytesIO()
    writer.add_annotation(1, FreeText(text="5. isolated", rect=(50, 550, 200, 600)))
    writer.write(out)
    assert "5. isolated" in read_wagon_list(out.getvalue()).notes[0].message("en")


def test_the_offices_settings_fill_their_boxes():
    settings = SheetSettings(
        operator="Demo Cargo",
        categories={"freight_p": "FP-1", "freight_g": "FG-1"},
        line_classes={"Demo A – B": "D4", "Other": "C2"},
    )
    words = PdfReader(io.BytesIO(printed(settings=settings))).pages[0].extract_text()
    assert all(each in words for each in ("Demo Cargo", "FP-1", "D4"))
    assert "FG-1" not in words and "C2" not in words


def reprinted(data, pages=slice(None)):
    writer, out = PdfWriter(), io.BytesIO()
    for page in PdfReader(io.BytesIO(data)).pages[pages]:
        writer.add_page(page)
    writer.write(out)
    return out.getvalue()


def test_without_its_attachment_what_the_print_lacks_is_unknown():
    vehicles = read_wagon_list(reprinted(printed())).vehicles
    engine, first, isolated, unasked, slow = vehicles
    assert (engine.series, engine.tare_t, engine.position) == ("1 141 100", 82, "P")
    assert (first.tare_t, first.load_t, first.braked_t) == (20, 40, {"P": 48})
    assert first.hand_brake and "load_device" in first.unknown
    assert isolated.brake == "isolated" and isolated.dangerous_goods
    assert "braked_t" in isolated.unknown and "hand_brake" in unasked.unknown
    assert slow.max_speed_kmh == 90


def test_a_sheet_that_lacks_a_page_is_refused():
    with pytest.raises(InputError, match="missing"):
        read_wagon_list(reprinted(printed(), slice(1)))


def test_a_long_train_is_read_over_all_its_pages():
    status = Device.forming(train_of(locomotive(), *map(wagon, range(1, 71)))).status
    data = reprinted(paper_pdf("brake-sheet", status, DAWN))
    assert [each.load_t for each in read_wagon_list(data).vehicles] == [None, *[40] * 70]
