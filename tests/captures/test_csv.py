import pytest
from hypothesis import given
from hypothesis import strategies as st

from .support import changes_of, load, refusal, saleae, samples, seeded, sigrok_csv, timelines

HEADING = "Time [s],SCL,SDA\n"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "bus.csv"


@seeded
@given(timelines, st.integers(-(10**9), 10**14))
def test_any_saleae_timeline_comes_back(path, timeline, offset):
    timeline = [(time + offset, levels) for time, levels in timeline]
    capture = load(path, saleae(timeline))
    assert list(capture.changes()) == changes_of(timeline)
    assert (capture.start, capture.start + capture.end) == (timeline[0][0], timeline[-1][0])


@pytest.mark.parametrize(
    "content",
    [
        "Time[s], SCL, SDA\n0.000000000000000, 1, 1\n0.000882958333333, 1, 0\n",
        HEADING + "0,X,1\n8.82958E-04,1.0,0.0\n",
        HEADING + '"0,0",1,1\n"0,000882958",1,0\n',
        "SDA,Time (s),SCL,Notes\n1,0,1,idle\n0,0.000882958,1,\n",
        HEADING
        + "2024-12-31T23:59:59.999999999+00:00,1,1\n2025-01-01T01:00:00.000882957+01:00,1,0",
    ],
    ids=["Logic 1", "floats", "quoted commas", "other columns", "ISO 8601"],
)
def test_saleae_spellings(path, content):
    capture = load(path, content)
    assert (capture.start, list(capture.changes())) == (0, [(0, 3), (882958, 1)])


def time_column(style, sample):
    """Sample times at 24 MHz, as libsigrok 0.5 and its later versions write them."""
    return (sample + 1) * 41 if style == "short" else sample * 1000 // 24


@seeded
@given(samples, st.sampled_from([None, "short", "true"]), st.booleans())
def test_any_sigrok_samples_come_back(path, values, style, dedup):
    rows = []
    for sample, value in enumerate(value for value in values for _ in range(5)):
        if style is None:
            rows.append(f"{value & 1},{value >> 1}")
        elif not dedup or sample % 5 == 0 or sample == 5 * len(values) - 1:
            rows.append(f"{time_column(style, sample)},{value & 1},{value >> 1}")
    heading = "nanoseconds,logic,logic" if style else "logic,logic"
    capture = load(path, sigrok_csv(rows, heading, "24 MHz"))
    assert list(capture.changes()) == changes_of(list(enumerate(values)), 5000 / 24)
    assert (capture.start, capture.resolution) == (0, 42)
    assert capture.end == pytest.approx(len(values) * 5000 / 24, abs=0.5)


@pytest.mark.parametrize(
    "content",
    [
        sigrok_csv(["1,1", "1,0"], "SCL,SDA"),
        sigrok_csv(["1,1", "1,0"], ""),
        sigrok_csv(["1,1,1", "2,1,0"], "Time,SCL,SDA"),
        sigrok_csv(["1,1,3.3,0", "1,0,0.2,1"], "logic,logic,V DC,Trigger", names="SCL, SDA, A0"),
        "META samplerate: 1000000\nSCL,SDA\n1,1\n1,0\n",
    ],
    ids=["names", "no labels", "names and time", "analog", "no comments"],
)
def test_sigrok_options(path, content):
    capture = load(path, content)
    assert (list(capture.changes()), capture.end) == ([(0, 3), (1000, 1)], 2000)


@pytest.mark.parametrize(
    ("content", "scl", "sda"),
    [
        (sigrok_csv(["1,1", "1,0"], "0,1", names="0, 1"), "0", "1"),
        ("microseconds,logic,logic\n1,1,1\n2,1,0\n", "D0", "D1"),
    ],
)
def test_sigrok_channels_without_names(path, content, scl, sda):
    capture = load(path, content, mapping={"scl": scl, "sda": sda})
    assert list(capture.changes()) == [(0, 3), (1000, 1)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HEADING, "line 1: the file ends before its first sample"),
        (HEADING + "0.2,1,1\n\n0.1,1,0\n", "line 4: time goes backwards"),
        (HEADING + "0,1,1\n3600.1,1,0\n", "line 3: this lies beyond the limit"),
        (HEADING + "0,1,1\n0.1,1", "line 3: the row has 2 of 3 cells"),
        (HEADING + "0,1,1\n0.1,1,", "line 3: channel 'SDA' holds ''"),
        (HEADING + "0,001,1,1\n", "line 2: the row has 4 cells for 3 columns; with decimal"),
        (HEADING + "0,1,3.3\n", "line 2: channel 'SDA' holds '3.3'"),
        (HEADING + "nan,1,1\n", "line 2: 'nan' is not a time in seconds"),
        (HEADING + "2024-13-01T00:00:00Z,1,1\n", "line 2: '2024-13-01T00:00:00Z' is not an ISO"),
        ('Time [s],SCL,SDA,Notes\n0,1,1,"idle\n1,1,0,\n', "line 3: not a row of a CSV file"),
        ("Time[s], SCL, Time[s], SDA\n", "line 1: expected one `Time [s]` column, not 2"),
        ("time,scl,sda\n0,1,1\n", "line 1: unknown format; a CSV needs a heading"),
        (sigrok_csv([",\f,\f,"]), "line 5: the file ends before its first sample"),
        (sigrok_csv(["1,1", "1"]), "line 6: the row has 1 of 2 cells"),
        (sigrok_csv(["1,1"], rate="fast"), "line 3: 'fast' is not a sample rate"),
        (sigrok_csv(["1,1,1"], ""), "line 5: the columns have no heading"),
        (sigrok_csv(["5,1,1", "4,1,0"], "Time,SCL,SDA"), "line 6: time goes backwards"),
        (sigrok_csv(["#N/A,1,1"], "microseconds,logic,logic"), "line 5: the time '#N/A'"),
        (sigrok_csv(["1,1,1"], "logic,logic,microseconds"), "line 5: the time is not the first"),
        ("logic,logic\n1,1\n", "line 2: the samples have no rate"),
        ("samples,logic,logic\n0,1,1\n", "line 2: the samples have no rate"),
    ],
    ids=lambda value: value[:50],
)
def test_refusals(path, content, message):
    assert refusal(path, content).startswith(message)
