"""The closed loop: pins and comparators into an engine, its outputs into the circuit."""

import itertools
from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping, Sequence
from operator import itemgetter

from .analog.circuit import Circuit
from .analog.motion import NEVER
from .engine import Engine
from .units import s, us

Listener = Callable[[int, int, int, tuple[float, ...]], None]  # time, inputs, outputs, analog

PIN_BATCH = 4096
SHORTEST_STRIDE = 20 * us
LONGEST_STRIDE_CYCLES = 1 << 22  # so that Ctrl-C and the progress bar never wait long

_OUTPUTS, _PINS, _END = range(3)
_time = itemgetter(0)


class Simulation:
    """Runs an engine in nanoseconds, and tells `listeners` how things stand after every event.

    Clock edge n comes at the first whole nanosecond from n / clock on, and samples the inputs as
    they were before it.

    The engine runs a stride ahead on the guess that nothing will be fed back to it: that no
    comparator will flip, and no open-drain output will move. The circuit then catches up. Where the
    guess fails, the engine is taken back to that cycle, so the result is that of lockstep.
    """

    def __init__(
        self,
        engine: Engine,
        circuit: Circuit | None,
        pulls: Mapping[str, str],
        listeners: Sequence[Listener],
        progress: Callable[[int], None] | None = None,
    ) -> None:
        design = engine.design
        self.now = 0
        self.pins = design.idle  # the inputs that are driven from outside
        self.inputs = design.idle
        self.outputs = engine.outputs
        self.circuit = circuit
        self._engine = engine
        self._hz: int = design.core.clock.hz
        self._pulls = [(design.outputs[o].mask, design.inputs[i].mask) for o, i in pulls.items()]
        self._pulled = 0
        self.listeners = list(listeners)
        self._progress = progress
        self._stride = SHORTEST_STRIDE
        self._take_outputs(engine.outputs)
        self.publish()

    def publish(self) -> None:
        """Tell the listeners how things stand, as after a change to `pins` or the circuit."""
        comparators, values = (c.comparators, c.point.values) if (c := self.circuit) else (0, ())
        self.inputs = (self.pins | comparators) & ~self._pulled
        for listener in self.listeners:
            listener(self.now, self.inputs, self.outputs, values)

    def play(self, changes: Iterable[tuple[int, int]], until: int) -> None:
        """Run to `until`. `changes` are (time, pins), in order, from now to then."""
        changes = iter(changes)
        queue: list[tuple[int, int]] = []
        while True:
            queue += itertools.islice(changes, PIN_BATCH - len(queue))
            if not queue and self.now == until:
                if self.circuit:
                    self.circuit.look(until)
                self.publish()
                return
            start = self.now
            end = min(start + self._stride, queue[-1][0] if len(queue) == PIN_BATCH else until)
            del queue[: self._take_stride(queue[: bisect_right(queue, end, key=_time)], end)]

            longest = LONGEST_STRIDE_CYCLES * s // self._hz
            self._stride = min(max(2 * (self.now - start), SHORTEST_STRIDE), longest)
            if self._progress:
                self._progress(self.now)

    def _take_stride(self, pin_changes: list[tuple[int, int]], end: int) -> int:
        """Run toward `end`, as far as the guess holds. Returns how many pin changes were used."""
        engine, hz, circuit = self._engine, self._hz, self.circuit
        comparators, pulled = circuit.comparators if circuit else 0, self._pulled
        stimulus = [(engine.cycle, self.inputs)]
        stimulus += [(t * hz // s, (pins | comparators) & ~pulled) for t, pins in pin_changes]
        saved = engine.save()
        output_changes = engine.run(stimulus, end * hz // s, engine.batch)

        events = [(-(-cycle * s // hz), _OUTPUTS, word) for cycle, word in output_changes]
        if len(events) == engine.batch:
            end = events[-1][0]
        events += [(time, _PINS, pins) for time, pins in pin_changes if time <= end]
        events.sort(key=_time)
        events.append((end, _END, 0))

        used = 0
        for time, kind, word in events:
            if circuit and circuit.due != NEVER and not self._let_circuit_move(circuit, time):
                break
            self.now = time
            if kind == _OUTPUTS:
                self._take_outputs(word)
            elif kind == _PINS:
                self.pins = word
                used += 1
            if kind != _END:  # strides leave no mark on the wave
                self.publish()
            if self._pulled != pulled or (circuit and circuit.comparators != comparators):
                break

        if engine.cycle != (cycle := self.now * hz // s):
            engine.restore(saved)
            engine.run(stimulus, cycle, engine.batch)
        return used

    def _let_circuit_move(self, circuit: Circuit, until: int) -> bool:
        """Returns False if a comparator flipped before `until`, and stops there."""
        comparators = circuit.comparators
        while circuit.due != NEVER and circuit.advance(until):
            self.now = circuit.now
            self.publish()
            if circuit.comparators != comparators and self.now < until:
                return False
        return True

    def _take_outputs(self, outputs: int) -> None:
        self.outputs = outputs
        self._pulled = 0
        for output, pin in self._pulls:
            if outputs & output:
                self._pulled |= pin
        if self.circuit:
            self.circuit.drive(self.now, outputs)
