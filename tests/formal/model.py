"""A design under its properties, as one Yosys netlist."""

import re
from dataclasses import dataclass
from pathlib import Path

from ledtwin.engine.netlist import Design

HERE = Path(__file__).parent


@dataclass
class Model:
    """`design` under the properties in `NAME.sv`, which may use `constants`."""

    name: str
    design: Design
    constants: dict

    def write(self, folder):
        """Writes the sources, and returns the Yosys commands that make the module `properties`."""
        design, properties = self.design, f"{self.name}.sv"
        for name in "observers.sv", "harness.svh", "cycles.svh", properties:
            (folder / name).write_bytes((HERE / name).read_bytes())
        (folder / "core.il").write_text(design.rtlil)
        (folder / "core.svh").write_text("\n".join([*self._ports(), *self._registers(), ""]))
        paths = list(design.registers)
        return [
            "read_rtlil core.il",
            "hierarchy -top top; proc; flatten",
            # Each timer becomes an output, and the core reads it back from an input PATH.i.
            *(f"expose -cut top/w:core.{paths[index]}" for index in design.timers),
            f"read_verilog -formal -sv -noautowire observers.sv {properties}",
            "prep -flatten -top properties",
        ]

    def _ports(self):
        for name, value in self.constants.items():
            yield f"localparam {name} = {value};"
        inputs, outputs = self.design.inputs, self.design.outputs
        yield f"input [{inputs.width - 1}:0] inputs;"
        yield f"wire [{outputs.width - 1}:0] outputs;"
        for word, ports in ("inputs", inputs), ("outputs", outputs):
            for name, (offset, width, _) in ports.items():
                yield f"wire [{width - 1}:0] {name} = {word}[{offset}+:{width}];"

    def _registers(self):
        yield f"localparam TIMERS = {len(self.design.timers)};"
        yield "wire [32*TIMERS-1:0] stored, timers;"
        wound_up, others, pins = [], {"1'b0": 1}, [".clk", ".inputs", ".outputs"]
        for index, (path, signal) in enumerate(self.design.registers.items()):
            wire, width = f"\\core.{path} ", len(signal)
            if index in self.design.timers:
                offset = 32 * len(wound_up)
                yield f"wire signed [{width - 1}:0] r{index};"
                yield f"wire signed [31:0] {wire} = r{index};"
                yield f"assign stored[{offset}+:32] = {wire};"
                pins += [f".{wire}(r{index})", f".\\core.{path}.i (timers[{offset}+:{width}])"]
                wound_up.append(signal.init)
            else:
                yield f"wire [{width - 1}:0] {wire};"
                pins.append(f".r{index}({wire})")
                others[wire] = width
        yield f"localparam WOUND_UP = {words(wound_up)};"
        yield f"wire [{sum(others.values()) - 1}:0] others = {{{', '.join(others)}}};"
        yield f"top dut ({', '.join(pins)});"


def words(values):
    """A Verilog constant with 32 bits for each value, the first one lowest."""
    return "{" + ", ".join(f"32'd{value:d}" for value in reversed(values)) + "}"


def labels(name, kind):
    """The assertions or covers that `NAME.sv` is checked against, lemmas apart."""
    text = (HERE / f"{name}.sv").read_text() + (HERE / "harness.svh").read_text()
    return set(re.findall(rf"\b(?!lemma_)(\w+): {kind}\b", text))
