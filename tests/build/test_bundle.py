import ast
import gzip
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from zipfile import ZIP_STORED, ZipFile

import brotli
import pytest

import kocnik
import kocnik_app
from kocnik.base.errors import InputError
from kocnik_build import publishing
from kocnik_build.archives import read_zip
from kocnik_build.bundle import UNUSED_ON_TABLETS, build_site
from kocnik_build.cache import kept, locked, sha256
from kocnik_build.publishing import compress_harder, publish
from kocnik_build.wheels import wasm_wheels

OWN_ARCHIVES = ("core.zip", "screens.zip")
MEGABYTE = 1_000_000


@pytest.fixture(scope="module")
def site():
    return build_site()


def listed(site):
    files = json.loads((site / "release.json").read_bytes())["files"]
    return {file["path"]: file for file in files}


def gzipped_size(site, paths):
    return sum((site / f"{path}.gz").stat().st_size for path in paths)


def archives(site, *names):
    return {k: v for name in names for k, v in read_zip(site / "app" / "python" / name).items()}


def test_every_file_and_its_twins_match_the_release(site):
    assert {"index.html", "app/boot.js", "app/python/core.zip"} <= listed(site).keys()
    for path, file in listed(site).items():
        data = (site / path).read_bytes()
        assert (sha256(data), len(data)) == (file["sha256"], file["size"])
        assert gzip.decompress((site / f"{path}.gz").read_bytes()) == data
        assert brotli.decompress((site / f"{path}.br").read_bytes()) == data


@pytest.mark.parametrize("renderer", ["skwasm", "canvaskit"])
def test_a_first_install_is_under_20_mb_even_without_brotli(site, renderer):
    paths = [path for path, file in listed(site).items() if file["only"] in (None, renderer)]
    assert gzipped_size(site, paths) < 20 * MEGABYTE


def test_a_change_of_our_code_changes_only_its_archive(site):
    changed = build_site(overlay={"kocnik/added.py": b"ADDED = 1"})
    paths = [path for path, file in listed(changed).items() if file != listed(site)[path]]
    assert paths == ["app/python/core.zip"]
    ours = [f"app/python/{name}" for name in (*OWN_ARCHIVES, "data.zip")]
    assert gzipped_size(site, ours) < MEGABYTE


def test_nothing_of_the_office_goes_to_tablets(site):
    assert [name for name in archives(site, *OWN_ARCHIVES, "data.zip") if "/office/" in name] == []


def test_the_bundled_code_loads_without_what_was_left_out(site, tmp_path):
    files = archives(site, *OWN_ARCHIVES, "data.zip")
    assert files.keys().isdisjoint(UNUSED_ON_TABLETS)
    for name, data in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(data)
    program = "import kocnik, kocnik_app.tablet.ui.app; print(kocnik.__file__)"
    loaded = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True)
    assert loaded.strip() == str(tmp_path / "kocnik" / "__init__.py")


def test_the_bundled_code_is_the_source_line_for_line(site):
    roots = {each.__name__: Path(each.__file__).parents[1] for each in (kocnik, kocnik_app)}
    for name, bundled in archives(site, *OWN_ARCHIVES).items():
        source = (roots[name.partition("/")[0]] / name).read_bytes()
        assert bundled.count(b"\n") == source.count(b"\n"), name
        assert ast.dump(ast.parse(bundled)) == ast.dump(ast.parse(source)), name


def test_all_that_our_code_imports_is_in_the_bundle(site):
    own = archives(site, *OWN_ARCHIVES)
    paths = own.keys() | archives(site, "stdlib.zip", "libraries.zip").keys()
    bundled = {path.partition(".")[0].removesuffix("/__init__").replace("/", ".") for path in paths}
    left_out = {path.removesuffix(".py").replace("/", ".") for path in UNUSED_ON_TABLETS}
    imported = set()
    # The package's front page names modules for type checkers, and loads them only when asked.
    del own["kocnik/__init__.py"]
    for node in (node for source in own.values() for node in ast.walk(ast.parse(source))):
        if isinstance(node, ast.Import):
            imported |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            imported.add(node.module)
            imported |= {f"{node.module}.{alias.name}" for alias in node.names} & left_out
    built_in = {"binascii", "math", "unicodedata", "zlib", "pyexpat", "collections.abc"}

    assert "flet" in imported
    assert imported - bundled - built_in - set(sys.builtin_module_names) == set()


@pytest.mark.parametrize("name", ["stdlib.zip", "libraries.zip", "data.zip", *OWN_ARCHIVES])
def test_an_archive_is_as_plain_as_the_tablet_expects(site, name):
    with ZipFile(site / "app" / "python" / name) as archive:
        kinds = {(each.compress_type, each.extra, each.comment) for each in archive.infolist()}
        assert (kinds, archive.comment) == ({(ZIP_STORED, b"", b"")}, b"")


def test_builds_at_the_same_time_give_one_whole_site(tmp_path):
    def build(_):
        with locked(tmp_path):
            return publish({"index.html": b"Kocnik", "app/a.js": b"1"}, tmp_path)

    with ThreadPoolExecutor(4) as pool:
        (site,) = set(pool.map(build, range(4)))
    assert listed(site).keys() == {"index.html", "app/a.js"}
    assert list((tmp_path / "sites").iterdir()) == [site]


def test_a_step_that_fails_leaves_nothing_to_be_taken_for_its_result(tmp_path):
    with pytest.raises(ZeroDivisionError):
        kept(tmp_path / "result", lambda: 1 / 0)
    assert kept(tmp_path / "result", lambda: b"whole").read_bytes() == b"whole"


def test_harder_compression_shrinks_this_site_and_later_ones(tmp_path, monkeypatch):
    monkeypatch.setattr(publishing, "LARGE_FILE_BYTES", 1000)
    data = "".join(f"vagon {number**3}\n" for number in range(5000)).encode()
    twin = publish({"large": data}, tmp_path) / "large.br"
    quick = twin.read_bytes()

    compress_harder(twin.parent)

    assert len(twin.read_bytes()) < len(quick)
    assert brotli.decompress(twin.read_bytes()) == data
    later = publish({"large": data, "new": b""}, tmp_path)
    assert (later / "large.br").read_bytes() == twin.read_bytes()


def test_without_a_registry_the_message_says_what_to_fetch_and_where_to_put_it(
    tmp_path, monkeypatch
):
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path))
    with pytest.raises(InputError, match=r"(?s)pip download .*pydantic_core==.*wheels"):
        wasm_wheels(tmp_path / "wheels")
