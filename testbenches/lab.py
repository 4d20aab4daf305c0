"""What the core testbenches share: holding inputs for a time, and reading the wave afterwards.

A port with a bit for each channel is written as a set of channel numbers, counted from 1.
"""

import math
from typing import NamedTuple

from ledtwin import ns, s

ALL = frozenset(range(1, 7))
NONE = frozenset()
SPIKE = 50 * ns  # the longest pulse that a filtered pin ignores


class Span(NamedTuple):
    start: int
    end: int


def apply(board, time, **levels):
    """Drive `levels` and let `time` pass."""
    for name, level in levels.items():
        if isinstance(level, set | frozenset):
            levels[name] = sum(1 << channel - 1 for channel in level)
    return Span(board.drive(**levels), board.wait(round(time)))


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
