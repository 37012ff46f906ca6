"""The standard library and the third-party libraries, trimmed and compiled to bytecode."""

import logging
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import files as installed_files
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

from kocnik_build.archives import Files, matches, read_zip, stored_zip
from kocnik_build.cache import kept, key_of
from kocnik_build.flutter import FLET_WEB
from kocnik_build.npm import run_node
from kocnik_build.pins import PINS, check_installed, checked_wheels
from kocnik_build.wheels import COMPILED

COMPILER = Path(__file__).with_name("compile.mjs")

# These are pure Python, so the office's own copies serve the tablet too. Each is in pins.txt.
PURE = """
    flet repath six pydantic annotated-types typing-extensions typing-inspection
    sqlite-utils click pluggy python-dateutil sqlite-fts4
    fpdf2 fonttools openpyxl et-xmlfile pypdf xlrd segno defusedxml tzdata font-roboto
""".split()  # noqa: SIM905
LIBRARY_DATA = (
    "flet/controls/material/icons.json",
    "fpdf/data/*",
    "tzdata/zoneinfo/Europe/Zagreb",
    "tzdata/zoneinfo/UTC",
    "*wasm32-emscripten.so",
)
# A test fails if our code imports one of these; the browser tests run the libraries' own imports.
UNUSED_LIBRARY = """
    ../* *.pyc */cli.py */__main__.py annotated_types/test_cases.py msgpack/fallback.py
    click/_termui_impl.py click/_winconsole.py click/shell_completion.py click/testing.py
    dateutil/rrule.py dateutil/tz/win.py segno/helpers.py sqlite_utils/cli_*
    flet/testing/* flet/fastapi/* flet/auth/* flet/messaging/flet_*_server.py flet/utils/griffe*
    flet/controls/cupertino/cupertino_[!c]* flet/controls/cupertino/cupertino_ch*
    flet/controls/core/markdown.py flet/controls/core/raw_image.py flet/components/router.py
    flet/controls/material/dropdown* flet/controls/material/datatable.py flet/pytest_plugin.py
    flet/controls/material/*_picker.py flet/controls/material/search_bar.py
    flet/controls/services/file_picker.py flet/controls/services/share.py
    defusedxml/lxml.py defusedxml/xmlrpc.py
    pydantic/v1/* pydantic/mypy.py pydantic/color.py pydantic/networks.py pydantic/experimental/*
    fontTools/ufoLib/* fontTools/voltLib/* fontTools/mtiLib/* fontTools/merge/* fontTools/t1Lib/*
    fontTools/cu2qu/* fontTools/qu2cu/* fontTools/diff/* fontTools/?fmLib.py fontTools/ttx.py
    fontTools/fontBuilder.py fontTools/feaLib/builder.py fontTools/feaLib/parser.py
    fontTools/feaLib/lexer.py fontTools/misc/filesystem/* fontTools/misc/psLib.py
    fontTools/misc/psOperators.py fontTools/misc/symfont.py fontTools/misc/testTools.py
    fontTools/pens/momentsPen.py fontTools/ttLib/woff2.py fontTools/ttLib/removeOverlaps.py
    fontTools/ttLib/scaleUpem.py fontTools/varLib/interpolatable* fontTools/varLib/avar/*
    fontTools/varLib/cff.py fontTools/varLib/mutator.py fontTools/varLib/plot.py
    fontTools/varLib/hvar.py fontTools/varLib/interpolate_layout.py fontTools/cffLib/CFFToCFF2.py
    fontTools/feaLib/variableScalar.py fontTools/misc/iftSparseBitSet.py fontTools/misc/macRes.py
    fontTools/misc/xmlReader.py fontTools/pens/*2?uPen.py fontTools/pens/freetypePen.py
    fontTools/pens/perimeterPen.py fontTools/pens/pointInsidePen.py fontTools/pens/reportLabPen.py
    fontTools/pens/statisticsPen.py fontTools/pens/svgPathPen.py fontTools/ttLib/reorderGlyphs.py
    fontTools/ttLib/tables/[FGS]__* fontTools/ttLib/tables/T_S_I* fontTools/ttLib/tables/grUtils.py
    fontTools/ttLib/tables/E_B_S_C_.py fontTools/ttLib/tables/V_D_M_X_.py
    fontTools/ttLib/tables/_[ac]_v_a_r.py fontTools/ttLib/tables/_t_r_a_k.py
    pypdf/generic/_image_xobject.py
""".split()  # noqa: SIM905
UNUSED_STDLIB = """
    */__main__.py _pyrepl/* pydoc* doctest.py pdb.py bdb.py cmd.py code.py trace.py tabnanny.py
    profile.py cProfile.py pstats.py tracemalloc.py compileall.py modulefinder.py pyclbr.py
    symtable.py zipapp.py optparse.py configparser.py fileinput.py filecmp.py pickletools.py
    shelve.py dbm/* _pydecimal.py _pydatetime.py _pyio.py plistlib.py tarfile.py wave.py
    statistics.py multiprocessing/* concurrent/futures/process.py concurrent/interpreters/*
    asyncio/windows_* asyncio/proactor_events.py asyncio/tools.py logging/config.py
    logging/handlers.py xmlrpc/* wsgiref/* socketserver.py http/server.py http/cookie*
    urllib/robotparser.py mailbox.py imaplib.py smtplib.py ftplib.py poplib.py email/mime/*
    email/_header_value_parser.py email/headerregistry.py email/contentmanager.py
    encodings/mac_[!r]* encodings/iso2022* encodings/euc* encodings/cp0* encodings/cp7*
    encodings/cp86* encodings/cp9* encodings/cp10* encodings/cp11* pyodide/console.py
    importlib/_bootstrap.py importlib/_bootstrap_external.py zipimport.py
""".split()  # noqa: SIM905

