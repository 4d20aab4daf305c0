"""Streams a run to a VCD file."""

import functools
from collections.abc import Collection, Sequence
from contextlib import ExitStack
from pathlib import Path

from vcd import VCDWriter

from ..chip import Chip
from ..engine import Design
from ..errors import unknown
from ..files import replacing
from ..units import s
from .view import write_view

EXTRAS = ("clock", "internals", "pins")
CLOCK_CYCLES = 1_000_000  # dumped at 25 bytes each; then the clock is shown as unknown
MAKER = "ledtwin"  # the VCD's $version

Row = tuple[int, int, tuple[float, ...]]  # inputs, outputs, analog values


class Recorder:
    """Writes `path` and its view. With "pins" in `extras`, also NAME.pins.vcd for sigrok."""

    def __init__(
        self, path: Path, chip: Chip, design: Design, traces: Sequence[str], extras: Collection[str]
    ) -> None:
        for extra in extras:
            if extra not in EXTRAS:
                raise unknown("extra wave", extra, EXTRAS)
        self._path, self._chip, self._design = path.absolute(), chip, design
        ports = [*design.inputs, *design.outputs]
        with ExitStack() as files:
            self._dumps = [
                _Dump(files, self._path, chip.name, design, ports, traces, "clock" in extras)
            ]
            if "pins" in extras:
                pins, pins_path = [*chip.pins, *chip.flags], self._path.with_suffix(".pins.vcd")
                self._dumps.append(_Dump(files, pins_path, chip.name, design, pins, (), False))
            self._files = files.pop_all()
        self._signals = ["clk"] * ("clock" in extras) + [*ports, *traces]
        self._time = 0
        self._row: Row = (0, 0, ())

    def record(self, time: int, inputs: int, outputs: int, values: tuple[float, ...]) -> None:
        """Only the last row of each nanosecond is written, so the wave has no zero-width pulses."""
        if time != self._time:
            for dump in self._dumps:
                dump.write(self._time, self._row)
            self._time = time
        self._row = inputs, outputs, values

    def close(self) -> None:
        with self._files:
            for dump in self._dumps:
                dump.write(self._time, self._row)
                dump.end(self._time)
        write_view(self._path, self._chip, self._design, self._signals, self._time)


class _Dump:
    """pyvcd declares the variables. The changes are cached as text, since PWM repeats a few."""

    def __init__(
        self,
        files: ExitStack,
        path: Path,
        scope: str,
        design: Design,
        ports: Sequence[str],
        traces: Sequence[str],
        clock: bool,
    ) -> None:
        scratch = files.enter_context(replacing(path))
        self._file = files.enter_context(scratch.open("w", encoding="ascii", newline="\n"))
        self._hz = design.core.clock.hz
        about = f"clock {self._hz} Hz, corner {design.core.corner or 'none'}"
        self._writer = writer = VCDWriter(self._file, "1 ns", date="", comment=about, version=MAKER)
        self._clock = writer.register_var(scope, "clk", "wire", 1, init=0) if clock else None
        self._ports = []
        for name in ports:
            side = int(name in design.outputs)
            port = (design.inputs, design.outputs)[side][name]
            *inner, leaf = name.split(".")
            variable = writer.register_var((scope, *inner), leaf, "wire", port.width)
            self._ports.append((side, port, port.mask, variable))
        self._traces = [writer.register_var(scope, name, "real") for name in traces]
        self._difference = functools.lru_cache(4096)(self._format_difference)
        self._row: Row | None = None
        self._stamped = 0
        self._half_cycles = 2  # of the clock's next edge

    def write(self, time: int, row: Row) -> None:
        if self._row is None:
            self._begin(row)
        elif self._clock:
            self._tick(time)
        if self._row and row != self._row and (text := self._difference(self._row, row)):
            self._file.write(text if time == self._stamped else f"#{time}\n{text}")
            self._stamped = time
        self._row = row

    def end(self, time: int) -> None:
        if time != self._stamped:
            self._file.write(f"#{time}\n")

    def _begin(self, row: Row) -> None:
        for side, port, _, variable in self._ports:
            self._writer.change(variable, 0, port.read(row[:2][side]))
        for variable, value in zip(self._traces, row[2], strict=False):
            self._writer.change(variable, 0, float(f"{value:.7g}"))
        self._writer.flush()

    def _format_difference(self, old: Row, new: Row) -> str:
        words, moved = new[:2], (old[0] ^ new[0], old[1] ^ new[1])
        lines = [
            f"{variable.format_value(port.read(words[side]), False)}\n"
            for side, port, mask, variable in self._ports
            if moved[side] & mask
        ]
        lines += [
            f"r{value:.7g} {variable.ident}\n"
            for variable, was, value in zip(self._traces, old[2], new[2], strict=False)
            if value != was
        ]
        return "".join(lines)

    def _tick(self, until: int) -> None:
        assert self._clock
        while (time := -(-self._half_cycles * s // (2 * self._hz))) <= until:
            self._half_cycles += 1
            self._stamped = time
            if self._half_cycles // 2 > CLOCK_CYCLES:
                self._file.write(f"#{time}\nx{self._clock.ident}\n")
                self._clock = None
                return
            self._file.write(f"#{time}\n{self._half_cycles % 2}{self._clock.ident}\n")
