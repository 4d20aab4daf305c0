"""A chip on its application board, driven by ordinary blocking calls."""

import heapq
import itertools
import os
import weakref
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any, ClassVar, Self

from . import engine as engines
from .analog.circuit import OPEN, Circuit
from .board_time import BoardTime, simulated_time
from .chip import Chip
from .diagnosis.findings import Finding
from .errors import LedtwinError, unknown
from .settings import between, checked, whole
from .simulation import Listener, Simulation
from .stimulus.pwm import Change, SquareWave
from .units import Time, duration, s, show, show_time, us
from .waves.measure import Wave
from .waves.recorder import Recorder


class Board:
    """A core in a closed loop with its circuit. Time passes only inside calls.

    vcd: where to dump the wave. Its GTKWave view goes beside it. Both appear on `close()`.
    waves: what to dump besides the ports and analog traces: "clock", "internals", "pins".
    analog: False leaves the circuit out, so that `drive()` can set the comparator inputs.
    engine: "auto", "amaranth" or "cxxrtl". skip: False steps through idle cycles too.
    progress: called now and then with the simulated time.
    settings: see `ledtwin list`.

    Members with a leading underscore are shared with ledtwin's other modules, and not with users.
    """

    _chip: ClassVar[Chip]

    def __init__(
        self,
        vcd: str | os.PathLike[str] | None = None,
        *,
        waves: Collection[str] = (),
        analog: bool = True,
        engine: str = "auto",
        skip: bool = True,
        progress: Callable[[int], None] | None = None,
        **settings: object,
    ) -> None:
        if not hasattr(self, "_chip"):
            raise LedtwinError("Board is only the base: use a chip's, such as NCP5623Board")
        if not isinstance(vcd, str | os.PathLike | None):
            raise LedtwinError(f"vcd is the path of the wave, not {vcd!r}")
        chip, waves = self._chip, (waves,) if isinstance(waves, str) else waves
        self.settings: Any = chip.settings.read(settings)
        self.vcd = None if vcd is None else Path(vcd)
        self._design = design = chip.design(self.settings, internals="internals" in waves)
        started = engines.start(engine, design, skip=skip)
        circuit = chip.circuit(self.settings, design) if analog else None

        self._monitor = chip.monitor(self.settings, design, circuit)
        listeners: list[Listener] = [self._monitor.observe]
        self._on_close: Callable[[], object] = lambda: None
        if self.vcd:
            recorder = Recorder(self.vcd, chip, design, circuit.traces if circuit else (), waves)
            listeners.append(recorder.record)
            self._on_close = weakref.finalize(self, recorder.close)
        self._simulation = Simulation(started, circuit, chip.pulls, listeners, progress)
        self._squares: dict[str, SquareWave] = {}
        self._closed = self._playing = False
        self._polled = (0, 0)  # when the latest run of polls began, and when it ended

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """End the run and finish its files."""
        self._closed = True
        self._on_close()

    def wave(self) -> Wave:
        """End the run and read its VCD back, to measure from."""
        if not self.vcd:
            raise LedtwinError("this board dumps no wave: give it a path as `vcd`")
        self.close()
        return Wave(self.vcd)

    # Time and pins

    @property
    def now(self) -> int:
        """Nanoseconds since power-on."""
        return self._simulation.now

    @property
    def period(self) -> int:
        """One clock, in nanoseconds, rounded up."""
        return int(-(-s // self.settings.clock))

    def wait(self, time: Time) -> int:
        """Let `time` pass. Returns the new `now`."""
        self._play((), self.now + duration(time))
        return self.now

    def simulated_time(self) -> AbstractContextManager[None]:
        """A block in which this thread's `time.sleep` and clocks run on the board's time."""
        return simulated_time(
            BoardTime(self.wait, self._poll, lambda: not (self._playing or self._closed))
        )

    def drive(self, **levels: int) -> int:
        """Set pins, `rst` or, with no circuit, comparators. Ends a PWM on them. Returns `now`."""
        self._check_open()
        for name, level in levels.items():
            self._check_level(name, level)
        for name in levels:
            self._squares.pop(name, None)
        mask = self._design.inputs.mask(levels)
        bits = self._design.inputs.pack({name: int(level) for name, level in levels.items()})
        self._simulation.pins = self._simulation.pins & ~mask | bits
        self._simulation.publish()
        return self.now

    def pulse(self, pin: str, count: int = 1, *, low: Time = "1us", high: Time = "1us") -> int:
        """Take `pin` low and then high, `count` times. Returns the new `now`."""
        count = checked("count", whole("0", "1_000_000_000"), count)
        low, period = duration(low), duration(low) + duration(high)
        if not 0 < low < period:
            raise LedtwinError("a pulse needs a low time and a high time above zero")
        self._check_level(pin, 1)
        self._squares.pop(pin, None)
        mask, end = self._design.inputs[pin].mask, self.now + count * period
        edges = (((t, mask, 0), (t + low, mask, mask)) for t in range(self.now, end, period))
        self._play(itertools.chain.from_iterable(edges), end)
        return self.now

    def start_pwm(self, frequency: float | str, duty: float, *, pin: str = "pwm") -> int:
        """Toggle `pin` from now on, high first, until it is driven. `duty` is 0 to 1."""
        self._check_level(pin, 1)
        wave = SquareWave(self._design.inputs[pin].mask, self.now, frequency, duty)
        self.drive(**{pin: wave.first_level})
        self._squares[pin] = wave
        return self.now

    def __getitem__(self, name: str) -> float:
        """The present value of a port or an analog trace, by its name in the wave."""
        simulation = self._simulation
        values = vars(self._design.inputs.unpack(simulation.inputs))
        values = values | vars(self._design.outputs.unpack(simulation.outputs))
        if circuit := simulation.circuit:
            values |= zip(circuit.traces, circuit.point.values, strict=True)
        if str(name) not in values:
            raise unknown("signal", name, values)
        value: float = values[name]
        return value

    @property
    def findings(self) -> list[Finding]:
        """What is wrong with how the chip has been driven, if the run were to end now."""
        return self._monitor.conclude(self.now)

    # Faults and surroundings. Channels count from 1. Each returns `now`.

    def open_led(self, channel: int) -> int:
        return self._set_led(channel, OPEN, "opened")

    def short_led(self, channel: int) -> int:
        return self._set_led(channel, 0.0, "shorted")

    def mend_led(self, channel: int) -> int:
        return self._set_led(channel, 1.0, "mended")

    def short_output(self, resistance: float | str = "10mohm") -> int:
        """Connect the LEDs' anode supply to ground."""
        self._circuit.shunt = checked("resistance", between("1mohm", "1Mohm", "ohm"), resistance)
        return self._disturb(f"output shorted with {show(self._circuit.shunt, 'ohm')}")

    def mend_output(self) -> int:
        self._circuit.shunt = OPEN
        return self._disturb("output mended")

    def set_supply(self, volts: float | str, *, over: Time = 0) -> int:
        """Step the chip's supply, or start it on a ramp that takes the time `over`."""
        circuit = self._circuit
        target = checked("supply", between("0V", f"{circuit.highest_supply}V", "V"), volts)
        circuit.supply.go(self.now, circuit.supply.at(self.now), target, span := duration(over))
        ramp = f" over {show_time(span)}" if span else ""
        return self._disturb(f"supply set to {show(target, 'V')}{ramp}")

    def set_temperature(self, celsius: float | str) -> int:
        """Set the die's temperature."""
        self._circuit.temperature = checked("temperature", between("-65C", "300C", "C"), celsius)
        return self._disturb(f"die temperature set to {self._circuit.temperature:g} C")

    def _set_led(self, channel: int, intact: float, verb: str) -> int:
        circuit = self._circuit
        channel = checked("channel", whole("1", str(circuit.channels)), channel)
        circuit.intact[channel - 1] = intact
        return self._disturb(f"LED {channel} {verb}")

    @property
    def _circuit(self) -> Circuit:
        self._check_open()
        if not self._simulation.circuit:
            raise LedtwinError("this board has no analog circuit: drive the comparator inputs")
        return self._simulation.circuit

    def _disturb(self, what: str) -> int:
        self._circuit.disturb(self.now)
        self._monitor.disturbed(self.now, what)
        self._simulation.publish()
        return self.now

    def _retune_pwm(self, pin: str, hertz: float, duty: float) -> None:
        """`start_pwm`, but a PWM that is going finishes its period first."""
        if pin in self._squares and (wave := self._squares[pin].retuned(self.now, hertz, duty)):
            self._squares[pin] = wave
        else:
            self.start_pwm(hertz, duty, pin=pin)

    def _poll(self) -> int:
        """Pass the time that a look at a clock or a pin takes: 1 us, or 0.1 % of a long wait."""
        began = self._polled[0] if self._polled[1] == self.now else self.now
        self._polled = began, self.wait(max(us, (self.now - began) // 1000))
        return self.now

    def _play(self, changes: Iterable[Change], until: int) -> None:
        """Run to `until` with `changes` on the pins, and any PWM that is going."""
        self._check_open()
        if self._squares:
            squares = (wave.edges(self.now, until) for wave in self._squares.values())
            changes = heapq.merge(*squares, changes, key=lambda change: change[0])

        def levels(pins: int) -> Iterator[tuple[int, int]]:
            for time, mask, bits in changes:
                pins = pins & ~mask | bits
                yield time, pins

        self._playing = True  # so that a clock read by `progress` is the real one
        try:
            self._simulation.play(levels(self._simulation.pins), until)
        finally:
            self._playing = False

    def _check_open(self) -> None:
        if self._closed:
            raise LedtwinError("this board is closed: its run has ended")

    def _check_level(self, name: str, level: int) -> None:
        inputs = self._design.inputs
        if str(name) not in inputs:
            raise unknown("input", name, inputs)
        if self._simulation.circuit and name not in (*self._chip.pins, "rst"):
            raise LedtwinError(f"the circuit drives {name}: inject a fault, or pass analog=False")
        if level not in range(1 << inputs[name].width):
            raise LedtwinError(f"{name} takes 0 to {(1 << inputs[name].width) - 1}, not {level!r}")
