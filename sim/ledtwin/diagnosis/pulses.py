"""Rules about the widths of pulses on a pin."""

from typing import NamedTuple

from ..units import s, show, show_time
from .monitor import Monitor


class Widths:
    """Turns a pin's levels into the pulses between two of its edges."""

    def __init__(self) -> None:
        self.level = 0
        self.ever_high = False
        self.since = 0  # a level from time 0 had no edge before it

    def ended(self, time: int, level: int) -> int | None:
        """The width of the pulse that `level` ends, if it ends one."""
        if level == self.level:
            return None
        width = time - self.since if self.since else None
        self.level, self.since, self.ever_high = level, time, True
        return width


class PwmLimits(NamedTuple):
    stays_on: int  # the longest low that never shuts the chip down
    shuts_down: int  # the shortest that always does
    shortest_high: int
    because: str  # where `shortest_high` comes from
    hertz: tuple[float, float] | None = None


class PwmRules(Widths):
    """`pwm-low-undefined` and `pwm-out-of-range`."""

    def __init__(self, monitor: Monitor, limits: PwmLimits) -> None:
        super().__init__()
        self._monitor, self._limits = monitor, limits
        self._was_awake = False
        self._high = 0
        self._verdict = ""

    def update(self, time: int, level: int) -> None:
        if self.level and not level:
            self._was_awake = self._monitor.core.enabled
        if (width := self.ended(time, level)) is None:
            return
        if level:
            self._judge_low(time - width, width)
        else:
            self._judge_high(time - width, width)

    def _judge_high(self, time: int, width: int) -> None:
        self._high, limits = width, self._limits
        if width + self._monitor.resolution < limits.shortest_high:
            message = (
                f"PWM was high for only {show_time(width)}; keep pulses to at least "
                f"{show_time(limits.shortest_high)} ({limits.because})."
            )
            self._monitor.findings.add(time, "pwm-out-of-range", "warning", message, "duty")

    def _judge_low(self, time: int, width: int) -> None:
        limits, slack = self._limits, self._monitor.resolution
        if self._was_awake and limits.stays_on + slack < width < limits.shuts_down - slack:
            message = (
                f"PWM was low for {show_time(width)}, which may or may not shut the chip down; "
                f"keep it under {show_time(limits.stays_on)} to dim, or over "
                f"{show_time(limits.shuts_down)} to shut down."
            )
            self._monitor.findings.add(time, "pwm-low-undefined", "warning", message)

        if not limits.hertz or not self._high:
            return
        slowest, fastest = limits.hertz
        period = self._high + width
        too_slow = period - slack > s / slowest and width + slack < limits.shuts_down
        verdict = "slow" if too_slow else "fast" if period + slack < s / fastest else ""
        if verdict and verdict == self._verdict:  # one odd period is only a change of setting
            message = (
                f"PWM ran at {show(s / period, 'Hz')}; keep it between {show(slowest, 'Hz')} and "
                f"{show(fastest, 'Hz')}."
            )
            self._monitor.findings.add(
                time - self._high, "pwm-out-of-range", "warning", message, verdict
            )
        self._verdict = verdict
