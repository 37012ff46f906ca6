"""Builds the tablet app's static site. docs/tablet.md describes what is in it."""

import html
import re
from pathlib import Path

import kocnik
import kocnik_app
from kocnik.base.resources import ASSETS, TABLES
from kocnik.base.texts import LANGUAGES, text
from kocnik_build import carried, licences
from kocnik_build.addons import scanner_files
from kocnik_build.archives import Files, matches, read_folder, stored_zip
from kocnik_build.cache import default_cache_dir, locked
from kocnik_build.flutter import FLET_WEB, client_files
from kocnik_build.libraries import library_archives
from kocnik_build.publishing import publish

WEB = Path(__file__).with_name("web")
PYODIDE = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm")
OFFICE_ONLY = ("kocnik/_data/assets/texts/office*", "kocnik/_data/assets/demo/*")
# Only the office, the commands or other people's programs import these.
UNUSED_ON_TABLETS = (
    "kocnik/catalogues/operator_lists/series.py",
    "kocnik/legacy/k1_code.py",
    "kocnik/legacy/moves.py",
    "kocnik/legacy/old_names.py",
    "kocnik/legacy/retired.py",
    "kocnik/legacy/sheet_edits.py",
    "kocnik/log/story.py",
    "kocnik/procedure/contradictions.py",
)
CONTENT_SECURITY_POLICY = (
    "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; object-src 'none'; base-uri 'self'; form-action 'none'"
)


def build_site(cache_dir: Path | None = None, overlay: Files | None = None) -> Path:
    """The folder to serve. `overlay` replaces or adds Python files, for drills and benchmarks."""
    cache_dir = cache_dir or default_cache_dir()
    with locked(cache_dir):
        files = carried.unpacked(cache_dir)
        if overlay or not files:
            files = (files or _third_party_files(cache_dir)) | _our_part(cache_dir, overlay or {})
        return publish(files, cache_dir)


def _third_party_files(cache_dir: Path) -> Files:
    """All that needs Node or a package index."""
    python = library_archives(cache_dir)
    python |= {name: (FLET_WEB / "pyodide" / name).read_bytes() for name in PYODIDE}
    files = {f"app/python/{name}": data for name, data in python.items()}
    return files | scanner_files(cache_dir) | {licences.PATH: licences.notices()}


def _our_part(cache_dir: Path, overlay: Files) -> Files:
    """With Flet's client, whose icons are cut down to those that the screens name."""
    python = _own_archives(_own_files() | overlay)
    files = _web_files() | {f"app/python/{name}": data for name, data in python.items()}
    client = client_files(python["screens.zip"], cache_dir)
    return files | {f"app/{name}": data for name, data in client.items()}


def _own_files() -> Files:
    """Laid out as in an installed package. As source, which compresses better than bytecode."""
    app = Path(kocnik_app.__file__).parent
    files = read_folder(Path(kocnik.__file__).parent, "**/*.py", "kocnik/")
    files |= read_folder(app, "__init__.py", "kocnik_app/")
    files |= read_folder(app, "tablet/**/*.py", "kocnik_app/")
    files |= read_folder(TABLES, prefix="kocnik/_data/tables/")
    files |= read_folder(ASSETS, prefix="kocnik/_data/assets/")
    left_out = (*OFFICE_ONLY, *UNUSED_ON_TABLETS)
    return {
        name: _without_comments(data) if name.endswith(".py") else data
        for name, data in files.items()
        if not matches(name, left_out)
    }


def _without_comments(source: bytes) -> bytes:
    """Each leaves an empty line, so that a traceback's line numbers are the repository's."""
    return re.sub(rb"(?m)^ *# .*$", b"", source)


def _own_archives(files: Files) -> Files:
    """Three archives, so that an update downloads only the part that changed."""
    parts: dict[str, Files] = {"core.zip": {}, "data.zip": {}, "screens.zip": {}}
    for name, data in files.items():
        if name.startswith("kocnik/_data/"):
            parts["data.zip"][name] = data
        else:
            parts["core.zip" if name.startswith("kocnik/") else "screens.zip"][name] = data
    return {name: stored_zip(part) for name, part in parts.items()}


def _web_files() -> Files:
    files = read_folder(WEB)
    for name in ("index.html", "sw.js"):
        template = files[name].decode().replace("{{policy}}", CONTENT_SECURITY_POLICY)
        files[name] = re.sub(r"\{\{(boot\.[a-z.-]+)\}\}", _in_both_languages, template).encode()
    return files


def _in_both_languages(key: re.Match[str]) -> str:
    """The loading page comes before Python, and so before the user's choice of language."""
    return " ".join(
        f'<span lang="{language}">{html.escape(text(key[1], language))}</span>'
        for language in LANGUAGES
    )
