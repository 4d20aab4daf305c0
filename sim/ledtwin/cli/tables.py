"""Tables for the terminal. Cells are text, never markup."""

import sys

from rich import box
from rich.console import Console
from rich.table import Table

UNWRAPPED = 250  # columns, for a file or a pipe


def console() -> Console:
    width = None if sys.stdout.isatty() else UNWRAPPED
    return Console(width=width, markup=False, highlight=False, emoji=False)


def table(*headings: str) -> Table:
    made = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for heading in headings:
        made.add_column(heading, overflow="fold")
    return made
