"""Drawing a wave: pins, state and analog traces on one time axis."""

import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..chip import Chip
from ..files import replacing
from ..units import ms, s, us
from .measure import Trace, Wave
from .outline import alike, outline

WIDTH, DPI = 11, 110
BIT_HEIGHT, NUMBER_HEIGHT, ANALOG_HEIGHT, MARGINS = 0.22, 0.7, 1.0, 1.0  # inches
INK = "#33475b"
CHANNEL_COLOURS = ("#d62728", "#2ca02c", "#1f77b4", "#ff7f0e", "#9467bd", "#17becf")
UNITS = {"C": "°C", "pct": "%", "uA": "µA"}
STYLE: Any = {
    "font.size": 9,
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "svg.hashsalt": "ledtwin",
}


class Lane(NamedTuple):
    title: str
    width: int  # of its traces
    traces: dict[str, Trace]  # by label

    @property
    def height(self) -> float:
        return {0: ANALOG_HEIGHT, 1: BIT_HEIGHT * len(self.traces)}.get(self.width, NUMBER_HEIGHT)


class Plot:
    """A picture of `wave` from `start` to `end`."""

    def __init__(self, wave: Wave, chip: Chip, start: int, end: int) -> None:
        self._wave, self._chip, self._window = wave, chip, (start, end)
        self._averaged = False
        units = ("s", s), ("ms", ms), ("µs", us)
        self._unit, self._scale = next((each for each in units if end >= 2 * each[1]), ("ns", 1))

    def moves(self, name: str) -> bool:
        return bool(self._wave[name].changes(*self._window))

    def save(self, path: Path, rows: Sequence[Sequence[str]], steady: Sequence[str]) -> None:
        """Draw each row of signals in a lane, and give the values of `steady` underneath."""
        lanes = self._lanes(rows)
        heights = [lane.height for lane in lanes]
        with rc_context(STYLE):
            figure = Figure((WIDTH, sum(heights) + MARGINS), DPI, layout="constrained")
            axes = figure.subplots(len(lanes), sharex=True, squeeze=False, height_ratios=heights)
            for lane, (ax,) in zip(lanes, axes, strict=True):
                (self._draw_bits if lane.width == 1 else self._draw_curves)(ax, lane)
                ax.grid(alpha=0.25)
            ax.set_xlim(*(time / self._scale for time in self._window))
            figure.align_ylabels()
            ax.set_xlabel(f"time ({self._unit})")
            figure.suptitle(f"{self._chip.name.upper()}: {self._wave.path.stem}", weight="bold")
            figure.supxlabel(self._footnote(steady), size=8, color="#666")
            with replacing(path) as scratch:
                kind = path.suffix[1:].lower()
                figure.savefig(scratch, format=kind, metadata={"Date": None})

    def _lanes(self, rows: Sequence[Sequence[str]]) -> list[Lane]:
        """Neighbouring rows of bits share a lane."""
        lanes: list[Lane] = []
        for lane in map(self._lane, rows):
            if lanes and lanes[-1].width == lane.width == 1:
                lanes[-1].traces.update(lane.traces)
            else:
                lanes.append(lane)
        return lanes

    def _lane(self, row: Sequence[str]) -> Lane:
        """Channels that look alike are drawn once, as "led 1, 2, 4"."""
        traces = [self._wave[name] for name in row]
        width, title = traces[0].width, row[0]
        unit = "" if width else title.rpartition("_")[2]
        names = [name.removesuffix(f"_{unit}") for name in row]
        if title in self._chip.per_channel:
            traces = [traces[0].channel(number + 1) for number in range(width)]
            width, names = 1, [f"{title}{number + 1}" for number in range(width)]
        title = names[0].rstrip("0123456789") if len(names) > 1 else names[0]

        sets: dict[Trace, list[str]] = {}
        for name, trace in zip(names, traces, strict=True):
            twin = next((each for each in sets if alike(each, trace, *self._window)), trace)
            sets.setdefault(twin, []).append(name.removeprefix(title))
        labelled = {f"{title} {', '.join(ends)}".strip(): trace for trace, ends in sets.items()}
        return Lane(f"{title} ({UNITS.get(unit, unit)})" if unit else title, width, labelled)

    def _draw_bits(self, ax: Axes, lane: Lane) -> None:
        for row, trace in enumerate(lane.traces.values()):
            times, values, low, high = outline(trace, *self._window)
            times, floor, alpha = times / self._scale, -row - 0.35, 0.6
            if low is None or high is None:
                ax.step(times, floor + 0.7 * values, where="post", color=INK, linewidth=0.9)
                low, high, alpha = 0 * values, values, 0.15
            low, high = floor + 0.7 * low, floor + 0.7 * high
            ax.fill_between(times, low, high, step="post", color=INK, alpha=alpha)
        ax.set_yticks([-row for row in range(len(lane.traces))], list(lane.traces))
        ax.set_ylim(0.4 - len(lane.traces), 0.6)
        ax.tick_params(axis="y", length=0)

    def _draw_curves(self, ax: Axes, lane: Lane) -> None:
        count = len(lane.traces)
        for index, (label, trace) in enumerate(lane.traces.items()):
            colour = CHANNEL_COLOURS[index % len(CHANNEL_COLOURS)] if count > 1 else INK
            weight = 2.0 - index / (count - 1) if count > 1 else 1.1  # so that overlaps show
            times, values, low, high = outline(trace, *self._window)
            times = times / self._scale
            ax.step(times, values, where="post", color=colour, linewidth=weight, label=label)
            if low is not None and high is not None:
                ax.fill_between(times, low, high, step="post", fc=colour, alpha=0.2 / count)
                self._averaged = True
        if count > 1:
            columns = 1 + (count > 3)
            ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False, ncols=columns)
        ax.set_ylabel(lane.title, rotation=0, ha="right", va="center")
        if labels := self._chip.labels.get(lane.title):
            ax.set_yticks(list(labels), list(labels.values()))
        else:
            ax.yaxis.set_major_locator(MaxNLocator(3, integer=bool(lane.width), min_n_ticks=1))

    def _footnote(self, steady: Sequence[str]) -> str:
        lines = ["A trace too fast to draw is shown as its range and its mean."] * self._averaged
        start, _ = self._window
        if values := ", ".join(f"{name} = {self._wave[name].at(start):g}" for name in steady):
            lines += textwrap.wrap(f"Steady: {values}", 170)
        return "\n".join(lines)
