"""The command line. Each command is the `main` of the module with its name, imported on demand."""

import codecs
import importlib
import io
import os
import sys
from collections.abc import Sequence

from ..errors import LedtwinError
from .arguments import parse

BAD_INPUT, INTERRUPTED, BROKEN_PIPE = 2, 130, 141
IN_ASCII = {"≤": "<=", "≥": ">=", "±": "+/-", "×": "x"}


def _spell(error: UnicodeError) -> tuple[str, int]:
    """For what a stream cannot encode, as on Windows when the output goes to a file."""
    assert isinstance(error, UnicodeEncodeError)
    return IN_ASCII.get(error.object[error.start], "?"), error.start + 1


def main(argv: Sequence[str] | None = None) -> int:
    sys.stdout, sys.stderr = sys.stdout or io.StringIO(), sys.stderr or io.StringIO()  # if closed
    codecs.register_error("ledtwin", _spell)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="ledtwin")
    try:
        args = parse(argv)
        status: int = importlib.import_module(f"{__name__}.{args.command}").main(args)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        print("ledtwin: interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the flush at exit
        return BROKEN_PIPE
    except (LedtwinError, OSError) as error:
        print(f"ledtwin: {error}", file=sys.stderr)
        return BAD_INPUT
