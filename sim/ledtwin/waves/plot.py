"""Drawing a wave: pins, state and analog traces on one time axis."""

import itertools
import textwrap
from collections.abc import Sequence
from pathlib import Path

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..chip import Chip
from ..files import replacing
from ..units import ms, s, us
from .measure import Trace, Wave
from .outline import outline

WIDTH, DPI = 11, 110
BIT_HEIGHT, NUMBER_HEIGHT, ANALOG_HEIGHT, MARGINS = 0.22, 0.7, 1.0, 1.0  # inches
INK = "#33475b"
CHANNEL_COLOURS = ("#d62728", "#2ca02c", "#1f77b4", "#ff7f0e", "#9467bd", "#17becf")
UNITS = {"C": "°C", "pct": "%", "uA": "µA"}
STYLE = {
    "font.size": 9,
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "svg.hashsalt": "ledtwin",
}


class Plot:
    """A picture of `wave` from `start` to `end`."""

    def __init__(self, wave: Wave, chip: Chip, start: int, end: int) -> None:
        self._wave, self._chip, self._start, self._end = wave, chip, start, end
        units = ("s", s), ("ms", ms), ("µs", us)
        self._unit, self._scale = next((each for each in units if end >= 2 * each[1]), ("ns", 1))

    def moves(self, name: str) -> bool:
        return bool(self._wave[name].changes(self._start, self._end))

    def save(self, path: Path, rows: Sequence[Sequence[str]], steady: Sequence[str]) -> None:
        """Draw each row of signals in a lane, and give the values of `steady` underneath."""
        lanes = self._lanes(rows)
        heights = [_height(lane) for lane in lanes]
        with rc_context(STYLE):
            figure = Figure((WIDTH, sum(heights) + MARGINS), DPI, layout="constrained")
            axes = figure.subplots(len(lanes), sharex=True, squeeze=False, height_ratios=heights)
            for lane, (ax,) in zip(lanes, axes, strict=True):
                draw = {0: self._analog, 1: self._bits}.get(lane[0].width, self._number)
                draw(ax, lane)
                ax.grid(alpha=0.25)
            ax.set_xlim(self._start / self._scale, self._end / self._scale)
            ax.set_xlabel(f"time ({self._unit})")
            figure.suptitle(f"{self._chip.name.upper()}: {self._wave.path.stem}", weight="bold")
            figure.supxlabel(self._footnote(lanes, steady), size=8, color="#666")
            with replacing(path) as scratch:
                kind = path.suffix[1:].lower()
                figure.savefig(scratch, format=kind, metadata={"Date": None})

    def _lanes(self, rows: Sequence[Sequence[str]]) -> list[list[Trace]]:
        """Ports with a bit for each channel are split up, and neighbouring bits share a lane."""
        split = [[bit for name in row for bit in self._split(name)] for row in rows]
        lanes: list[list[Trace]] = []
        for are_bits, group in itertools.groupby(split, lambda row: row[0].width == 1):
            lanes += [list(itertools.chain(*group))] if are_bits else group
        return lanes

    def _split(self, name: str) -> list[Trace]:
        trace = self._wave[name]
        if name not in self._chip.per_channel:
            return [trace]
        bits = [trace.channel(number) for number in range(1, trace.width + 1)]
        moving = [bit for bit in bits if bit.changes(self._start, self._end)]
        if len(moving) == len(bits) and len({tuple(bit.times) for bit in bits}) == 1:
            bits[0].name = f"{name}[all]"
            return bits[:1]
        return moving or bits

    def _bits(self, ax: Axes, traces: list[Trace]) -> None:
        for row, trace in enumerate(traces):
            times, values, low, high = outline(trace, self._start, self._end)
            times, floor = times / self._scale, -row - 0.35
            if low is None or high is None:
                ax.step(times, floor + 0.7 * values, where="post", color=INK, linewidth=0.9)
                low, high = 0 * values, values
                style = {"alpha": 0.15, "linewidth": 0}
            else:
                style = {"alpha": 0.6, "linewidth": 0.9}
            ax.fill_between(
                times, floor + 0.7 * low, floor + 0.7 * high, step="post", color=INK, **style
            )
        ax.set_yticks([-row for row in range(len(traces))], [trace.name for trace in traces])
        ax.set_ylim(0.4 - len(traces), 0.6)
        ax.tick_params(axis="y", length=0)

    def _number(self, ax: Axes, traces: list[Trace]) -> None:
        self._curves(ax, traces, [trace.name for trace in traces], "")
        if labels := self._chip.labels.get(traces[0].name):
            ax.set_yticks(list(labels), list(labels.values()))
            ax.margins(y=0.1)
        else:
            ax.yaxis.set_major_locator(MaxNLocator(3, integer=True, min_n_ticks=1))

    def _analog(self, ax: Axes, traces: list[Trace]) -> None:
        unit = traces[0].name.rpartition("_")[2]
        names = [trace.name.removesuffix(f"_{unit}") for trace in traces]
        self._curves(ax, traces, names, f" ({UNITS.get(unit, unit)})")

    def _curves(self, ax: Axes, traces: list[Trace], names: list[str], unit: str) -> None:
        several = len(traces) > 1
        for index, (trace, name) in enumerate(zip(traces, names, strict=True)):
            times, values, low, high = outline(trace, self._start, self._end)
            times = times / self._scale
            colour = CHANNEL_COLOURS[index % len(CHANNEL_COLOURS)] if several else INK
            width = 1.0 + 0.3 * (len(traces) - 1 - index)  # so that equal traces all show
            ax.step(times, values, where="post", color=colour, linewidth=width, label=name)
            if low is not None and high is not None:
                alpha = 0.2 / len(traces)
                ax.fill_between(times, low, high, step="post", color=colour, alpha=alpha, lw=0)
        if several:
            columns = 1 + (len(traces) > 3)
            ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, ncols=columns)
        name = names[0].rstrip("0123456789") if several else names[0]
        ax.set_ylabel(name + unit, rotation=0, ha="right", va="center")

    def _footnote(self, lanes: list[list[Trace]], steady: Sequence[str]) -> str:
        values = ", ".join(f"{name} = {self._wave[name].at(self._start):g}" for name in steady)
        lines = textwrap.wrap(f"Steady: {values}", 170) if steady else []
        curves = (trace for lane in lanes for trace in lane if trace.width != 1)
        if any(outline(trace, self._start, self._end).low is not None for trace in curves):
            lines.insert(0, "Where a trace swings too fast to draw: its range, and its mean.")
        return "\n".join(lines)


def _height(lane: list[Trace]) -> float:
    return {0: ANALOG_HEIGHT, 1: BIT_HEIGHT * len(lane)}.get(lane[0].width, NUMBER_HEIGHT)
