"""What the board testbenches share: an example backlight, since the datasheet gives no values.

Its strings are 96 V. The OCA divider trips at 120 V, and the SCA network at 19.5 V on a cathode.
"""

import pytest

from ledtwin import ms

from ..bench import column, hold

CONDITIONS = pytest.mark.board(
    vdd="5V",
    anlg="3.3V",
    rset="10ohm",
    hfe=125,  # for the 0.8 mA of base current in Table 4
    leds=30,
    vf="3.2V",
    unused="none",
    derate="none",
    anode_min="70V",
    anode_max="130V",
    anode_tau="10ms",
    oca_top="1.19M",
    oca_bottom="10k",
    zener="15V",
    sca_resistor="3k",
)
SETTLED = 10 * ms  # long enough for the anode to find its level


def one_volt(board):
    """Table 4, VRSET and VOCA, which have the same limits."""
    return column(board, 1.0, min=0.97, max=1.03)


def full_scale(board):
    """In mA, with 10 ohms on RSET."""
    return 100 * one_volt(board)


def light(board):
    """Raise PWM, and return the time at which the anode has settled."""
    board.drive(pwm=1)
    return hold(board, SETTLED)
