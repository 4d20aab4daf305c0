"""A bus analyser: SCL and SDA to frames, with the shortest of each UM10204 time in them."""

from collections.abc import Callable
from dataclasses import dataclass, field

from ledtwin_rtl.i2c import SPIKE

from ..units import ns

EARLY_SDA = 300 * ns  # UM10204 Table 10, note 3

# UM10204 Rev. 7, Table 10: the least time in standard mode and in fast mode, in ns
MINIMUM = {
    "SCL period": (10_000, 2_500),
    "tHD;STA": (4_000, 600),
    "tLOW": (4_700, 1_300),
    "tHIGH": (4_000, 600),
    "tSU;STA": (4_700, 600),
    "tSU;DAT": (250, 100),
    "tSU;STO": (4_000, 600),
    "tBUF": (4_700, 1_300),
}


@dataclass(slots=True)
class Frame:
    time: int  # of its START
    address: int | None = None  # until its first byte is complete
    read: bool = False
    data: bytearray = field(default_factory=bytearray)
    answered: bool = False  # by our core


class Analyser:
    """Reads the bus by the same rules as the core, but from edge times and for every address.

    It calls `on_byte(time, frame)` as each byte ends, `on_address(time, frame, acknowledged)` at
    the address's acknowledge, and `on_end(time, frame, bits of an unfinished byte)` after a frame.
    `shortest` has the (width, time) of the frame's shortest instance of each time in `MINIMUM`.
    """

    def __init__(
        self,
        on_byte: Callable[[int, Frame], None],
        on_address: Callable[[int, Frame, bool], None],
        on_end: Callable[[int, Frame, int], None],
    ) -> None:
        self.frame: Frame | None = None
        self.shortest: dict[str, tuple[int, int]] = {}
        self._on_byte, self._on_address, self._on_end = on_byte, on_address, on_end
        self._levels = {"scl": 1, "sda": 1}
        self._unconfirmed: dict[str, tuple[int, int, int]] = {}  # edges that may yet be spikes
        self._scl = self._sda = 1
        self._condition: tuple[int, int] | None = None  # a move of SDA that may yet be early data
        self._rose = self._fell = self._moved = self._stopped = 0  # 0: not seen
        self._bits = self._byte = 0

    def update(self, time: int, scl: int, sda: int, pulling: int) -> None:
        """Take the levels on the bus, and whether our core is pulling SDA."""
        if time == 0:
            self._levels, self._scl, self._sda = {"scl": scl, "sda": sda}, scl, sda
            return
        self.catch_up(time)
        for line, level in ("scl", scl), ("sda", sda):
            if level != self._levels[line]:
                self._levels[line] = level
                if not self._unconfirmed.pop(line, None):
                    self._unconfirmed[line] = time, level, pulling

    def catch_up(self, now: int) -> None:
        """Act on the edges that have lasted long enough by `now`."""
        edges = self._unconfirmed
        for line in sorted(edges, key=self._order) if len(edges) > 1 else list(edges):
            time, level, pulling = edges[line]
            if now - time > SPIKE:
                del edges[line]
                if self._condition:
                    self._confirm(*self._condition, time)
                if line == "sda":
                    self._sda_moved(time, level)
                elif level:
                    self._scl_rose(time, pulling)
                else:
                    self._scl_fell(time)
        if self._condition and not edges:
            self._confirm(*self._condition, now)

    def _order(self, line: str) -> tuple[int, float]:
        """Of two edges at once, SDA's counts as the one that came while SCL was low."""
        time, level, _ = self._unconfirmed[line]
        return time, 0.5 if line == "sda" else level

    def _sda_moved(self, time: int, level: int) -> None:
        self._sda = level
        if not self._scl:
            self._moved = time
        elif self._condition:  # a STOP and a START, or the reverse, too close for the core to see
            self._measure("tHD;STA" if level else "tBUF", self._condition[0], time)
            self._condition = None
        else:
            self._condition = time, level

    def _confirm(self, time: int, level: int, now: int) -> None:
        """Take a move of SDA as a START or STOP, if SCL has stayed high long enough by `now`."""
        # Only a data bit can be early: not the START of an idle bus, nor one on a faster bus.
        in_a_bit = self.frame and self._fell and time - self._rose >= EARLY_SDA
        if in_a_bit and now - time <= EARLY_SDA:
            return
        self._condition = None
        ended, self.frame = self.frame, None if level else Frame(time)
        if ended and level:
            self._measure("tSU;STO", self._rose, time)
        if ended:  # the last rise of SCL belongs to the condition
            self._on_end(time, ended, self._bits - 1 if 0 < self._bits <= 8 else 0)
        self.shortest = {}
        if level:
            self._stopped = time if ended and ended.address is not None else 0
        else:
            self._measure(*(("tSU;STA", self._rose) if ended else ("tBUF", self._stopped)), time)
        self._rose = self._fell = self._bits = self._byte = 0

    def _scl_rose(self, time: int, pulling: int) -> None:
        self._scl = 1
        if not self.frame:
            return
        self._measure("tLOW", self._fell, time)
        self._measure("tSU;DAT", self._moved, time)
        self._measure("SCL period", self._rose, time)
        self._rose = time
        self._bits += 1
        if self._bits <= 8:
            self._byte = self._byte << 1 | self._sda
        elif not self.frame.data:
            self.frame.answered = bool(pulling)
            self._on_address(time, self.frame, not self._sda)

    def _scl_fell(self, time: int) -> None:
        self._scl, self._condition, frame = 0, None, self.frame
        if not frame:
            return
        self._measure(*(("tHIGH", self._rose) if self._fell else ("tHD;STA", frame.time)), time)
        self._fell = time
        if self._bits == 8:
            if frame.address is None:
                frame.address, frame.read = self._byte >> 1, bool(self._byte & 1)
            else:
                frame.data.append(self._byte)
            self._on_byte(time, frame)
        elif self._bits == 9:
            self._bits = self._byte = 0

    def _measure(self, name: str, since: int, until: int) -> None:
        if since and (name not in self.shortest or until - since < self.shortest[name][0]):
            self.shortest[name] = until - since, since
