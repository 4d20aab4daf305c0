"""CAT4026 on its board: open strings, shorted LEDs, a shorted supply and heat."""

import pytest

from ledtwin import ms, us

from ..lab import check_thermal_shutdown, expect_leds, hold
from .bench import CONDITIONS, SETTLED, full_scale, light
from .datasheet import one_volt

pytestmark = CONDITIONS

OPEN_LED = "Open LED"
DIAGNOSED = 30 * ms  # long enough for the anode to climb to the OCA limit and come back


def expect_open_story(check, board, wave, channel, *, lit):
    """The anode climbs, FLT-SCA blinks, FLT-OCA latches, and only `channel` drops out."""
    anode, oca, sca, source = wave["anode_V"], wave["flt_oca_n"], wave["flt_sca_n"], OPEN_LED
    limit, full = 120 * one_volt(board), full_scale(board)
    check.equal("FLT-OCA", oca.sequence(), [1, 0], source=source)
    check.near(
        "anode as it latches", anode.at(oca.falls()[0]), limit, tol=0.1, unit="V", source=source
    )
    check.equal("FLT-SCA", sca.sequence(), [1, 0, 1], source="Pin Functions, FLT-SCA")
    check.equal("locked out", wave["locked_out"].sequence(), [0, 1 << channel - 1], source=source)
    check.equal("its BASE", wave["base_on"].channel(channel).at(lit), 0, source=source)
    check.near("VCS afterwards", wave["vcs_V"].at(lit), 3.6, tol=0.05, unit="V", source=source)
    others = [full * (number != channel) for number in range(1, 7)]
    expect_leds(check, "LED currents afterwards", wave, lit, others, source=source)


def test_open_string(cat4026, check):
    """String 3 opens while running: the anode climbs to the OCA limit, then returns without it."""
    light(cat4026)
    opened = cat4026.open_led(3)
    lit = hold(cat4026, DIAGNOSED)

    wave = cat4026.wave()
    expect_open_story(check, cat4026, wave, 3, lit=lit)
    check.equal("IFB at first, in mA", wave["ifb_mA"].at(opened), 1, source=OPEN_LED)
    check.equal("gaps in LED1's current", wave["led1_mA"].falls(), [], source=OPEN_LED)
    trip = wave["oca_V"].at(wave["oca"].rises()[0])
    check.near("OCA pin", trip, one_volt(cat4026), tol=0.0001, unit="V", source="Table 4, VOCA")


def test_open_at_power_up(cat4026, check):
    """String 1 is open from the start, while every other string is starved too."""
    cat4026.open_led(1)
    light(cat4026)
    lit = hold(cat4026, DIAGNOSED)

    expect_open_story(check, cat4026, cat4026.wave(), 1, lit=lit)


@pytest.mark.parametrize("percent", [0.1, 50], ids="{}pct".format)
def test_open_dimmed(cat4026, check, percent):
    """String 6 opens under 300 Hz dimming: the same story, and no healthy channel is lost."""
    cat4026.start_pwm("300Hz", percent / 100)
    cat4026.wait(SETTLED)
    cat4026.open_led(6)
    lit = cat4026.wait(40 * ms + 2 * us)  # just after the start of a period

    expect_open_story(check, cat4026, cat4026.wave(), 6, lit=lit)


def test_two_open(cat4026, check):
    """A second string opens later and is locked out too. Mended, both wait for a shutdown."""
    light(cat4026)
    for channel in 2, 5:
        cat4026.open_led(channel)
        cat4026.wait(DIAGNOSED)
    for channel in 2, 5:
        cat4026.mend_led(channel)
    mended = hold(cat4026, 1 * ms)
    cat4026.drive(pwm=0)
    cat4026.wait(26 * ms)
    restarted = light(cat4026)

    wave, full = cat4026.wave(), full_scale(cat4026)
    check.equal("locked out", wave["locked_out"].sequence(), [0, 0b10, 0b10010, 0], source=OPEN_LED)
    expect_leds(check, "mended", wave, mended, [full, 0, full, full, 0, full], source=OPEN_LED)
    expect_leds(check, "after a shutdown", wave, restarted, [full] * 6, source=OPEN_LED)


