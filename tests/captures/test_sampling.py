"""The resolution of files that do not state their sample rate."""

import math
from itertools import accumulate

import pytest
from hypothesis import given
from hypothesis import strategies as st

from .support import load, saleae, seeded, vcd_of


def toggling(times):
    return [(time, index % 2) for index, time in enumerate(times)]


@seeded
@given(
    st.sampled_from([0.025, 0.2, 1, 2.4, 6.25, 12, 16, 24, 50, 100, 500]),
    st.lists(st.integers(1, 10**4), min_size=8, max_size=30),
)
def test_a_sampled_capture_shows_its_period(tmp_path, megahertz, gaps):
    period = 1000 / megahertz
    times = [round(sample * period) for sample in accumulate([5, 7, 1, 2, 1009, *gaps])]
    assert load(tmp_path / "a.csv", saleae(toggling(times))).resolution == math.ceil(period)


def test_a_vcd_sampled_more_slowly_than_its_timescale(tmp_path):
    times = [round(sample * 100 / 24) for sample in accumulate([0, 9, *range(120, 140), 2401])]
    assert load(tmp_path / "a.vcd", vcd_of(toggling(times), timescale="10 ns")).resolution == 42


def test_many_different_gaps_show_the_period(tmp_path):
    times = accumulate(125 * samples for samples in range(1, 40, 3))
    assert load(tmp_path / "a.csv", saleae(toggling(times))).resolution == 125


@pytest.mark.parametrize("gaps", [[], [100, 10**6, 100], [10**7, 2 * 10**7]])
def test_a_few_round_times_are_exact(tmp_path, gaps):
    times = accumulate([0, 10**6, *gaps])
    assert load(tmp_path / "a.csv", saleae(toggling(times))).resolution == 1


@pytest.mark.parametrize(("writer", "resolution"), [("Icarus Verilog", 1), ("Logic", 500)])
def test_a_simulators_times_are_exact(tmp_path, writer, resolution):
    dump = f"$version {writer} $end\n" + vcd_of(toggling([0, 500, 1000, 2000]))
    assert load(tmp_path / "a.vcd", dump).resolution == resolution
