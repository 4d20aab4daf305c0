"""Size and speed of each bare core on the iCE40 UP5K: `python -m benchmarks.cores`."""

import tempfile
from pathlib import Path

from ledtwin.chips import CHIPS
from ledtwin.fpga import flow
from ledtwin.fpga.verilog import core_verilog

SEEDS = range(1, 6)


def synthesize(name: str, folder: Path) -> None:
    """Turn the default export into netlist.v, and into netlist.json for `place`."""
    chip = CHIPS[name]
    (folder / "core.v").write_text(core_verilog(chip, chip.settings()), encoding="utf-8")
    script = (
        *("read_verilog core.v", f"synth_ice40 -top {name}", "write_verilog netlist.v"),
        # The package has too few pins for every port. The logic behind the outputs stays.
        *(f"delete -output {name}", "write_json netlist.json"),
    )
    flow.run_tool(folder, "yosys", "-q", "-p", "; ".join(script))


def place(folder: Path, seed: int) -> flow.Fit:
    flow.run_tool(
        folder,
        *("nextpnr-ice40", "--quiet", "--up5k", "--package", "sg48", "--json", "netlist.json"),
        *("--freq", "45", "--seed", str(seed), *flow.REPORT_OPTIONS),
    )
    return flow.Fit.read(folder)


def main() -> None:
    print("| Core | Logic cells | Slowest seed | Fastest seed |\n|---|---|---|---|")
    for name in CHIPS:
        with tempfile.TemporaryDirectory(prefix="ledtwin-") as folder:
            synthesize(name, Path(folder))
            fits = [place(Path(folder), seed) for seed in SEEDS]
        cells, speeds = max(fit.cells for fit in fits), [fit.max_hz / 1e6 for fit in fits]
        print(f"| {name.upper()} | {cells} | {min(speeds):.1f} MHz | {max(speeds):.1f} MHz |")


if __name__ == "__main__":
    main()
