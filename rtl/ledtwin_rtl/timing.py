"""From a datasheet's figures to clock cycles. Times are nanoseconds."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Generic, NamedTuple, TypeVar

ns = 1
us = 1_000
ms = 1_000_000
s = 1_000_000_000

DEFAULT_CLOCK_HZ = 20_000_000
SLOWEST_CLOCK_HZ = 12_000_000
FASTEST_CLOCK_HZ = 200_000_000
CORNERS = ("min", "typ", "max")

T = TypeVar("T", int, float)


@dataclass(frozen=True)
class Figure(Generic[T]):
    """A datasheet row. Where it leaves a column empty, the typical value stands in."""

    typ: T
    min: T | None = None
    max: T | None = None

    def at(self, corner: str | None) -> T:
        value = self.min if corner == "min" else self.max if corner == "max" else None
        return self.typ if value is None else value


class Rounded(NamedTuple):
    """A time that a core was asked for, and the cycles that stand for it."""

    name: str
    wanted: int | Fraction
    cycles: int


class Clock:
    """Turns times into cycles, and keeps each result in `rounded` for the export's header."""

    def __init__(self, hz: float) -> None:
        if not isinstance(hz, int | float) or math.isnan(hz):
            raise ValueError(f"the clock must be a frequency in hertz, not {hz!r}")
        if hz < SLOWEST_CLOCK_HZ:
            given = f"{hz:g} Hz" if hz < 1e6 else f"{hz / 1e6:.9g} MHz"
            raise ValueError(
                f"a clock of {given} is too slow: below 12 MHz the cores cannot be sure "
                "to catch a 100 ns pulse, or to tell a 50 ns spike from a 200 ns pulse"
            )
        if hz > FASTEST_CLOCK_HZ:
            raise ValueError(
                f"a clock of {hz / 1e6:.9g} MHz is too fast: the cores are verified up to 200 MHz"
            )
        self.hz = round(hz)
        self.rounded: list[Rounded] = []

    def delay(self, name: str, time: int) -> int:
        """A delay from a pin, rounded up: the pin moves up to a cycle before it is sampled."""
        return self._keep(name, time, math.ceil(self._exact(time)))

    def hold(self, name: str, time: int) -> int:
        """A delay from a pin that is also the shortest pulse to have an effect.

        The synchroniser makes the shortest pulse two cycles less than the delay, so the delay
        is one cycle over and the pulse one cycle under.
        """
        return self._keep(name, time, math.floor(self._exact(time)) + 1)

    def interval(self, name: str, time: int | Fraction) -> int:
        """A time between two of the core's own events, rounded to the nearest cycle."""
        return self._keep(name, time, max(1, round(self._exact(time))))

    def outlast(self, name: str, time: int) -> int:
        """More samples than a pulse of this length can cover, whatever its phase."""
        return self._keep(name, time, math.floor(self._exact(time)) + 2)

    def _exact(self, time: int | Fraction) -> Fraction:
        return Fraction(time) * self.hz / s

    def _keep(self, name: str, time: int | Fraction, cycles: int) -> int:
        self.rounded.append(Rounded(name, time, cycles))
        return cycles
