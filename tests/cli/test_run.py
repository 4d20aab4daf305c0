"""`ledtwin run` and `list`. They start pytest, so each gets a process of its own."""

import os
import signal
import subprocess
import sys
import time

import pytest

from ledtwin import Wave

from .conftest import Done

MINE = '''
import pytest

def test_delay(cat4026_core, check):
    """PWM to the first channel."""
    cat4026_core.drive(pwm=1)
    cat4026_core.wait("2us")
    delay = cat4026_core.wave()["base_on"].rises()[0]
    check.near("[b]enable time", delay, EXPECTED, tol=50, unit="ns", source="Table 4, tEN")

@pytest.mark.long
def test_seconds(cat4026_core):
    assert cat4026_core.wait("2s")

@pytest.mark.board(vdd="4.5V")
def test_low_supply(cat4026):
    assert cat4026["vdd_V"] == 4.5
'''


def start(folder, *arguments, **environment):
    return subprocess.Popen(
        [sys.executable, "-m", "ledtwin", *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONIOENCODING": "utf-8"} | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
    )


def finish(process):
    out, error = process.communicate()
    return Done(process.returncode, out, error)


@pytest.fixture
def ledtwin(tmp_path):
    (tmp_path / "good.py").write_text(MINE.replace("EXPECTED", "800"))
    (tmp_path / "bad.py").write_text(MINE.replace("EXPECTED", "900"))
    return lambda *arguments, **environment: finish(start(tmp_path, *arguments, **environment))


def test_the_table_has_source_expected_tolerance_and_measured(ledtwin, tmp_path):
    done = ledtwin("run", "good.py", "--set", "vdd=5.5V", "--out", "my waves")
    (row,) = (" ".join(line.split()) for line in done.out.splitlines() if "tEN" in line)
    assert (done.status, row) == (0, "[b]enable time Table 4, tEN 800 ns ±50 ns 800 ns")
    assert "vdd was not used by 1 testbench" in done.out
    assert (tmp_path / "my waves/cat4026/delay.gtkw").exists()


def test_a_miss_exits_with_1_and_is_named(ledtwin):
    done = ledtwin("run", "bad.py", PYTHONIOENCODING="ascii")
    assert done.status == 1
    assert "FAIL cat4026/delay" in done.out and "expected 900 ns" in done.out
    report = ledtwin("run", "bad.py", "--json").json()
    assert not report["passed"]
    assert report["testbenches"][0]["checks"][0]["measured"] == "800 ns"


def test_with_no_compiler_long_testbenches_are_skipped_by_name_unless_asked_for(ledtwin):
    done = ledtwin("run", "good.py", CXX="no-such-c++")
    assert done.status == 0 and "skip cat4026/seconds" in done.out
    assert done.error.count("amaranth.sim") == 1
    assert "3 passed" in ledtwin("run", "good.py", "--long", CXX="no-such-c++").out


def test_a_bundled_testbench_runs_by_name_whatever_pytest_setup_is_around(ledtwin, tmp_path):
    (tmp_path / "pytest.ini").write_text("[pytest]\naddopts = --no-such-option\n")
    (tmp_path / "conftest.py").write_text("raise SystemExit(9)\n")
    before = set(tmp_path.iterdir())
    done = ledtwin(
        "run", "CAT3649/battery", "--json", "--set=law=table", PYTEST_ADDOPTS="-k nothing"
    )
    (bench,) = done.json()["testbenches"]
    assert (bench["name"], bench["outcome"]) == ("battery", "passed")
    assert set(tmp_path.iterdir()) - before == {tmp_path / "vcd"}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["run", "batery"], "battery"),
        (["run", "gone.py"], "no file"),
        (["run", "broken.py"], "SyntaxError"),
        (["run", "--clock", "5MHz"], "too slow"),
        (["run", "--set", "colour=red"], "no setting 'colour'"),
        (["run", "cat4026", "--set", "rbias=48k"], "no setting 'rbias'"),
        (["run", "--set", "law=table"], "ncp5623: setting law"),
        (["run", "--out", "good.py"], "not a folder"),
        (["run", "--engine", "cxxrtl"], "no-such-c++"),
        (["list", "cat9"], "no chip 'cat9'"),
        ([], "COMMAND"),
    ],
)
def test_bad_usage_is_refused(ledtwin, tmp_path, arguments, cause):
    (tmp_path / "broken.py").write_text("def test_it(:\n")
    assert ledtwin(*arguments, CXX="no-such-c++").refused(cause)
    assert not (tmp_path / "vcd").exists()


def test_list_shows_chips_testbenches_and_defaults(ledtwin):
    chips = {chip["name"]: chip for chip in ledtwin("list", "--json").json()["chips"]}
    assert chips.keys() >= {"cat3649", "ncp5623", "cat4026"}
    assert all(bench["summary"] for chip in chips.values() for bench in chip["testbenches"])
    assert any(bench["long"] for bench in chips["ncp5623"]["testbenches"])
    out = ledtwin("list", "ncp5623").out
    assert "fade" in out and "48k" in out and "cat4026" not in out


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
@pytest.mark.parametrize("engine", ["auto", "amaranth"])
@pytest.mark.parametrize("command", [("run", "slow.py"), ("replay", "ncp5623", "slow.sh")])
def test_ctrl_c_leaves_a_wave_that_opens(tmp_path, command, engine):
    (tmp_path / "slow.sh").write_text("i2ctransfer -y 1 w3@0x38 0x3f 0 0x50\nsleep 3000\n")
    (tmp_path / "slow.py").write_text(
        "def test_slow(ncp5623):\n"
        "    ncp5623.i2c.write(0x38, [0x3F, 0, 0x50])\n"
        "    ncp5623.wait('3000s')\n"
    )
    process = start(tmp_path, *command, "--engine", engine)
    while sum(part.stat().st_size for part in tmp_path.glob("vcd/*/.*.part")) < 20_000:
        assert process.poll() is None
        time.sleep(0.02)
    process.send_signal(signal.SIGINT)
    done = finish(process)
    assert done.status == 130 and "Traceback" not in done.error
    (path,) = tmp_path.glob("vcd/ncp5623/*.vcd")
    assert Wave(path)["led1_mA"].max() == pytest.approx(30)
    assert not list(tmp_path.glob("vcd/*/.*.part"))
