import pytest
from playwright.sync_api import sync_playwright

from tests.browser.harness import Office, Tablet


# Not for the whole session: while Playwright runs, no other test can use asyncio.run.
@pytest.fixture(scope="module")
def playwright():
    with sync_playwright() as playwright:
        yield playwright


@pytest.fixture
def office(tmp_path):
    office = Office(tmp_path)
    yield office.start()
    office.kill()


@pytest.fixture
def tablet(playwright, office, tmp_path):
    """Not opened yet. It fails the test if the app logged an error or asked another host."""
    tablet = Tablet(playwright, tmp_path / "profile", office.url)
    yield tablet
    tablet.close()
    assert tablet.errors == []
    assert tablet.foreign_requests == []
