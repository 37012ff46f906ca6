"""What the package declares, pins and carries. tests/browser/test_installed.py installs it."""

import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

from kocnik.base.errors import InputError
from kocnik_build import bundle, carried, licences, pins
from kocnik_build.archives import read_zip
from kocnik_build.cache import default_cache_dir
from kocnik_build.libraries import PURE
from kocnik_build.publishing import publish
from kocnik_build.wheels import COMPILED, wasm_wheels

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
DECLARED = dict(re.split("[=>]=", each) for each in PROJECT["dependencies"])


def normal(name):
    return name.lower().replace("_", "-")


def imported_names():
    for folder in ("core/kocnik", "app/kocnik_app", "build/kocnik_build"):
        for file in (ROOT / folder).rglob("*.py"):
            for line in re.findall(
                r"^ *((?:import|from) [\w.]+)(?: import| as|$)", file.read_text("utf-8"), re.M
            ):
                yield line.split()[1].partition(".")[0]


def test_all_that_is_imported_is_declared():
    own = {"kocnik", "kocnik_app", "kocnik_build", "js", "pyodide", "pyodide_js", "flet_js"}
    providers = packages_distributions()
    needed = {
        normal(providers[name][0]) for name in {*imported_names()} - own - sys.stdlib_module_names
    }
    assert "starlette" in needed and (needed | {"pip"}) - DECLARED.keys() == set()


def test_all_that_goes_to_tablets_is_pinned_to_what_is_declared():
    assert pins.pinned().keys() == {*PURE, *COMPILED, "flet-web"}
    for name, (version, digest) in pins.pinned().items():
        assert DECLARED[normal(name)] == version and re.fullmatch("[0-9a-f]{64}", digest)
    pins.check_installed()


@pytest.mark.parametrize("line", ["six 0.1 {digest}", "six {version} 00"])
def test_a_library_of_another_version_or_content_is_refused(line, tmp_path, monkeypatch):
    version, digest = pins.pinned()["six"]
    monkeypatch.setattr(pins, "PINS", tmp_path / "pins.txt")
    pins.PINS.write_text(line.format(version=version, digest=digest))
    with pytest.raises(InputError, match=f"six {version} is not the one"):
        pins.check_installed()


def test_an_altered_webassembly_wheel_is_refused(tmp_path):
    for wheel in wasm_wheels(default_cache_dir() / "wheels"):
        (tmp_path / wheel.name).write_bytes(wheel.read_bytes() + b" " * ("msgpack" in wheel.name))
    with pytest.raises(InputError, match="msgpack"):
        pins.checked_wheels(tmp_path)


def test_every_library_has_its_notice():
    parts = licences.notices().decode().split("=" * 80 + "\n")
    by_name = {normal(part.split()[0]): part for part in parts if part.strip()}
    # Flet's own notice is among those of its client.
    for name in {*map(normal, pins.pinned()), "pyodide"} - {"flet"}:
        assert re.search("copyright", by_name[name], re.I), name
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in by_name["fpdf2"]


def test_a_carried_app_is_served_as_it_was_built_and_still_takes_an_overlay(tmp_path, monkeypatch):
    built = publish({"index.html": b"Kocnik", "app/python/stdlib.zip": b"made"}, tmp_path / "maker")
    monkeypatch.setattr(carried, "FOLDER", tmp_path / "carried")
    carried.pack(built, carried.FOLDER)
    assert bundle.build_site(tmp_path / "office").name == built.name

    monkeypatch.setattr(bundle, "_own_files", dict)
    monkeypatch.setattr(bundle, "client_files", lambda *_: {})
    python = bundle.build_site(tmp_path / "office", {"kocnik/added.py": b"1"}) / "app" / "python"
    assert read_zip(python / "core.zip") == {"kocnik/added.py": b"1"}
    assert (python / "stdlib.zip").read_bytes() == b"made"
