"""What the board testbenches share: the test conditions, and the commands of Table 1."""

import pytest

from ledtwin import I2CTiming, us

from ..bench import column, hold

CONDITIONS = pytest.mark.board(
    vbat="3.6V", rbias="48k", vf="2V,3.1V,3.2V", red_anode="vout", law="32-n"
)
SHUTDOWN, CURRENT, PWM1, PWM2, PWM3, UPWARD, DOWNWARD, RAMP = range(0, 256, 32)
STARTED = 200 * us  # longer than Tstart


def send(board, *commands):
    """Send each command in a frame of its own, at 400 kHz."""
    board.i2c.timing = I2CTiming.at("400kHz")
    for command in commands:
        assert board.i2c.write(board.settings.address, [command]), "no acknowledge"


def light(board, step, codes=(31, 31, 31)):
    """Set the three PWMs and the current. Returns a time at which the converter has started."""
    send(board, PWM1 | codes[0], PWM2 | codes[1], PWM3 | codes[2], CURRENT | step)
    return hold(board, STARTED)


def reference(board):
    """Analog Section, VREF, in volts."""
    return 0.6 * column(board, 1, min=0.97, max=1.03)


def peak(board, step):
    """Equation 2, in mA."""
    return 1000 * reference(board) / board.settings.rbias * 2400 / (32 - step)


def oscillator(board):
    """How much longer than typical the chip's times are: Power Supply Section, Fpwr."""
    return 1 / column(board, 1, min=0.8, max=1.2)
