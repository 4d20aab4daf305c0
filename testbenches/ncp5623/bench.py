"""What the board testbenches share: the test conditions, and how a run begins."""

import pytest

from ledtwin import us

from ..bench import column, hold
from .datasheet import BLUE, CURRENT, FAST, GREEN, RED, send

CONDITIONS = pytest.mark.board(
    vbat="3.6V", rbias="48k", vf="2V,3.1V,3.2V", red_anode="vout", law="32-n"
)
STARTED = 200 * us  # longer than Tstart


def light(board, step, codes=(31, 31, 31)):
    """Set the three PWMs and the current. Returns a time at which the converter has started."""
    board.i2c.timing = FAST
    send(board, RED | codes[0], GREEN | codes[1], BLUE | codes[2], CURRENT | step)
    return hold(board, STARTED)


def reference(board):
    """Analog Section, VREF, in volts."""
    return 0.6 * column(board, 1, min=0.97, max=1.03)


def peak(board, step):
    """Equation 2, in mA."""
    return 1000 * reference(board) / board.settings.rbias * 2400 / (32 - step)
