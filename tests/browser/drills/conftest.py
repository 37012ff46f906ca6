"""The drills run short here. docs/drills.md has the command for the long run."""

import os
import random
import shutil

import pytest

from kocnik_build.bundle import build_site
from tests.browser.gateway import Gateway
from tests.browser.harness import Tablet


@pytest.fixture
def chance():
    return random.Random(int(os.environ.get("KOCNIK_SEED", "278")))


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
