"""Table files as people save them, brought into the one form that a rulebook reads."""

import csv
import io
import re
import zipfile
import zlib
from pathlib import PurePosixPath

from kocnik.base.decoding import check_size, decode_text
from kocnik.base.errors import InputError
from kocnik.rulebooks import table_files
from kocnik.rulebooks.table_sets.columns import COLUMNS

MAX_BYTES = 2_000_000
MAX_TITLE_LINES = 10
_DASHES = ("-", "–", "—")
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OSError)


def read_files(data: bytes) -> dict[str, str]:
    check_size(len(data), MAX_BYTES)
    if data.startswith(b"PK"):
        return read_named(_unzip(data))
    text = decode_text(data)
    name = _name_by_content(text)
    return {name: _tidy(name, text)}


def read_named(files: dict[str, bytes]) -> dict[str, str]:
    """A file of figures under an unknown name is refused: it must not be passed over unseen."""
    check_size(sum(map(len, files.values())), MAX_BYTES)
    if unknown := sorted(set(files) - set(table_files.FILE_NAMES)):
        known = ", ".join(table_files.FILE_NAMES)
        raise InputError.of("tables.unknown-file", file=unknown[0], known=known)
    if not files:
        raise InputError.of("tables.no-files")
    return {name: _tidy(name, decode_text(data)) for name, data in files.items()}


def is_table_file(name: str) -> bool:
    return name.lower().endswith((".csv", ".toml")) and not name.startswith(".")


def _unzip(data: bytes) -> dict[str, bytes]:
    files: dict[str, bytes] = {}
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_size(sum(entry.file_size for entry in archive.infolist()), MAX_BYTES)
            for entry in archive.infolist():
                name = PurePosixPath(entry.filename.replace("\\", "/")).name.lower()
                if name in files:
                    raise InputError.of("tables.file-twice", file=name)
                if is_table_file(name):
                    with archive.open(entry) as member:
                        files[name] = member.read(MAX_BYTES)
    except InputError:
        raise
    except (*_ZIP_ERRORS, ValueError):
        raise InputError.of("tables.bad-zip") from None
    return files


def _name_by_content(text: str) -> str:
    if named := re.search(r"""^rulebook *= *["'](pravilnik|uputa-278)["']""", text, re.MULTILINE):
        return f"{named[1]}.toml"
    lines = text.strip().splitlines()
    for name in COLUMNS:
        if _heading_line(name, lines) is not None:
            return name
    raise InputError.of("tables.not-a-table")


def _heading(written: str) -> str:
    return "_".join(re.findall(r"\w+", written.lower()))


def _heading_line(name: str, lines: list[str]) -> int | None:
    """Titles may stand above it. A further column is not passed over: it may hold the figures."""
    for index, line in enumerate(lines[: MAX_TITLE_LINES + 1]):
        if sorted(filter(None, map(_heading, re.split("[,;\t]", line)))) == sorted(COLUMNS[name]):
            return index
    return None


def _tidy(name: str, text: str) -> str:
    """Commas, points and our order of columns. Lines keep their numbers, for the messages."""
    lines = text.strip("\r\n").splitlines()
    if name not in COLUMNS or not lines:
        return "\n".join(lines) + "\n"
    titles = _heading_line(name, lines) or 0
    try:
        delimiter = max(",;\t", key=lines[titles].count)
        headings, *rows = csv.reader(lines[titles:], delimiter=delimiter)
    except csv.Error:
        raise InputError.of("tables.not-a-table") from None
    headings = list(map(_heading, headings))
    columns = list(COLUMNS[name])
    if sorted(filter(None, headings)) != sorted(columns):
        raise InputError.of("tables.headings", file=name, columns=", ".join(columns))
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(columns)
    for line, row in enumerate([*[[]] * titles, *rows], 2):
        if not "".join(row).strip():
            writer.writerow([])
        elif len(row) != len(headings):
            raise InputError.of("tables.cells", file=name, line=line, expected=len(headings))
        else:
            writer.writerow(_tidy_cell(each, row[headings.index(each)]) for each in columns)
    return output.getvalue().rstrip("\n") + "\n"


def _tidy_cell(column: str, cell: str) -> str:
    cell = cell.strip()
    if column == "note":
        return cell
    if column == "subseries" and cell == "0":
        return "000"  # A spreadsheet takes it for a number.
    # Not three zeros: 1.000 may be a thousand.
    return "" if cell in _DASHES else re.sub(r"(?<=[0-9])\.00?$", "", cell.replace(",", "."))
