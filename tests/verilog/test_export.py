"""What `ledtwin export` writes, and what it refuses."""

import json
import os
import re
import sys

import pytest

from ledtwin.chips import CHIPS
from ledtwin.cli import main

from ..engine.stimulus import design_of
from ..tools import call, require
from .support import icarus

FILES = sorted(f"{chip}{suffix}.v" for chip in CHIPS for suffix in ("", "_pins"))


def export(folder, *arguments):
    return main(["export", *arguments, "--out", str(folder)])


def header(path):
    """Its lines, with the columns closed up."""
    return [" ".join(line.split()[1:]) for line in path.read_text().split("\n\n")[0].splitlines()]


def test_another_process_in_another_folder_with_no_tools_writes_the_same_bytes(exported, tmp_path):
    there = tmp_path / "a folder"
    there.mkdir()
    arguments = "export", "all", "--json", "--clock", "2e7"
    environment = os.environ | {"PATH": "", "PYTHONHASHSEED": "1"}
    said = json.loads(call(sys.executable, "-m", "ledtwin", *arguments, cwd=there, env=environment))
    assert sorted(said["files"]) == [os.path.join("verilog", name) for name in FILES]
    assert sorted(os.listdir(there / "verilog")) == FILES
    for name in FILES:
        assert (there / "verilog" / name).read_bytes() == (exported / name).read_bytes()


@pytest.mark.parametrize("name", FILES)
def test_a_file_is_one_plain_module_that_names_no_path(exported, name):
    text = (exported / name).read_text(encoding="ascii")
    assert re.findall(r"^module (\w+)", text, re.MULTILINE) == [name.removesuffix(".v")]
    assert not re.search(r"\.py|\\|/\w+/|`|\(\*|always @\*", text)


@pytest.mark.parametrize("chip", CHIPS)
def test_the_module_and_its_header_have_the_cores_ports(exported, chip):
    design, path = design_of(chip), exported / f"{chip}.v"
    listed = re.search(r"^module \w+ \((.*?)\);", path.read_text(), re.MULTILINE | re.DOTALL)[1]
    assert re.findall(r"\w+", listed) == ["clk", *design.inputs, *design.outputs]
    lines = [f"{line} " for line in header(path)]
    for direction, ports in ("input", design.inputs), ("output", design.outputs):
        for name, port in ports.items():
            bits = f"[{port.width - 1}:0] " * (port.width > 1)
            assert any(line.startswith(f"{direction} wire {bits}{name} ") for line in lines)


def test_the_header_gives_the_clock_the_settings_and_the_rounded_times(tmp_path):
    settings = "--set", "address=57", "--set", "mode_delay=1\nms"
    assert export(tmp_path, "ALL", "--clock", "12MHz", "--corner", "min", *settings) == 0
    assert {"clock_hz 12000000 core clock", "corner min datasheet column"} < {
        *header(tmp_path / "cat4026.v")
    }
    assert "channel to channel delay 50 ns 1 83.33333 ns" in header(tmp_path / "cat4026.v")
    assert "shutdown time 12.5 ms 150000 12.5 ms" in header(tmp_path / "cat3649.v")
    assert "mode decision delay 1 ms 12000 1 ms" in header(tmp_path / "cat3649.v")
    assert "address 0x39 7-bit I2C address" in header(tmp_path / "ncp5623.v")


@pytest.mark.parametrize("clock", ["12MHz", "20MHz", "200MHz"])
def test_verilator_and_icarus_have_no_warning(tmp_path, clock):
    require("verilator", "iverilog")
    assert export(tmp_path, "all", "--clock", clock) == 0
    assert call("iverilog", "-g2005", "-Wall", *FILES, cwd=tmp_path) == ""
    for chip in CHIPS:
        lint = "verilator", "--lint-only", f"{chip}.v"
        assert call(*lint, cwd=tmp_path) == ""
        strict = "-Wall", "--default-language", "1364-2005"
        assert call(*lint, f"{chip}_pins.v", *strict, cwd=tmp_path) == ""


@pytest.mark.parametrize("chip", CHIPS)
def test_the_waivers_do_not_reach_the_users_code(exported, tmp_path, chip):
    require("verilator")
    mine = "module mine(input [3:0] a, output [1:0] b); assign b = a; endmodule\n"
    (tmp_path / "mine.v").write_text(f'`include "{chip}.v"\n{mine}')
    lint = "verilator", "--lint-only", "-Wno-fatal", "--top-module", "mine", f"-I{exported}"
    assert re.search(r"Warning-WIDTH\w*: mine.v", call(*lint, "mine.v", cwd=tmp_path))


def idle_outputs(exported, folder, chip, *, clk, reset_cycles):
    """Each value that the outputs take while every other input is a constant."""
    require("iverilog")
    design = design_of(chip)
    ties = "".join(
        f", .{name}({port.width}'d{port.read(design.idle)})"
        for name, port in design.inputs.items()
        if name != "rst"
    )
    outputs = ", ".join(f"dut.{name}" for name in design.outputs)
    testbench = f"""
        module testbench;
          reg clk = {clk}, rst = {int(reset_cycles > 0)};
          always #1 clk = !clk;
          {chip} dut(.clk(clk), .rst(rst){ties});
          wire [{design.outputs.width - 1}:0] outputs = {{{outputs}}};
          initial $monitor("%b", outputs);
          initial #{2 * reset_cycles + 1} rst = 0;
          initial #100 $finish;
        endmodule"""
    return icarus(folder, testbench, exported / f"{chip}.v")


@pytest.mark.parametrize("chip", CHIPS)
def test_no_output_is_x_from_time_zero_with_no_reset(exported, tmp_path, chip):
    [only] = idle_outputs(exported, tmp_path, chip, clk=0, reset_cycles=0)
    assert re.fullmatch("[01]+", only)


@pytest.mark.parametrize("chip", CHIPS)
def test_two_cycles_of_reset_mend_a_clock_that_rose_at_time_zero(exported, tmp_path, chip):
    assert re.fullmatch("[01]+", idle_outputs(exported, tmp_path, chip, clk=1, reset_cycles=2)[-1])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["cat9999"], "there is no chip 'cat9999'"),
        (["all", "--clock", "1MHz"], "too slow"),
        (["all", "--set", "address=0x80"], "setting address"),
        (["all", "--set", "rset=10ohm"], "rset belongs to the simulated circuit"),
        (["cat4026", "--set", "address=0x39"], "there is no setting 'address'"),
        (["ncp5623", "--corner", "typ\nmodule evil;"], "setting corner"),
    ],
)
def test_a_refusal_names_its_cause_and_writes_nothing(tmp_path, capsys, arguments, cause):
    assert export(tmp_path / "out", *arguments) == 2
    assert cause in capsys.readouterr().err
    assert not os.listdir(tmp_path)


def test_a_file_that_cannot_be_written_leaves_the_others_as_they_were(tmp_path, capsys):
    (tmp_path / "cat4026.v").write_text("old")
    (tmp_path / "cat4026_pins.v").mkdir()
    assert export(tmp_path, "cat4026") == 2
    assert "cat4026_pins.v: it is a folder" in capsys.readouterr().err
    assert (tmp_path / "cat4026.v").read_text() == "old"
    assert len(os.listdir(tmp_path)) == 2
