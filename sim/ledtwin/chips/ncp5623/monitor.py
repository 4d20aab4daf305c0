"""What can be wrong with how an NCP5623 is driven."""

from types import SimpleNamespace
from typing import Any

from ledtwin_rtl.ncp5623 import ADDRESS, FULLY_ON, Register

from ...diagnosis.findings import Findings
from ...diagnosis.i2c import Analyser, Frame, judge_timing
from ...diagnosis.monitor import Monitor
from ...engine import Design
from ...units import s, show
from .circuit import NCP5623Settings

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


class NCP5623Monitor(Monitor):
    pins = ("scl", "sda")
    told = ("enabled", "ramping", "step", "pwm1", "pwm2", "pwm3", "mode_2x")

    def __init__(self, settings: NCP5623Settings, design: Design) -> None:
        super().__init__(settings, design)
        self._analyser = Analyser(self._byte_ended, self._frame_ended)
        self._frames: list[Frame] = []
        self._first_seen: dict[int, int] = {}  # when each address was
        self._written: set[Register] = set()
        self._target: tuple[Register, int] | None = None
        self._overloaded = False

    def pins_changed(self, time: int, pins: SimpleNamespace) -> None:
        self._analyser.update(time, pins.scl, pins.sda, self.core.sda_oe)

    def state_changed(self, time: int, core: SimpleNamespace) -> None:
        self._analyser.catch_up(time)  # so that a command is told before its effect
        load = sum(amps for i, amps in enumerate(self._averages(core)) if self.settings.on_vout(i))
        rating = rated_load(self.settings.vbat)
        was_overloaded, self._overloaded = self._overloaded, load > rating
        if self._overloaded and not was_overloaded:
            message = (
                f"The LEDs draw {show(load, 'A')} from a pump rated for {show(rating, 'A')}; lower "
                "the step or the PWM codes, raise Rbias, or feed the red LED from VBAT."
            )
            self.findings.add(time, "overload", "note", message)

    def describe(self, core: SimpleNamespace) -> str:
        if not core.enabled:
            return "shut down: LEDs off"
        averages = ", ".join(show(amps, "A", 3) for amps in self._averages(core))
        text = f"step {core.step}: LEDs average {averages}"
        return text + "; ramping" * bool(core.ramping) + "; 2x mode" * bool(core.mode_2x)

    def judge_ending(self, time: int, findings: Findings) -> None:
        analyser, core = self._analyser, self.core
        analyser.catch_up(time)
        if analyser.frame and analyser.frame.address is not None:
            judge_timing(analyser.shortest, self.resolution, findings)
        if self._first_seen and self.settings.address not in self._first_seen:
            findings.add(
                min(self._first_seen.values()), "never-addressed", "error", self._misaddressed()
            )

        current_set = self._written & {Register.CURRENT, Register.RAMP}
        if (core.pwm1 or core.pwm2 or core.pwm3) and not current_set:
            message = "The LEDs are dark because the current is still 0; send one, such as 0x3f."
            findings.add(time, "dark", "warning", message)
        elif core.step and not self._written & PWM_REGISTERS:
            message = (
                "The LEDs are dark because every PWM is still 0; send a PWM code such as 0x5f."
            )
            findings.add(time, "dark", "warning", message)

    def report(self) -> dict[str, Any]:
        return {
            "frames": [
                {
                    "time": frame.time / s,
                    "address": frame.address,
                    "read": frame.read,
                    "data": list(frame.data),
                    "answered": frame.answered,
                }
                for frame in self._frames
            ]
        }

    def _averages(self, core: SimpleNamespace) -> list[float]:
        peak = self.settings.led_current(core.step)
        return [
            peak * (1 if code == FULLY_ON else code / 32)
            for code in (core.pwm1, core.pwm2, core.pwm3)
        ]

    def _byte_ended(self, time: int, frame: Frame) -> None:
        assert frame.address is not None
        if not frame.data:
            self._first_seen.setdefault(frame.address, frame.time)
            if self.reporting:
                self._frames.append(frame)
            if frame.read and frame.address == self.settings.address:
                message = (
                    "The chip is write-only and answers no read; keep a copy of what you wrote."
                )
                self.findings.add(frame.time, "read-attempt", "warning", message)
        elif frame.answered and len(frame.data) % 2:
            self._command(time, frame.data[-1])
        elif frame.answered:
            self._dropped(time, frame.data[-1], len(frame.data))

    def _frame_ended(self, frame: Frame, shortest: dict[str, tuple[int, int]]) -> None:
        judge_timing(shortest, self.resolution, self.findings)
        if not frame.answered:
            kind = "read from" if frame.read else "write to"
            self.timeline.add(frame.time, f"{kind} {frame.address:#04x}: not answered by the chip")

    def _command(self, time: int, byte: int) -> None:
        self.timeline.add(time, f"command {byte:#04x}: {meaning(byte)}")
        register, value = decode(byte)
        if register in (Register.UPWARD, Register.DOWNWARD):
            self._target = register, value
        if register is Register.RAMP and value:
            self._judge_ramp(time, value)
        if register is not Register.RAMP or value:
            self._written.add(register)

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

    def _misaddressed(self) -> str:
        ours, seen = self.settings.address, sorted(self._first_seen)
        listed = ", ".join(f"{address:#04x}" for address in seen)
        message = f"Nothing was sent to {ours:#04x}, only to {listed}; "
        if ours << 1 in seen:
            return (
                message + f"{ours << 1:#04x} is the address with its R/W bit, so pass {ours:#04x}."
            )
        for address in set(seen) & set(VARIANTS):
            return message + (
                f"{address:#04x} is the {VARIANTS[address]}, so send to {ours:#04x}, or if that is "
                f"your part, set address={address:#04x}."
            )
        return message + "check the driver's address, or set the model's."
