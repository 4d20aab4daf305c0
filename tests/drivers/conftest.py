"""Boards whose waves stay out of vcd/."""

import pytest

from ledtwin import CAT3649Board, NCP5623Board


@pytest.fixture
def rgb(tmp_path):
    with NCP5623Board(tmp_path / "rgb.vcd", analog=False) as board:
        yield board


@pytest.fixture
def white(tmp_path):
    with CAT3649Board(tmp_path / "white.vcd", analog=False) as board:
        board.wait("1us")  # so that what follows makes edges
        yield board
