"""The engine runs ahead of the circuit in strides. That must leave no mark on the wave."""

import random

import pytest

from ledtwin import ms, us
from ledtwin.analog.circuit import Circuit
from ledtwin.chips import BOARDS

from ..tools import require_compiler
from .support import lit, meddle

SETTINGS = {
    "cat3649": {"vin": "3V", "cpwm": "220pF"},
    "ncp5623": {"vbat": "3.3V"},
    "cat4026": {"anode_tau": "200us", "derate": "0.6V"},
}


def story(chip, vcd, seed, pieces=lambda time: [time], **arguments):
    """A dozen random faults, with each wait between them taken in `pieces`."""
    rng, board = random.Random(seed), lit(chip, vcd, **(SETTINGS[chip] | arguments))
    for _ in range(12):
        for piece in pieces(rng.randrange(1, 600 * us)):
            board.wait(piece)
        meddle(chip, board, rng)
    return board.wave()


def assert_same(whole, cut):
    """The end of a wait adds a sample of whatever is moving, and changes nothing else."""
    for name, trace in whole.items():
        if not trace.width:
            sampled = [cut[name].at(time) for time in trace.times]
            assert sampled == pytest.approx(trace.values, rel=1e-6), name
        else:
            assert cut[name].changes() == trace.changes(), name


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("chip", BOARDS)
def test_however_a_wait_is_cut_up(tmp_path, chip, seed):
    cuts = random.Random(seed)

    def pieces(time):
        while time:
            piece = min(time, round(10 ** cuts.uniform(0, 5)))
            time -= piece
            yield piece

    assert_same(
        story(chip, tmp_path / "a.vcd", seed), story(chip, tmp_path / "b.vcd", seed, pieces)
    )


@pytest.mark.parametrize("chip", BOARDS)
def test_strides_equal_lockstep(tmp_path, chip):
    """A wait of one clock at a time gives the engine no room to run ahead."""
    waves = []
    for name, piece in ("strides", 450 * us), ("lockstep", 50):
        board = lit(chip, tmp_path / f"{name}.vcd", **SETTINGS[chip])
        for channel in 1, 2, 3:
            board.open_led(channel)
        for _ in range(450 * us // piece):
            board.wait(piece)
        waves.append(board.wave())
    decision = {"cat3649": "mode", "ncp5623": "pump_on", "cat4026": "locked_out"}[chip]
    assert waves[0][decision].changes(waves[0].end - 450 * us)
    assert_same(*waves)


@pytest.mark.parametrize("chip", BOARDS)
def test_both_engines_dump_the_same_file(tmp_path, chip):
    require_compiler()
    waves = [
        story(chip, tmp_path / f"{engine}.vcd", 5, engine=engine, clock="12MHz")
        for engine in ("amaranth", "cxxrtl")
    ]
    assert waves[0].path.read_text() == waves[1].path.read_text()


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("chip", BOARDS)
def test_remembering_points_at_rest_changes_nothing(tmp_path, monkeypatch, chip, seed):
    arguments = {"cat3649": {"cpwm": "none"}}.get(chip, {})
    remembered = story(chip, tmp_path / "a.vcd", seed, **arguments)
    forgetful = property(lambda _: {}, lambda *_: None)
    monkeypatch.setattr(Circuit, "_at_rest", forgetful, raising=False)
    solved = story(chip, tmp_path / "b.vcd", seed, **arguments)
    assert remembered.path.read_text() == solved.path.read_text()


def test_a_comparator_flips_on_the_nanosecond_of_its_crossing(tmp_path):
    board = lit("cat3649", tmp_path / "w.vcd", vin="3V")
    board.set_supply("1V", over=2 * ms + 1)  # 2 V at 1 000 000.5 ns
    board.wait(3 * ms)
    assert board.wave()["under_voltage"].rises() == [1_000_001]
