"""Rules for chips that are dimmed by pulses on a pin, and shut down by a long low on it."""

from types import SimpleNamespace
from typing import Any, ClassVar, NamedTuple

from ..analog.motion import NEVER
from ..units import s, show, show_time, us
from .findings import show_miss
from .monitor import Monitor


class Widths:
    """Turns a pin's levels into the pulses between two of its edges."""

    def __init__(self) -> None:
        self.level = 0
        self.ever_high = False
        self._since = self._before = 0  # the last two edges; a level from time 0 had none

    def ended(self, time: int) -> int | None:
        """The pin has toggled. Returns the width of the pulse that this ends, if it ends one."""
        width = time - self._since if self._since else None
        self.level, self.ever_high = 1 - self.level, True
        if width == 0:  # the chip never saw it, so the pulse before goes on
            self._since = self._before
        else:
            self._since, self._before = time, self._since
        return width


class PwmLimits(NamedTuple):
    stays_on: int  # the longest low that never shuts the chip down
    shuts_down: int  # the shortest that always does
    shortest_high: int
    because: str  # where `shortest_high` comes from
    hertz: tuple[int, int] | None = None


class PwmMonitor(Monitor):
    """`pwm-low-undefined` and `pwm-out-of-range`.

    Starting, stopping or changing a PWM can leave one odd pulse or period, so one is let pass.
    """

    limits: ClassVar[PwmLimits]
    sleeps_early = True  # whether the model shuts down before `limits.shuts_down`

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.pwm = Widths()
        self._awake_until = 0
        self._high = 0
        self._verdict = ""

    def pins_changed(self, time: int, pins: SimpleNamespace) -> None:
        if pins.pwm == self.pwm.level:
            return
        if not (width := self.pwm.ended(time)):
            self._verdict = ""
        elif pins.pwm:
            self._judge_low(time - width, width)
        else:
            self._judge_high(time - width, width)

    def state_changed(self, time: int, core: SimpleNamespace, sensed: SimpleNamespace) -> None:
        self._awake_until = NEVER if core.enabled else min(self._awake_until, time)

    def in_doubt(self, start: int, width: int, longest: int) -> bool:
        """Whether a low that has just ended was over `longest`, with the chip not surely off."""
        slack = self.resolution
        if not longest + slack < width < self.limits.shuts_down - slack:
            return False
        end = start + width - 1 * us  # the model's own shutdown can come a clock early
        return self._awake_until > (start if self.sleeps_early else end)

    def _judge_high(self, start: int, width: int) -> None:
        limits, before, self._high = self.limits, self._high, width
        if max(width, before) + self.resolution < limits.shortest_high:
            self.findings.add(
                start,
                "pwm-out-of-range",
                "warning",
                lambda: (
                    f"PWM was high for only {show_miss(width, limits.shortest_high)}; keep pulses "
                    f"to at least {show_time(limits.shortest_high)} ({limits.because})."
                ),
                "duty",
            )

    def _judge_low(self, start: int, width: int) -> None:
        limits, slack = self.limits, self.resolution
        if self.in_doubt(start, width, limits.stays_on):
            message = (
                f"PWM was low for {show_miss(width, limits.stays_on, limits.shuts_down)}, which "
                f"may or may not shut the chip down; keep it under {show_time(limits.stays_on)} "
                f"to dim, or over {show_time(limits.shuts_down)} to shut down."
            )
            self.findings.add(start, "pwm-low-undefined", "warning", message)

        if not limits.hertz or not self._high:
            return
        slowest, fastest = limits.hertz
        period = self._high + width
        too_slow, too_fast = (period - slack) * slowest > s, (period + slack) * fastest < s
        verdict = "slow" if too_slow else "fast" if too_fast else ""
        if verdict and verdict == self._verdict:
            blinking = width + slack >= limits.shuts_down
            self.findings.add(
                start - self._high,
                "pwm-out-of-range",
                "note" if blinking else "warning",
                lambda: (
                    f"PWM ran at {show(s / period, 'Hz', 5)}"
                    f"{', shutting the chip down in each low' * blinking}; to dim, keep it "
                    f"between {show(slowest, 'Hz')} and {show(fastest, 'Hz')}."
                ),
                verdict,
            )
        self._verdict = verdict
