"""The tablet's database, taken out of the browser's storage or put into it."""

import sqlite3
from base64 import b64decode, b64encode
from contextlib import closing

FILES = ("tablet.db", "tablet.db-wal")
_FILE = """
    const name = encodeURIComponent(`kocnik ${new URL(".", location).pathname}`);
    const root = await navigator.storage.getDirectory();
    const folder = await root.getDirectoryHandle(name, { create: true });
    const file = await folder.getFileHandle(fileName, { create: true });
"""
_READ = f"""async (fileName) => {{ {_FILE}
    return new Uint8Array(await (await file.getFile()).arrayBuffer()).toBase64();
}}"""
_APPEND = f"""async ([fileName, data, position]) => {{ {_FILE}
    const stream = await file.createWritable({{ keepExistingData: position > 0 }});
    await stream.write({{ type: "write", position, data: Uint8Array.fromBase64(data) }});
    await stream.close();
}}"""
_CHUNK_BYTES = 20_000_000


def _beside_the_app(tablet):
    """The gateway's empty page, which has the app's origin."""
    if not tablet.context:
        tablet.launch()
    tablet.page.goto(f"{tablet.url}blank")
    return tablet.page


def copy_database(tablet, folder):
    """As the browser left it, after SQLite's check of its integrity. Closes the app."""
    page = _beside_the_app(tablet)
    for name in FILES:
        (folder / name).write_bytes(b64decode(page.evaluate(_READ, name)))
    assert query(folder / FILES[0], "PRAGMA integrity_check") == ["ok"]
    assert query(folder / FILES[0], "PRAGMA foreign_key_check") == []
    return folder / FILES[0]


def put_database(tablet, path):
    page, data = _beside_the_app(tablet), path.read_bytes()
    page.evaluate(_APPEND, [FILES[1], "", 0])
    for at in range(0, len(data), _CHUNK_BYTES):
        page.evaluate(_APPEND, [FILES[0], b64encode(data[at : at + _CHUNK_BYTES]).decode(), at])


def query(path, sql):
    """The first column."""
    with closing(sqlite3.connect(path)) as db:
        return [row[0] for row in db.execute(sql)]
