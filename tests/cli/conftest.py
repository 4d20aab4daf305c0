import json
from typing import NamedTuple

import pytest

from ledtwin.cli import main


class Done(NamedTuple):
    status: int
    out: str
    error: str

    def json(self):
        return json.loads(self.out)

    def refused(self, *causes):
        said = all(cause in self.error for cause in causes)
        return self.status == 2 and not self.out and said and "Traceback" not in self.error


@pytest.fixture
def ledtwin(tmp_path, monkeypatch, capsys):
    """Runs a command in an empty folder with a space in its name."""
    (tmp_path / "a folder").mkdir()
    monkeypatch.chdir(tmp_path / "a folder")

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return Done(status, *capsys.readouterr())

    return run
