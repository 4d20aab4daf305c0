"""What can be wrong with how a CAT3649 is driven."""

from types import SimpleNamespace
from typing import Any

from ledtwin_rtl.cat3649 import SHUTDOWN_TIME

from ...diagnosis.findings import Findings, show_miss
from ...diagnosis.monitor import name_channels
from ...diagnosis.pulses import PwmLimits, PwmMonitor, Widths
from ...units import ms, ns, show, show_time

MODE_NAMES = ("1x", "1.33x", "1.5x", "2x")
SHORTEST_PULSE, LONGEST_LOW = 200 * ns, 2 * ms  # Table 3, TLO and THI


class CAT3649Monitor(PwmMonitor):
    pins = ("adim", "pwm")
    told = ("enabled", "pump_on", "pulses", "mode", "locked_out")
    sensed = ("under_voltage", "shorted")
    limits = PwmLimits(
        stays_on=SHUTDOWN_TIME.at("min"),
        shuts_down=SHUTDOWN_TIME.at("max"),
        shortest_high=100 * ns,
        because="1 % at 100 kHz, Table 3",
        hertz=(100, 200_000),  # Features
    )

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.sleeps_early = self.settings.corner in ("min", "typ")
        self._adim = Widths()
        self._unused = sum(1 << channel - 1 for channel in self.settings.unused)

    def pins_changed(self, time: int, pins: SimpleNamespace) -> None:
        super().pins_changed(time, pins)
        if pins.adim != self._adim.level and (width := self._adim.ended(time)) is not None:
            self._judge_adim(time - width, width, low=pins.adim)

    def _judge_adim(self, start: int, width: int, *, low: bool) -> None:
        reset = self.limits.shuts_down
        if width + self.resolution < SHORTEST_PULSE:
            message = (
                f"ADIM was {'low' if low else 'high'} for only {width} ns, which the chip may not "
                f"count; hold each level for at least {SHORTEST_PULSE} ns."
            )
            self.findings.add(start, "adim-pulse-short", "warning", message)
        elif low and self.in_doubt(start, width, LONGEST_LOW):
            message = (
                f"ADIM was low for {show_miss(width, LONGEST_LOW, reset)}, which is too short to "
                "be sure of a reset and may add a dimming step instead; hold it low for over "
                f"{show_time(reset)} to reset, or under {show_time(LONGEST_LOW)} to step."
            )
            self.findings.add(start, "adim-low-undefined", "error", message)

    def describe(self, core: SimpleNamespace, sensed: SimpleNamespace) -> str:
        if not core.enabled:
            return f"{'under-voltage' if sensed.under_voltage else 'shut down'}: LEDs off"
        if not core.pump_on:
            return "thermal shutdown: LEDs off"
        current = show(self.settings.led_current(core.pulses), "A")
        parts = [
            f"n = {core.pulses}: {current} an LED while PWM is high, {MODE_NAMES[core.mode]} mode",
            *name_channels(core.locked_out, "open"),
            *name_channels(sensed.shorted & ~self._unused, "shorted and off"),
        ]
        return "; ".join(parts)

    def judge_ending(self, time: int, findings: Findings) -> None:
        if self._adim.ever_high != self.pwm.ever_high:
            low = "PWM" if self._adim.ever_high else "ADIM"
            message = (
                f"The LEDs are dark because {low} was never high; drive it high, or tie it to VIN."
            )
            findings.add(time, "dark", "warning", message)
