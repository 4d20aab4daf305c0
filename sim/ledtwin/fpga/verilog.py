"""A core as Verilog-2005, and a wrapper that gives it the chip's pins."""

import importlib.metadata
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from amaranth import Shape
from amaranth.back import rtlil
from amaranth.lib.wiring import In

from ledtwin_rtl.core import Core
from ledtwin_rtl.timing import s

from ..chip import Chip
from ..engine import yosys
from ..engine.netlist import make_core
from ..errors import LedtwinError
from ..settings import Settings
from ..units import show

# `proc` leaves no `always @*` block, which would stay X until one of its inputs moved.
SCRIPT = """
proc -norom
flatten
opt_expr -mux_undef -mux_bool
opt_merge
opt_clean -purge
opt_dff
wreduce
opt_expr -mux_undef -mux_bool
opt_merge
opt_clean -purge
write_verilog -noattr -noparallelcase
"""

WAIVERS = """\
// Two artefacts of Yosys's Verilog writer are waived, for this module only.
// verilator lint_save
// It leaves narrow operands, such as the 1 in "count - 1", for Verilog to extend:
// verilator lint_off WIDTH
// It declares bits that nothing reads, such as a subtraction's borrow:
// verilator lint_off UNUSED
"""


class Port(NamedTuple):
    direction: str
    width: int
    name: str
    note: str = ""

    @property
    def declaration(self) -> str:
        bits = f"[{self.width - 1}:0]" if self.width > 1 else ""
        return f"{self.direction:6} wire {bits:5} {self.name}"


def core_settings(chip: Chip, given: Mapping[str, object]) -> Settings:
    """Read settings, and refuse those of the circuit, which no hardware would show."""
    settings = chip.settings.read(given)
    usable = [name for name, about in settings.about().items() if about.parameter]
    for name in given:
        if name not in usable:
            raise LedtwinError(
                f"setting {name} belongs to the simulated circuit, not to the core: "
                f"the {chip.name} core takes {', '.join(usable)}"
            )
    return settings


def core_verilog(chip: Chip, settings: Settings) -> str:
    """One flat module, named as the chip."""
    core = make_core(chip.core, **settings.parameters())
    ports = _ports(chip, core)
    netlist = rtlil.convert(core, name=chip.name, emit_src=False)
    # Amaranth numbers a parent's copy of a submodule's port. Made private, the copy gives way.
    netlist = re.sub(r"\\(\w+\$\d+)", r"$\1", netlist)
    body = yosys.run(netlist, SCRIPT).partition(");\n")[2]
    names = ",\n".join(f"  {port.name}" for port in ports)
    return (
        f"{_header(chip, settings, core)}\n{WAIVERS}"
        f"module {chip.name} (\n{names}\n);\n{_tidy(body)}// verilator lint_restore\n"
    )


def pins_verilog(chip: Chip) -> str:
    """The module CHIP_pins. It is the same for all settings."""
    ports, wires, drivers, connections = [], [], [], []
    for port in _ports(chip, make_core(chip.core)):
        name = net = port.name
        if name in chip.pulls:
            wires.append(name)
            drivers.append(f"{chip.pulls[name]} = {name} ? 1'b0 : 1'bz")
        elif name in chip.flags:
            wires.append(net := f"{name}_level")
            drivers.append(f"{name} = {net} ? 1'bz : 1'b0")
            ports.append(port._replace(note="open drain: needs a pull-up"))
        elif name in chip.pulls.values():
            ports.append(port._replace(direction="inout", note="open drain: needs a pull-up"))
        elif port.direction == "input" and name not in ("clk", "rst", *chip.pins):
            net = f"{port.width}'b0"
        else:
            ports.append(port)
        connections.append(f"    .{name}({net})")

    rows = [
        (port.declaration + "," * (port is not ports[-1]), port.note and f"// {port.note}")
        for port in ports
    ]
    lines = [
        f"// The {chip.name.upper()} at its pins, with every comparator tied healthy.",
        f"// It needs {chip.name}.v, whose header gives the clock. {_credit()}",
        "",
        f"module {chip.name}_pins (",
        *_table(rows),
        ");",
        *(f"  wire {wire};" for wire in wires),
        *(f"  assign {driver};" for driver in drivers),
        f"  {chip.name} core (",
        ",\n".join(connections),
        "  );",
        "endmodule",
    ]
    return "\n".join(lines) + "\n"


def _ports(chip: Chip, core: Core) -> list[Port]:
    ports = [
        Port("input", 1, "clk", "rising edge"),
        Port("input", 1, "rst", "synchronous, active high; may be tied low"),
    ]
    for name, member in core.signature.members.items():
        notes = []
        if member.flow == In:
            notes.append("pin" if name in chip.pins else "comparator, 0 when healthy")
        if name in chip.pulls:
            notes.append(f"1 pulls {chip.pulls[name]} low")
        if name in chip.flags:
            notes.append("0 pulls the open-drain pin low")
        if name in chip.per_channel:
            notes.append("bit 0 is channel 1")
        notes += [f"{value} = {label}" for value, label in chip.labels.get(name, {}).items()]
        direction = "input" if member.flow == In else "output"
        ports.append(Port(direction, Shape.cast(member.shape).width, name, "; ".join(notes)))
    return ports


def _header(chip: Chip, settings: Settings, core: Core) -> str:
    """Made from the values that were read, never from a user's text."""
    hz = core.clock.hz
    values = []
    for name, about in settings.about().items():
        if about.parameter:
            value = getattr(settings, name)
            text = hex(value) if about.default.startswith("0x") else str(value).lower()
            values.append((about.parameter, text, about.meaning))
    times = [
        (name, show(wanted / s, "s", 7), str(cycles), show(cycles / hz, "s", 7))
        for name, wanted, cycles in core.clock.rounded
    ]
    lines = [
        f"{chip.name.upper()}: {chip.summary}. This is its digital core.",
        f"{_credit()} Do not edit.",
        "",
        f"Clock: {show(hz, 'Hz', 9)}. The times below hold at no other.",
        "",
        "Settings",
        *_table(values),
        "",
        "Times",
        *_table([("", "wanted", "cycles", "rounded to"), *times]),
        "",
        "Ports. Every input but rst may be asynchronous. Every register has a power-on value.",
        *_table((port.declaration, port.note) for port in _ports(chip, core)),
    ]
    return "".join(f"// {line}".rstrip() + "\n" for line in lines)


def _credit() -> str:
    return f"Generated by ledtwin {importlib.metadata.version('ledtwin')}."


def _table(rows: Iterable[Sequence[str]]) -> list[str]:
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [("  " + "  ".join(map(str.ljust, row, widths))).rstrip() for row in rows]


def _tidy(verilog: str) -> str:
    r"""Spell a flattened `\timer.run ` as `timer__run`, and Yosys's don't-cares as zeros."""
    verilog = re.sub(r"\\(\w+(?:\.\w+)+) ", lambda name: name[1].replace(".", "__"), verilog)
    return re.sub(r"(?<=\d'[bh])[01x]+\b", lambda bits: bits[0].replace("x", "0"), verilog)
