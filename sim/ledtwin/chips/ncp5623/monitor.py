"""What can be wrong with how an NCP5623 is driven."""

from types import SimpleNamespace
from typing import Any

from ledtwin_rtl.ncp5623 import ADDRESS, FULLY_ON, Register

from ...analog.circuit import OPEN
from ...analog.parts import bits
from ...diagnosis.bus import I2CMonitor
from ...diagnosis.findings import Findings
from ...diagnosis.monitor import name_channels
from ...units import show

FILLERS = (0x00, 0x70)  # what public drivers put between commands
VARIANTS = {ADDRESS: "NCP5623", 0x39: "NCP5623C"}
PWM_REGISTERS = {Register.PWM1, Register.PWM2, Register.PWM3}
MEANINGS = {
    Register.SHUTDOWN: "shut down",
    Register.CURRENT: "current step {value}",
    Register.PWM1: "PWM 1 (red) = {value}",
    Register.PWM2: "PWM 2 (green) = {value}",
    Register.PWM3: "PWM 3 (blue) = {value}",
    Register.UPWARD: "upward target {value}",
    Register.DOWNWARD: "downward target {value}",
    Register.RAMP: "ramp at {ms} ms a step",
}


def rated_load(vbat: float) -> float:
    """Power Supply Section, Iout."""
    return 75e-3 if vbat >= 3.3 else 55e-3


def decode(byte: int) -> tuple[Register, int]:
    return Register(byte >> 5), byte & 31


def meaning(byte: int) -> str:
    register, value = decode(byte)
    stops = register is Register.RAMP and not value
    return "stop any ramp" if stops else MEANINGS[register].format(value=value, ms=8 * value)


class NCP5623Monitor(I2CMonitor):
    told = ("enabled", "ramping", "step", "pwm1", "pwm2", "pwm3", "mode_2x")
    sensed = ("rst",)
    variants = VARIANTS

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._overloaded = False
        self._power_on()

    def _power_on(self) -> None:
        self._target: tuple[Register, int] | None = None
        self._pwm_written = self._current_written = False
        self._wants_light = False  # a PWM code above 0 has come since the last shutdown

    def state_changed(self, time: int, core: SimpleNamespace, sensed: SimpleNamespace) -> None:
        super().state_changed(time, core, sensed)
        if sensed.rst:
            self._power_on()
        load = sum(amps for i, amps in enumerate(self._averages(core)) if self.settings.on_vout(i))
        rating = rated_load(self.circuit.supply.at(time) if self.circuit else self.settings.vbat)
        was_overloaded, self._overloaded = self._overloaded, load > rating and not sensed.rst
        if self._overloaded and not was_overloaded:
            message = (
                f"The LEDs draw {show(load, 'A')} from a pump rated for {show(rating, 'A')}; lower "
                "the step or the PWM codes, raise Rbias, or feed the red LED from VBAT."
            )
            self.findings.add(time, "overload", "note", message)

    def describe(self, core: SimpleNamespace, sensed: SimpleNamespace) -> str:
        if not core.enabled:
            return f"{'no power' if sensed.rst else 'shut down'}: LEDs off"
        averages = ", ".join(show(amps, "A", 3) for amps in self._averages(core))
        parts = [f"step {core.step}: LEDs average {averages}", *name_channels(self._open, "open")]
        if self.output_shorted:
            parts = [f"step {core.step}: output shorted"]
        return "; ".join(parts + ["ramping"] * core.ramping + ["2x mode"] * core.mode_2x)

    def judge_ending(self, time: int, findings: Findings) -> None:
        super().judge_ending(time, findings)
        core, dark = self.core, "The LEDs are dark because"
        if self._wants_light and not self._current_written:
            message = f"{dark} the current is still 0; send one, such as 0x3f."
            findings.add(time, "dark", "warning", message)
        elif self._wants_light and not core.enabled:
            message = f"{dark} shutdown set the current to 0; to light them, send it again."
            findings.add(time, "dark", "note", message)
        elif (core.step or core.ramping) and not self._pwm_written:
            message = f"{dark} every PWM is still 0; send a PWM code such as 0x5f."
            findings.add(time, "dark", "warning", message)

    def byte_received(self, time: int, byte: int, position: int) -> None:
        if position % 2:
            self._command(time, byte)
        else:
            self._dropped(time, byte, position)

    @property
    def _open(self) -> int:
        intact = self.circuit.intact if self.circuit else ()
        return bits(share == OPEN for share in intact)

    def _averages(self, core: SimpleNamespace) -> list[float]:
        """What each channel is set to, unless its LED is open."""
        peak, open_leds = self.settings.led_current(core.step), self._open
        return [
            0 if open_leds >> index & 1 else peak * (1 if code == FULLY_ON else code / 32)
            for index, code in enumerate((core.pwm1, core.pwm2, core.pwm3))
        ]

    def _command(self, time: int, byte: int) -> None:
        self.timeline.add(time, f"command {byte:#04x}: {meaning(byte)}")
        register, value = decode(byte)
        if register is Register.SHUTDOWN:
            self._wants_light = False
        elif register is Register.CURRENT:
            self._current_written = True
        elif register in PWM_REGISTERS:
            self._pwm_written = True
            self._wants_light |= bool(value)
        elif register is not Register.RAMP:
            self._target = register, value
        elif value:
            self._current_written = True
            self._judge_ramp(time, value)

    def _dropped(self, time: int, byte: int, position: int) -> None:
        ignored = f"Data byte {position} of a frame, {byte:#04x} ({meaning(byte)}), is ignored"
        if byte in FILLERS:
            message = f"{ignored}; nothing needs changing if it is a filler."
            self.findings.add(time, "byte-dropped", "note", message)
        else:
            message = (
                f"{ignored}; send each command in its own frame, or put a filler between them."
            )
            self.findings.add(time, "byte-dropped", "warning", message)

    def _judge_ramp(self, time: int, units: int) -> None:
        step = self.core.step
        if units == 31:
            message = (
                "A real chip is reported to ignore a step time of 31 (248 ms); use 30 or less."
            )
            self.findings.add(time, "ramp-time-31", "warning", message)
        if not self._target:
            message = "The ramp has no target, so nothing moves; send its target first."
            self.findings.add(time, "ramp-wrong-side", "warning", message, "none")
            return
        register, target = self._target
        steps = target - step if register is Register.UPWARD else step - target
        if steps < 0:
            wrong, right = (
                ("upward", "downward") if register is Register.UPWARD else ("downward", "upward")
            )
            message = (
                f"The {wrong} target {target} is on the wrong side of step {step}, so nothing "
                f"moves; send it as the {right} target."
            )
            self.findings.add(time, "ramp-wrong-side", "warning", message)
        elif steps == 1:
            message = (
                f"A real chip is reported to go the long way round from step {step} to {target}; "
                "make a change of one step with a current command."
            )
            self.findings.add(time, "ramp-one-step", "warning", message)
