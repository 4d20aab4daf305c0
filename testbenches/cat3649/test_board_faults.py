"""CAT3649 on its board: broken LEDs, a failing supply and heat."""

import pytest

from ledtwin import ms, us

from ..lab import check_thermal_shutdown, expect_leds, hold
from .bench import CONDITIONS, SETTLED, light, modes
from .datasheet import full_scale

pytestmark = CONDITIONS


def test_open_and_mend(cat3649, check):
    """LED3 opens: the pump climbs past 4.5 V, locks it out and returns to 1x. Then it is mended."""
    light(cat3649)
    opened = cat3649.open_led(3)
    five = hold(cat3649, 2 * SETTLED)
    cat3649.mend_led(3)
    six = hold(cat3649, SETTLED)

    wave, full, source = cat3649.wave(), full_scale(cat3649), "OPEN LED Detection"
    check.equal("modes", modes(wave, opened), "1x 1.33x 1.5x 1x", source=source)
    check.within("highest VOUT", wave["vout_V"].max(), low=4.5, high=6, unit="V", source=source)
    check.equal("locked out", wave["locked_out"].sequence(), [0, 0b100, 0], source=source)
    expect_leds(
        check, "with LED3 open", wave, five, [full, full, 0, full, full, full], source=source
    )
    expect_leds(check, "mended", wave, six, [full] * 6, source=source)


@pytest.mark.board(vin="3.3V")
def test_open_then_charge(cat3649, check):
    """With an open LED locked out, the other five still choose the mode, both ways."""
    cat3649.open_led(6)
    light(cat3649)
    pumping = hold(cat3649, SETTLED)
    cat3649.set_supply("3.8V")
    cat3649.wait(SETTLED)

    wave, source = cat3649.wave(), "OPEN LED Detection"
    check.equal("modes from 3.3 V to 3.8 V", modes(wave, pumping), "1.33x 1x", source=source)


@pytest.mark.board(vin="4.4V")
def test_open_threshold(cat3649, check):
    """VOUT counts as high, for finding an open LED, above 4.5 V."""
    light(cat3649)
    cat3649.set_supply("4.8V", over=1 * ms)
    cat3649.wait(1 * ms)

    wave = cat3649.wave()
    vout = wave["vout_V"].at(wave["vout_high"].rises()[0])
    check.near("threshold", vout, 4.5, tol=0.001, unit="V", source="OPEN LED Detection")


@pytest.mark.parametrize("cpwm", ["none", "1nF"])
def test_shorted_led(make_board, check, cpwm):
    """LED2 is shorted: its channel drops to the 5 uA test current until the short goes."""
    board = make_board("cat3649", cpwm=cpwm)
    light(board)
    board.short_led(2)
    five = hold(board, SETTLED)
    board.mend_led(2)
    six = hold(board, SETTLED)

    wave, full, source = board.wave(), full_scale(board), "SHORT LED Detection"
    test_current = wave["led2_mA"].at(five) * 1000
    check.near(f"test current, CPWM {cpwm}", test_current, 5, tol=0.01, unit="uA", source=source)
    expect_leds(
        check, "with LED2 shorted", wave, five, [full, 0, full, full, full, full], source=source
    )
    expect_leds(check, "mended", wave, six, [full] * 6, source=source)
    check.equal("modes", modes(wave), "1x", source=source)


def test_short_threshold(cat3649, check):
    """An LED counts as shorted with less than 1 V across it."""
    light(cat3649)
    cat3649.short_output("4.1ohm")
    above = hold(cat3649, 10 * us)
    cat3649.short_output("3.9ohm")
    below = hold(cat3649, 10 * us)

    wave, source = cat3649.wave(), "SHORT LED Detection"
    vout, shorted = wave["vout_V"], wave["shorted"]
    check.within("just over 1 V", vout.at(above), low=1, high=1.03, unit="V", source=source)
    check.equal("shorted there", shorted.at(above), 0, source=source)
    check.within("under 1 V", vout.at(below), high=1, unit="V", source=source)
    check.equal("shorted there", shorted.at(below), 0b111111, source=source)


@pytest.mark.board(unused="5,6")
def test_unused_channels(cat3649, check):
    """Pins tied to VOUT are switched off, and leave the mode alone."""
    lit = light(cat3649)

    wave, full, source = cat3649.wave(), full_scale(cat3649), "Unused LED Channels"
    expect_leds(check, "four LEDs", wave, lit, [full] * 4 + [0, 0], source=source)
    vout, expected = wave["vout_V"].at(lit), 3.6 - 0.8 * 4 * full / 1000
    check.near("VOUT under their load", vout, expected, tol=0.001, unit="V", source=source)
    check.equal("modes", modes(wave), "1x", source=source)


def test_brownout(cat3649, check):
    """The supply sags below 2.0 V: the chip shuts down, and comes back at full scale."""
    light(cat3649)
    cat3649.pulse("adim", 16)
    cat3649.set_supply("1.8V", over=5 * ms)
    low = hold(cat3649, 6 * ms)
    cat3649.set_supply("3.6V", over=5 * ms)
    back = hold(cat3649, 5 * ms + SETTLED)

    wave, source = cat3649.wave(), "Table 4, VUVLO"
    vin, enabled = wave["vin_V"], wave["enabled"]
    check.near("off, falling", vin.at(enabled.falls()[0]), 2, tol=0.001, unit="V", source=source)
    check.near("on, rising", vin.at(enabled.rises(low)[0]), 2, tol=0.001, unit="V", source=source)
    vout = wave["vout_V"].max(enabled.falls()[0], low)
    check.equal("VOUT while it is off", vout, 0, source="Pin Function, VIN")
    expect_leds(
        check, "afterwards", wave, back, [full_scale(cat3649)] * 6, source="Pin Function, VIN"
    )


def test_hot_die(cat3649, check):
    """The LEDs go out above 150 C, and return at their old level below 130 C."""
    light(cat3649)
    cat3649.pulse("adim", 16)
    sources = "Table 4, TSD", "Table 4, THYS"
    after = check_thermal_shutdown(check, cat3649, sources=sources)
    half = full_scale(cat3649) / 2
    check.near("level kept", after, half, tol=0.001, unit="mA", source="Thermal Protection")
