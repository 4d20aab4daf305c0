"""An application circuit: what the core's outputs drive, and what drives its comparator inputs."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple

from ..engine import Design
from .motion import NEVER, Block, Ramp
from .parts import schmitt

OPEN = math.inf  # ohms across the output, or the share of its forward voltage that an LED keeps
ROOM_TEMPERATURE = 25.0


class Point(NamedTuple):
    """The circuit at one moment."""

    comparators: Mapping[str, int]
    values: tuple[float, ...]  # one for each of `Circuit.traces`
    region: int = 0  # which piece of a piecewise-linear loop applies


class Circuit(ABC):
    """A chip's circuit gives `steer` and `solve`; this class finds the events.

    Between events every moving block has a closed form. When a comparator or the region differs at
    the far end of a stretch, the nanosecond of the crossing is found by bisecting that form. No
    stretch is longer than it takes a block to move by its resolution.
    """

    traces: ClassVar[tuple[str, ...]]  # each ends in its unit
    switching: ClassVar[str]  # the output that PWM toggles
    channels: ClassVar[int]
    highest_supply: ClassVar[float]  # the absolute maximum rating

    def __init__(self, settings: Any, design: Design, supply: float, *blocks: Block) -> None:
        self.settings = settings
        self.supply = Ramp(supply, resolution=0.005)
        self.temperature = ROOM_TEMPERATURE
        self.intact = [1.0] * self.channels  # the share of its forward voltage that each LED keeps
        self.shunt = OPEN
        self.core = design.outputs.unpack(0)
        self.point = Point({}, (0.0,) * len(self.traces))
        self.comparators = 0  # those of `point`, as bits of the core's inputs
        self.now, self.due = 0, NEVER

        self._design = design
        self._blocks = (self.supply, *blocks)
        self._steady = ~design.outputs[self.switching].mask
        self._outputs = -1
        self._event: tuple[int, Point] | None = None  # the next, once it has been looked for
        self._at_rest: dict[int, tuple[Any, Point]] = {}

    @abstractmethod
    def steer(self, now: int) -> None:
        """Set the moving blocks' courses, after `core`, a fault or the region has changed."""

    @abstractmethod
    def solve(self, time: int) -> Point:
        """The operating point at `time`, if nothing happens before then. Changes nothing."""

    def was(self, comparator: str) -> int:
        return self.point.comparators.get(comparator, 0)

    def overheated(self, *, on: float, hysteresis: float) -> bool:
        return schmitt(self.temperature, on=on, off=on - hysteresis, was=self.was("over_temp"))

    def unpowered(self, supply: float) -> bool:
        """Power-on reset, for a chip whose datasheet gives no threshold: these are assumed."""
        return not schmitt(supply, on=2.0, off=1.9, was=not self.was("rst"))

    def drive(self, now: int, outputs: int) -> None:
        """Take the core's new outputs. A circuit at rest visits the same few points under PWM."""
        if (outputs ^ self._outputs) & self._steady:
            self._at_rest.clear()
        self._outputs = outputs
        if known := self._at_rest.get(outputs):
            self.core, self.point = known
            self.now = now
            return
        self.look(now)
        self.core = self._design.outputs.unpack(outputs)
        self._update(now)

    def disturb(self, now: int) -> None:
        """Take a change of the supply, the temperature, an LED or another part."""
        self._at_rest.clear()
        self._update(now)

    def look(self, now: int) -> None:
        """Bring `point` up to `now`, which is before the next event."""
        if self.due != NEVER and now != self.now:
            self.now, self.point = now, self.solve(now)

    def advance(self, limit: int) -> bool:
        """Move on to the next event and return True, unless that comes after `limit`."""
        self._event = self._event or self._find_event()
        if self._event[0] > limit:
            return False
        time, self.point = self._event
        self._update(time)
        return True

    def _find_event(self) -> tuple[int, Point]:
        before, time, point = self.now, self.due, self.solve(self.due)
        crossed = self._differs(point)
        while crossed and time - before > 1:
            middle = (before + time) // 2
            if self._differs(earlier := self.solve(middle)):
                time, point = middle, earlier
            else:
                before = middle
        return time, point

    def _differs(self, point: Point) -> bool:
        return point.comparators != self.point.comparators or point.region != self.point.region

    def _update(self, now: int) -> None:
        self.now, self._event = now, None
        self.steer(now)
        self.point = self.solve(now)
        self.due = min(block.due(now) for block in self._blocks)
        comparators = self._design.inputs.pack(self.point.comparators)
        if self.due != NEVER or comparators != self.comparators:
            self._at_rest.clear()
        if self.due == NEVER:
            self._at_rest[self._outputs] = self.core, self.point
        self.comparators = comparators


def numbered(pattern: str, count: int) -> tuple[str, ...]:
    """A trace for each channel: "led{}_mA" gives led1_mA, led2_mA..."""
    return tuple(pattern.format(channel) for channel in range(1, count + 1))
