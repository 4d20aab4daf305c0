"""The raw digital export of Saleae Logic 1 and 2: a time in seconds, and a row per change."""

import re
from collections.abc import Iterable
from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal
from functools import lru_cache
from pathlib import Path

from ..errors import LedtwinError
from ..units import s
from . import table
from .capture import Capture, Recorder
from .channels import Channel, Pins, names
from .places import at, quoted
from .text import Lines

_TIME_HEADING = re.compile(r"time[\s_]{0,3}(\[s\]|\(s\)|[ _]s)", re.IGNORECASE)
_SECONDS = re.compile(r"[-+]?([0-9]{1,15}(\.[0-9]{0,30})?|\.[0-9]{1,30})([eE][-+]?[0-9]{1,2})?")
_DATE = re.compile(
    r"(\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d)(\.\d{1,30})? ?(Z|[-+][\d:]{2,5})?",
    re.ASCII | re.IGNORECASE,
)


def recognises(head: list[str]) -> bool:
    return _heading(head) is not None


def read(path: Path, pins: Pins) -> Capture:
    lines = Lines(path)
    with at(lines.place):
        heading, delimiter = _heading(lines) or ([], "")
        clocks = [column for column, name in enumerate(heading) if _TIME_HEADING.fullmatch(name)]
        if len(clocks) != 1:
            raise LedtwinError(
                f"expected one `Time [s]` column, not {len(clocks)}; "
                "export only digital channels, with one time column for all"
            )
    clock = clocks[0]
    wires = pins.connect(
        [Channel(column, name) for column, name in enumerate(heading) if name and column != clock]
    )
    recorder = Recorder(1)
    dated = None
    with at(lines.place):
        for cells in table.rows(lines, delimiter):
            levels = table.levels(cells, len(heading), wires)
            time = cells[clock].strip().replace(",", ".").replace("−", "-")
            if dated is None:
                dated = ":" in time
            recorder.add(_date(time) if dated else _seconds(time), levels)
        capture = recorder.finish(names(wires))
    return replace(capture, start=0) if dated else capture


def _heading(lines: Iterable[str]) -> tuple[list[str], str] | None:
    """The column names and the delimiter. Lines above the heading are titles."""
    for line in filter(_TIME_HEADING.search, lines):
        for delimiter in table.DELIMITERS:
            cells = table.split(line, delimiter)
            if len(cells) > 1 and any(map(_TIME_HEADING.fullmatch, cells)):
                return cells, delimiter
    return None


def _seconds(text: str) -> int:
    if not _SECONDS.fullmatch(text):
        raise LedtwinError(f"{quoted(text)} is not a time in seconds such as 0.000125")
    return round(Decimal(text) * s)


def _date(text: str) -> int:
    match = _DATE.fullmatch(text)
    whole = _epoch_seconds(match[1] + (match[3] or "")) if match else None
    if match is None or whole is None:
        raise LedtwinError(
            f"{quoted(text)} is not an ISO 8601 time such as 2024-05-31T18:51:08.852112100+00:00"
        )
    return whole * s + _seconds(match[2] or "0")


@lru_cache(maxsize=1)
def _epoch_seconds(text: str) -> int | None:
    """Whole seconds only, because `datetime` stops at microseconds."""
    try:
        moment = datetime.fromisoformat(text.upper())
    except ValueError:
        return None
    return int(moment.replace(tzinfo=moment.tzinfo or UTC).timestamp())
