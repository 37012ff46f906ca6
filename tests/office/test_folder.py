"""The lock on the data folder."""

import subprocess
import sys

import pytest

from kocnik.base.errors import InputError
from kocnik_app.office import folder

LOCK_OF_RELEASE_1_0_0 = """
import sqlite3, sys
lock = sqlite3.connect(sys.argv[1])
lock.execute("BEGIN EXCLUSIVE")
print(flush=True)
sys.stdin.read()
"""


def test_an_office_of_the_last_release_keeps_this_one_away_until_it_is_killed(tmp_path):
    database = tmp_path / "office.sqlite"
    command = [sys.executable, "-c", LOCK_OF_RELEASE_1_0_0, tmp_path / "office.lock"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as old:
        old.stdout.readline()
        with pytest.raises(InputError, match="Stop it first"), folder.claimed(database):
            pass
        old.kill()
    for _ in range(2):
        with folder.claimed(database):
            pass
