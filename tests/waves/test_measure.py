import pytest

from ledtwin import LedtwinError, Trace
from ledtwin.waves.outline import alike, outline

TRACE = Trace("bits", [0, 10, 20, 30, 40], [0, 1, 1, 3, 0], end=50, width=2)


def test_a_window_leaves_out_its_start_and_takes_in_its_end():
    assert TRACE.changes(10, 40) == [(30, 3), (40, 0)]
    assert TRACE.sequence(10, 39) == [1, 3]
    assert [TRACE.at(time) for time in (9, 10, 50)] == [0, 1, 0]


def test_times_may_have_units():
    assert (TRACE.at("30ns"), TRACE.when(1, "15ns"), TRACE.mean("25ns", "0.035us")) == (3, 15, 2)
    assert (TRACE.rises("5ns"), TRACE.max(end="29ns")) == ([10], 1)
    with pytest.raises(LedtwinError, match="counts nanoseconds"):
        TRACE.at(0.001)


def test_edges_and_levels():
    assert (TRACE.rises(), TRACE.falls(), TRACE.channel(2).rises()) == ([10], [40], [30])
    assert (TRACE.when(3), TRACE.when(1, 15), TRACE.when(lambda value: value > 1)) == (30, 15, 30)
    assert (TRACE.min(10, 39), TRACE.max(0, 29)) == (1, 1)
    assert (TRACE.mean(), TRACE.mean(25, 35)) == (1, 2)


@pytest.mark.parametrize(
    "measure",
    [
        lambda: TRACE.at(51),
        lambda: TRACE.when(2),
        lambda: TRACE.when(3, 40),
        lambda: TRACE.when(0, 51),
        lambda: TRACE.mean(20, 20),
        lambda: TRACE.channel(3),
    ],
)
def test_what_the_trace_does_not_have_is_an_error(measure):
    with pytest.raises(LedtwinError, match="bits"):
        measure()


def square(high, *, periods=5000, delay=0):
    times = [period * 1000 + edge + delay for period in range(periods) for edge in (0, high)]
    return Trace("pwm", [0, *times], [0] + [20, 0] * periods, end=10**7)


def test_fast_pwm_is_outlined_by_its_range_and_a_mean_that_does_not_beat():
    times, means, low, high = outline(square(250), 0, 10**7)
    running, stopped = times < 4.9e6, times > 5.1e6
    assert len(times) < 610
    assert means[running] == pytest.approx(5) and set(high[running]) == {20}
    assert set(low) == set(high[stopped]) == set(means[stopped]) == {0}


def test_a_slow_trace_is_outlined_exactly():
    times, values, low, _ = outline(TRACE, 5, 35)
    assert (list(times), list(values), low) == ([5, 10, 30, 35], [0, 1, 3, 3], None)


def test_a_stagger_looks_alike_but_another_duty_or_a_dropout_does_not():
    first = square(500)
    others = square(500, delay=1), square(520), square(500, periods=4900)
    assert [alike(first, other, 0, 10**7) for other in others] == [True, False, False]
