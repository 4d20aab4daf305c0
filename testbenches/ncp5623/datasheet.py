"""The NCP5623's commands, figures and states that several testbenches need."""

from ledtwin import ms, us

from ..lab import NONE, clocks, column

# Table 1: the top three bits of a command. The other five are its value.
SHUTDOWN, CURRENT, RED, GREEN, BLUE, UP, DOWN, RUN = range(0, 256, 32)

SHUT_DOWN = {"enabled": 0, "step": 0, "ramping": 0, "led_on": NONE, "pump_on": 0, "mode_2x": 0}


def oscillator(board):
    """Fpwr, in hertz."""
    return column(board, 1_000_000, min=800_000, max=1_200_000)


def scaled(board, time, count=1):
    """`count` times a typical `time` at the board's corner, and what rounding to clocks allows."""
    time = time * 1_000_000 / oscillator(board)
    return count * time, count * abs(clocks(board, time) - time) + 1


def pwm_period(board):
    return scaled(board, 15 * us, 32)


def step_time(board, t=1):
    return scaled(board, 8 * ms, t)


def reference(board):
    """Analog Section, VREF, in volts."""
    return 0.6 * column(board, 1, min=0.97, max=1.03)


def peak(board, step):
    """Equation 2, in mA."""
    return 1000 * reference(board) / board.settings.rbias * 2400 / (32 - step)
