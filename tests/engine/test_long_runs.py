"""Long runs: batches, memory and progress."""

import subprocess
import sys

import pytest

from ledtwin import CAT3649Board, ms
from ledtwin.engine.native import NativeEngine

from ..tools import require_compiler

PEAK_MEMORY = """
import sys
from ledtwin import CAT3649Board
with CAT3649Board(sys.argv[1], engine="cxxrtl") as board:
    board.drive(adim=1)
    board.start_pwm("200kHz", 0.5)
    board.wait(sys.argv[2])
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


@pytest.fixture(autouse=True)
def native():
    require_compiler()


def test_pwm_crosses_into_the_native_engine_in_batches(monkeypatch):
    calls, run = [], NativeEngine.run
    monkeypatch.setattr(NativeEngine, "run", lambda *args: calls.append(1) or run(*args))
    board = CAT3649Board(engine="cxxrtl")
    board.drive(adim=1)
    board.start_pwm("200kHz", 0.5)
    board.wait(250 * ms)
    assert len(calls) < 100  # for 100 000 edges


@pytest.mark.skipif(sys.platform != "linux", reason="peak memory is read from /proc")
def test_a_run_ten_times_as_long_takes_no_more_memory(tmp_path):
    CAT3649Board(engine="cxxrtl")  # a build would count toward the first run

    def run(time):
        wave = tmp_path / f"{time}.vcd"
        peak = subprocess.check_output([sys.executable, "-c", PEAK_MEMORY, wave, time])
        return int(peak), wave.stat().st_size

    (short, short_size), (long, long_size) = run("100ms"), run("1s")
    assert long_size > 9 * short_size
    assert long <= 1.2 * short


def test_progress_is_told_often():
    told = []
    CAT3649Board(engine="cxxrtl", progress=told.append).wait("10s")
    assert len(told) > 20 and told == sorted(told) and told[-1] == 10_000 * ms
