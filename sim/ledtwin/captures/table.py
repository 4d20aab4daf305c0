"""What the two kinds of CSV share: delimiters, cells and rows of levels."""

import csv
from collections.abc import Iterable, Iterator, Sequence

from ..errors import LedtwinError
from .channels import Wire

DELIMITERS = ",;\t|"


def split(line: str, delimiter: str) -> list[str]:
    """The cells of one line, without the empty ones that spreadsheets add at its end."""
    return [cell.strip() for cell in next(rows([line], delimiter), [])]


def rows(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    """The rows that are not blank, without empty cells at their ends."""
    try:
        for cells in csv.reader(lines, delimiter=delimiter, skipinitialspace=True):
            while cells and not cells[-1].strip():
                cells.pop()
            if cells:
                yield cells
    except csv.Error as error:
        raise LedtwinError(f"not a row of a CSV file ({error})") from None


def check_width(cells: list[str], width: int) -> None:
    if len(cells) < width:
        raise LedtwinError(
            f"the row has {len(cells)} of {width} cells; the file is cut off or a cell is empty"
        )
    if len(cells) > width:
        raise LedtwinError(
            f"the row has {len(cells)} cells for {width} columns; "
            "with decimal commas, separate the cells with semicolons"
        )


def levels(cells: list[str], wires: Sequence[Wire[int]]) -> int:
    return sum([wire.level(cells[wire.channel.source]) for wire in wires])
