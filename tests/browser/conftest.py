import shutil

import pytest
from playwright.sync_api import sync_playwright

from kocnik_app.office import folder
from kocnik_app.office.demo import demo_office
from kocnik_build.bundle import build_site
from tests.browser.gateway import Gateway
from tests.browser.harness import Office, Tablet


# Not for the whole session: while Playwright runs, no other test can use asyncio.run.
@pytest.fixture(scope="module")
def playwright():
    with sync_playwright() as playwright:
        yield playwright


@pytest.fixture(scope="session")
def demo_data(tmp_path_factory):
    """Made once, because it takes most of a demo office's first start."""
    database = folder.database_path(tmp_path_factory.mktemp("demo"), demo=True)
    folder.prepare(database, demo=True)
    demo_office.fill(database)
    return database.parent


@pytest.fixture
def office(tmp_path, demo_data):
    office = Office(tmp_path)
    shutil.copytree(demo_data, office.data)
    yield office.start()
    office.kill()


@pytest.fixture(scope="session")
def installs():
    """One gateway and the profile of a browser that installed the app from it, once it has."""
    gateway = Gateway(build_site(), prefix="/kocnik/")
    yield {"gateway": gateway, "site": gateway.site}
    gateway.close()


@pytest.fixture
def gateway(installs):
    gateway = installs["gateway"]
    gateway.site, gateway.office = installs["site"], None
    gateway.go_online()
    return gateway


@pytest.fixture
def tablet(playwright, installs, gateway, tmp_path, tmp_path_factory):
    """Installed and closed. It has not met an office: set `gateway.office` for that."""
    if "profile" not in installs:
        profile = tmp_path_factory.mktemp("installed")
        Tablet(playwright, profile, gateway.url).open().close()
        installs["profile"] = profile
    shutil.copytree(installs["profile"], tmp_path / "profile", symlinks=True)
    gateway.served.clear()
    tablet = Tablet(playwright, tmp_path / "profile", gateway.url)
    yield tablet
    tablet.close()
    assert tablet.errors == []
    assert tablet.foreign_requests == []
