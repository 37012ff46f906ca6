"""Static files. A browser must ask about each one every time, so no update is ever hidden."""

import hashlib
import mimetypes
from functools import lru_cache
from pathlib import Path

from fastapi import HTTPException, Request, Response
from fastapi.responses import FileResponse

# The system's own table may lack these or have them wrong, and browsers insist on them.
_MEDIA_TYPES = {
    ".css": "text/css",
    ".html": "text/html",
    ".js": "text/javascript",
    ".json": "application/json",
    ".mjs": "text/javascript",
    ".otf": "font/otf",
    ".svg": "image/svg+xml",
    ".ttf": "font/ttf",
    ".wasm": "application/wasm",
    ".webmanifest": "application/manifest+json",
    ".woff2": "font/woff2",
    ".zip": "application/zip",
}


@lru_cache(maxsize=1024)
def _etag(file: Path, *_version: int) -> str:
    """Of the content: a rebuilt file can have the size and the date of the one before."""
    with file.open("rb") as stream:
        return f'"{hashlib.file_digest(stream, "sha256").hexdigest()[:32]}"'


def _file_within(folder: Path, name: str) -> Path:
    try:
        file = (folder / name).resolve()
        if file.is_relative_to(folder.resolve()) and file.is_file():
            return file
    except (OSError, ValueError):
        pass
    raise HTTPException(404)


def _smallest_twin(request: Request, file: Path) -> tuple[Path, str | None]:
    offers = request.headers.get("accept-encoding", "").replace(" ", "").split(",")
    taken = {offer.partition(";")[0] for offer in offers if not offer.endswith(("=0", "=0.0"))}
    for coding, suffix in (("br", ".br"), ("gzip", ".gz")):
        twin = file.with_name(file.name + suffix)
        if coding in taken and twin.is_file():
            return twin, coding
    return file, None


def send_file(request: Request, folder: Path, name: str) -> Response:
    file = _file_within(folder, name)
    media_type = _MEDIA_TYPES.get(file.suffix) or mimetypes.types_map.get(file.suffix)
    headers = {"Cache-Control": "no-cache", "Vary": "Accept-Encoding"}
    file, coding = _smallest_twin(request, file)
    stat = file.stat()
    headers["ETag"] = _etag(file, stat.st_ctime_ns, stat.st_mtime_ns, stat.st_size)
    if headers["ETag"] in request.headers.get("if-none-match", ""):
        return Response(status_code=304, headers=headers)
    if coding:
        headers["Content-Encoding"] = coding
    response = FileResponse(
        file, headers=headers, media_type=media_type or "application/octet-stream", stat_result=stat
    )
    del response.headers["Last-Modified"]
    return response
