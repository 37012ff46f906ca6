import asyncio
from typing import get_args

import pytest

from kocnik.base.errors import InputError
from kocnik.camera.placing import Place
from kocnik_app.tablet.platform.browser import Addon, Browser, Status
from kocnik_app.tablet.platform.camera import Camera, Left, Look, NumberRead
from kocnik_app.tablet.ui.theme import PALETTES
from tests.support.device import FakePage

LOOK = Look("en", PALETTES["night"])
LISTED = ["1141-101", "31 78 5375 204-4", "31 78 5950 111-4", "31 78 5375 101-2"]


@pytest.fixture
def page():
    return FakePage()


def read_number(page, *arguments):
    return asyncio.run(Browser(page).camera.read_number(LOOK, *arguments))


@pytest.mark.parametrize(
    ("painted", "read", "sentence", "tone"),
    [
        ("31 RIV\n78 HZ\n5375 204-4", NumberRead(LISTED[1], Place(2)), "This is wagon 2", "main"),
        ("31 78 5875 204-4", NumberRead(LISTED[1], Place(2), True), "This is wagon 2", "warn"),
        (LISTED[3], NumberRead(LISTED[3], Place(4, 2)), "This is wagon 4: 2 are missing", "warn"),
        ("31 78 5375 102-0", NumberRead("31 78 5375 102-0", Place(None)), "Not on the", "stop"),
    ],
)
def test_the_number_is_shown_with_the_walks_sentence(page, painted, read, sentence, tone):
    page.camera.sees_number(painted)

    assert read_number(page, LISTED, 2) == read
    (shown,) = page.camera.shown
    assert (shown["number"], shown["tone"]) == (read.number, tone)
    assert shown["sentence"].startswith(sentence) and bool(shown["note"]) == read.from_list
    assert page.told[-1] == ("closeCamera",)


def test_nothing_is_read_until_he_confirms(page):
    page.camera.sees_number(LISTED[1], confirms=False)
    assert read_number(page) is Left.BACK

    page.camera.sees_number(LISTED[1], confirms=False)
    page.camera.asks_for_keypad()
    assert read_number(page) is Left.FOR_KEYPAD

    page.camera.sees_number("31 78 5375 204-5")
    assert read_number(page) is Left.BACK


def test_a_second_try_forgets_the_first_number(page):
    page.camera.sees_number(LISTED[1], confirms=False)
    page.camera.sees_number(LISTED[2])
    assert read_number(page) == NumberRead(LISTED[2])


def test_a_double_tap_opens_one_view():
    class SlowPage(FakePage):
        async def ask(self, name, *arguments):
            await asyncio.sleep(0)
            return await super().ask(name, *arguments)

    async def tap_twice(camera):
        return await asyncio.gather(camera.read_number(LOOK), camera.read_number(LOOK))

    page = SlowPage()
    page.camera.sees_number(LISTED[1])
    assert asyncio.run(tap_twice(Camera(page))) == [NumberRead(LISTED[1]), Left.BACK]
    assert len(page.camera.opened) == 1


def test_a_foreign_code_is_named_and_passed_over(page):
    page.camera.sees_code("a parcel's label")
    page.camera.sees_code("#enrol=ABCD")
    assert asyncio.run(Camera(page).scan_code(LOOK, lambda code: "#" in code)) == "#enrol=ABCD"
    assert page.camera.shown == [{"sentence": "That is not the code wanted here"}]


def test_a_photo_is_taken_given_up_or_refused_by_name(page):
    camera = Camera(page)
    page.camera.takes_photo(b"jpeg")
    assert asyncio.run(camera.take_photo(LOOK)) == b"jpeg"
    assert asyncio.run(camera.take_photo(LOOK)) is None
    for why, cause in (("no-image", "no picture"), ("too-large", "30 MB")):
        page.camera.refuses_file("vagon.tif", why)
        with pytest.raises(InputError, match=rf"vagon\.tif.*{cause}"):
            asyncio.run(camera.take_photo(LOOK))


@pytest.mark.parametrize("palette", PALETTES.values())
def test_the_view_has_no_green(page, palette):
    asyncio.run(Camera(page).read_number(Look("hr", palette, title="Vozilo 7")))
    (settings,) = page.camera.opened
    assert settings["words"]["title"] == "Vozilo 7"
    assert palette.signal["may-leave"].fill not in settings["colours"].values()


def test_each_state_of_the_reader_has_its_own_sentence():
    said = {Status(reader=each, reader_percent=40).about_reader("en") for each in get_args(Addon)}
    assert len(said) == 5 and "The number reader is being fetched: 40 %." in said