@pytest.mark.board(anode_tau="1ms")
def test_power_cycle(cat4026, check):
    """Taking VDD away clears FLT-OCA."""
    cat4026.open_led(4)
    light(cat4026)
    cat4026.mend_led(4)
    cat4026.set_supply(0)
    cat4026.wait(100 * us)
    cat4026.set_supply("5V")
    lit = hold(cat4026, 2 * ms)

    wave, source = cat4026.wave(), "Pin Functions, FLT-OCA"
    check.equal("FLT-OCA", wave["flt_oca_n"].sequence(), [1, 0, 1], source=source)
    expect_leds(check, "afterwards", wave, lit, [full_scale(cat4026)] * 6, source=source)


@pytest.mark.board(oca_top="none", zener="none", anode_tau="1ms")
def test_no_diagnostics(cat4026, check):
    """With OCA tied to ground and no zener, an open string drives the anode to its maximum."""
    cat4026.open_led(4)
    lit = light(cat4026)

    wave, source = cat4026.wave(), "Pin Functions, OCA"
    check.near("anode", wave["anode_V"].at(lit), 130, tol=0.01, unit="V", source=source)
    check.equal("flags", (wave["flt_oca_n"].min(), wave["flt_sca_n"].min()), (1, 1), source=source)


def test_sca_thresholds(cat4026, check):
    """Let the anode sweep the SCA current up and down: on at 1.3 mA, off at 0.4 mA."""
    cat4026.open_led(1)
    light(cat4026)
    cat4026.wait(DIAGNOSED)

    wave = cat4026.wave()
    amps, [on], [off] = wave["sca_mA"], wave["sca"].rises(), wave["sca"].falls()
    check.near("rising", amps.at(on), 1.3, tol=0.001, unit="mA", source="Table 4, ISCA-ON")
    check.near("falling", amps.at(off), 0.4, tol=0.001, unit="mA", source="Table 4, ISCA-OFF")
    cathode, expected = wave["cathode2_V"].at(on), 0.6 + 15 + 1.3 * 3
    check.near("cathode, rising", cathode, expected, tol=0.001, unit="V", source="Shorted LED")


@pytest.mark.board(zener="40V", derate="0.6V")
def test_derating(cat4026, check):
    """Half of string 2 is shorted: FLT-SCA pulls ANLG down, and 100 mA becomes 20 mA."""
    light(cat4026)
    cat4026.short_led(2, count=10)
    tolerated = hold(cat4026, 2 * ms)
    cat4026.short_led(2, count=15)
    derated = hold(cat4026, 2 * ms)
    cat4026.set_anlg("0.3V")
    dimmed = hold(cat4026, 2 * ms)
    cat4026.set_anlg("3.3V")
    cat4026.mend_led(2)
    mended = hold(cat4026, 2 * ms)

    wave, full, source = cat4026.wave(), full_scale(cat4026), "Shorted LED, Figure 20"
    check.equal("FLT-SCA", wave["flt_sca_n"].sequence(), [1, 0, 1], source=source)
    expect_leds(check, "cathode at 35 V", wave, tolerated, [full] * 6, source=source)
    expect_leds(check, "cathode at 51 V", wave, derated, [full / 5] * 6, source=source)
    expect_leds(check, "ANLG lower still", wave, dimmed, [full / 10] * 6, source="Shorted LED")
    expect_leds(check, "mended", wave, mended, [full] * 6, source=source)


def test_shorted_anode(cat4026, check):
    """The anode supply is shorted: every string starves, and none is locked out for it."""
    light(cat4026)
    cat4026.short_output()
    shorted = hold(cat4026, 2 * ms)
    cat4026.mend_output()
    mended = hold(cat4026, 2 * SETTLED)

    wave, full = cat4026.wave(), full_scale(cat4026)
    expect_leds(check, "shorted", wave, shorted, [0] * 6, source=OPEN_LED)
    expect_leds(check, "mended", wave, mended, [full] * 6, source=OPEN_LED)
    check.equal("locked out", wave["locked_out"].max(), 0, source=OPEN_LED)


def test_hot_die(cat4026, check):
    """The LEDs go out above 150 C, and return below 130 C."""
    light(cat4026)
    check_thermal_shutdown(check, cat4026, sources=("Table 4, TSD", "Table 4, TSH"))
