"""Blocks that answer at once: comparators, current sinks and a loaded charge pump."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple


def bits(flags: Iterable[bool]) -> int:
    """A comparator for each channel, as a port: bit 0 is channel 1."""
    return sum(flag << index for index, flag in enumerate(flags))


def schmitt(value: float, *, on: float, off: float, was: int) -> bool:
    """A comparator that is high from above `on` until below `off`."""
    return value >= off if was else value > on


def sink(setpoint: float, headroom: float, dropout: float) -> float:
    """A current sink: regulated down to `dropout` volts across it, and a resistor below that."""
    if headroom >= dropout:
        return setpoint
    return setpoint * headroom / dropout if headroom > 0 else 0.0


class Pump(NamedTuple):
    """A charge pump averaged over its switching: a source behind a resistance, with foldback.

    It gives at most `short_limit` amps below 0.5 V, and `limit` above 1 V.
    """

    source: float
    resistance: float
    short_limit: float
    limit: float

    def most(self, volts: float) -> float:
        share = min(max((volts - 0.5) / 0.5, 0.0), 1.0)
        return self.short_limit + (self.limit - self.short_limit) * share

    def output(self, leds: Sequence[tuple[float, float]], dropout: float, shunt: float) -> float:
        """The voltage under `leds`, each a (setpoint, forward voltage), and `shunt` ohms."""

        def drawn(volts: float) -> float:
            return volts / shunt + sum(sink(amps, volts - vf, dropout) for amps, vf in leds)

        load = sum(amps for amps, _ in leds)
        volts = self.source - self.resistance * load
        regulating = all(volts - vf >= dropout for _, vf in leds)
        if regulating and shunt == math.inf and load <= self.most(volts):
            return volts

        knees = {0.0, 0.5, 1.0} | {vf + extra for _, vf in leds for extra in (0, dropout)}
        volts = _balance(
            lambda v: (self.source - v) / self.resistance - drawn(v), self.source, knees
        )
        return _balance(lambda v: self.most(v) - drawn(v), volts, knees)


def _balance(surplus: Callable[[float], float], volts: float, knees: Iterable[float]) -> float:
    """The highest voltage up to `volts` with no lack of current. `surplus` bends at `knees`."""
    lack = -surplus(volts)
    for knee in sorted((knee for knee in knees if knee < volts and lack > 0), reverse=True):
        spare = surplus(knee)
        if spare >= 0:
            return knee + (volts - knee) * spare / (spare + lack)
        volts, lack = knee, -spare
    return volts
