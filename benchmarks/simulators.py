"""Verilog under Verilator and Icarus, run as `Engine.run` runs a design: build once, run often."""

import itertools
import shutil
import subprocess
from abc import ABC, abstractmethod
from array import array
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import ClassVar, Self

from ledtwin.chips import CHIPS
from ledtwin.engine import Design
from ledtwin.engine.base import Event
from ledtwin.fpga.verilog import core_settings, core_verilog

HERE = Path(__file__).parent


class Simulator(ABC):
    """Builds `verilog` in `folder`. Its `module` has `clk` and the ports of `design`."""

    def __init__(self, design: Design, module: str, verilog: str, folder: Path) -> None:
        self.design = design
        self._folder = folder.absolute()
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "design.v").write_text(verilog + _in_words(design, module), encoding="utf-8")
        self._build()

    @classmethod
    def of(cls, chip: str, folder: Path, settings: Mapping[str, object] | None = None) -> Self:
        """Build what `ledtwin export` writes for `chip` with these settings."""
        about = CHIPS[chip]
        read = core_settings(about, settings or {})
        return cls(about.design(read), chip, core_verilog(about, read), folder)

    def run(self, stimulus: Sequence[Event], until: int) -> list[Event]:
        """Run from power-on to cycle `until`. Returns the changes of the outputs.

        `stimulus` is in order and begins at cycle 0. Inputs given for cycle n are first sampled
        by edge n + 1; outputs returned for cycle n are those after edge n.
        """
        return self.trace(stimulus, until)[1:]

    def trace(self, stimulus: Sequence[Event], until: int) -> list[Event]:
        """As `run`, but beginning with the outputs at cycle 0, before any edge."""
        numbers = self._simulate([until, *itertools.chain.from_iterable(stimulus)])
        return list(zip(numbers[::2], numbers[1::2], strict=True))

    @abstractmethod
    def _build(self) -> None: ...

    @abstractmethod
    def _simulate(self, numbers: list[int]) -> Sequence[int]:
        """From `until` and the stimulus to the trace, both as flat lists."""

    def _call(self, *command: str | Path, feed: bytes = b"") -> bytes:
        done = subprocess.run(command, cwd=self._folder, input=feed, capture_output=True)
        if done.returncode:
            output = (done.stdout[-2000:] + done.stderr).decode(errors="replace")
            raise RuntimeError(f"{command[0]} failed:\n{output}")
        return done.stdout


class Verilator(Simulator):
    """With the options that Verilator's manual gives for speed, and g++ -O3 for the model."""

    _runtime: ClassVar[dict[str, bytes]] = {}  # most of a build, and the same for every design

    def _build(self) -> None:
        objects = self._folder / "obj_dir"
        shutil.copy(HERE / "harness.cc", self._folder)
        self._call(
            *("verilator", "--cc", "--exe", "--top-module", "words", "-o", "harness"),
            *("-O3", "--x-assign", "fast", "--x-initial", "fast", "-Wno-fatal"),
            *("design.v", "harness.cc"),
        )
        for name, code in self._runtime.items():
            (objects / name).write_bytes(code)
        self._call("make", "-C", objects, "-f", "Vwords.mk", "OPT_FAST=-O3", "OPT_GLOBAL=-O2")
        self._runtime.update(
            {each.name: each.read_bytes() for each in objects.glob("verilated*.o")}
        )

    def _simulate(self, numbers: list[int]) -> Sequence[int]:
        harness = self._folder / "obj_dir" / "harness"
        return array("Q", self._call(harness, feed=array("Q", numbers).tobytes()))


class Icarus(Simulator):
    """Four-state, so it fails if an output is ever X or Z."""

    def _build(self) -> None:
        widths = f"-DINPUTS={self.design.inputs.width}", f"-DOUTPUTS={self.design.outputs.width}"
        self._call("iverilog", "-g2005", "-s", "harness", *widths, "design.v", HERE / "harness.v")

    def _simulate(self, numbers: list[int]) -> Sequence[int]:
        output = self._call("vvp", "-n", "a.out", feed=" ".join(map(str, numbers)).encode())
        return [int(word) for word in output.split()]


def _in_words(design: Design, module: str) -> str:
    """A top module with the ports packed as the engines pack them."""
    sides = {"inputs": design.inputs, "outputs": design.outputs}
    connections = "".join(
        f",\n    .{name}({word}[{port.offset} +: {port.width}])"
        for word, ports in sides.items()
        for name, port in ports.items()
    )
    return (
        f"module words(input clk, input [{design.inputs.width - 1}:0] inputs, "
        f"output [{design.outputs.width - 1}:0] outputs);\n"
        f"  {module} dut(.clk(clk){connections});\nendmodule\n"
    )
