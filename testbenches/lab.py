"""What all the testbenches share: holding inputs for a time, and reading the wave afterwards.

A port with a bit for each channel is written as a set of channel numbers, counted from 1.
"""

import math
from typing import NamedTuple

from ledtwin import ns, s, us

ALL = frozenset(range(1, 7))
NONE = frozenset()
SPIKE = 50 * ns  # the longest pulse that a filtered pin ignores


class Span(NamedTuple):
    start: int
    end: int


def column(board, typ, **limits):
    """A datasheet row's figure for the board's corner: `column(board, 45, max=90)`."""
    return limits.get(board.settings.corner, typ)


def apply(board, time, **levels):
    """Drive `levels` and let `time` pass."""
    for name, level in levels.items():
        if isinstance(level, set | frozenset):
            levels[name] = sum(1 << channel - 1 for channel in level)
    return Span(board.drive(**levels), board.wait(round(time)))


def hold(board, time):
    """Wait, and return the moment to take readings at: just before whatever is done next."""
    return board.wait(time) - 1


def delay(trace, value, span):
    """From the start of `span` until `trace` has `value`."""
    return trace.when(value, span.start) - span.start


def reads(wave, when, **expected):
    """A (measured, expected) pair in words, for some signals at a time or throughout a `Span`.

    A list is the values that a signal takes in the span, in order.
    """
    start, end = when if isinstance(when, Span) else (when, when)
    measured, wanted = [], []
    for name, values in expected.items():
        values = values if isinstance(values, list) else [values]
        found = wave[name].sequence(start, end)
        if isinstance(values[0], set | frozenset):
            found = [{n for n in ALL if bits >> n - 1 & 1} for bits in found]
        measured.append(f"{name} {' > '.join(map(_words, found))}")
        wanted.append(f"{name} {' > '.join(map(_words, values))}")
    if measured == wanted and len(wanted) > 2:  # keep the report narrow, unless something differs
        measured = wanted = [wanted[0], f"and {len(wanted) - 1} more outputs"]
    return ", ".join(measured), ", ".join(wanted)


def _words(value):
    if isinstance(value, set | frozenset):
        return "all" if value == ALL else "+".join(map(str, sorted(value))) or "none"
    return str(int(value))


def latency(board):
    """What "at once" allows: a spike filter, a synchroniser and two registers."""
    return SPIKE + 6 * board.period


def clocks(board, time, rounding=round):
    """`time` as the board's clock can show it."""
    return rounding(time * board.settings.clock / s) * s / board.settings.clock


def tick(board):
    """One clock. `board.period` is this, rounded up."""
    return s / board.settings.clock


def align(board):
    """Wait for a clock edge, from which delays are whole clocks. Returns its time."""
    return board.wait(math.ceil(clocks(board, board.now, math.ceil)) - board.now)


def phases(board, count=5):
    """Wait for each of `count` places between two clock edges in turn, the first on an edge."""
    for index in range(count):
        offset = index * (board.period - 1) // (count - 1)
        align(board)
        board.wait(offset)
        yield f"{offset} ns after a clock edge"


def expect_leds(check, what, wave, time, milliamps, *, source):
    """Check each channel's current against the list `milliamps`."""
    cases = {
        f"LED{number}": (wave[f"led{number}_mA"].at(time), expected)
        for number, expected in enumerate(milliamps, 1)
    }
    check.sweep(what, cases, tol=0.01, unit="mA", source=source)


def check_thermal_shutdown(check, board, *, sources):
    """Heat a lit chip's die and let it cool, a tenth either side of each degree.

    LED1 must go out at 150 C and return 20 C cooler. Returns its current at the end.
    """
    start = hold(board, 100 * us)
    for celsius in *range(145, 156), *range(154, 124, -1):
        for side in 0.1, -0.1:
            board.set_temperature(celsius + side)
            board.wait(50 * us)

    wave = board.wave()
    led, die = wave["led1_mA"], wave["die_C"]
    [off], [on] = led.falls(start), led.rises(start)
    check.near("LEDs go out", die.at(off), 150, tol=0.11, unit="C", source=sources[0])
    check.near("LEDs return", die.at(on), 150 - 20, tol=0.11, unit="C", source=sources[1])
    return led.at(wave.end)
