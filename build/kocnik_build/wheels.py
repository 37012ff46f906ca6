"""The two libraries that are compiled for WebAssembly, in the versions that the office runs."""

import logging
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

from kocnik.base.errors import InputError

COMPILED = ("pydantic_core", "msgpack")
PIP_OPTIONS = (
    "--no-deps",
    "--only-binary=:all:",
    "--python-version=3.14",
    "--platform=pyemscripten_2026_0_wasm32",
)

log = logging.getLogger(__name__)


def wasm_wheels(folder: Path) -> list[Path]:
    """Fetched with pip, unless they already lie in `folder`."""
    patterns = [f"{name}-{version(name)}-*wasm32.whl" for name in COMPILED]
    if not all(any(folder.glob(pattern)) for pattern in patterns):
        _download(folder)
    return [next(folder.glob(pattern)) for pattern in patterns]


def _download(folder: Path) -> None:
    arguments = ["download", *PIP_OPTIONS, *(f"{name}=={version(name)}" for name in COMPILED)]
    log.info("Fetching the tablet's libraries with pip")
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=folder) as unfinished:
        pip = [sys.executable, "-m", "pip", *arguments, "--retries=2", "--dest", unfinished]
        done = subprocess.run(pip, capture_output=True, text=True, errors="replace", check=False)
        if done.returncode:
            raise InputError.of(
                "device.no-wheels",
                command=" ".join(["pip", *arguments]),
                folder=folder,
                cause=done.stderr.strip().rpartition("\n")[2],
            )
        for wheel in Path(unfinished).iterdir():
            wheel.replace(folder / wheel.name)
