"""`nox -s bench`: the same stimulus on our engines, Verilator and Icarus, as a Markdown table.

It fails if two simulators disagree. A missed target is reported, and is no failure.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ledtwin import Wave, engine, s
from ledtwin.chips import CHIPS
from ledtwin.engine.base import Event
from ledtwin_rtl.timing import DEFAULT_CLOCK_HZ

from . import work
from .simulators import Icarus, Simulator, Verilator
from .work import Work

ALL_CHANGES = 1 << 20


class Run(NamedTuple):
    name: str
    seconds: float
    changes: list[Event]


def timed(name: str, action: Callable[[], list[Event]]) -> Run:
    """The best of three runs, or of fewer if they take long."""
    times: list[float] = []
    while len(times) < 3 and sum(times) < 30:
        began = time.perf_counter()
        changes = action()
        times.append(time.perf_counter() - began)
    return Run(name, min(times), changes)


def ours(name: str, job: Work, *, skip: bool) -> Run:
    chip = CHIPS[job.chip]
    started = engine.start(name, chip.design(chip.settings()), skip=skip)
    power_on = started.save()

    def action() -> list[Event]:
        started.restore(power_on)
        return started.run(job.stimulus, job.until, ALL_CHANGES)

    return timed(name + ("" if skip else ", no skipping"), action)


def theirs(kind: type[Simulator], job: Work, folder: Path) -> Run:
    simulator = kind.of(job.chip, folder / kind.__name__ / job.chip)
    return timed(kind.__name__, partial(simulator.run, job.stimulus, job.until))


def command(folder: Path, *arguments: str, **environment: str) -> float:
    began = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "ledtwin", *arguments],
        cwd=folder,
        env=os.environ | environment,
        capture_output=True,
        check=True,
    )
    return time.perf_counter() - began


def replay(script: Path, bare: Run) -> Run:
    """The whole process. Its wave gives the outputs that do not hang on the analog side."""
    arguments = "replay", "ncp5623", script.name, "--tail", "0", "--out", "ramp.vcd"
    seconds = min(command(script.parent, *arguments) for _ in range(3))
    chip = CHIPS["ncp5623"]
    wave, ports = Wave(script.with_name("ramp.vcd")), chip.design(chip.settings()).outputs
    for name in "sda_oe", "step", "ramping", "led_on":
        levels = [
            (cycle * s // DEFAULT_CLOCK_HZ, ports[name].read(word)) for cycle, word in bare.changes
        ]
        before = [0, *(level for _, level in levels)]
        moves = [now for now, was in zip(levels, before, strict=False) if now[1] != was]
        if wave[name].changes() != moves:
            sys.exit(f"replay and {bare.name} disagree on {name}")
    return Run("`ledtwin replay`", seconds, bare.changes)


def compare(what: str, run: Run, baseline: Run, target: float | None = None) -> None:
    if not run.changes or run.changes != baseline.changes:
        sys.exit(f"{run.name} and {baseline.name} disagree on: {what}")
    ratio = baseline.seconds / run.seconds
    verdict = "" if target is None else f"{target} ×" + ", **missed**" * (ratio < target)
    cells = [f"{each.name}: {each.seconds:.3g} s" for each in (run, baseline)]
    print(f"| {what} | {' | '.join(cells)} | {ratio:.3g} × | {verdict} |", flush=True)


def main(folder: Path, *, no_compiler: bool) -> None:
    print("| Work | Ours | Against | Ratio | Target |\n|---|---|---|---|---|")
    script = work.ramp_script(folder)
    ramp = work.ramp(script)
    verilator = theirs(Verilator, ramp, folder)
    compare("NCP5623 core, longest ramp", ours("cxxrtl", ramp, skip=True), verilator, 100)
    compare("The same", ours("cxxrtl", ramp, skip=False), verilator, 1)
    compare("The same, with analog and VCD", replay(script, verilator), verilator, 4)

    pwm = work.pwm()
    what = "CAT3649 core, 1 s of 200 kHz PWM"
    compare(what, ours("cxxrtl", pwm, skip=True), theirs(Verilator, pwm, folder), 2)

    part = work.ramp(work.ramp_script(folder, start=15, seconds=0.02))
    skipping = ours("amaranth", part, skip=True)
    compare("NCP5623 core, 21 ms of a ramp", skipping, ours("amaranth", part, skip=False), 15)
    compare("The same", skipping, theirs(Icarus, part, folder))

    command(folder, "run")
    print(f"\n`ledtwin run`, warm: {command(folder, 'run'):.1f} s (target 30 s)", flush=True)
    if no_compiler:
        seconds = command(folder, "run", CXX="no-such-compiler")
        print(f"`ledtwin run`, no compiler: {seconds:.0f} s (target 300 s)")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-compiler", action="store_true", help="time that run too (minutes)")
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), **vars(parser.parse_args()))
