"""The NCP5623's commands, figures and states that several testbenches need."""

from ledtwin import I2CTiming, ms, us

from ..bench import column
from ..lab import NONE, Span, clocks

# Table 1: the top three bits of a command. The other five are its value.
SHUTDOWN, CURRENT, RED, GREEN, BLUE, UP, DOWN, RUN = range(0, 256, 32)

FAST = I2CTiming.at("400kHz")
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


def send(board, *commands):
    """One frame for each command, as the datasheet has it."""
    start = board.now
    for command in commands:
        board.i2c.write(board.settings.address, [command])
    return Span(start, board.now)


def steps(board, count, t=1):
    """Wait for `count` ramp steps, and half of another."""
    return Span(board.now, board.wait(round((count + 0.5) * step_time(board, t)[0])))


def pulled(wave, span):
    """The SCL pulses, counted from 1, in which the chip pulls SDA low."""
    return [n for n, rise in enumerate(wave["scl"].rises(*span), 1) if wave["sda_oe"].at(rise)]


def duties(wave, board, end):
    """The three channels' share of the PWM period before `end`, in 32nds."""
    start = end - round(32 * clocks(board, pwm_period(board)[0] / 32))
    return [round(32 * wave["led_on"].channel(n).mean(start, end), 1) for n in (1, 2, 3)]
