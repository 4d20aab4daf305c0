"""Quantities with units, to and from text. Times are whole nanoseconds; all else is SI."""

import math
import numbers
import re
from fractions import Fraction

from ledtwin_rtl.timing import ms, ns, s, us

from .errors import LedtwinError

__all__ = ["Time", "duration", "ms", "ns", "quantity", "s", "show", "show_time", "us"]

Time = int | float | str  # nanoseconds, or text with a unit

_POWERS = {"p": -12, "n": -9, "u": -6, "m": -3, "": 0, "k": 3, "K": 3, "M": 6, "G": 9}
_SPELLINGS = str.maketrans(
    {"\u00b5": "u", "\u03bc": "u", "\u03a9": "ohm", "\u2126": "ohm", "°": ""}
)
_QUANTITY = re.compile(
    r"([-+]?(?:\d{1,30}\.?\d{0,30}|\.\d{1,30})(?:[eE][-+]?\d{1,2})?)\s*([a-zA-Z]*)"
)


def quantity(value: object, unit: str) -> Fraction:
    """Read a number, or text such as "47nF", "48k" or "3.3", as a value in `unit`."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool) and math.isfinite(value):
        return Fraction(str(value))
    if isinstance(value, str) and (
        found := _QUANTITY.fullmatch(value.translate(_SPELLINGS).strip())
    ):
        number, suffix = found.groups()
        prefix = re.sub(f"(?i){unit}$", "", suffix)
        if suffix.lower() == f"m{unit.lower()}":  # nobody means millihertz or megaseconds
            prefix = {"Hz": "M", "s": "m"}.get(unit, prefix)
        if prefix in _POWERS:
            return Fraction(number) * Fraction(10) ** _POWERS[prefix]
    if not unit:
        raise LedtwinError(f"{value!r} is not a plain number, such as 0.5")
    raise LedtwinError(
        f"{value!r} is not a quantity in {unit}: write it like 2.5{unit} or 10m{unit}"
    )


def duration(value: object) -> int:
    """Read a number of nanoseconds, or text such as "10ms", as whole nanoseconds."""
    time = quantity(value, "s") * (s if isinstance(value, str) else 1)
    if time < 0:
        raise LedtwinError(f"a time cannot be negative: {value!r}")
    if 0 < time < 1:
        raise LedtwinError(
            f"{value!r} is under 1 ns: a bare number counts nanoseconds, so write '10ms' or 10 * ms"
        )
    return round(time)


def show(value: float | Fraction, unit: str, digits: int = 4) -> str:
    """Write an SI value with a prefix that suits it: 0.025, "A" gives "25 mA"."""
    rounded = float(f"{float(value):.{digits}g}")
    power = min(max(math.floor(math.log10(abs(rounded)) / 3), -4), 3) if rounded else 0
    prefix = ("p", "n", "u", "m", "", "k", "M", "G")[power + 4]
    return f"{rounded / 1000**power:.{digits}g} {prefix}{unit}"


def show_time(time: float, digits: int = 4) -> str:
    return show(time / s, "s", digits) if abs(time) < 1000 * s else f"{time / s:.{digits}g} s"
