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


def heed_ctrl_c():
    """A shell's background job ignores SIGINT, and so would its children."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def start(folder, *arguments, **environment):
    return subprocess.Popen(
        [sys.executable, "-m", "ledtwin", *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONIOENCODING": "utf-8"} | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        preexec_fn=heed_ctrl_c if os.name == "posix" else None,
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
    assert (done.status, row) == (0, "[b]enable time [Table 4, tEN] 800 ns ±50 ns 800 ns")
    assert "their own value of vdd: 1." in done.out
    assert (tmp_path / "my waves/cat4026/delay.gtkw").exists()


def test_a_miss_exits_with_1_and_is_named(ledtwin):
    done = ledtwin("run", "bad.py", PYTHONIOENCODING="ascii")
    assert done.status == 1
    assert "FAIL cat4026/delay" in done.out and "expected 900 ns" in done.out
    assert "900 ns +/-50 ns" in done.out
    report = ledtwin("run", "bad.py", "--json").json()
    assert not report["passed"]
    assert report["testbenches"][0]["checks"][0]["measured"] == "800 ns"


def test_each_mistake_in_a_testbench_is_told_with_its_line(ledtwin, tmp_path):
    (tmp_path / "odd.py").write_text(
        "import pytest\n"
        "def test_pin(cat3649): cat3649.drive(admi=1)\n"
        "def test_sum(): assert 1 + 1 == 3\n"
        "def test_chip(cat3648): pass\n"
        "@pytest.mark.xfail(reason='not yet')\n"
        "def test_later(): assert False\n"
    )
    done = ledtwin("run", "odd.py")
    for line in (
        "FAIL cat3649/pin: odd.py:2: there is no input 'admi'",
        "FAIL other/sum: odd.py:3: AssertionError: assert (1 + 1) == 3",
        "FAIL other/chip: there is no fixture 'cat3648'",
        "skip other/later: it is expected to fail. not yet",
        "CAT3649: 1 failed",
    ):
        assert line in done.out


def test_testbenches_of_one_name_in_several_folders_keep_their_own_outcomes(ledtwin, tmp_path):
    files = {"a/x.py": True, "b/y.py": False, "b/z.py": True}
    for name, passes in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(f"def test_it(): assert {passes}\n")
    benches = ledtwin("run", *files, "--json").json()["testbenches"]
    assert [bench["outcome"] for bench in benches] == ["passed", "failed", "passed"]


def test_a_file_in_the_folder_above_runs_beside_a_bundled_testbench(ledtwin, tmp_path):
    (tmp_path / "below").mkdir()
    done = finish(start(tmp_path / "below", "run", "../bad.py", "one_frame"))
    assert "3 passed, 1 failed" in done.out


def test_it_runs_in_a_folder_with_brackets_in_its_name(tmp_path):
    (folder := tmp_path / "copy [2]").mkdir()
    (folder / "mine.py").write_text("def test_it(): pass\n")
    assert "1 passed" in finish(start(folder, "run", "mine.py")).out


def test_a_wave_that_cannot_be_written_is_no_verdict_on_the_chip(ledtwin, tmp_path):
    (tmp_path / "vcd").mkdir()
    (tmp_path / "vcd/cat4026").touch()
    assert ledtwin("run", "good.py").refused("cannot write")


@pytest.mark.skipif(os.name != "posix", reason="Windows has another error for a closed pipe")
@pytest.mark.parametrize("command", [("list",), ("list", "--json"), ("run", "good.py")])
def test_a_reader_that_leaves_early_is_not_a_failed_check(ledtwin, tmp_path, command):
    with start(tmp_path, *command) as process:
        process.stdout.close()
        assert "Error" not in process.stderr.read()
    assert process.returncode == 141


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
        (["run", "broken.py"], "SyntaxError: invalid syntax (broken.py, line 1)"),
        (["run", "needy.py"], "needy.py:2: ModuleNotFoundError"),
        (["run", "--clock", "5MHz"], "too slow"),
        (["run", "--set", "colour=red"], "no setting 'colour'"),
        (["run", "cat4026", "--set", "rbias=48k"], "no setting 'rbias'"),
        (["run", "--set", "law=table"], "ncp5623: setting law"),
        (["run", "--out", "good.py"], "not a folder"),
        (["run", "--engine", "cxxrtl"], "no-such-c++"),
        (["list", "cat9"], "no chip 'cat9'"),
        ([], "open a wave in GTKWave"),
    ],
)
def test_bad_usage_is_refused(ledtwin, tmp_path, arguments, cause):
    (tmp_path / "broken.py").write_text("def test_it(:\n")
    (tmp_path / "needy.py").write_text("import os\nimport no_such_module\n")
    assert ledtwin(*arguments, CXX="no-such-c++").refused(cause)
    assert not (tmp_path / "vcd").exists()


def test_list_shows_chips_testbenches_and_defaults(ledtwin):
    chips = {chip["name"]: chip for chip in ledtwin("list", "--json").json()["chips"]}
    assert chips.keys() >= {"cat3649", "ncp5623", "cat4026"}
    assert all(bench["summary"] for chip in chips.values() for bench in chip["testbenches"])
    assert any(bench["long"] for bench in chips["ncp5623"]["testbenches"])
    out = ledtwin("list", "ncp5623").out
    assert "fade" in out and "48k" in out and "cat4026" not in out


def test_ctrl_c_on_an_instruction_with_no_line_number(ledtwin, tmp_path):
    """The jump that closes a loop may have none, and pytest's own report then crashes."""
    (tmp_path / "stop.py").write_text(
        "def test_stop(cat4026):\n"
        "    code = compile('raise KeyboardInterrupt', __file__, 'exec')\n"
        "    exec(code.replace(co_linetable=bytes([0xFF])))\n"
    )
    done = ledtwin("run", "stop.py")
    assert done.status == 130 and "Traceback" not in done.error
    assert Wave(tmp_path / "vcd/cat4026/stop.vcd").chip == "cat4026"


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
