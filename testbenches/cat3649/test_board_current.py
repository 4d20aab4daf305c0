"""CAT3649 on its board: the LED current, as ADIM, PWM and CPWM set it."""

import math

import pytest

from ledtwin import ms, s, us

from ..lab import column, expect_leds, hold
from .bench import CONDITIONS, light
from .datasheet import full_scale

pytestmark = CONDITIONS

TABLE_6 = [
    *(25.0, 24.2, 23.4, 22.6, 21.8, 21.0, 20.2, 19.4, 18.6, 17.8, 17.0, 16.2, 15.3, 14.6, 13.8),
    *(13.0, 12.3, 11.5, 10.7, 9.9, 9.1, 8.3, 7.5, 6.7, 5.9, 5.1, 4.3, 3.6, 2.7, 2.0, 1.2, 0.4, 25),
]
INPUT_LATENCY = 500  # ns: the core's synchroniser and spike filter, at the slowest clock
CPWM_TIME_CONSTANT = 150e3 * 47e-9 * s


def staircase(board):
    """LED1's current after each of 0 to 32 ADIM pulses."""
    times = [light(board)]
    for _ in range(32):
        board.pulse("adim")
        times.append(board.wait(100 * us))
    led = board.wave()["led1_mA"]
    return [led.at(time) for time in times]


def test_full_scale(cat3649, check):
    """Wake the chip: VOUT comes up after 40 us, with 25 mA in each LED."""
    cat3649.drive(adim=1)
    cat3649.wait(31 * ms)  # PWM is low, so it shuts down again
    rise = cat3649.now
    lit = light(cat3649)

    wave = cat3649.wave()
    delay = wave["vout_V"].rises(rise)[0] - rise
    source = "Table 3, TPWM VOUT"
    check.near("PWM to VOUT", delay, 40 * us, tol=INPUT_LATENCY, unit="ns", source=source)
    seen = wave["starved"].max(), wave["shorted"].max()
    check.equal("starved or shorted while starting", seen, (0, 0), source="Basic Operation")
    most = column(cat3649, 0, max=1)
    asleep = wave["iin_mA"].at(rise) * 1000
    check.near("shut down", asleep, most, tol=0.001, unit="uA", source="Table 4, IQSHDN")
    six = [full_scale(cat3649)] * 6
    expect_leds(check, "LED current", wave, lit, six, source="Table 4, ILED-SET")
    error = round((wave["led1_mA"].at(lit) / 25 - 1) * 100, 3)
    check.within("error", error, low=-10, high=10, unit="%", source="Table 4, ILED-ACC")
    cpwm = wave["cpwm_V"].at(lit)
    check.near("CPWM with PWM high", cpwm, 0.6, tol=0.001, unit="V", source="Table 4, VCPWM")


def test_settling(cat3649, check):
    """The current follows an ADIM pulse 40 us after its rising edge."""
    light(cat3649)
    rise = cat3649.pulse("adim", low=1 * us, high=1 * us) - 1 * us
    cat3649.wait(100 * us)

    [(moved, _)] = cat3649.wave()["led1_mA"].changes(rise)
    delay = moved - rise
    check.near(
        "ADIM to current", delay, 40 * us, tol=INPUT_LATENCY, unit="ns", source="Table 3, TLED"
    )


def test_equation_1(cat3649, check):
    """Step through all 32 levels and the wrap: the current is 25 mA x (32 - n) / 32."""
    full, measured = full_scale(cat3649), staircase(cat3649)

    cases = {f"n = {n}": (amps, full * (32 - n % 32) / 32) for n, amps in enumerate(measured)}
    check.sweep("LED current", cases, tol=0.001, unit="mA", source="Equation 1")


@pytest.mark.board(law="table")
def test_table_6(cat3649, check):
    """The same 32 levels with `law=table`: the current is that of Table 6."""
    scale, measured = full_scale(cat3649) / 25, staircase(cat3649)

    cases = {f"n = {n}": (amps, TABLE_6[n] * scale) for n, amps in enumerate(measured)}
    check.sweep("LED current, law=table", cases, tol=0.001, unit="mA", source="Table 6")


def test_duty(cat3649, check):
    """With no CPWM, the average current follows the PWM duty from 100 Hz to 200 kHz."""
    light(cat3649)
    windows = {}
    for hertz, periods in (100, 1), (1_000, 2), (20_000, 10), (200_000, 20):
        for duty in 0.1, 0.5, 0.9:
            start = cat3649.start_pwm(hertz, duty)
            windows[hertz, duty] = start, cat3649.wait(periods * s // hertz)

    led, full = cat3649.wave()["led1_mA"], full_scale(cat3649)
    cases = {
        f"{hertz / 1000:g} kHz, {duty:.0%}": (led.mean(*window), full * duty)
        for (hertz, duty), window in windows.items()
    }
    one_clock = full * cat3649.period / (5 * us)  # of the shortest period
    check.sweep("average current", cases, tol=one_clock, unit="mA", source="Pin Function, PWM")


@pytest.mark.board(cpwm="47nF")
def test_ripple(cat3649, check):
    """With 47 nF on CPWM: the power-up time, then near-DC current under 1 kHz PWM."""
    light(cat3649)
    start = cat3649.wait(18 * ms)
    cat3649.start_pwm("1kHz", 0.5)
    last_period = cat3649.wait(60 * ms), cat3649.wait(1 * ms)

    led, full, source = cat3649.wave()["led1_mA"], full_scale(cat3649), "CPWM Filtering Capacitor"
    power_up = led.when(lambda amps: amps >= full * (1 - math.exp(-2)))
    equation_5 = 47e-9 * 3e5 * s
    check.near(
        "power-up to 86 %", power_up, equation_5, tol=0.2 * ms, unit="ns", source="Equation 5"
    )
    check.equal("dark moments under PWM", led.falls(start), [], source=source)
    check.near(
        "average at 50 %", led.mean(*last_period), full / 2, tol=0.05, unit="mA", source=source
    )
    ripple = led.max(*last_period) - led.min(*last_period)
    expected = full * math.tanh(1 * ms / 4 / CPWM_TIME_CONSTANT)  # a square wave through an RC
    check.near("ripple, peak to peak", ripple, expected, tol=0.01, unit="mA", source=source)


@pytest.mark.board(cpwm="1nF")
def test_filtered_duty(cat3649, check):
    """With 1 nF, which equation 3 allows from 50 kHz up, the filtered current follows the duty."""
    light(cat3649)
    windows = {}
    for kilohertz, duty in (50, 0.1), (50, 0.5), (200, 0.9):
        cat3649.start_pwm(kilohertz * 1000, duty)
        windows[kilohertz, duty] = cat3649.wait(1 * ms), cat3649.wait(100 * us)

    led, full = cat3649.wave()["led1_mA"], full_scale(cat3649)
    cases = {
        f"{kilohertz} kHz, {duty:.0%}": (led.mean(*window), full * duty)
        for (kilohertz, duty), window in windows.items()
    }
    one_clock = full * cat3649.period / (5 * us)
    check.sweep(
        "average current, 1 nF",
        cases,
        tol=0.05 + one_clock,
        unit="mA",
        source="CPWM Filtering Capacitor",
    )


@pytest.mark.board(cpwm="1nF")
def test_cpwm_restart(cat3649, check):
    """Shutdown empties CPWM, so the next start is as soft as the first."""
    light(cat3649)
    cat3649.set_supply("1.5V")
    off = hold(cat3649, 10 * us)

    cpwm = cat3649.wave()["cpwm_V"].at(off)
    check.equal("CPWM in shutdown", cpwm, 0, source="CPWM Filtering Capacitor")
