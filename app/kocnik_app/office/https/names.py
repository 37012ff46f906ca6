"""The host names and addresses under which the office is served."""

import re
from collections.abc import Iterable
from ipaddress import IPv4Address, IPv6Address, ip_address

from kocnik.base.errors import InputError

_LABEL = r"[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?"
# A browser takes a name that ends in a number for an address.
_HOST_NAME = re.compile(rf"(?=.{{1,253}}$)({_LABEL}\.)*(?!\d+$|0x[0-9a-f]*$){_LABEL}")


def as_address(name: str) -> IPv4Address | IPv6Address | None:
    try:
        return ip_address(name)
    except ValueError:
        return None


def _read(typed: str) -> str:
    name = typed.strip().lower().removesuffix(".")
    if address := as_address(name.removeprefix("[").removesuffix("]")):
        if address.is_unspecified or address.is_multicast or "%" in name:
            raise InputError.of("office-https.not-reachable", name=typed)
        return str(address)
    try:
        name = name.encode("idna").decode()
    except UnicodeError:
        name = ""
    if not _HOST_NAME.fullmatch(name):
        raise InputError.of("office-https.bad-name", name=typed)
    return name


def read_names(typed: Iterable[str]) -> tuple[str, ...]:
    """As a browser sends them, in the order given and each once."""
    return tuple(dict.fromkeys(map(_read, typed)))


def is_loopback(name: str) -> bool:
    address = as_address(name)
    return address.is_loopback if address else f".{name}".endswith(".localhost")


def for_tablets(names: tuple[str, ...], opened_at: str | None = None) -> str:
    """The name at which the office was opened, if a tablet can use it; else the first that can."""
    usable = [name for name in names if not is_loopback(name)] or names
    return opened_at if opened_at and opened_at in usable else usable[0]


def listening_address(names: tuple[str, ...]) -> str:
    """Every address of the machine, unless all the names mean this machine alone."""
    addresses = [address for name in names if (address := as_address(name))]
    if all(map(is_loopback, names)):
        return str(addresses[0]) if addresses else "127.0.0.1"
    return "::" if any(address.version == 6 for address in addresses) else "0.0.0.0"


def in_url(name: str) -> str:
    return f"[{name}]" if ":" in name else name
