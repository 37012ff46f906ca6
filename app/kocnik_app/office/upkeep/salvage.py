"""Reading whatever can still be read of a database, without changing it."""

import sqlite3
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

Values = dict[str, Any]
# Past a broken page, so many row numbers are tried one by one before the strides double.
_SINGLE_STEPS = 5000
_LAST_ROW = 2**40


def _decoded(content: bytes) -> str | bytes:
    try:
        return content.decode()
    except UnicodeDecodeError:
        return content


class Salvage:
    """`damaged` names the tables of which something could not be read, or could not be used."""

    def __init__(self, path: Path) -> None:
        self.damaged: set[str] = set()
        self.tables: set[str] = set()
        self._connection = sqlite3.connect(":memory:")
        with suppress(sqlite3.DatabaseError):
            found = sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)
            self._connection.close()
            self._connection = found
            found.text_factory = _decoded
            # Or a file that is cut short is refused whole.
            found.execute("PRAGMA writable_schema = ON")
            query = "SELECT name FROM sqlite_master WHERE type = 'table'"
            self.tables = {name for (name,) in found.execute(query)}

    def close(self) -> None:
        self._connection.close()

    def rows(self, table: str) -> Iterator[Values]:
        """In the order in which they were written. A row may come twice."""
        if table not in self.tables:
            return
        try:
            yield from self._selected(f"SELECT * FROM {table} NOT INDEXED")
        except sqlite3.DatabaseError:
            self.damaged.add(table)
            with suppress(sqlite3.DatabaseError):
                yield from self._around_the_damage(table)

    def _selected(self, query: str, *parameters: object) -> Iterator[Values]:
        cursor = self._connection.execute(query, parameters)
        names = [column[0] for column in cursor.description]
        return (dict(zip(names, row, strict=True)) for row in cursor)

    def _around_the_damage(self, table: str) -> Iterator[Values]:
        try:
            self._connection.execute(f"SELECT rowid FROM {table} LIMIT 0")
        except sqlite3.OperationalError:
            query = "SELECT name FROM pragma_table_info(?) WHERE pk ORDER BY pk"
            order = ", ".join(f"{each['name']} DESC" for each in self._selected(query, table))
            yield from self._selected(f"SELECT * FROM {table} ORDER BY {order}")
            return
        query = f"SELECT rowid AS _row, * FROM {table} WHERE rowid >= ? ORDER BY rowid LIMIT 1"
        place, failures = 0, 0
        while place < _LAST_ROW:
            try:
                row = next(self._selected(query, place), None)
            except sqlite3.DatabaseError:
                failures += 1
                place += 2 ** max(failures - _SINGLE_STEPS, 0)
                continue
            if row is None:
                return
            place, failures = max(place, row.pop("_row")) + 1, 0
            yield row
