"""The office's own certificate. It is made at each start, and again whenever it has aged."""

import ssl
import tempfile
from pathlib import Path

from kocnik_app.office import clock
from kocnik_app.office.https.authority import Authority
from kocnik_app.office.storage.audit import log

RENEW_AFTER_SECONDS = 30 * clock.DAY
_RETRY_SECONDS = clock.HOUR


class OwnHttps:
    def __init__(self, authority: Authority, names: tuple[str, ...], data: Path) -> None:
        self.authority, self.names, self._data = authority, names, data
        self._renew()

    def _renew(self) -> None:
        now, context = clock.now(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        # Python loads a key only from a file. This one is its owner's alone, and goes at once.
        with tempfile.TemporaryDirectory(dir=self._data, prefix=".kocnik-") as scratch:
            file = Path(scratch) / "server.pem"
            file.touch(mode=0o600)
            file.write_bytes(self.authority.issue(self.names, clock.moment(now)))
            context.load_cert_chain(file)
        self._context, self._fresh = context, range(now, now + RENEW_AFTER_SECONDS)

    def context(self) -> ssl.SSLContext:
        """Asked for each connection, since a timer would miss a sleep or a clock put right."""
        if (now := clock.now()) not in self._fresh:
            try:
                self._renew()
            except OSError:
                log.exception("The certificate cannot be renewed. The present one stays in use")
                self._fresh = range(now, now + _RETRY_SECONDS)
        return self._context
