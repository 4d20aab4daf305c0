"""The CAT3649's figures and states that several testbenches need."""

import math

from ledtwin import ms, us

from ..bench import column
from ..lab import NONE, apply, clocks

X1, X1_33, X1_5, X2 = range(4)
SHUT_DOWN = {
    "enabled": 0,
    "pump_on": 0,
    "sink_on": NONE,
    "pulses": 0,
    "mode": X1,
    "locked_out": NONE,
}


def t_pwrdwn(board):
    """Table 3. With no corner it is 30 ms, the only time that a driver can rely on."""
    figure = column(board, 20 * ms, min=12_500 * us, max=30 * ms)
    return figure if board.settings.corner else 30 * ms


def switch_on(board, *, pulses=0):
    """Raise both pins, and dim by `pulses` steps."""
    board.wait(5 * us)
    apply(board, 5 * us, adim=1, pwm=1)
    board.pulse("adim", pulses)
    board.wait(5 * us)


def decision_time(board):
    """The wait for a mode decision, counted from a clock edge."""
    return clocks(board, board.settings.mode_delay, math.ceil)


def decisions(board, count, **comparators):
    """Hold `comparators` for `count` mode decisions, and half of the wait for another."""
    return apply(board, (count + 0.5) * board.settings.mode_delay, **comparators)
