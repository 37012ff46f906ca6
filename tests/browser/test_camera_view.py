"""The camera's view in a page without Python, which is quick. drills/ has the whole."""

import io
import random
from contextlib import suppress

import pytest
from PIL import ExifTags, Image

from kocnik.wire.handover import MAX_QR_VERSION, qr_png
from kocnik_app.tablet.platform.camera import Camera, Look
from kocnik_app.tablet.ui.theme import PALETTES
from kocnik_build.bundle import build_site
from tests.browser.fake_camera import DENSE_LINK, FakeLens
from tests.browser.gateway import Gateway
from tests.browser.harness import Tablet
from tests.support.device import FakePage

LOAD = """async () => {
    Object.assign(globalThis, await import("./app/camera.js"), await import("./app/addons.js"));
}"""
WITH_TORCH = """() => {
    globalThis.torches = [];
    MediaStreamTrack.prototype.getCapabilities = () => ({ torch: true });
    MediaStreamTrack.prototype.applyConstraints = async ({ advanced }) => {
        torches.push(advanced[0].torch);
    };
}"""
OWN_SCANNER = """() => globalThis.BarcodeDetector = class {
    static getSupportedFormats = async () => ["qr_code"];
    detect = async (frame) => [{ rawValue: `${frame.width} wide` }];
}"""


@pytest.fixture(scope="module")
def lens(tmp_path_factory):
    return FakeLens(tmp_path_factory.mktemp("lens"))


@pytest.fixture(scope="module")
def bare_tablet(playwright, lens, tmp_path_factory):
    gateway = Gateway(build_site())
    profile = tmp_path_factory.mktemp("profile")
    tablet = Tablet(playwright, profile, gateway.url, flags=lens.flags).launch()
    tablet.page.goto(f"{gateway.url}blank")
    tablet.page.evaluate("navigator.serviceWorker.register('sw.js').then(() => {})")
    tablet.page.evaluate("navigator.serviceWorker.ready.then(() => {})")
    yield tablet
    tablet.close()
    gateway.close()
    assert tablet.errors == [] and tablet.foreign_requests == []


@pytest.fixture
def page(bare_tablet):
    bare_tablet.context.grant_permissions(["camera"])
    bare_tablet.page.reload()
    bare_tablet.page.evaluate(LOAD)
    return bare_tablet.page


def open_view(page, call):
    """With the settings that Python would send."""
    fake = FakePage()
    with suppress(StopIteration):
        call(Camera(fake), Look("en", PALETTES["sunlight"])).send(None)
    page.evaluate("settings => openCamera(settings)", fake.camera.opened[0])


def next_event(page):
    return page.evaluate(
        "nextFromCamera().then((event) => ({...event, jpeg: [...event.jpeg ?? []]}))"
    )


def tap(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def pick(page, name, data):
    with page.expect_file_chooser() as chooser:
        tap(page, "Pick a picture")
    chooser.value.set_files({"name": name, "mimeType": "image/jpeg", "buffer": data})


def kept_photo(page):
    page.get_by_text("Is it clear?").wait_for()
    page.wait_for_timeout(350)
    tap(page, "Keep it")
    return bytes(next_event(page)["jpeg"])


def saved(picture, kind, **options):
    picture.save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


def test_zxing_reads_the_densest_hand_over_code(page, lens):
    modules = 17 + 4 * MAX_QR_VERSION
    assert Image.open(io.BytesIO(qr_png(DENSE_LINK))).width == 8 * (modules + 8)
    lens.show_code(DENSE_LINK)
    page.evaluate("delete globalThis.BarcodeDetector")
    open_view(page, Camera.scan_code)
    assert next_event(page)["found"] == [DENSE_LINK]


def test_the_browsers_own_scanner_comes_first_and_the_torch_stays_on(page):
    page.evaluate(OWN_SCANNER)
    page.evaluate(WITH_TORCH)
    open_view(page, Camera.scan_code)
    assert next_event(page)["found"] == ["1280 wide"] and not page.workers
    tap(page, "Torch")
    page.keyboard.press("Escape")
    page.locator("#camera").wait_for(state="detached")
    assert next_event(page)["kind"] == "close"

    open_view(page, Camera.scan_code)
    page.get_by_role("button", name="Torch", pressed=True).wait_for()
    assert page.evaluate("torches") == [True, True]


def test_without_reader_or_permission_the_view_says_why_and_offers_the_way_round(page):
    open_view(page, Camera.read_number)
    page.get_by_text("This tablet has no number reader").wait_for()
    page.keyboard.press("Enter")
    assert next_event(page)["kind"] == "other"
    page.evaluate("closeCamera()")

    page.context.clear_permissions()
    page.context.grant_permissions([])
    open_view(page, Camera.take_photo)
    page.get_by_text("The camera is not allowed").wait_for()


def test_a_picked_photo_is_turned_upright_shrunk_and_stripped(page):
    noisy = Image.frombytes("L", (1400, 1400), random.Random(1).randbytes(1400**2))
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6
    exif[ExifTags.IFD.GPSInfo] = {ExifTags.GPS.GPSLatitude: (45, 48, 0)}
    open_view(page, Camera.take_photo)
    pick(page, "vagon.jpg", saved(noisy.resize((2000, 1400)), "JPEG", exif=exif, comment="secret"))

    jpeg = kept_photo(page)

    photo = Image.open(io.BytesIO(jpeg))
    assert photo.format == "JPEG" and len(jpeg) <= 300_000 and photo.width < photo.height <= 1280
    assert not photo.getexif() and b"secret" not in jpeg


def test_a_photo_is_taken_and_unfit_files_are_refused(page):
    open_view(page, Camera.take_photo)
    for why, data in (
        ("no-image", b"vlak;vagon"),
        ("no-image", b""),
        ("too-large", saved(Image.new("1", (11_000, 11_000)), "PNG", compress_level=1)),
    ):
        pick(page, "slika.jpg", data)
        assert {"kind": why, "name": "slika.jpg"}.items() <= next_event(page).items()
    tap(page, "Take it")
    assert Image.open(io.BytesIO(kept_photo(page))).size == (1280, 960)
