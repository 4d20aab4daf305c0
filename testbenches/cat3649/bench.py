"""What the board testbenches share: the test conditions, and how a run begins."""

import pytest

from ledtwin import ms

from ..bench import column, hold

CONDITIONS = pytest.mark.board(
    vin="3.6V", vf="3.2V", cpwm="none", unused="none", law="equation", mode_delay="400us"
)
MODES = ("1x", "1.33x", "1.5x", "2x")
SETTLED = 2 * ms  # long enough for the search through all four modes


def full_scale(board):
    """Table 4, ILED-SET, in mA, in the board's column of ILED-ACC."""
    return 25 * column(board, 1, min=0.9, max=1.1)


def modes(wave, start=0, end=None):
    """The modes that the pump went through, such as "1x 1.33x 1x"."""
    return " ".join(MODES[int(mode)] for mode in wave["mode"].sequence(start, end))


def light(board):
    """Raise both pins, and return the time at which the mode has settled."""
    board.drive(adim=1, pwm=1)
    return hold(board, SETTLED)
