"""The commands and their arguments."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..chips import CHIPS
from ..engine import ENGINES
from ..settings import read_assignments
from ..waves.recorder import EXTRAS

EXIT_STATUS = "Exit status: 0 fine; 1 a failed check or an error finding; 2 bad usage or input."


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(f"ledtwin {version('ledtwin')}")
        parser.exit()


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    """`--clock`, `--corner` and `--set` end up together in `settings`."""
    parser = _parser()
    args = parser.parse_args(argv)
    if not args.command:
        parser.exit(2, parser.format_help())
    given = vars(args)
    args.settings = read_assignments(given.get("set", ()))
    args.settings |= {
        name: given[name] for name in ("clock", "corner") if given.get(name) is not None
    }
    return args


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ledtwin",
        description=f"Cycle-accurate models of LED drivers: {', '.join(CHIPS)}.",
        epilog=EXIT_STATUS,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    chips = ", ".join(CHIPS)

    def command(name: str, summary: str, *shared: Any) -> Any:
        sub = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        for add_options in shared:
            add_options(sub.add_argument)
        return sub.add_argument

    add = command("run", "run testbenches against the datasheets", _settings, _simulation, _json)
    add("names", nargs="*", metavar="NAME", help="CHIP, NAME, CHIP/NAME or FILE.py (default: all)")
    add("--long", action="store_true", help="run the long testbenches on amaranth.sim too")
    _out(add, "vcd", "where the waves go")

    add = command("list", "show the chips, their testbenches and their settings", _json)
    add("chips", nargs="*", metavar="CHIP", help=f"{chips} (default: all)")

    command("view", "open a wave in GTKWave", _wave)

    add = command("plot", "draw a wave as a PNG or SVG", _wave, _json)
    add("--out", type=Path, metavar="FILE", help="default: a PNG beside the wave")
    add("--start", metavar="TIME", help="leave out what is before this time, such as 10ms")
    add("--end", metavar="TIME", help="leave out what is after this time")
    add("--signals", metavar="A,B", help="draw only these; * stands for any text")

    add = command("export", "write a core as Verilog", _settings, _json)
    add("chip", metavar="CHIP", help=f"{chips} or all")
    _out(add, "verilog", "where the Verilog goes")

    add = command("build", "make a bitstream for an FPGA board", _settings, _json)
    add("chip", metavar="CHIP", help=chips)
    add("--board", default="icebreaker", help="default: icebreaker")
    _out(add, "build", "where the bitstream goes")

    summary = "play a capture or an i2c-tools script into a board, and say what is wrong with it"
    add = command("replay", summary, _settings, _simulation, _json)
    add("chip", metavar="CHIP", help=chips)
    add("file", type=Path, metavar="FILE", help="VCD, FST, sigrok .sr, CSV or shell script")
    add(
        "--map",
        action="append",
        default=[],
        metavar="PIN=CHANNEL",
        help="such as scl=D0, adim=high",
    )
    add("--tail", default="1ms", metavar="TIME", help="run on after the end (default: 1ms)")
    add("--strict", action="store_true", help="exit with 1 for a warning too")
    _out(add, "vcd", "a folder for the wave, or its name ending in .vcd")
    return parser


def _settings(add: Any) -> None:
    add("--clock", metavar="HZ", help="12MHz to 200MHz")
    add("--corner", help="min, typ or max: the datasheet column to take figures from")
    add("--set", action="append", default=[], metavar="NAME=VALUE", help="see `ledtwin list`")


def _simulation(add: Any) -> None:
    add("--engine", choices=ENGINES, default="auto", help="auto is cxxrtl if a C++ compiler works")
    add("--waves", action="append", default=[], choices=EXTRAS, help="dump this as well")


def _wave(add: Any) -> None:
    add("wave", metavar="NAME", help="a testbench that has been run, CHIP/NAME, or a VCD file")
    add("--dir", type=Path, default=Path("vcd"), help="where names are looked up (default: vcd)")


def _json(add: Any) -> None:
    add("--json", action="store_true", help="print one JSON document")


def _out(add: Any, default: str, meaning: str) -> None:
    add("--out", type=Path, default=Path(default), metavar="DIR", help=f"{meaning} ({default})")
