"""Holds every library that goes to tablets to the version and the hash in pins.txt.

After a change of version in pyproject.toml, write that file again: python -m kocnik_build.pins
"""

from importlib.metadata import distribution
from pathlib import Path

from kocnik.base.errors import InputError
from kocnik_build.cache import default_cache_dir, sha256
from kocnik_build.wheels import COMPILED, wasm_wheels

PINS = Path(__file__).with_name("pins.txt")
_HEADING = """\
# What goes to tablets: name, version, SHA-256. Written by `python -m kocnik_build.pins`.
# The hash is of the WebAssembly wheel, or else of the installed files that every system has.
"""
# Made by the installer, or for one kind of processor.
_LOCAL = (".pyc", ".so", ".pyd", ".c")


def pinned() -> dict[str, tuple[str, str]]:
    lines = PINS.read_text(encoding="utf-8").splitlines()
    rows = (line.split() for line in lines if not line.startswith("#"))
    return {name: (version, digest) for name, version, digest in rows}


def _installed_hash(name: str) -> str:
    listed = sorted(
        f"{path.as_posix()} {sha256(path.read_binary())}\n"
        for path in distribution(name).files or ()
        if path.suffix not in _LOCAL and not path.parts[0].endswith(("..", ".dist-info"))
    )
    return sha256("".join(listed).encode())


def _check(name: str, digest: str) -> None:
    found, wanted = distribution(name).version, pinned()[name]
    if (found, digest) != wanted:
        raise InputError.of("device.not-pinned", name=name, found=found, wanted=wanted[0])


def check_installed() -> None:
    for name in pinned().keys() - COMPILED:
        _check(name, _installed_hash(name))


def checked_wheels(folder: Path) -> list[Path]:
    wheels = wasm_wheels(folder)
    for name, wheel in zip(COMPILED, wheels, strict=True):
        _check(name, sha256(wheel.read_bytes()))
    return wheels


def _write() -> None:
    hashes = {name: _installed_hash(name) for name in pinned().keys() - COMPILED}
    for name, wheel in zip(COMPILED, wasm_wheels(default_cache_dir() / "wheels"), strict=True):
        hashes[name] = sha256(wheel.read_bytes())
    lines = (f"{name} {distribution(name).version} {hashes[name]}\n" for name in sorted(hashes))
    PINS.write_text(_HEADING + "".join(lines), encoding="utf-8")


if __name__ == "__main__":
    _write()
