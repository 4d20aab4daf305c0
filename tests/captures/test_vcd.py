import pytest
from hypothesis import given

from .support import changes_of, load, refusal, seeded, timelines, vcd, vcd_of


@pytest.fixture
def path(tmp_path):
    return tmp_path / "bus.vcd"


@seeded
@given(timelines)
def test_any_timeline_comes_back(path, timeline):
    capture = load(path, vcd_of(timeline, timescale="10 ns"))
    assert list(capture.changes()) == changes_of(timeline, 10)
    assert (capture.start, capture.start + capture.end) == (
        timeline[0][0] * 10,
        timeline[-1][0] * 10,
    )


def test_sigroks_dialect(path):
    capture = load(
        path,
        "META samplerate: 12000000\n"
        "$comment\n  Acquisition with 2/8 channels at 12 MHz\n$end\n$timescale 100 ps $end\n"
        "$scope module libsigrok $end\n"
        "$var wire 1 # PB2/SCL $end\n$var wire 1 $ my SDA $end\n"
        "$upscope $end\n$enddefinitions $end\n#0 1# 0$\n#833 0#\n#2500\n",
    )
    assert capture.channels == {"scl": "libsigrok.PB2/SCL", "sda": "libsigrok.my SDA"}
    assert list(capture.changes()) == [(0, 1), (83, 0)]
    assert (capture.end, capture.resolution) == (250, 84)


@pytest.mark.parametrize("released", [0, 1])
@pytest.mark.parametrize("value", "zZxXUW-HhLl")
def test_weak_and_unknown_values(path, value, released):
    capture = load(path, vcd(f"#0 {value}c"), {"scl": released})
    assert list(capture.changes()) == [(0, {"h": 1, "l": 0}.get(value.lower(), released))]


def test_vectors_reals_and_comments_are_passed_over(path):
    variables = (
        "$var wire 1 c scl [0:0] $end $var wire 1 d sda $end $var wire 1 e sda_oe $end "
        "$var wire 5 # step $end $var real 1 $ scl $end"
    )
    body = "#0 $dumpvars b1 c 1d 0e b101 # r1.5 $ $end $comment 0c $end #7 b0\nc r2e-3 $ #9"
    assert list(load(path, vcd(body, variables=variables)).changes()) == [(0, 3), (7, 2)]


@pytest.mark.parametrize(
    ("timescale", "ticks", "time"), [("1 s", 2, 2 * 10**9), ("100us", 1, 10**5), ("1 fs", 10**6, 1)]
)
def test_timescales(path, timescale, ticks, time):
    assert load(path, vcd(f"#0 1c #{ticks}", timescale)).end == time


def test_the_last_value_within_a_nanosecond_holds(path):
    body = "#0 1c 1d #5000 0c #5100 1c #9000 0c #9200 0d"
    assert list(load(path, vcd(body, "1 ps")).changes()) == [(0, 3), (9, 0)]


@pytest.mark.parametrize("opening", ["", "#0"])
def test_a_start_hours_after_zero(path, opening):
    capture = load(path, vcd(f"{opening} #36000 1c 1d #36001 0d", "1 s"))
    assert (capture.start, capture.end) == (36000 * 10**9, 10**9)


@pytest.mark.parametrize(("first", "start"), [(5, 0), (36000, 35999)])
def test_values_before_the_first_timestamp_open_the_capture(path, first, start):
    capture = load(path, vcd(f"$dumpvars 1c 1d $end #{first} 0d", "1 s"))
    assert list(capture.changes()) == [(0, 3), ((first - start) * 10**9, 1)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (vcd("#10 1c\n#9\n0c\n"), "line 5: time goes backwards"),
        (vcd("#0 1c\n#3601\n", "1 s"), "line 5: this lies beyond the limit of 3600 s"),
        (vcd("#0 1c\n#5 1"), "line 5: the value '1' is for no declared variable"),
        (vcd("#0 1c\n1?\n"), "line 5: the value '1' is for no declared variable"),
        (vcd("#0 1c\n#1.5\n"), "line 5: '#1.5' is not a timestamp"),
        (vcd("#0 qc\n"), "line 4: 'qc' is neither"),
        (vcd("#0 b10 c\n"), "line 4: channel 'scl' holds '10'"),
        (vcd("#0\n$dumpvars\n1c\n"), "line 6: '$dumpvars' has no $end"),
        (vcd(""), "line 3: the file ends before its first sample"),
        (vcd("", "1 hour"), "line 1: '1hour' is not a timescale"),
        (vcd("", variables="$var wire c $end"), "line 2: expected `$var"),
        (vcd("", variables="#0"), "line 2: expected a declaration"),
        (vcd("", variables="$scope module m $end " * 201), "line 2: scopes are nested"),
        (vcd("", variables="$var wire 8 c scl $end"), "the file has no one-bit logic channel"),
        ("$var wire 1 c scl $end\n$enddefinitions $end\n", "line 2: times have no unit"),
        ("$timescale 1 ns $end\n$var wire 1", "line 2: '$var' has no $end"),
        ("$timescale 1 ns $end\n", "line 1: the file ends before $enddefinitions"),
    ],
)
def test_refusals(path, content, message):
    assert refusal(path, content).startswith(message)
