"""From what a user calls a wave to its file."""

import difflib
import re
from pathlib import Path

from ..errors import LedtwinError


def find_wave(name: str, folder: Path) -> Path:
    """`name` is a wave's or its view's file, or NAME or CHIP/NAME of a wave under `folder`."""
    path = Path(name)
    if path.suffix == ".gtkw":
        path = path.with_suffix(".vcd")
    if path.is_file():
        return path

    waves = {
        f"{wave.parent.name}/{wave.stem}": wave
        for wave in sorted(folder.glob("*/*.vcd"))
        if not wave.stem.endswith(".pins")
    }
    wanted = name.removeprefix("test_")
    # A testbench with several cases or boards leaves NAME-CASE, and a replay leaves NAME.replay.
    for rest in "", "[-.].*":
        pattern = re.compile(f"(.*/)?{re.escape(wanted)}{rest}", re.IGNORECASE)
        found = [key for key in waves if pattern.fullmatch(key)]
        if len(found) == 1:
            return waves[found[0]]
        if found:
            raise LedtwinError(f"{name!r} could be {', '.join(found)}: name one of them")

    if path.suffix == ".vcd":
        raise LedtwinError(f"there is no file {path}")
    close = difflib.get_close_matches(name, {wave.stem for wave in waves.values()})
    hint = f"did you mean {' or '.join(close)}?" if close else "`ledtwin run` makes them"
    raise LedtwinError(f"there is no wave {name!r} in {folder}: {hint}")
