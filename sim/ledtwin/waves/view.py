"""The GTKWave save file that goes with a wave."""

import io
import math
from collections.abc import Collection, Mapping
from fnmatch import fnmatchcase
from pathlib import Path

from vcd.gtkw import GTKWColor, GTKWFlag, GTKWSave

from ..chip import Chip
from ..engine import Design
from ..files import write_text

WINDOW = (1400, 900)
NAMES_WIDTH = 260
WAVES_WIDTH = 1040  # what the window leaves for the waves, less a margin
ANALOG_ROWS = 2


def groups(chip: Chip, signals: Collection[str]) -> dict[str, list[list[str]]]:
    """The chip's view, cut down to `signals`. Each row has one signal, or one for each channel."""
    found = {
        title: [row for name in names if (row := [s for s in signals if fnmatchcase(s, name)])]
        for title, names in chip.view.items()
    }
    return {title: rows for title, rows in found.items() if rows}


def write_view(vcd: Path, chip: Chip, design: Design, signals: Collection[str], end: int) -> None:
    path, text = vcd.with_suffix(".gtkw"), io.StringIO()
    save = GTKWSave(text)
    if str(vcd).isprintable():  # with both paths, GTKWave finds files that have moved together
        save.dumpfile(str(vcd), abspath=False)
        save.savefile(str(path), abspath=False)
    save.timestart(0)
    save.size(*WINDOW)
    save.zoom_markers(-math.log2(max(end, 1) / WAVES_WIDTH * 200))  # 2 ** -zoom ns in 200 pixels
    save.signals_width(NAMES_WIDTH)
    save.sst_expanded(False)

    shown = {
        title: [name for row in rows for name in row]
        for title, rows in groups(chip, signals).items()
    }
    shown = {"Clock": ["clk"] * ("clk" in signals)} | shown
    shown["Internals"] = [name for name in signals if name.startswith("internals.")]
    # With no LED currents to show the channels, the outputs' bits do.
    bare = all(name in ("clk", *design.inputs, *design.outputs) for name in signals)
    for title, names in shown.items():
        if names:
            with save.group(title):
                for name in names:
                    _add_trace(save, vcd, chip, design, name, expand=bare)
    write_text(path, text.getvalue())


def _add_trace(
    save: GTKWSave, vcd: Path, chip: Chip, design: Design, name: str, *, expand: bool
) -> None:
    port, full = design.inputs.get(name) or design.outputs.get(name), f"{chip.name}.{name}"
    alias = name.partition(".")[2]  # of an internal signal: GTKWave would show only its last part
    if not port and name != "clk":
        analog = GTKWFlag.analog_step | GTKWFlag.analog_fullscale
        save.trace(full, datafmt="real", color=GTKWColor.yellow, extraflags=analog)
        for _ in range(ANALOG_ROWS - 1):
            save.blank(analog_extend=True)
    elif not port or port.width == 1:
        save.trace(full, alias, datafmt="bin")
    elif name in chip.per_channel:
        vector = f"{full}[{port.width - 1}:0]"
        save.trace(vector, datafmt="bin")
        for channel in range(1, port.width + 1) if expand and name in design.outputs else ():
            save.trace_bit(port.width - channel, vector, f"channel {channel}")  # 0 is the top bit
    else:
        labels = chip.labels.get(name) or port.names
        table = _write_labels(vcd, name, labels) if labels and str(vcd).isprintable() else None
        radix = "hex" if port.width == 8 else "dec"
        save.trace(f"{full}[{port.width - 1}:0]", alias, datafmt=radix, translate_filter_file=table)


def _write_labels(vcd: Path, name: str, labels: Mapping[int, str]) -> str:
    path = vcd.with_name(f".{name}.labels")
    write_text(path, "".join(f"{value} {label}\n" for value, label in labels.items()))
    return str(path)
