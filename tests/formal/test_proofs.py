"""Every property holds for ever, at the real timer lengths."""

import itertools

import pytest

import ledtwin_rtl
from ledtwin.chips import CHIPS
from ledtwin.engine.netlist import Design
from ledtwin_rtl.timer import Timer

from . import sby
from .subjects import cat3649, cat4026, ncp5623, timer

CORES = [
    (cat3649, {}),
    (cat3649, {"mhz": 12, "corner": "min"}),
    (cat3649, {"mhz": 200, "corner": "typ"}),
    (cat4026, {}),
    (cat4026, {"mhz": 12}),
    (cat4026, {"mhz": 200}),
    (ncp5623, {}),
    (ncp5623, {"mhz": 12, "corner": "max", "address": 0x39}),
    (ncp5623, {"mhz": 200, "corner": "min"}),
]


@pytest.mark.parametrize(
    ("subject", "settings"),
    CORES,
    ids=["-".join([subject.__name__, *map(str, given.values())]) for subject, given in CORES],
)
def test_core(subject, settings, tmp_path):
    result = sby.prove(subject(ledtwin_rtl, **settings), tmp_path)
    assert result.status == "PASS", result.log


def test_timer_at_every_length_that_the_cores_use(tmp_path, monkeypatch):
    kinds, elaborate = set(), Timer.elaborate

    def note(self, platform):
        kinds.add((self.cycles, self.repeat))
        return elaborate(self, platform)

    monkeypatch.setattr(Timer, "elaborate", note)
    for chip, mhz, corner in itertools.product(
        CHIPS.values(), (12, 20, 200), ("min", "typ", "max")
    ):
        Design(chip.core(clock_hz=mhz * 1e6, corner=corner))
    assert {(1, True), (300, True), (160_000, True)} <= kinds  # 50 ns, 15 us and 8 ms at 20 MHz

    result = sby.prove(timer(ledtwin_rtl, kinds), tmp_path)
    assert result.status == "PASS", result.log
