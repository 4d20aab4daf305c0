"""Everything that the rest of ledtwin knows about a chip."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ledtwin_rtl.core import Core

from .analog.circuit import Circuit
from .diagnosis.monitor import Monitor
from .engine import Design
from .settings import Settings


@dataclass(frozen=True)
class Chip:
    name: str
    summary: str
    core: Callable[..., Core]
    settings: type[Settings]
    circuit: Callable[[Any, Design], Circuit]
    monitor: type[Monitor]

    pins: tuple[str, ...]
    """The core's inputs that are pins of the chip. The others are comparators."""

    view: Mapping[str, tuple[str, ...]]
    """The signals that explain the chip, in titled groups. `*` stands for a channel's number."""

    pulls: Mapping[str, str] = field(default_factory=dict)
    """Outputs that, when high, pull one of `pins` low."""

    flags: tuple[str, ...] = ()
    """Outputs that are open-drain pins of their own, pulled low when the output is low."""

    if_not_captured: Mapping[str, int] = field(default_factory=dict)
    """Pins that a capture may leave out, and their level if it does."""

    per_channel: tuple[str, ...] = ()
    """Ports with a bit for each channel, as opposed to numbers."""

    labels: Mapping[str, Mapping[int, str]] = field(default_factory=dict)
    """Names for the values of ports."""
