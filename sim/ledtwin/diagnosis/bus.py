"""Rules for a write-only chip on an I2C bus."""

from abc import abstractmethod
from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any, ClassVar

from ..units import s, show_time
from .findings import Findings, Severity, show_miss
from .i2c import MINIMUM, Analyser, Frame
from .monitor import Monitor


class I2CMonitor(Monitor):
    """`never-addressed`, `read-attempt`, `i2c-timing` and `byte-cut-short`, and the frames."""

    pins = ("scl", "sda")
    variants: ClassVar[Mapping[int, str]]  # the part that is at each address

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._ours: int = self.settings.address
        self._sda_oe = self._design.outputs["sda_oe"].mask
        self._analyser = Analyser(self._byte_ended, self._address_ended, self._frame_ended)
        self._frames: list[Frame] = []
        self._seen: dict[int, int] = {}  # when each address first was
        self._missed: dict[int, int] = {}  # the same, for those that nobody answered outside a scan
        self._mentioned: set[int] = set()
        self._previous = -2  # the address of the frame before
        self._got_data = False

    @abstractmethod
    def byte_received(self, time: int, byte: int, position: int) -> None:
        """The chip has been sent a data byte. Positions in a frame count from 1."""

    def pins_changed(self, time: int, pins: SimpleNamespace) -> None:
        self._analyser.update(time, pins.scl, pins.sda, self._outputs & self._sda_oe)

    def state_changed(self, time: int, core: SimpleNamespace, sensed: SimpleNamespace) -> None:
        self._analyser.catch_up(time)  # so that a command is told before its effect

    def judge_ending(self, time: int, findings: Findings) -> None:
        self._analyser.catch_up(time)
        if self._analyser.frame:
            self._judge_timing(self._analyser.frame, findings)

        ours, hints = f"{self._ours:#04x}", self._hints()
        severity: Severity
        if self._seen and self._ours not in self._seen:
            severity, addresses, lead = "error", self._seen, f"Nothing was sent to {ours}, only to"
        else:
            severity, lead = "warning", f"{ours} got no data, and nobody answered at"
            addresses = {each: self._missed[each] for each in self._missed if each in hints}
        if addresses and not self._got_data:
            advice = "; ".join(hints[each] for each in sorted(addresses) if each in hints)
            message = (
                f"{lead} {', '.join(f'{each:#04x}' for each in sorted(addresses))}; "
                + (advice or "check the driver's address, or set the model's")
                + "."
            )
            findings.add(min(addresses.values()), "never-addressed", severity, message)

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

    def _hints(self) -> dict[int, str]:
        """The addresses that are mistaken for ours, and what to do about each."""
        ours, shifted = self._ours, self._ours << 1
        hints = {
            shifted: f"{shifted:#04x} is the address with its R/W bit, so pass {ours:#04x}",
            ours >> 1: f"this I2C library wants the address with its R/W bit: pass {shifted:#04x}",
        }
        for address, part in self.variants.items():
            hints[address] = (
                f"{address:#04x} is the {part}, so send to {ours:#04x}, or if that is your part, "
                f"set address={address:#04x}"
            )
        hints.pop(ours, None)
        return hints

    def _byte_ended(self, time: int, frame: Frame) -> None:
        if frame.data:
            if frame.answered:
                self._got_data = True
                self.byte_received(time, frame.data[-1], len(frame.data))
            return
        assert frame.address is not None
        self._seen.setdefault(frame.address, frame.time)
        if self.reporting:
            self._frames.append(frame)
        if frame.read and frame.address == self._ours:
            message = (
                "The chip is write-only and answers no read; keep a copy of what you wrote, and "
                "look for it with an empty write."
            )
            self.findings.add(frame.time, "read-attempt", "warning", message)

    def _address_ended(self, time: int, frame: Frame, acknowledged: bool) -> None:
        """The timeline has another address only once, and a scan's only where it is answered."""
        assert frame.address is not None
        address, scanning = frame.address, frame.address == self._previous + 1 and not acknowledged
        self._previous = address
        if not acknowledged and not scanning:
            self._missed.setdefault(address, frame.time)
        news = address == self._ours or not (scanning or address in self._mentioned)
        if news and not frame.answered:
            self._mentioned.add(address)
            kind = "read from" if frame.read else "write to"
            by = "answered by another device" if acknowledged else "not answered"
            self.timeline.add(time, f"{kind} {address:#04x}: {by}")

    def _frame_ended(self, time: int, frame: Frame, loose_bits: int) -> None:
        self._judge_timing(frame, self.findings)
        if loose_bits and (frame.answered or frame.address is None):
            message = (
                f"A START or STOP came after bit {loose_bits} of a byte, which is lost; unless "
                "that was meant, move SDA only while SCL is low."
            )
            self.findings.add(time, "byte-cut-short", "note", message)
        elif frame.answered and not frame.data:
            self.timeline.add(time, f"write to {frame.address:#04x}: answered, with no data")

    def _judge_timing(self, frame: Frame, findings: Findings) -> None:
        """A fast-mode target is content with fast-mode times at any clock rate."""
        if frame.address is None:  # lines that bounce at power-up make no frame
            return
        shortest, slack = self._analyser.shortest, self.resolution
        standard_rate = shortest.get("SCL period", (0,))[0] >= MINIMUM["SCL period"][0]
        for name, (width, time) in shortest.items():
            standard, fast = MINIMUM[name]
            if width + slack < fast:
                message = (
                    f"{name} was {show_miss(width, fast)}; make it at least {show_time(fast)} "
                    "(UM10204, fast mode)."
                )
                findings.add(time, "i2c-timing", "warning", message, name)
            elif standard_rate and width + slack < standard:
                message = (
                    f"{name} was {show_miss(width, standard)}, which suits this chip; make it "
                    f"{show_time(standard)} if a standard-mode device shares the bus."
                )
                findings.add(time, "i2c-timing", "note", message, name)
