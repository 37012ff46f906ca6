import shutil

import pytest

from kocnik_app.office import clock, folder
from kocnik_app.office.access import standing, users
from kocnik_app.office.app import create_app
from kocnik_app.office.context import Office
from kocnik_app.office.storage import database
from tests.office.support import PASSWORD, Person, Tablet


@pytest.fixture(scope="session")
def blank_office(tmp_path_factory):
    """A database with one user of each role, and an application. Both are slow to make."""
    path = tmp_path_factory.mktemp("blank") / "office.sqlite"
    folder.prepare(path)
    with database.connected(path) as db:
        standing.set_listed_only(db, False)
        for role in users.ROLES:
            users.create(db, "test", role, f"Test {role}", role, PASSWORD)
    return path, create_app(Office(path, path.parent))


@pytest.fixture
def office(blank_office, tmp_path):
    site, data = tmp_path / "site", tmp_path / "data"
    site.mkdir()
    data.mkdir()
    (site / "index.html").write_text("<p>tablet app</p>")
    return Office(shutil.copy(blank_office[0], data / "office.sqlite"), site)


@pytest.fixture
def app(blank_office, office):
    app = blank_office[1]
    app.state.office = office
    return app


@pytest.fixture
def db(office):
    with database.connected(office.database) as db:
        yield db


@pytest.fixture
def set_clock(monkeypatch):
    """Puts the office's clock this many seconds ahead of the true time."""
    true_now = clock.now
    return lambda seconds: monkeypatch.setattr(clock, "now", lambda: true_now() + int(seconds))


@pytest.fixture
def tablet(app, db):
    return Tablet(app, db)


@pytest.fixture
def administrator(app, db):
    return Person(app, db, "administrator")


@pytest.fixture
def dispatcher(app, db):
    return Person(app, db, "dispatcher")


@pytest.fixture
def auditor(app, db):
    return Person(app, db, "auditor")
