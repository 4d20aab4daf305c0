"""The base of each chip's monitor."""

from abc import ABC, abstractmethod
from types import SimpleNamespace
from typing import Any, ClassVar

from ..engine import Design
from .findings import Finding, Findings, Timeline


class Monitor(ABC):
    """Judges the pins, and tells the story of the outputs. It changes nothing."""

    pins: ClassVar[tuple[str, ...]]  # the inputs that `pins_changed` hears of
    told: ClassVar[tuple[str, ...]]  # the outputs that `describe` speaks of

    def __init__(self, settings: Any, design: Design) -> None:
        self.settings = settings
        self.findings = Findings()
        self.timeline = Timeline()
        self.resolution = 0  # of the capture being played: a smaller miss proves nothing
        self.reporting = False  # whether to keep what `report` needs, which grows with the run
        self._design = design
        self._pins_mask = design.inputs.mask(self.pins)
        self._told_mask = design.outputs.mask(self.told)
        self._pins = self._told = -1
        self._outputs = 0
        self._description = ""

    @abstractmethod
    def pins_changed(self, time: int, pins: SimpleNamespace) -> None:
        """The levels at time 0 are a state, not edges."""

    @abstractmethod
    def describe(self, core: SimpleNamespace) -> str:
        """The chip's state in plain words."""

    def state_changed(self, time: int, core: SimpleNamespace) -> None:  # noqa: B027
        """One of the outputs in `told` has changed."""

    def judge_ending(self, time: int, findings: Findings) -> None:  # noqa: B027
        """Add to `findings` what would be wrong if the run ended now."""

    @property
    def core(self) -> SimpleNamespace:
        return self._design.outputs.unpack(self._outputs)

    def observe(self, time: int, inputs: int, outputs: int, _: tuple[float, ...]) -> None:
        self._outputs = outputs
        if inputs & self._pins_mask != self._pins:
            self._pins = inputs & self._pins_mask
            self.pins_changed(time, self._design.inputs.unpack(self._pins))
        if outputs & self._told_mask != self._told:
            self._told = outputs & self._told_mask
            self.state_changed(time, self.core)
            if (description := self.describe(self.core)) != self._description:
                self._description = description
                self.timeline.add(time, description)

    def conclude(self, time: int) -> list[Finding]:
        findings = Findings()
        self.judge_ending(time, findings)
        return sorted([*self.findings.values(), *findings.values()], key=lambda each: each.time)

    def report(self) -> dict[str, Any]:
        """What this chip adds to `ledtwin replay --json`."""
        return {}


def name_channels(mask: int) -> str:
    numbers = [str(bit + 1) for bit in range(mask.bit_length()) if mask >> bit & 1]
    return f"channel{'s' * (len(numbers) > 1)} {', '.join(numbers)}"
