"""What only a device shows by hand, as far as a desktop can. docs/device-check.md has the rest."""

import io
import re
import shutil

from PIL import Image

from tests.browser import journeys
from tests.browser.fake_camera import FakeLens
from tests.browser.harness import START_TIMEOUT_S, THRIFTY_FLAGS, Tablet, long_run_only
from tests.browser.support import pdf_text, words

# The app takes a quicker second tap for a glove's bounce.
NO_BOUNCE_S = 1
# A desktop has no share sheet. This one keeps the rule of a real one: it opens only at a tap.
SHEETS = """
    globalThis.sheet = { answer: null, shared: [], blobs: {} };
    navigator.canShare = ({ files }) => files.every((file) => file.type === "application/pdf");
    navigator.share = async ({ files }) => {
        const refusal = navigator.userActivation.isActive ? sheet.answer : "NotAllowedError";
        sheet.shared.push(...files);
        if (refusal) throw new DOMException("", refusal);
    };
    const [address, show] = [URL.createObjectURL, open];
    URL.createObjectURL = (blob) => {
        const href = address(blob);
        sheet.blobs[href] = blob;
        return href;
    };
    globalThis.open = (href) => {
        sheet.shown = sheet.blobs[href];
        return sheet.answer ? null : show(href);
    };
"""


def file_in(page, name):
    read = f"async () => [{name}.type, [...new Uint8Array(await {name}.arrayBuffer())]]"
    media_type, data = page.evaluate(read)
    return media_type, bytes(data)


@long_run_only
def test_one_screens_code_is_read_through_anothers_camera(
    playwright, tablet, gateway, office, tmp_path, request
):
    lens = FakeLens(tmp_path)
    giver = Tablet(playwright, tmp_path / "giver", gateway.url, scale=1)
    flags = (*THRIFTY_FLAGS, *lens.flags, "--use-fake-ui-for-media-stream")
    taker = Tablet(playwright, tablet.profile, gateway.url, flags=flags)
    shutil.copytree(tablet.profile, giver.profile, symlinks=True)
    request.addfinalizer(giver.close)
    request.addfinalizer(taker.close)

    gateway.office = office
    giver.open().see("Vlak DEMO 1")
    journeys.open_train(giver, "DEMO 1")
    giver.tap("Više radnji")
    giver.tap(words("transfer.hand-over"))
    giver.see(words("transfer.code"))
    giver.pause(1)
    lens.show_screen(Image.open(io.BytesIO(giver.page.screenshot())))
    giver.close()

    # The taker has never met the office, so the train can come only through the lens.
    gateway.office = None
    taker.open().see(words("home.empty"))
    taker.tap("Novi vlak")
    taker.tap("Preuzmi s drugog tableta")
    taker.see(words("proofs.code.unverified"), START_TIMEOUT_S)
    taker.see("Vlak DEMO 1")
    taker.tap(words("transfer.take"))
    taker.control("31 78 5950 101-5")
    assert giver.errors + taker.errors + taker.foreign_requests == []


@long_run_only
def test_a_paper_reaches_the_share_sheet_and_the_print_view(tablet, gateway, office):
    gateway.office = office
    tablet.launch().context.add_init_script(SHEETS)
    tablet.open().see("Vlak DEMO 1")
    gateway.go_offline()
    journeys.open_train(tablet, "DEMO 1")
    for name in ("Više radnji", words("papers.all"), words("papers.name.se-4")):
        tablet.tap(name)
    page, share = tablet.page, re.compile(f"^{words('papers.share')}$")
    tablet.see(words("papers.print"), START_TIMEOUT_S)

    def send(answer):
        count = page.evaluate("answer => (sheet.answer = answer, sheet.shared.length)", answer)
        tablet.pause(NO_BOUNCE_S)
        tablet.tap(share)
        page.wait_for_function("count => sheet.shared.length > count", arg=count)

    send(None)
    assert not tablet.shows(words("papers.not-shared"))
    assert re.fullmatch(r"SE-4_DEMO.*\.pdf", page.evaluate("sheet.shared[0].name"))
    media_type, shared = file_in(page, "sheet.shared[0]")
    assert media_type == "application/pdf" and words("papers.ready.no") in pdf_text(shared)
    # He closed the sheet, which is no failure.
    send("AbortError")
    assert not tablet.shows(words("papers.not-shared"))
    send("DataError")
    tablet.see(words("papers.not-shared"))
    tablet.pause(NO_BOUNCE_S)
    tablet.tap(words("papers.print"))
    tablet.see(words("papers.not-shown"))

    page.evaluate("sheet.answer = sheet.shown = null")
    tablet.pause(NO_BOUNCE_S)
    with tablet.context.expect_page():
        tablet.control(words("papers.print")).click()
    assert file_in(page, "sheet.shown") == (media_type, shared)
    tablet.close()
    # The viewer is the browser's own, and no request leaves for it.
    own = ("chrome-extension://", "chrome://")
    tablet.foreign_requests = [url for url in tablet.foreign_requests if not url.startswith(own)]