log = logging.getLogger(__name__)


def library_archives(cache_dir: Path) -> Files:
    versions = [version(name) for name in ("flet-web", *PURE, *COMPILED)]
    key = key_of(versions, Path(__file__).read_bytes(), COMPILER.read_bytes(), PINS.read_bytes())

    sources = {"libraries.zip": lambda: _library_sources(cache_dir), "stdlib.zip": _stdlib_sources}

    def archive(name: str) -> bytes:
        path = cache_dir / "bytecode" / f"{key}-{name}"
        return kept(path, lambda: _compiled(name, sources[name]())).read_bytes()

    with ThreadPoolExecutor() as pool:
        archives = dict(zip(sources, pool.map(archive, sources), strict=True))
    # web/app/python.js gives Pyodide the empty one in place of the standard library.
    return archives | {"empty.zip": stored_zip({})}


def _stdlib_sources() -> Files:
    files = read_zip(FLET_WEB / "pyodide" / "python_stdlib.zip")
    return {name: data for name, data in files.items() if not matches(name, UNUSED_STDLIB)}


def _library_sources(cache_dir: Path) -> Files:
    def wanted(name: str) -> bool:
        return matches(name, ("*.py", *LIBRARY_DATA)) and not matches(name, UNUSED_LIBRARY)

    check_installed()
    files: Files = {}
    for wheel in checked_wheels(cache_dir / "wheels"):
        files |= {name: data for name, data in read_zip(wheel).items() if wanted(name)}
    for library in PURE:
        paths = installed_files(library) or ()
        files |= {path.as_posix(): path.read_binary() for path in paths if wanted(path.as_posix())}
    return files


def _compiled(name: str, sources: Files) -> bytes:
    """Bytecode fits only the Python that made it, so the tablet's own Pyodide compiles it."""
    log.info("Compiling %s for the tablet (first start only)", name)
    with TemporaryDirectory() as folder:
        source, target = Path(folder, "source.zip"), Path(folder, "bytecode.zip")
        source.write_bytes(stored_zip(sources))
        run_node([COMPILER, FLET_WEB / "pyodide", source, target], Path(folder))
        return target.read_bytes()
