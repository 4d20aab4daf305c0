"""The NCP5623's commands."""

import pytest

from ledtwin import I2CTiming, NCP5623Board, ms

from .support import rules, send, warnings

PUBLIC_DRIVERS = {
    "Linux": "45 00, 6A 00, 9F 00, E0 00, 34 00, B9 00, E2 00",
    "Linux ramp alone": "5F 00, B9 00, E2 00",
    "PX4 and Zephyr": "3F 70 5F 70 60 70 88",
    "ArduPilot dark": "3F, 40, 60, 80",
    "ArduPilot": "3F, 40, 60, 80, 5F, 78, 8F",
    "RAK14001 off": "00, 80, 60, 40",
    "RAK14001": "00, 80, 60, 40, 8C, 60, 40, BE, EC",
}


def after(frames):
    return send(NCP5623Board(analog=False), frames)


@pytest.mark.parametrize("frequency", ["100kHz", "400kHz"])
@pytest.mark.parametrize("driver", PUBLIC_DRIVERS)
def test_public_drivers_get_no_warning(driver, frequency):
    board = NCP5623Board()
    board.i2c.timing = I2CTiming.at(frequency)
    send(board, PUBLIC_DRIVERS[driver]).wait(1 * ms)
    assert warnings(board) == []
    assert set(rules(board)) <= {"note byte-dropped"}


@pytest.mark.parametrize(
    ("frames", "expected"),
    [
        ("3F 00, 5F 70", ["note byte-dropped"]),
        ("3F 01, 5F", ["warning byte-dropped"]),
        ("3F 70 5F 6A", ["note byte-dropped", "warning byte-dropped"]),
        ("5F, 2A, AA, E1", []),
        ("5F, 2A, AB, E1", ["warning ramp-one-step"]),
        ("5F, 2A, AC, E1", []),
        ("5F, 2A, C9, E1", ["warning ramp-one-step"]),
        ("5F, 2A, C8, E1", []),
        ("5F, 2A, AB, E0", []),
        ("5F, 2A, A9, E1", ["warning ramp-wrong-side"]),
        ("5F, 2A, CB, E1", ["warning ramp-wrong-side"]),
        ("5F, 2A, CB, B4, E1", []),
        ("5F, 2A, E1", ["warning ramp-wrong-side"]),
        ("5F, B4, FE", []),
        ("5F, B4, FF", ["warning ramp-time-31"]),
        ("", []),
        ("5F", ["warning dark"]),
        ("5F, B4, E0", ["warning dark"]),
        ("3F", ["warning dark"]),
        ("B4, E1", ["warning dark"]),
        ("3F, 5F, 20", []),
        ("3F, 5F, 00", []),
        ("3F, 5F, 00, 4A", ["note dark"]),
        ("3F, 5F, 00, 3F", []),
        ("3F, 5F, 7F, 90", []),  # 30 + 30 + 15 mA
        ("3F, 5F, 7F, 91", ["note overload"]),
    ],
)
def test_rules(frames, expected):
    assert rules(after(frames)) == expected


def test_a_dropped_byte_is_decoded_and_folded():
    (finding,) = after("3F 5F, 5F 6A 7F 80").findings
    assert finding.count == 3
    assert "byte 2 of a frame, 0x5f (PWM 1 (red) = 31)" in finding.message


def test_dark_says_which_half_is_missing():
    assert "current is still 0" in after("5F").findings[0].message
    assert "PWM is still 0" in after("3F").findings[0].message


def test_a_ramp_is_judged_from_the_step_it_has_reached():
    board = after("5F, A4, E1")
    board.wait(25 * ms)
    assert "from step 3 to 4" in send(board, "E1").findings[0].message


def test_losing_power_forgets_the_current():
    board = send(NCP5623Board(), "3F, 5F")
    for volts in 0, 3.6:
        board.set_supply(volts)
        board.wait("10us")
    assert rules(send(board, "5F")) == ["warning dark"]


@pytest.mark.parametrize(("volts", "expected"), [(3.3, []), (3.29, ["note overload"])])
def test_overload_follows_the_supply(volts, expected):
    board = send(NCP5623Board(), "3F, 5F, 7F")  # 60 mA; the rating is 75 mA, or 55 mA at 3.0 V
    board.set_supply(volts)
    assert rules(board) == expected


def test_overload_comes_when_a_falling_supply_crosses():
    board = send(NCP5623Board(), "3F, 5F, 7F")
    start = board.set_supply(3.0, over=2 * ms)
    board.wait(3 * ms)
    (finding,) = board.findings
    assert (finding.time - start, finding.count) == (pytest.approx(1 * ms, rel=0.02), 1)
    assert "60 mA from a pump rated for 55 mA" in finding.message


def test_only_what_hangs_from_the_pump_loads_it():
    broken = NCP5623Board()
    broken.open_led(1)
    for board in broken, NCP5623Board(red_anode="vbat"):
        assert rules(send(board, "3F, 5F, 7F, 9F")) == []
