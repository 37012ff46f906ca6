"""Add-ons: files that a tablet fetches after its start, and keeps apart from the releases.

The QR scanner is one, and part of the site. The number reader (see `reader`) is the other.
"""

import json
import logging
from importlib.metadata import distribution
from pathlib import Path

from kocnik.base.errors import InputError
from kocnik_build.archives import Files
from kocnik_build.cache import key_of, sha256
from kocnik_build.npm import Package, package_files

FOLDER = "addons"
LISTING = "addon.json"
FORMAT = 1

ZXING = Package(
    "zxing-wasm", "3.1.8", "065e4b2a8130ea520428ca08510ca8ef48acb84d7900a64cfc1cf3909ed3695a"
)
_ZXING_FILES = {
    "reader/index.js": "dist/es/reader/index.js",
    "share.js": "dist/es/share.js",
    "zxing.wasm": "dist/reader/zxing_reader.wasm",
    "LICENCES.txt": "LICENSE",
}
_ZXING_NOTICE = """\
zxing-wasm is under the MIT License, which follows. It holds a build of ZXing-C++, copyright the
ZXing authors, under the Apache License 2.0, which follows that.
"""

log = logging.getLogger(__name__)


def with_listing(name: str, files: Files) -> Files:
    """The list has the form of a release's, so that a tablet downloads both in the same way."""
    listed = [
        {"path": f"{FOLDER}/{name}/{path}", "sha256": sha256(data), "size": len(data)}
        for path, data in sorted(files.items())
    ]
    listing = {"format": FORMAT, "id": key_of(listed), "files": listed}
    return files | {LISTING: json.dumps(listing).encode()}


def licences(*texts: bytes) -> bytes:
    """These, and then the Apache License, of which the app's font brings a copy."""
    apache = distribution("font-roboto").locate_file("font_roboto/files/LICENSE")
    return b"\n\n".join([*texts, Path(str(apache)).read_bytes()])


def scanner_files(cache_dir: Path) -> Files:
    """By their paths in the site. Without them the app still works, so a failure only warns."""
    try:
        files = package_files(ZXING, _ZXING_FILES, cache_dir / "packages")
    except InputError as error:
        log.warning("Only tablets with a QR scanner of their own will scan codes. %s", error)
        return {}
    files["LICENCES.txt"] = licences(_ZXING_NOTICE.encode(), files["LICENCES.txt"])
    listed = with_listing("scanner", files)
    return {f"{FOLDER}/scanner/{path}": data for path, data in listed.items()}
