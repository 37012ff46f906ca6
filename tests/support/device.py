"""A tablet's device on plain Python, with a stand-in for the web page."""

import hashlib

from kocnik_app.tablet.device import open_device


class FakePage:
    """`office(path, headers, body)` gives `(status, body[, retry_after])`, or None if offline."""

    app_url = "https://kocnik.example/"

    def __init__(self, office=lambda path, headers, body: None):
        self.office = office
        self.told = []
        self.downloads = {}
        self.file_to_pick = None

    def listen(self, listener):
        self.emit = listener

    def tell(self, name, *arguments):
        self.told.append((name, *arguments))

    async def ask(self, name, *arguments):
        match name, arguments:
            case "request", (path, headers, body, _):
                reply = self.office(path, headers, body)
                fields = ("status", "body", "retryAfter")
                return reply and dict(zip(fields, (*reply, ""), strict=False))
            case "download", (file_name, data, _):
                self.downloads[file_name] = data
            case "pickFile", _ if self.file_to_pick:
                file_name, data = self.file_to_pick
                return {"name": file_name, "size": len(data), "data": data}
            case "pbkdf2", (pin, salt, iterations):
                return hashlib.pbkdf2_hmac("sha256", pin, salt, iterations)
        return None


async def fake_device(page=None, database=":memory:"):
    return await open_device(database, page or FakePage())
