import io
import random
from pathlib import Path

import pytest
import zxingcpp
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageFilter

from kocnik.base.errors import InputError
from kocnik.legacy.k1_code import _sealed, handover_file, handover_link
from kocnik.trains.train import Train
from kocnik.wire.handover import DICTIONARY, K1_PREFIX, is_handover, opened, qr_png, read_handover
from tests.core.wagon_lists.samples import handover_of, train_with_every_key, varied_train

APP = "https://kocnik.example/tablet/"
SMALL = handover_of(varied_train(3))


@pytest.mark.parametrize(
    "train",
    [Train(kind="passenger"), train_with_every_key(), varied_train(499)],
    ids=["no consist", "every key", "longest"],
)
def test_nothing_is_lost_in_a_link_or_a_file(train):
    handover = handover_of(train).changed(events=("vehicles-added",))
    assert read_handover(handover_link(handover, APP)) == handover
    assert read_handover(handover_file(handover)) == handover


@given(st.lists(st.tuples(st.text(max_size=20), st.floats(0.001, 500)), max_size=30))
def test_any_text_and_any_figure_is_kept_exactly(marks):
    vehicles = [{"type": "wagon", "number": number, "tare_t": tare} for number, tare in marks]
    handover = handover_of(Train(kind="freight", vehicles=vehicles))
    assert read_handover(handover_file(handover)) == handover


def test_a_code_survives_the_ways_that_it_travels():
    link = handover_link(SMALL, APP + "#old")
    address, _, fragment = link.partition("#")
    assert address == APP
    wrapped = f" {link[:70]}\r\n{link[70:]}\n"
    for form in (fragment, fragment[2:], link.lower(), wrapped, link.encode("utf-16")):
        assert read_handover(form) == SMALL


def test_a_code_of_the_first_release_still_reads():
    handover = read_handover(Path(__file__).with_name("handover-1.txt").read_bytes())
    assert handover.train.vehicles[0].number.startswith("91 78 1141 105")
    assert [vehicle.brake for vehicle in handover.train.vehicles] == ["on", "on", "isolated", "on"]
    assert handover.full_test.tester == "Demo pregledač 1"


def test_any_changed_digit_and_any_cut_is_noticed():
    code = handover_file(SMALL).decode().strip()
    for at in range(3, len(code)):
        changed = code[:at] + str((int(code[at]) + 1) % 10) + code[at + 1 :]
        for spoiled in (changed, code[:at]):
            with pytest.raises(InputError, match="damaged"):
                read_handover(spoiled)


def with_content(old, new):
    """A code with a right checksum, whose JSON has been changed."""
    source, number = opened(handover_file(SMALL).decode().strip(), K1_PREFIX, DICTIONARY)
    assert old in source
    return _sealed(source.replace(old, new), number)


REFUSED = {
    "not a hand-over code": APP,
    "newer release of Kočnik made": "K2-12345",
    "too large": "K1-" + "1" * 200_000,
    "damaged": with_content(b'"train":', b'"train":' + b" " * 5_000_000),
    "incomplete": with_content(b'"count":4', b'"count":4000000000'),
    "Vehicle 1, type": with_content(b'"traction"', b'"tram"'),
    "sand_boxes": with_content(b'"friction"', b'"sand_boxes"'),
    "Check the clock": with_content(b"2026-", b"0001-"),
}


@pytest.mark.parametrize("words", REFUSED)
def test_what_arrives_is_validated(words):
    with pytest.raises(InputError, match=words):
        read_handover(REFUSED[words])


def photographed(png, seed):
    """The code in a 720-line camera frame: 560 pixels wide, tilted, blurred, dim and noisy."""
    frame = Image.new("L", (1280, 720), 255)
    frame.paste(Image.open(io.BytesIO(png)).convert("L").resize((560, 560), Image.BOX), (360, 80))
    frame = frame.transform(frame.size, Image.PERSPECTIVE, (1, 0.02, 0, 0, 1, 0, 3e-5, 4e-5), 2)
    frame = frame.rotate(6, Image.BILINEAR, fillcolor=255).filter(ImageFilter.GaussianBlur(0.9))
    noise = Image.frombytes("L", frame.size, random.Random(seed).randbytes(1280 * 720))
    return Image.blend(frame.point(lambda shade: 40 + shade * 0.7), noise, 0.12)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_fifty_different_wagons_fit_a_code_that_a_camera_reads(seed):
    handover = handover_of(varied_train(50, seed))
    link = handover_link(handover, APP)
    [found] = zxingcpp.read_barcodes(photographed(qr_png(link), seed))
    assert found.text == link
    assert read_handover(found.text) == handover


def test_any_other_link_can_be_a_qr_code():
    link = APP + "#enrol=ab12-CD34"
    [found] = zxingcpp.read_barcodes(Image.open(io.BytesIO(qr_png(link))).convert("L"))
    assert found.text == link


@pytest.mark.parametrize("wagons", [120, 499])
def test_a_train_too_large_for_a_qr_code_is_sent_to_the_file(wagons):
    with pytest.raises(InputError, match="as a file"):
        qr_png(handover_link(handover_of(varied_train(wagons)), APP))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_code_is_told_from_a_wagon_list(encoding):
    code = Path(__file__).with_name("handover-1.txt").read_text()
    assert is_handover(code.encode(encoding)) and is_handover(f"https://kocnik.example/#h={code}")
    assert not is_handover("K1-kolosijek;Broj vagona\n1;317853751012".encode(encoding))
