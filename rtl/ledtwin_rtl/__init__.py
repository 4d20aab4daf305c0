"""Synthesizable Amaranth cores of three onsemi LED drivers. The names below are the public API."""

from .cat3649 import CAT3649
from .cat4026 import CAT4026
from .ncp5623 import NCP5623

__all__ = ["CAT3649", "CAT4026", "NCP5623"]
