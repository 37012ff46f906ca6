"""A loopback server between a tablet and its office, which drills can make misbehave."""

import mimetypes
import threading
from contextlib import suppress
from dataclasses import dataclass, field
from http.client import HTTPConnection, HTTPException
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

TYPES = {".mjs": "text/javascript", ".js": "text/javascript", ".wasm": "application/wasm"}


@dataclass
class Answer:
    """With `cut_at`, the connection drops after that many bytes of the body."""

    status: int
    body: bytes = b""
    headers: dict = field(default_factory=dict)
    cut_at: int | None = None


@dataclass
class Request:
    method: str
    path: str
    headers: dict
    body: bytes


class Gateway:
    """Serves the folder `site` under `prefix`, and passes api/ on to the office.

    `meddle(request, pass_on)` gives the answer, or None to drop the connection.
    """

    def __init__(self, site, office=None, prefix="/"):
        self.site = site
        self.office = office
        self.prefix = prefix
        self.meddle = lambda request, pass_on: pass_on()
        self.served = []
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.gateway = self
        self.url = f"http://127.0.0.1:{self._server.server_port}{prefix}"
        threading.Thread(target=self._server.serve_forever, args=[0.05], daemon=True).start()

    def close(self):
        self._server.shutdown()
        self._server.server_close()

    def go_offline(self):
        self.meddle = lambda request, pass_on: None

    def go_online(self):
        self.meddle = lambda request, pass_on: pass_on()

    def pass_on(self, request):
        return self._ask_office(request) if request.path.startswith("api/") else self._file(request)

    def _ask_office(self, request):
        if self.office is None:
            return Answer(404)
        connection = HTTPConnection("127.0.0.1", self.office.port)
        try:
            connection.request(request.method, f"/{request.path}", request.body, request.headers)
            response = connection.getresponse()
            passed = ("content-type", "content-encoding", "retry-after")
            headers = {name: value for name, value in response.getheaders() if name in passed}
            return Answer(response.status, response.read(), headers)
        except (OSError, HTTPException):
            return None
        finally:
            connection.close()

    def _file(self, request):
        file = self.site / (urlsplit(request.path).path or "index.html")
        if not file.is_file():
            return Answer(404)
        kind = TYPES.get(file.suffix) or mimetypes.guess_type(file)[0] or "application/octet-stream"
        headers = {"Content-Type": kind, "Cache-Control": "no-cache"}
        packed = file.with_name(f"{file.name}.br")
        if packed.exists() and "br" in request.headers.get("Accept-Encoding", ""):
            file, headers["Content-Encoding"] = packed, "br"
        answer = Answer(200, file.read_bytes(), headers)
        self.served.append((request.path, len(answer.body)))
        return answer


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        gateway = self.server.gateway
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        path = self.path.removeprefix(gateway.prefix)
        request = Request(self.command, path, dict(self.headers), body)
        if not self.path.startswith(gateway.prefix) or ".." in path:
            answer = Answer(404)
        elif path == "blank":
            answer = Answer(200, b"<html></html>", {"Content-Type": "text/html"})
        else:
            answer = gateway.meddle(request, lambda: gateway.pass_on(request))
        if answer is None:
            return
        with suppress(ConnectionError):
            self.send_response(answer.status)
            for name, value in {**answer.headers, "Content-Length": len(answer.body)}.items():
                self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(answer.body[: answer.cut_at])

    do_POST = do_GET

    def log_message(self, *_):
        pass
