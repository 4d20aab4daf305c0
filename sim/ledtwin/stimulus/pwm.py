"""A square wave on a pin."""

import itertools
from collections.abc import Callable, Iterator

from ..units import s

Change = tuple[int, int, int]  # a time, a mask of inputs, and their new bits


def square_wave(
    mask: int, start: int, hertz: float, duty: float
) -> Callable[[int, int], Iterator[Change]]:
    """A wave that first rose at `start`, as a function from (after, until] to the edges in it."""
    period = s / hertz
    high = round(period * duty)

    def edges(after: int, until: int) -> Iterator[Change]:
        for count in itertools.count(max(0, int((after - start) / period) - 1)):
            rise = start + round(count * period)
            if rise > until:
                return
            if rise > after:
                yield rise, mask, mask
            if after < rise + high <= until and high < int(period):
                yield rise + high, mask, 0

    return edges
