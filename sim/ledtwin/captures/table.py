"""What the two kinds of CSV share: delimiters, cells and rows of levels."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence

from ..errors import LedtwinError
from .channels import Wire

DELIMITERS = ";\t|,"  # the comma is last because it may be a decimal comma

_LEVEL_AS_FLOAT = re.compile(r"\s*([01])(?:[.,]0*)?(?:[eE][-+]?0+)?\s*")


def split(line: str, delimiter: str) -> list[str]:
    """The cells of one line, without the empty ones that spreadsheets add at its end."""
    cells = [cell.strip() for cell in next(rows([line], delimiter, strict=False), [])]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def rows(lines: Iterable[str], delimiter: str, *, strict: bool = True) -> Iterator[list[str]]:
    """The rows that are not blank. `strict` stops a stray quote from swallowing later rows."""
    try:
        for cells in csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict):
            if "".join(cells).strip():
                yield cells
    except csv.Error as error:
        raise LedtwinError(f"not a row of a CSV file ({error})") from None


def levels(cells: list[str], width: int, wires: Sequence[Wire[int]]) -> int:
    """The pins' levels in a row that should have `width` cells."""
    if len(cells) < width:
        raise LedtwinError(f"the row has {len(cells)} of {width} cells; it is cut off, or not data")
    if "".join(cells[width:]).strip():
        raise LedtwinError(
            f"the row has {len(cells)} cells for {width} columns; "
            "with decimal commas, separate the cells with semicolons"
        )
    return sum([wire.level(_plain(cells[wire.channel.source])) for wire in wires])


def _plain(cell: str) -> str:
    number = len(cell) > 1 and _LEVEL_AS_FLOAT.fullmatch(cell)
    return number[1] if number else cell
