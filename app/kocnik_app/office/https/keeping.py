"""The authority in the data folder. Tablets trust it, so it is never replaced behind their backs.

`ca-key.pem` holds the key with its certificate, so that the two are written at once. `ca.pem` is
the certificate alone, to be handed out.
"""

import os
import tempfile
from pathlib import Path

from kocnik.base.errors import InputError, Problem
from kocnik.base.texts import Language, date, text
from kocnik_app.office import clock, folder
from kocnik_app.office.https.authority import Authority
from kocnik_app.office.storage.audit import log
from kocnik_app.office.storage.database import connected, value

CERTIFICATE_FILE = "ca.pem"
KEY_FILE = "ca-key.pem"
_RETIRED = "retired-authority"


def _write(path: Path, content: bytes, mode: int) -> None:
    with tempfile.NamedTemporaryFile(dir=path.parent, prefix=".kocnik-", delete=False) as draft:
        draft.write(content)
        draft.flush()
        os.fsync(draft.fileno())
    Path(draft.name).chmod(mode)
    folder.put_in_place(Path(draft.name), path)


def _publish(data: Path, authority: Authority) -> None:
    path = data / CERTIFICATE_FILE
    if not path.is_file() or path.read_bytes() != authority.pem:
        _write(path, authority.pem, 0o644)


def _keep(data: Path, authority: Authority) -> None:
    _write(data / KEY_FILE, authority.secret, 0o600)
    _publish(data, authority)


def _move_aside(data: Path, reason: str) -> Path | None:
    files = [data / name for name in (CERTIFICATE_FILE, KEY_FILE) if (data / name).exists()]
    return folder.move_aside(files, reason) if files else None


def stored(data: Path) -> Authority | None:
    if not (data / KEY_FILE).exists() and not (data / CERTIFICATE_FILE).exists():
        return None
    try:
        return Authority.from_secret((data / KEY_FILE).read_bytes())
    except (FileNotFoundError, ValueError):
        raise InputError.of("office-https.damaged", path=data / KEY_FILE) from None


def retire(data: Path) -> Path | None:
    """Gives the folder that now holds the authority. No restore brings it back."""
    return _move_aside(data, _RETIRED)


def _has_tablets(data: Path) -> bool:
    """The demo shares the authority, and its tablets do not count."""
    database = folder.database_path(data, demo=False)
    if not database.is_file():
        return False
    with connected(database) as db:
        return bool(value(db, "SELECT 1 FROM tablets WHERE token_sha256 NOT NULL"))


def _unfit(authority: Authority, names: tuple[str, ...]) -> Problem | None:
    if not authority.is_valid(now := clock.moment(clock.now())):
        return Problem("office-https.not-valid", {"now": now, "until": authority.expires_at})
    if strange := [name for name in names if not authority.covers(name)]:
        values = {"own": ", ".join(authority.names), "names": ", ".join(strange)}
        return Problem("office-https.other-names", values)
    return None


def authority_for(data: Path, names: tuple[str, ...]) -> tuple[Authority, list[Problem]]:
    """The stored authority, or a new one where no tablet depends on it; and what to tell of it."""
    news = []
    if authority := stored(data):
        unfit = _unfit(authority, names)
        if unfit is None:
            (data / KEY_FILE).chmod(0o600)
            _publish(data, authority)
            return authority, []
        if _has_tablets(data):
            raise InputError(unfit, Problem("office-https.in-use", {"folder": data}))
        _move_aside(data, "replaced-authority")
        news = [unfit, Problem("office-https.replaced")]
    authority = Authority.new(names, clock.moment(clock.now()))
    _keep(data, authority)
    return authority, news


def for_backup(data: Path) -> str | None:
    """A damaged authority must not stop the records from being backed up."""
    try:
        authority = stored(data)
    except InputError as error:
        log.warning("The backup holds no authority. %s", error)
        return None
    return authority.secret.decode() if authority else None


def put_back(data: Path, secret: str) -> None:
    """The restored tablets trust the backup's authority, unless it was retired here since."""
    try:
        authority = Authority.from_secret(secret.encode())
    except ValueError:
        log.warning("The backup's certificate authority is damaged, and was not restored.")
        return
    retired = (file.read_bytes() for file in data.glob(f"{_RETIRED}-*/*.pem"))
    if any(authority.pem in content for content in retired):
        return
    if not (data / KEY_FILE).is_file() or (data / KEY_FILE).read_bytes() != authority.secret:
        _move_aside(data, "replaced-authority")
    _keep(data, authority)


def described(data: Path, authority: Authority, language: Language) -> str:
    return text(
        "office-https.described",
        language,
        title=authority.title,
        names=", ".join(authority.names),
        until=date(authority.expires_at, language),
        path=data / CERTIFICATE_FILE,
        fingerprint=authority.fingerprint,
    )
