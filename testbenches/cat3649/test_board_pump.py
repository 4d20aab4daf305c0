"""CAT3649 on its board: the charge pump, its modes and its limits."""

import pytest

from ledtwin import ms, us

from ..lab import column, expect_leds, hold
from .bench import CONDITIONS, SETTLED, light, modes
from .datasheet import MODES, full_scale

pytestmark = CONDITIONS

RATIO = (1, 4 / 3, 3 / 2, 2)
ROUT = (0.8, 5, 5, 10)  # Table 4


def test_battery(cat3649, check):
    """A battery falls through all four modes; on charge it returns to 1x, 300 mV higher."""
    lit = light(cat3649)
    cat3649.set_supply("2.6V", over=70 * ms)  # 5.7 mV during a mode decision, so a dip shows
    empty = hold(cat3649, 75 * ms)
    cat3649.set_supply("4V", over=70 * ms)
    cat3649.wait(75 * ms)

    wave, source = cat3649.wave(), "Basic Operation"
    vin, starved = wave["vin_V"], wave["starved"]
    check.equal("modes, falling", modes(wave, lit, empty), "1x 1.33x 1.5x 2x", source=source)
    check.equal("modes, rising", modes(wave, empty), "2x 1x", source=source)

    load = 6 * full_scale(cat3649) / 1000
    cases = {
        MODES[each]: (vin.at(time), (3.2 + 0.1 + load * ROUT[each]) / RATIO[each])
        for each, time in enumerate(starved.rises(lit))
    }
    check.sweep("VIN at which a mode runs out", cases, tol=0.001, unit="V", source=source)
    ran_out = starved.rises(lit)[0]
    pin = wave["cathode1_V"].at(ran_out) * 1000
    check.near("LED pin as 1x runs out", pin, 100, tol=1, unit="mV", source="Table 4, VLEDTH")
    hysteresis = (vin.at(wave["fits_1x"].rises(empty)[0]) - vin.at(ran_out)) * 1000
    check.near(
        "hysteresis of 1x", hysteresis, 300, tol=1, unit="mV", source="Basic Operation, VHYS"
    )
    sag = 100 * (1 - wave["led1_mA"].min(lit) / full_scale(cat3649))
    check.within("dip in the current at a change", sag, low=1, high=10, unit="%", source=source)


@pytest.mark.parametrize(
    ("mode", "vin", "vf"),
    [(0, 3.6, 3.2), (1, 3.0, 3.0), (2, 2.8, 3.1), (3, 2.6, 3.3)],
    ids=MODES,
)
def test_pump(make_board, check, mode, vin, vf):
    """In one mode: output resistance, quiescent current and efficiency."""
    board = make_board("cat3649", vin=vin, vf=vf)
    full = light(board)
    board.pulse("adim", 16)
    half = hold(board, 100 * us)
    board.drive(pwm=0)
    dark = hold(board, 100 * us)

    wave, name = board.wave(), MODES[mode]
    vout, iout = wave["vout_V"], wave["iout_mA"]
    iq = column(board, (1.4, 2.2, 2.7, 2.8), max=(2, 4, 4, 4))[mode]
    check.equal(f"mode at {vin} V", modes(wave, full), name, source="Basic Operation")
    slope = 1000 * (vout.at(half) - vout.at(full)) / (iout.at(full) - iout.at(half))
    check.near(name, slope, ROUT[mode], tol=0.01, unit="ohm", source="Table 4, ROUT")
    unloaded = vout.at(full) + slope * iout.at(full) / 1000
    check.near(
        f"ratio, {name}", unloaded / vin, RATIO[mode], tol=0.001, unit="", source="Basic Operation"
    )
    check.near(name, wave["iin_mA"].at(dark), iq, tol=0.001, unit="mA", source="Table 4, IQ")
    load = 6 * full_scale(board)
    expected = 100 * vf * load / (vin * (RATIO[mode] * load + iq))
    efficiency = wave["efficiency_pct"].at(full)
    check.near(f"efficiency, {name}", efficiency, expected, tol=0.01, unit="%", source="Features")


@pytest.mark.board(vin="3.45V")
def test_efficiency(cat3649, check):
    """Efficiency is at its best, 92 %, at the low end of 1x mode."""
    lit = light(cat3649)

    best = cat3649.wave()["efficiency_pct"].at(lit)
    check.near("at 3.45 V, Vf = 3.2 V", best, 92, tol=1, unit="%", source="Features, efficiency")


@pytest.mark.board(vin="2.4V", vf="3V,3V,3V,3V,3V,3.8V")
def test_dropout(cat3649, check):
    """At the lowest supply, 2x mode carries five LEDs; a sixth with a high Vf stays dark."""
    lit = light(cat3649)

    wave, full = cat3649.wave(), full_scale(cat3649)
    expect_leds(check, "LED currents", wave, lit, [full] * 5 + [0], source="LED Selection")
    check.equal("locked out", wave["locked_out"].max(), 0, source="OPEN LED Detection")


@pytest.mark.board(vin="2.4V", vf="3V")
def test_full_load(cat3649, check):
    """In 2x mode six LEDs draw more than IIN_MAX, which is a limit of 1x mode."""
    light(cat3649)
    cat3649.short_output("10k")
    loaded = hold(cat3649, SETTLED)

    wave, six = cat3649.wave(), [full_scale(cat3649)] * 6
    expect_leds(check, "six LEDs at 2.4 V", wave, loaded, six, source="Table 2, VIN")


def test_current_limits(cat3649, check):
    """Overload VOUT, then short it: the input limit, the foldback, and recovery."""
    light(cat3649)
    cat3649.short_output("6ohm")
    overloaded = hold(cat3649, 100 * us)
    cat3649.mend_output()
    cat3649.wait(SETTLED)
    cat3649.short_output()
    shorted = hold(cat3649, SETTLED)
    cat3649.mend_output()
    mended = hold(cat3649, SETTLED)

    wave, source = cat3649.wave(), "Table 4, ISC_MAX"
    iin, iout = wave["iin_mA"].at(overloaded), wave["iout_mA"].at(shorted)
    check.near("into 6 ohms", iin, 250, tol=0.1, unit="mA", source="Table 4, IIN_MAX")
    check.near("into a short", iout, 50, tol=0.1, unit="mA", source=source)
    led = wave["led1_mA"].at(mended)
    check.near("LED1 afterwards", led, full_scale(cat3649), tol=0.001, unit="mA", source="Features")


@pytest.mark.board(vin="2.6V")
def test_charger(cat3649, check):
    """A charger is plugged in during 2x mode: above 6 V on VOUT the pump starts again at 1x."""
    lit = light(cat3649)
    source, drop = "Protection Modes", 10 * 6 * full_scale(cat3649) / 1000
    cat3649.set_supply((5.99 + drop) / 2)
    below = hold(cat3649, 10 * us)
    cat3649.set_supply((6.01 + drop) / 2)
    above = hold(cat3649, 10 * us)
    cat3649.set_supply("5.5V")
    charging = hold(cat3649, SETTLED)

    wave, six = cat3649.wave(), [full_scale(cat3649)] * 6
    check.equal("mode with VOUT at 5.99 V", modes(wave, lit, below), "2x", source=source)
    check.equal("mode once it is at 6.01 V", modes(wave, above), "1x", source=source)
    expect_leds(check, "six LEDs at 5.5 V", wave, charging, six, source="Table 2, VIN")
