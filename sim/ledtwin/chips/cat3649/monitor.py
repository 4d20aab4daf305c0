"""What can be wrong with how a CAT3649 is driven."""

from types import SimpleNamespace

from ledtwin_rtl.cat3649 import SHUTDOWN_TIME

from ...diagnosis.findings import Findings
from ...diagnosis.monitor import Monitor, name_channels
from ...diagnosis.pulses import PwmLimits, PwmRules, Widths
from ...engine import Design
from ...units import ms, ns, show, show_time
from .circuit import CAT3649Settings

MODE_NAMES = ("1x", "1.33x", "1.5x", "2x")
SHORTEST_PULSE, LONGEST_LOW = 200 * ns, 2 * ms  # Table 3, TLO and THI
PWM_LIMITS = PwmLimits(
    stays_on=SHUTDOWN_TIME.at("min"),
    shuts_down=SHUTDOWN_TIME.at("max"),
    shortest_high=100 * ns,
    because="1 % at 100 kHz, Table 3",
    hertz=(100, 200e3),  # Features
)


class CAT3649Monitor(Monitor):
    pins = ("adim", "pwm")
    told = ("enabled", "pump_on", "pulses", "mode", "locked_out")

    def __init__(self, settings: CAT3649Settings, design: Design) -> None:
        super().__init__(settings, design)
        self._adim = Widths()
        self._pwm = PwmRules(self, PWM_LIMITS)
        self._was_awake = False

    def pins_changed(self, time: int, pins: SimpleNamespace) -> None:
        self._pwm.update(time, pins.pwm)
        if self._adim.level and not pins.adim:
            self._was_awake = self.core.enabled
        if (width := self._adim.ended(time, pins.adim)) is None:
            return
        slack, reset = self.resolution, PWM_LIMITS.shuts_down
        if width + slack < SHORTEST_PULSE:
            message = (
                f"ADIM was {'low' if pins.adim else 'high'} for only {show_time(width)}, which the "
                f"chip may not count; hold each level for at least {show_time(SHORTEST_PULSE)}."
            )
            self.findings.add(time - width, "adim-pulse-short", "warning", message)
        elif pins.adim and self._was_awake and LONGEST_LOW + slack < width < reset - slack:
            message = (
                f"ADIM was low for {show_time(width)}, which is too short to be sure of a reset "
                f"and may add a dimming step instead; hold it low for over {show_time(reset)} to "
                f"reset, or under {show_time(LONGEST_LOW)} to step."
            )
            self.findings.add(time - width, "adim-low-undefined", "error", message)

    def describe(self, core: SimpleNamespace) -> str:
        if not core.pump_on:
            return "thermal shutdown: LEDs off" if core.enabled else "shut down: LEDs off"
        current = show(self.settings.led_current(core.pulses), "A")
        text = (
            f"n = {core.pulses}: {current} an LED while PWM is high, {MODE_NAMES[core.mode]} mode"
        )
        return text + (f"; {name_channels(core.locked_out)} open" if core.locked_out else "")

    def judge_ending(self, time: int, findings: Findings) -> None:
        if self._adim.ever_high != self._pwm.ever_high:
            low = "PWM" if self._adim.ever_high else "ADIM"
            message = (
                f"The LEDs are dark because {low} was never high; drive it high, or tie it to VIN."
            )
            findings.add(time, "dark", "warning", message)
