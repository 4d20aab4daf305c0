"""NCP5623 on its board: the converter, its protection, and the supply current."""

import pytest

from ledtwin import ms, us

from ..lab import column, expect_leds, hold
from .bench import CONDITIONS, STARTED, light, send
from .datasheet import CURRENT, SHUTDOWN, peak, reference

pytestmark = CONDITIONS

DC_DC = "DC/DC Operation"


def over_voltage(board):
    return column(board, 5.3, min=4.4, max=5.7)


def test_start(ncp5623, check):
    """Standby current, the converter's 150 us start, and operating current with no load."""
    asleep = hold(ncp5623, 100 * us)
    awake = light(ncp5623, 31, codes=(0, 0, 0))
    send(ncp5623, SHUTDOWN)
    asleep_again = hold(ncp5623, 100 * us)

    wave, source = ncp5623.wave(), "Power Supply Section, "
    ibat, vout = wave["ibat_mA"], wave["vout_V"]
    standby = column(ncp5623, 0.8, max=1.0)
    cases = {
        "power-on": (1000 * ibat.at(asleep), standby),
        "shutdown": (1000 * ibat.at(asleep_again), standby),
    }
    check.sweep("standby", cases, tol=0.001, unit="uA", source=source + "Istdb")
    check.near("no load", 1000 * ibat.at(awake), 350, tol=0.1, unit="uA", source=source + "Iop")
    took = vout.when(vout.at(awake)) - wave["enabled"].rises()[0]
    check.near("command to VOUT", took, 150 * us, tol=1, unit="ns", source=source + "Tstart")
    check.near("VOUT in 1x mode", vout.at(awake), 3.6, tol=0.001, unit="V", source=DC_DC)


def test_soft_start(ncp5623, check):
    """Starting under full load does not set off 2x mode; nor does a restart let VOUT fall."""
    lit = light(ncp5623, 31)
    send(ncp5623, SHUTDOWN, CURRENT | 31)
    ncp5623.wait(STARTED)

    wave = ncp5623.wave()
    check.equal("2x mode", wave["mode_2x"].sequence(), [0], source=DC_DC)
    check.within("lowest VOUT", wave["vout_V"].min(lit), low=3.2, unit="V", source=DC_DC)


@pytest.mark.board(vbat="4.2V")
def test_change_to_2x(ncp5623, check):
    """A battery falls and recovers: the pump goes to 2x and back, and the LEDs do not notice."""
    lit = light(ncp5623, 30)
    ncp5623.set_supply("2.7V", over=10 * ms)
    empty = hold(ncp5623, 11 * ms)
    ncp5623.set_supply("4.2V", over=10 * ms)
    ncp5623.wait(11 * ms)

    wave, each = ncp5623.wave(), peak(ncp5623, 30)
    mode, vbat, ibat, blue = wave["mode_2x"], wave["vbat_V"], wave["ibat_mA"], wave["led3_mA"]
    check.equal("2x mode", mode.sequence(), [0, 1, 0], source=DC_DC)
    up, down = vbat.at(mode.rises()[0]), vbat.at(mode.falls()[0])
    check.within("VBAT at the change", up, low=3.2, high=3.6, unit="V", source=DC_DC)
    check.within("VBAT at the return", down, low=up + 0.1, high=4.2, unit="V", source=DC_DC)
    check.near("lowest blue current", blue.min(lit), each, tol=0.01, unit="mA", source=DC_DC)
    for mode, time in (1, lit), (2, empty):
        expected = mode * 3 * each + 0.35
        check.near(f"IBAT in {mode}x", ibat.at(time), expected, tol=0.01, unit="mA", source=DC_DC)


@pytest.mark.board(vbat="3V")
def test_pwm_in_2x(ncp5623, check):
    """Only blue needs 2x mode. PWM does not toggle the mode, but turning blue off ends it."""
    lit = light(ncp5623, 30, codes=(16, 0, 8))
    steady = hold(ncp5623, 2 * ms)
    light(ncp5623, 30, codes=(16, 0, 0))

    wave = ncp5623.wave()
    check.equal("2x mode", wave["mode_2x"].sequence(), [0, 1, 0], source=DC_DC)
    check.equal("2x mode while blue is in use", wave["mode_2x"].at(steady), 1, source=DC_DC)
    highest = wave["vout_V"].max(lit)
    check.within("VOUT", highest, high=over_voltage(ncp5623), unit="V", source=DC_DC)


