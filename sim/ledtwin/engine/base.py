"""The interface of an engine."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from .netlist import Design

Event = tuple[int, int]  # a cycle, and a word of ports laid out as in the `Design`


class State(NamedTuple):
    cycle: int
    outputs: int
    registers: tuple[int, ...]  # unsigned, in the order of `Design.registers`


class Engine(ABC):
    """Simulates a design, counting rising clock edges in `cycle`.

    With `skip` it follows the timer rule: after an edge that changed no register, except that
    running timers went down by one, every edge up to the next expiry or input change would do
    the same, so it subtracts and jumps.
    """

    batch: int  # how many output changes are worth running ahead of the caller

    def __init__(self, design: Design, *, skip: bool) -> None:
        self.design = design
        self.skip = skip
        self.cycle = 0
        self.outputs = 0

    @abstractmethod
    def run(self, stimulus: Sequence[Event], until: int, limit: int) -> list[Event]:
        """Run to cycle `until`, or to the `limit`-th change of the outputs. Returns the changes.

        `stimulus` is in order and begins at the present cycle. Inputs given for cycle n are
        first sampled by edge n + 1; outputs returned for cycle n are those after edge n.
        """

    @abstractmethod
    def _read(self) -> tuple[int, ...]: ...

    @abstractmethod
    def _write(self, registers: Sequence[int]) -> None: ...

    def save(self) -> State:
        return State(self.cycle, self.outputs, self._read())

    def restore(self, state: State) -> None:
        self.cycle, self.outputs = state.cycle, state.outputs
        self._write(state.registers)
