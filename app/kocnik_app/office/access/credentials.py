"""Making and hashing secrets. None is ever stored as it was given."""

import hashlib
import hmac
import secrets

from kocnik.catalogues.reference import PinHash

# Without the letters and digits that are taken for each other.
_CODE_ALPHABET = "23456789ABCDEFGHJKMNPQRSTVWXYZ"
_SCRYPT_COST = 2**15
PIN_ITERATIONS = 200_000


def new_token() -> str:
    return secrets.token_urlsafe(32)


def new_code(groups: int = 3) -> str:
    """Something to read out or type, such as 7KQM-2XPD-9RTA."""
    return "-".join(
        "".join(secrets.choice(_CODE_ALPHABET) for _ in range(4)) for _ in range(groups)
    )


def fingerprint(secret: str) -> str:
    """A plain hash, enough for secrets that are long and random."""
    return hashlib.sha256(secret.encode("utf-8", "replace")).hexdigest()


def code_fingerprint(code: str) -> str:
    return fingerprint("".join(filter(str.isalnum, code.upper())))


def _scrypt(password: str, salt: str, cost: int) -> str:
    secret = password.encode("utf-8", "replace")
    return hashlib.scrypt(secret, salt=salt.encode(), n=cost, r=8, p=1, maxmem=2**27).hex()


def hash_password(password: str) -> str:
    salt = secrets.token_hex(16)
    return f"scrypt${_SCRYPT_COST}${salt}${_scrypt(password, salt, _SCRYPT_COST)}"


def password_matches(password: str, stored: str | None) -> bool:
    """Takes as long for an unknown user, so that the time taken gives no names away."""
    _, cost, salt, digest = (stored or f"scrypt${_SCRYPT_COST}$none$").split("$")
    return hmac.compare_digest(_scrypt(password, salt, int(cost)), digest)


def hash_pin(pin: str) -> PinHash:
    salt = secrets.token_bytes(16)
    digest = hashlib.pbkdf2_hmac("sha256", pin.encode(), salt, PIN_ITERATIONS)
    return PinHash(salt=salt.hex(), iterations=PIN_ITERATIONS, digest=digest.hex())
