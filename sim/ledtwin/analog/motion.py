"""Blocks that move with time.

`at(time)` is a block's value in closed form, for any time from its last change on. `due(now)` is
when it next needs looking at: when it has moved by its resolution, or jumps, or comes to rest.
"""

import math
from collections import deque
from typing import Protocol

NEVER = 1 << 62


class Block(Protocol):
    def due(self, now: int) -> int: ...


class Ramp:
    """A straight line from one value to another."""

    def __init__(self, value: float, *, resolution: float) -> None:
        self._resolution = resolution
        self.go(0, value, value, 0)

    def go(self, now: int, origin: float, target: float, duration: int) -> None:
        self._origin, self._target = origin, target
        self._start, self.end = now, now + duration

    def at(self, time: int) -> float:
        if time >= self.end:
            return self._target
        done = (time - self._start) / (self.end - self._start)
        return self._origin + (self._target - self._origin) * done

    def due(self, now: int) -> int:
        if now >= self.end:
            return NEVER
        points = max(1.0, abs(self._target - self._origin) / self._resolution)
        return min(now + math.ceil((self.end - self._start) / points), self.end)


class Lag:
    """A first-order lag: an RC node, or a control loop with one pole.

    It comes to rest on its target once it is within a thousandth of its resolution.
    """

    def __init__(self, value: float, *, resolution: float) -> None:
        self._resolution = resolution
        self.jump(value)

    def jump(self, value: float) -> None:
        self._target, self._gap, self._tau = value, 0.0, 0.0
        self._start = self._rest = 0

    def aim(self, now: int, target: float, tau: float) -> None:
        """Head for `target` with a time constant of `tau` nanoseconds."""
        if (target, tau) != (self._target, self._tau):
            self._gap = self.at(now) - target
            self._target, self._tau, self._start = target, tau, now
            closeness = max(1.0, 1000 * abs(self._gap) / self._resolution)
            self._rest = now + math.ceil(tau * math.log(closeness))

    def at(self, time: int) -> float:
        if time >= self._rest:
            return self._target
        return self._target + self._gap * math.exp((self._start - time) / self._tau)

    def due(self, now: int) -> int:
        if now >= self._rest:
            return NEVER
        share = min(0.5, self._resolution / abs(self.at(now) - self._target))
        return min(now + math.ceil(-self._tau * math.log1p(-share)), self._rest)


class Delay:
    """Repeats every change of a value `delay` nanoseconds later."""

    def __init__(self, value: int, *, delay: int) -> None:
        self._delay = delay
        self.jump(value)

    def jump(self, value: int) -> None:
        self._changes = deque([(0, value)])

    def put(self, now: int, value: int) -> None:
        while len(self._changes) > 1 and self._changes[1][0] <= now:
            self._changes.popleft()
        if value != self._changes[-1][1]:
            self._changes.append((now + self._delay, value))

    def at(self, time: int) -> int:
        value = self._changes[0][1]
        for when, later in self._changes:
            if when > time:
                break
            value = later
        return value

    def due(self, now: int) -> int:
        return next((when for when, _ in self._changes if when > now), NEVER)
