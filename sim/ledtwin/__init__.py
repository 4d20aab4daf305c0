"""Cycle-accurate models of three onsemi LED drivers, on their application boards.

The names in `__all__`, and their members without a leading underscore, are the public API.
"""

from .board import Board
from .chips import CAT3649Board, CAT4026Board, NCP5623Board
from .diagnosis.findings import Finding
from .errors import LedtwinError
from .stimulus.i2c import I2CController, I2CTiming
from .units import ms, ns, s, us
from .waves.measure import Trace, Wave

__all__ = [
    "Board",
    "CAT3649Board",
    "CAT4026Board",
    "Finding",
    "I2CController",
    "I2CTiming",
    "LedtwinError",
    "NCP5623Board",
    "Trace",
    "Wave",
    "ms",
    "ns",
    "s",
    "us",
]
