"""A pytest plugin that lets no wave replace another, and notes the core's settings beside each."""

import itertools
import json

import pytest

from ledtwin import Board


@pytest.fixture(autouse=True)
def keep_waves(monkeypatch):
    start, numbers = Board.__init__, itertools.count(1)

    def start_and_note(board, vcd, **arguments):
        start(board, vcd.with_suffix(f".{next(numbers)}.vcd"), **arguments)
        about = board.settings.about()
        core = {name: getattr(board.settings, name) for name in about if about[name].parameter}
        board.vcd.with_suffix(".json").write_text(json.dumps(core))

    monkeypatch.setattr(Board, "__init__", start_and_note)
