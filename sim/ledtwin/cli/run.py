"""`ledtwin run`."""

import argparse
import itertools
import time
from collections import Counter
from dataclasses import asdict

from rich.console import Console
from rich.text import Text

from .. import engine
from ..files import check_folder
from ..testing.session import Session, Testbench
from .output import Status, print_json
from .tables import console, table

MARKS = {"passed": ("ok", "green"), "failed": ("FAIL", "bold red"), "skipped": ("skip", "yellow")}


def main(args: argparse.Namespace) -> int:
    began = time.monotonic()
    check_folder(args.out)
    chosen = engine.choose(args.engine)
    options = [f"--ledtwin-engine={chosen}", f"--ledtwin-out={args.out}"]
    options += [f"--ledtwin-waves={extra}" for extra in args.waves] + ["--ledtwin-long"] * args.long
    with Status() as status:
        benches = Session(args.names, args.settings, status.show).run(*options)

    passed = all(bench.outcome != "failed" for bench in benches)
    if args.json:
        records = [
            asdict(bench) | {"checks": [check._asdict() for check in bench.checks]}
            for bench in benches
        ]
        print_json({"engine": chosen, "passed": passed, "testbenches": records})
    else:
        out = console()
        for chip, of_chip in itertools.groupby(benches, lambda bench: bench.chip):
            _print_table(out, chip, list(of_chip))
        _print_summary(out, benches, f"on {chosen} in {time.monotonic() - began:.1f} s")
    return 0 if passed else 1


def _print_table(out: Console, chip: str, benches: list[Testbench]) -> None:
    rows = table("", "Testbench and its checks", "Source", "Expected", "Measured")
    for bench in benches:
        rows.add_row(Text(*MARKS[bench.outcome]), Text(bench.name, "bold"))
        for check in bench.checks:
            tolerance = "" if check.tolerance in ("exact", "limit") else f" {check.tolerance}"
            rows.add_row(
                "" if check.passed else Text(*MARKS["failed"]),
                f"  {check.what}",
                Text(check.source, "dim"),
                check.expected + tolerance,
                Text(check.measured, MARKS["passed" if check.passed else "failed"][1]),
            )
    out.print(chip.upper(), style="bold")
    out.print(rows)
    out.print()


def _print_summary(out: Console, benches: list[Testbench], how: str) -> None:
    for bench in benches:
        if bench.outcome != "passed":
            mark = Text(*MARKS[bench.outcome])
            out.print(mark, f"{bench.path}: {bench.message}", soft_wrap=True)
    for name, count in Counter(name for bench in benches for name in set(bench.overrides)).items():
        out.print(f"The setting {name} was not used by {count} testbench(es) that fix their own.")

    outcomes = Counter(bench.outcome for bench in benches)
    tally = ", ".join(f"{outcomes[outcome]} {outcome}" for outcome in MARKS if outcomes[outcome])
    checks = sum(len(bench.checks) for bench in benches)
    out.print(f"Testbenches: {tally} ({checks} checks) {how}.")
    ranked = sorted(benches, key=lambda bench: bench.outcome != "failed")
    if wave := next((wave for bench in ranked for wave in bench.waves), None):
        out.print(f"`ledtwin view` or `ledtwin plot` shows a wave, such as {wave}", soft_wrap=True)
