"""Ports packed side by side into one integer, which is how they travel."""

import functools
from collections.abc import Iterable, Mapping
from types import SimpleNamespace
from typing import NamedTuple


class Port(NamedTuple):
    offset: int
    width: int
    names: Mapping[int, str]  # of its values, if it is an enumeration

    @property
    def mask(self) -> int:
        return (1 << self.width) - 1 << self.offset

    def read(self, word: int) -> int:
        return word >> self.offset & (1 << self.width) - 1


class Ports(dict[str, Port]):
    def __init__(self, ports: Iterable[tuple[str, int, Mapping[int, str]]]) -> None:
        self.width = 0
        for name, width, names in ports:
            self[name] = Port(self.width, width, names)
            self.width += width
        self.unpack = functools.lru_cache(1024)(self._unpack)

    def mask(self, names: Iterable[str]) -> int:
        return sum(self[name].mask for name in set(names))

    def pack(self, values: Mapping[str, int]) -> int:
        return sum(value << self[name].offset for name, value in values.items())

    def _unpack(self, word: int) -> SimpleNamespace:
        return SimpleNamespace(**{name: port.read(word) for name, port in self.items()})
