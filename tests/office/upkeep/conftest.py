import pytest

from kocnik_app.cli import main


@pytest.fixture
def kocnik(office, capsys):
    def run(*arguments, data=office.database.parent):
        code = main([*map(str, arguments), "--data", str(data), "--lang", "en"])
        return code, "".join(capsys.readouterr())

    return run
