"""A capture, and the recorder with which every reader makes one."""

import math
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from ..errors import LedtwinError
from . import limits, sampling


@dataclass(frozen=True)
class Capture:
    """The levels on a chip's pins over time. All times are in nanoseconds."""

    channels: dict[str, str]
    """The channel that feeds each pin. Absent optional pins are left out."""
    start: int
    """The file's own time of its first sample."""
    end: int
    """How long after `start` the capture ends."""
    resolution: int
    """One sample, rounded up."""
    _times: Sequence[int] = field(repr=False)
    _levels: Sequence[int] = field(repr=False)

    def changes(self) -> Iterator[tuple[int, int]]:
        """The opening levels at time 0, then every change, as (time after `start`, levels).

        Bit i of the levels belongs to the i-th pin asked for, and is 0 if that pin is absent.
        """
        return zip(self._times, self._levels, strict=True)


class Recorder:
    """Takes levels at times counted in a file's own `tick` (ns), and keeps the changes."""

    def __init__(self, tick: Fraction | int) -> None:
        self._tick = tick
        self._numerator, self._denominator = tick.as_integer_ratio()
        self._first = self._latest = 0
        self._times = array("q")
        self._levels = array("B")

    def add(self, ticks: int, levels: int) -> None:
        """Note the levels from `ticks` on. Of several within one nanosecond, the last holds."""
        times, kept = self._times, self._levels
        if not times:
            self._first = ticks
        elif ticks < self._latest:
            raise LedtwinError("time goes backwards; the file is out of order or cut off")
        self._latest = ticks
        time = self._nanoseconds(ticks - self._first)
        limits.check_span(time)
        if times and times[-1] == time:
            times.pop()
            kept.pop()
        if not kept or kept[-1] != levels:
            times.append(time)
            kept.append(levels)
            limits.check_changes(len(times))

    def finish(self, channels: dict[str, str], period: Fraction | None = None) -> Capture:
        """End at the latest time added. `period` is one sample (ns), if the file states it."""
        if not self._times:
            raise LedtwinError("the file ends before its first sample")
        period = period or sampling.inferred_period(self._times, math.ceil(self._tick))
        return Capture(
            channels,
            self._nanoseconds(self._first),
            self._nanoseconds(self._latest - self._first),
            math.ceil(period),
            self._times,
            self._levels,
        )

    def _nanoseconds(self, ticks: int) -> int:
        return (ticks * self._numerator + self._denominator // 2) // self._denominator
