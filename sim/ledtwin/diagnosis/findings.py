"""Findings, and the timeline. Both stay small however long the run."""

from collections import deque
from dataclasses import dataclass, replace
from typing import Literal

from ..units import show_time

Severity = Literal["note", "warning", "error"]


@dataclass(frozen=True)
class Finding:
    """`time` is in nanoseconds, and is that of the first of `count` like it."""

    time: int
    rule: str
    severity: Severity
    message: str
    count: int = 1

    def __str__(self) -> str:
        repeats = f" ({self.count} times)" if self.count > 1 else ""
        return f"{self.severity} {self.rule} at {show_time(self.time, 6)}{repeats}: {self.message}"


class Findings(dict[tuple[str, Severity, str], Finding]):
    def add(self, time: int, rule: str, severity: Severity, message: str, about: str = "") -> None:
        """Repeats fold into the first, unless they are `about` different things."""
        key = rule, severity, about
        first = self.get(key)
        self[key] = (
            replace(first, count=first.count + 1)
            if first
            else Finding(time, rule, severity, message)
        )


class Timeline:
    """What happened, in words. Keeps the first and the last `KEPT` entries."""

    KEPT = 20

    def __init__(self) -> None:
        self.first: list[tuple[int, str]] = []
        self.last: deque[tuple[int, str]] = deque(maxlen=self.KEPT)
        self.left_out = 0

    def add(self, time: int, text: str) -> None:
        self.left_out += len(self.last) == self.KEPT
        (self.first if len(self.first) < self.KEPT else self.last).append((time, text))
