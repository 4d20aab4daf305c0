"""sigrok's CSV: comments that give the names and the rate, then a row per sample or per change."""

import math
import re
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain
from pathlib import Path

from ..errors import LedtwinError
from . import sampling, table
from .capture import Capture, Recorder
from .channels import Channel, Pins, names
from .places import at, quoted
from .text import Lines

# A spreadsheet leaves quotes and delimiters around the comments.
_NAMES = re.compile(r"\W{0,9}Channels \(\d+/\d+\):(.*)", re.IGNORECASE)
_RATE = re.compile(r"\W{0,9}(?:META )?Samplerate:(.*)", re.IGNORECASE)
_PADDING = table.DELIMITERS + '" \n'
_ROW = re.compile(r'\s*"?[0-9]+"?\s*([,;\t|]|$)')
_UNITS = {  # ns
    "milliseconds": Fraction(10**6),
    "microseconds": Fraction(10**3),
    "nanoseconds": Fraction(1),
    "picoseconds": Fraction(1, 10**3),
}
_TIME_HEADINGS = {*_UNITS, "samples", "time", "time (sample_rate)"}


@dataclass
class _Preamble:
    names: list[str] = field(default_factory=list)
    period: Fraction | None = None  # ns
    heading: list[str] = field(default_factory=list)


def recognises(head: list[str]) -> bool:
    return any(_NAMES.match(line) or _RATE.match(line) or _is_heading(line) for line in head)


def read(path: Path, pins: Pins) -> Capture:
    lines = Lines(path)
    with at(lines.place):
        preamble, first_row = _preamble(lines)
        delimiter = max(table.DELIMITERS, key=first_row.strip().count)
        first = table.split(first_row, delimiter)
        timed, channels = _columns(preamble, first)
        tick = preamble.period or _UNITS.get(timed or "")
        if not tick:
            raise LedtwinError(
                "nothing says when the samples were taken; "
                "add a line such as `; Samplerate: 2 MHz` above them"
            )
        clock = _Clock(timed, _whole(first[0]), tick) if timed else None
    wires = pins.connect(channels)
    recorder = Recorder(tick)
    with at(lines.place):
        previous: list[str] = []
        for ticks, cells in enumerate(table.rows(chain([first_row], lines), delimiter)):
            if clock:
                ticks = clock.sample(_whole(cells[0]))
            if cells != previous:
                table.check_width(cells, len(first))
                levels = table.levels(cells, wires)
                recorder.add(ticks, levels)
                previous = cells
        recorder.add(ticks + 1, levels)
        return recorder.finish(names(wires), preamble.period)


def _cells(line: str) -> list[str]:
    return [cell.strip(_PADDING) for cell in re.split("[,;\t|]", line.strip(_PADDING))]


def _is_heading(line: str) -> bool:
    return _cells(line.lower())[0] in ("logic", *_UNITS)


def _preamble(lines: Lines) -> tuple[_Preamble, str]:
    """What stands above the first row of samples, and that row."""
    preamble = _Preamble()
    for line in lines:
        if listed := _NAMES.match(line):
            preamble.names = _cells(listed[1])
        elif rate := _RATE.match(line):
            preamble.period = sampling.stated_period(rate[1].strip(_PADDING))
        elif not line.strip(_PADDING) or line.lstrip('" ').startswith((";", "#")):
            continue
        elif _ROW.match(line) and (preamble.heading or not _repeats(line, preamble.names)):
            return preamble, line
        elif _is_heading(",".join(preamble.heading)):
            raise LedtwinError(f"{quoted(line.strip())} is not a row of samples")
        else:
            preamble.heading = _cells(line)
    raise LedtwinError("the file ends before its first sample")


def _repeats(line: str, listed: list[str]) -> bool:
    """Whether a line is a heading of channels that have numbers for names."""
    return bool(listed) and _cells(line)[: len(listed)] == listed


def _columns(preamble: _Preamble, first: list[str]) -> tuple[str | None, list[Channel[int]]]:
    """The heading of the time column, if there is one, and the channels."""
    heading, listed = preamble.heading, preamble.names
    if not heading and len(first) != len(listed):
        raise LedtwinError(
            "the columns have no heading and do not match the `; Channels` line; "
            "export with labels, which is sigrok's default"
        )
    heading = heading or listed
    table.check_width(first, len(heading))
    clock = heading[0].lower() if heading[0].lower() in _TIME_HEADINGS else None
    skipped = 1 if clock else 0
    channels = []
    for index, label in enumerate(heading[skipped:]):
        if label.lower() == "logic":
            label = listed[index] if index < len(listed) else f"D{index}"
        channels.append(Channel(index + skipped, label))
    return clock, channels


class _Clock:
    """Turns the time column back into sample numbers, so that the stated rate sets the time."""

    def __init__(self, heading: str, first: int, period: Fraction) -> None:
        # Unless the heading says otherwise, the unit is the largest that fits into a sample.
        fitting = next((unit for unit in _UNITS.values() if unit <= period), period)
        unit = period if heading == "samples" else _UNITS.get(heading, fitting)
        self._step = float(period / unit)
        # libsigrok 0.5 adds the period, rounded down, before each row: 1.6 % short at 24 MHz.
        short = math.floor(self._step)
        rounds_down = first > 0 and short > 0 and first % short == 0
        if rounds_down:
            self._step = short
        self._time = first
        self._sample = round(first / self._step) - rounds_down

    def sample(self, time: int) -> int:
        gap, self._time = time - self._time, time
        self._sample += round(gap / self._step) if abs(gap - self._step) >= 1 else 1
        return self._sample


def _whole(cell: str) -> int:
    if not re.fullmatch("[0-9]{1,20}", cell.strip()):
        raise LedtwinError(f"the time {quoted(cell)} is not a whole number")
    return int(cell)
