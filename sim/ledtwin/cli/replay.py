"""`ledtwin replay`."""

import argparse
from dataclasses import asdict
from pathlib import Path

from .. import captures
from ..board import Board
from ..captures.channels import tied
from ..captures.limits import check_span
from ..captures.play import play
from ..chip import Chip
from ..chips import BOARDS, CHIPS, chip_name
from ..diagnosis.findings import Finding
from ..files import check_not_input
from ..settings import Kind, checked, read_assignments
from ..units import duration, s, show_time
from .output import Status, print_json, wrapped


def main(args: argparse.Namespace) -> int:
    chip = CHIPS[chip_name(args.chip)]
    tail = checked("--tail", Kind("a time", _read_tail), args.tail)
    vcd = _wave_path(args.out, chip, args.file)
    mapping = read_assignments(args.map)
    source = _read(args, chip, mapping)

    with Status() as status:

        def progress(now: int) -> None:
            status.show(f"replaying {args.file.name}: {show_time(now, 3)}")

        options = {"waves": args.waves, "engine": args.engine, "progress": progress}
        with BOARDS[chip.name](vcd, **options, **args.settings) as board:
            board._monitor.reporting = args.json
            play(source, board, tied(mapping))
            board.wait(tail)

    findings = board.findings
    capture = source if isinstance(source, captures.Capture) else None
    (_print_json if args.json else _print_story)(board, findings, capture)
    failing = ("error", "warning") if args.strict else ("error",)
    return int(any(finding.severity in failing for finding in findings))


def _read_tail(text: str) -> int:
    check_span(tail := duration(text))
    return tail


def _wave_path(out: Path, chip: Chip, file: Path) -> Path:
    vcd = out if out.suffix.lower() == ".vcd" else out / chip.name / f"{file.stem}.replay.vcd"
    check_not_input(file, "wave", vcd, vcd.with_suffix(".gtkw"), vcd.with_suffix(".pins.vcd"))
    return vcd


def _read(
    args: argparse.Namespace, chip: Chip, mapping: dict[str, str]
) -> captures.Capture | captures.Script:
    design = chip.design(chip.settings.read(args.settings), internals="internals" in args.waves)
    return captures.read(
        args.file,
        {pin: design.inputs[pin].read(design.idle) for pin in chip.pins},
        optional=chip.if_not_captured,
        mapping=mapping,
    )


def _print_json(board: Board, findings: list[Finding], capture: captures.Capture | None) -> None:
    ports = [name for name in board._design.outputs if not name.startswith("internals.")]
    print_json(
        {
            "chip": board._chip.name,
            "wave": str(board.vcd),
            "channels": capture.channels if capture else {},
            "start": capture.start / s if capture else 0,
            "duration": board.now / s,
            "final": {name: board[name] for name in ports},
            "findings": [asdict(finding) | {"time": finding.time / s} for finding in findings],
            **board._monitor.report(),
        }
    )


def _print_story(board: Board, findings: list[Finding], capture: captures.Capture | None) -> None:
    print(f"Replayed {show_time(board.now)} into the {board._chip.name.upper()}.")
    if capture:
        wires = {pin: f"held {'high' if board[pin] else 'low'}" for pin in board._chip.pins}
        wires |= {pin: f"channel {name!r}" for pin, name in capture.channels.items()}
        print(", ".join(f"{pin.upper()} is {wire}" for pin, wire in wires.items()) + ".")
    if capture and capture.start:
        print(f"Times count from the first sample, at {show_time(capture.start, 10)} in the file.")

    timeline = board._monitor.timeline
    lines = [
        wrapped(f"{show_time(time, 6):>12}  {text}", 16)
        for time, text in (*timeline.first, *timeline.last)
    ]
    if timeline.left_out:
        lines.insert(len(timeline.first), f"{'...':>12}  {timeline.left_out} more events")
    print("\nTimeline", *lines, sep="\n")
    print("\nFindings", *[wrapped(f"  {each}", 4) for each in findings] or ["  none"], sep="\n")
    print(f"\n`ledtwin view` or `plot` shows the wave: {board.vcd}")
