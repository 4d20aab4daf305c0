import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ledtwin import LedtwinError
from ledtwin.units import duration, quantity, show


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("20MHz", "Hz", 20e6),
        ("20 mhz", "Hz", 20e6),
        ("10MS", "s", 10e-3),
        ("1Mohm", "ohm", 1e6),
        ("1mohm", "ohm", 1e-3),
        ("2e7", "Hz", 20e6),
        ("47nF", "F", 47e-9),
        ("1µF", "F", 1e-6),
        ("48k", "ohm", 48e3),
        ("48 kΩ", "ohm", 48e3),
        ("3300mV", "V", 3.3),
        ("-40°C", "C", -40),
    ],
)
def test_quantities(text, unit, value):
    assert float(quantity(text, unit)) == value


@pytest.mark.parametrize(
    "value", ["", "3.3A", "k", "3,3V", "nan", "1e999", float("inf"), True, None]
)
def test_what_is_no_voltage(value):
    with pytest.raises(LedtwinError, match="not a quantity in V"):
        quantity(value, "V")


def test_a_number_counts_nanoseconds_and_text_counts_seconds():
    assert [duration(each) for each in (250, "250", "0.25us", "7.688 s")] == [
        *(250, 250 * 10**9, 250, 7_688_000_000)
    ]
    with pytest.raises(LedtwinError, match="counts nanoseconds"):
        duration(0.01)


@settings(derandomize=True, database=None, deadline=None)
@given(st.floats(1e-12, 1e11))
def test_what_is_shown_reads_back(value):
    assert float(quantity(show(value, "V"), "V")) == pytest.approx(value, rel=1e-3)
