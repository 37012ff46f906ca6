"""A tablet's device on plain Python, with a stand-in for the web page."""

import hashlib
from base64 import b64decode, b64encode
from functools import cache

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, utils

from kocnik.wire.proofs import TabletKey, key_id
from kocnik.wire.protocol import Change, Changes
from kocnik_app.tablet.device import open_device
from tests.support.frames import frame
from tests.support.records import sample_record
from tests.support.trains import freight_train


class FakeCamera:
    """Plays the camera's view. Say what will happen in it, then tap the screen's button.

    With nothing more to play, he goes back. `opened` and `shown` are what the view was told.
    """

    def __init__(self):
        self.opened, self.shown = [], []
        self._events = []

    def sees_number(self, inscription, confirms=True):
        """As painted, with a line break for a new row. He confirms it if the view offers it."""
        for fresh in (True, False):
            self._events.append({"kind": "frame", "fresh": fresh, "found": frame(inscription)})
        self._events += [{"kind": "confirm"}] * confirms

    def sees_code(self, code):
        self._events.append({"kind": "frame", "fresh": False, "found": [code]})

    def takes_photo(self, jpeg):
        self._events.append({"kind": "confirm", "jpeg": jpeg})

    def refuses_file(self, name, why="no-image"):
        self._events.append({"kind": why, "name": name})

    def asks_for_keypad(self):
        """Also what he does when the view says that there is no reader, camera or permission."""
        self._events.append({"kind": "other"})

    def next_event(self):
        while self._events:
            event = self._events.pop(0)
            if event != {"kind": "confirm"} or (self.shown and "number" in self.shown[-1]):
                return event
        return {"kind": "close"}


class FakeKeys:
    """What keys.js does, with real keys. Clear `stored` to lose them."""

    _METHOD = ec.ECDSA(hashes.SHA256())

    def __init__(self):
        self.stored, self.broken = {}, False

    def sign(self, tablet_id, statements):
        if self.broken:
            raise RuntimeError("OperationError")
        if tablet_id not in self.stored:
            self.stored[tablet_id] = ec.generate_private_key(ec.SECP256R1())
        key = self.stored[tablet_id]
        point = key.public_key().public_bytes(
            serialization.Encoding.X962, serialization.PublicFormat.UncompressedPoint
        )
        pairs = (utils.decode_dss_signature(key.sign(e.encode(), self._METHOD)) for e in statements)
        signatures = [b64encode(r.to_bytes(32) + s.to_bytes(32)).decode() for r, s in pairs]
        return {"public": b64encode(point).decode(), "signatures": signatures}

    def verify(self, public, signature, statement):
        try:
            key = ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP256R1(), b64decode(public))
            raw = b64decode(signature)
            pair = utils.encode_dss_signature(int.from_bytes(raw[:32]), int.from_bytes(raw[32:]))
            key.verify(pair, statement.encode(), self._METHOD)
        except (InvalidSignature, ValueError):
            return False
        return True


class FakePage:
    """`office(path, headers, body)` gives `(status, body[, retry_after])`, or None if offline."""

    app_url = "https://kocnik.example/"

    def __init__(self, office=lambda path, headers, body: None):
        self.office = office
        self.told = []
        self.downloads = {}
        self.passed_on, self.refuses_files = [], False
        self.file_to_pick = None
        self.camera = FakeCamera()
        self.copies = {}
        self.measured = {}
        self.keys = FakeKeys()

    def listen(self, listener):
        self.emit = listener

    def tell(self, name, *arguments):
        self.told.append((name, *arguments))
        if name == "showInCamera":
            self.camera.shown += arguments

    async def ask(self, name, *arguments):
        match name, arguments:
            case "request", (path, headers, body, _):
                reply = self.office(path, headers, body)
                fields = ("status", "body", "retryAfter")
                return reply and dict(zip(fields, (*reply, ""), strict=False))
            case "download", (file_name, data, _):
                self.downloads[file_name] = data
            case "share" | "showFile", (*_, data, _):
                self.passed_on.append((name, data))
                return not self.refuses_files
            case "pickFile", _ if self.file_to_pick:
                file_name, data = self.file_to_pick
                return {"name": file_name, "size": len(data), "data": data}
            case "openCamera", (settings,):
                self.camera.opened.append(settings)
                self.camera.shown.clear()
            case "nextFromCamera", _:
                return self.camera.next_event()
            case "keepCopiesOf", (hashes, _):
                self.copies = {key: text for key, text in self.copies.items() if key in hashes}
                return [each for each in hashes if each not in self.copies]
            case "keepCopy", (sha256, text):
                self.copies[sha256] = text
            case "measure", (part, *_):
                return self.measured[part]
            case (("sign" | "verify"), _):
                return getattr(self.keys, name)(*arguments)
            case "pbkdf2", (pin, salt, iterations):
                return hashlib.pbkdf2_hmac("sha256", pin, salt, iterations)
        return None


async def fake_device(page=None, database=":memory:"):
    return await open_device(database, page or FakePage())


async def pass_key_on(device, to):
    """As the office does, once both are enrolled."""
    public = (await device.keyring.own_key()).public
    key = TabletKey(tablet_id=device.store.tablet_id, public=public)
    change = Change(kind="key", key=key_id(public), data=key.model_dump())
    async with to.store.saving():
        to.store.apply_changes(Changes(changes=[change], cursor="1", more=False))


def save(store):
    """`store.saving()` for code that runs no event loop."""
    return store._db.atomic()


@cache
def _sample(wagons):
    return sample_record(freight_train(wagons))


def numbered_record(store, sequence, wagons=2):
    name = f"{store.tablet_id}-{sequence}"
    own = {"id": name, "sheet_id": name, "tablet_id": store.tablet_id, "sequence": sequence}
    return _sample(wagons).model_copy(update=own)


def seal_records(store, count, wagons=2):
    with save(store):
        return [store.seal(lambda n: numbered_record(store, n, wagons)) for _ in range(count)]
