"""Shell scripts of `i2cset`, `i2ctransfer` and `sleep` lines. They are parsed, never run."""

import re
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from ..errors import LedtwinError
from ..units import s
from . import i2c_tools, limits
from .channels import Pins
from .i2c_tools import Message
from .places import at, quoted
from .text import Lines

_BYTE_TIME = 90_000  # ns: nine clocks at 100 kHz
_TOOLS = {"i2cset": i2c_tools.i2cset, "i2ctransfer": i2c_tools.i2ctransfer}
_KNOWN = re.compile(r"#!|\s*(\S*sudo\s+)?(\S*/)?(i2cset|i2ctransfer|sleep)\s", re.IGNORECASE)
_COMMENT = re.compile(r"(?<!\S)#.*")
_SHELL_SYNTAX = re.compile(r"[$`\\;&|<>(){}\[\]*~!]")
_WORD = re.compile(r"""(?:[^\s"']++|"[^"']*+"|'[^"']*+')++""")
_DURATION = re.compile(
    r"\+?((?:[0-9]{1,20}(?:\.[0-9]{0,30})?|\.[0-9]{1,30})(?:[eE][-+]?[0-9]{1,2})?)([smhd]?)"
)
_SECONDS = {"": 1, "s": 1, "m": 60, "h": 3600, "d": 86400}


class Transfer(NamedTuple):
    """Messages joined by repeated STARTs."""

    line: int
    messages: tuple[Message, ...]


class Sleep(NamedTuple):
    line: int
    time: int  # ns


@dataclass(frozen=True)
class Script:
    steps: list[Transfer | Sleep]


def recognises(head: list[str]) -> bool:
    return any(_KNOWN.match(line[:200]) for line in head)


def read(path: Path, pins: Pins) -> Script:
    limits.check_size("the script", path.stat().st_size, limits.SCRIPT_BYTES)
    if "sda" not in pins.released:
        raise LedtwinError(
            "this chip has no I2C bus for a script to drive; "
            f"replay a capture of {' and '.join(pins.released)}"
        )
    if pins.chosen:
        raise LedtwinError("a script has no channels; leave out --map")
    steps: list[Transfer | Sleep] = []
    span = 0
    lines = Lines(path)
    with at(lines.place):
        for line in lines:
            for step in _steps(lines.number, _words(line)):
                steps.append(step)
                span += _duration(step)
                limits.check_span(span)
        if not steps:
            raise LedtwinError("the script ends without an i2cset, i2ctransfer or sleep line")
    return Script(steps)


def _words(line: str) -> list[str]:
    command = _COMMENT.sub("", line)
    if syntax := _SHELL_SYNTAX.search(command):
        raise LedtwinError(
            f"{quoted(syntax[0])} is shell syntax, and the script is not run; "
            "write one plain command a line, with its numbers spelt out"
        )
    if _WORD.sub("", command).strip():
        raise LedtwinError("a quote is not closed")
    return [word.replace('"', "").replace("'", "") for word in _WORD.findall(command)]


def _steps(line: int, words: list[str]) -> list[Transfer | Sleep]:
    if not words:
        return []
    if len(words) > 1 and _program(words[0]) == "sudo":
        words = words[1:]
    program, arguments = _program(words[0]), words[1:]
    if program == "sleep":
        return [Sleep(line, _sleep(arguments))]
    if program in _TOOLS:
        return [Transfer(line, messages) for messages in _TOOLS[program](arguments)]
    raise LedtwinError(
        f"{quoted(words[0])} is not i2cset, i2ctransfer or sleep; remove the line or comment it out"
    )


def _program(word: str) -> str:
    """The name of the program that a word runs. `A=/b/sleep` sets a variable instead."""
    return word if "=" in word else word.rpartition("/")[2].lower()


def _sleep(arguments: list[str]) -> int:
    seconds = Decimal(0)
    for argument in arguments or [""]:
        match = _DURATION.fullmatch(argument.replace(",", "."))
        if not match:
            raise LedtwinError(
                f"sleep takes seconds, as in 0.05, or a suffix s, m, h or d, not {quoted(argument)}"
            )
        seconds += Decimal(match[1]) * _SECONDS[match[2]]
    return round(seconds * s)


def _duration(step: Transfer | Sleep) -> int:
    if isinstance(step, Sleep):
        return step.time
    return sum(1 + len(message.data) for message in step.messages) * _BYTE_TIME
