"""The error that users can act on."""

import difflib
from collections.abc import Collection


class LedtwinError(Exception):
    """Bad input, a bad setting or a missing tool. The message names the cause."""


def unknown(kind: str, name: object, known: Collection[str]) -> LedtwinError:
    """The error for a name that is not among `known`, with what might have been meant."""
    if len(known) <= 40:
        hint = f"choose from {', '.join(known)}"
    elif close := difflib.get_close_matches(str(name), known):
        hint = f"did you mean {' or '.join(close)}?"
    else:
        hint = "`ledtwin list` shows them"
    return LedtwinError(f"there is no {kind} {name!r}: {hint}")


def gist(output: str) -> str:
    """The one line of a tool's output that most likely says what went wrong."""
    lines = output.strip().splitlines() or [""]
    errors = (line for line in lines if "error" in line.lower() and not line.startswith("  "))
    return next(errors, lines[-1])  # indented lines are source, in a traceback or a diagnostic