@pytest.mark.parametrize("vbat", [3.0, 3.3, 5.5], ids="{}V".format)
def test_rated_load(make_board, check, vbat):
    """The converter carries its rated load into LEDs of 3.4 V."""
    rated = 55 if vbat < 3.3 else 75
    board = make_board("ncp5623", vbat=vbat, vf="3.4V", rbias=1440e3 * 3 / rated)
    lit = light(board, 31)

    iout, asked = board.wave()["iout_mA"].at(lit), rated * reference(board) / 0.6
    source = "Power Supply Section, Iout"
    check.near(f"at {vbat} V", iout, asked, tol=0.01, unit="mA", source=source)


@pytest.mark.board(vbat="2.7V", red_anode="vbat", vf="2V,3.1V,3.2V")
def test_red_on_vbat(ncp5623, check):
    """With its anode on VBAT, the red LED's current does not pass through the pump."""
    lit = light(ncp5623, 30)
    ncp5623.short_output()
    shorted = hold(ncp5623, 100 * us)

    wave, each, source = ncp5623.wave(), peak(ncp5623, 30), "Pin Assignment, LED1"
    expect_leds(check, "at 2.7 V", wave, lit, [each] * 3, source="Power Supply Section, Vbat")
    check.near("IOUT", wave["iout_mA"].at(lit), 2 * each, tol=0.01, unit="mA", source=source)
    ibat = wave["ibat_mA"].at(lit)
    check.near("IBAT", ibat, each + 2 * 2 * each + 0.35, tol=0.01, unit="mA", source=source)
    expect_leds(check, "with VOUT shorted", wave, shorted, [each, 0, 0], source=source)


@pytest.mark.board(vbat="4.2V")
def test_no_load(ncp5623, check):
    """With every LED open, the converter stops above 5.3 V and starts again below 5.2 V."""
    light(ncp5623, 20)
    for channel in 1, 2, 3:
        ncp5623.open_led(channel)
    unloaded = hold(ncp5623, 10 * ms)
    for channel in 1, 2, 3:
        ncp5623.mend_led(channel)
    mended = hold(ncp5623, 1 * ms)

    wave, trip = ncp5623.wave(), over_voltage(ncp5623)
    vout, tripped, pump = wave["vout_V"], wave["over_voltage"], wave["pump_on"]
    stops, starts = tripped.rises(0, unloaded), tripped.falls(0, unloaded)
    check.within("times it stopped", len(pump.falls(0, unloaded)), low=3, unit="", source=DC_DC)
    source = "Power Supply Section, Vout"
    check.near("stops at", vout.at(stops[-1]), trip, tol=0.001, unit="V", source=source)
    check.near("starts at", vout.at(starts[-1]), trip - 0.1, tol=0.001, unit="V", source=source)
    check.within("highest VOUT", vout.max(), high=trip + 0.2, unit="V", source=source)
    expect_leds(check, "mended", wave, mended, [peak(ncp5623, 20)] * 3, source=DC_DC)
    check.equal("2x mode once mended", wave["mode_2x"].at(mended), 0, source=DC_DC)


def test_short_circuit(ncp5623, check):
    """Short VOUT: the current is limited, the LEDs go out, and they return with no command."""
    light(ncp5623, 30)
    ncp5623.short_output()
    shorted = hold(ncp5623, 1 * ms)
    ncp5623.mend_output()
    mended = hold(ncp5623, 1 * ms)

    wave, source = ncp5623.wave(), "Power Supply Section, Isch"
    iout, limit = wave["iout_mA"].at(shorted), column(ncp5623, 45, max=90)
    check.near("into a short", iout, limit, tol=0.1, unit="mA", source=source)
    expect_leds(check, "shorted", wave, shorted, [0] * 3, source="Features")
    expect_leds(check, "mended", wave, mended, [peak(ncp5623, 30)] * 3, source="Features")


def test_power_cycle(ncp5623, check):
    """Take the battery away and put it back: the chip is shut down, with its registers at 0."""
    light(ncp5623, 30)
    ncp5623.set_supply(0)
    ncp5623.wait(100 * us)
    ncp5623.set_supply("3.6V")
    ncp5623.wait(100 * us)
    send(ncp5623, CURRENT | 30)
    awake = hold(ncp5623, STARTED)

    wave = ncp5623.wave()
    check.equal("enabled", wave["enabled"].sequence(), [0, 1, 0, 1], source="Power-on")
    expect_leds(check, "with no PWM set again", wave, awake, [0] * 3, source="Power-on")
