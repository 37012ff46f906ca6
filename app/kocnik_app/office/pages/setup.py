"""The page that leads a device through trusting the office, installing the app and enrolling.

It needs no login, and its first step comes over plain HTTP, where anyone on the network could
change it. So it holds no enrolment code, and no fingerprint to be believed: both are read off the
office's own screen.
"""

from fastapi import APIRouter, Request, Response

from kocnik.base.texts import text
from kocnik_app.office.context import office_of
from kocnik_app.office.pages.addresses import addresses
from kocnik_app.office.pages.visit import Screen, attachment, found

router = APIRouter()
CERTIFICATE_NAME = "kocnik-ca.crt"
_DEVICES = ("android", "ipad", "computer")


def _device(screen: Screen) -> str:
    """An iPad calls itself a Macintosh, and a large Android tablet plain Linux."""
    if screen.query("device") in _DEVICES:
        return screen.query("device")
    agent = screen.request.headers.get("user-agent", "")
    return "computer" if "Windows" in agent else "ipad" if "Mac OS" in agent else "android"


@router.get("/setup")
def setup_page(request: Request) -> Response:
    screen, where = Screen(request), addresses(request)
    # The app's own words, as a new tablet shows them.
    in_app = {
        "ready": text("home.offline-ready", "hr").rstrip("."),
        "settings": text("settings.title", "hr"),
        "enrol": text("settings.enrol", "hr"),
    }
    return screen.page(
        "setup",
        where=where,
        untrusted=where.authority is not None and request.url.scheme != "https",
        devices=_DEVICES,
        device=_device(screen),
        file=CERTIFICATE_NAME,
        in_app=in_app,
    )


@router.get(f"/setup/{CERTIFICATE_NAME}")
def authority_certificate(request: Request) -> Response:
    """In DER, so that the file's SHA-256 is the fingerprint. Safari knows it by its media type."""
    return Response(
        found(office_of(request).https).authority.der,
        media_type="application/x-x509-ca-cert",
        headers=attachment(CERTIFICATE_NAME),
    )
