"""What the board testbenches of every chip share."""

from ledtwin import us


def hold(board, time):
    """Wait, and return the moment to take readings at: just before whatever is done next."""
    return board.wait(time) - 1


def column(board, typ, **limits):
    """A datasheet row's figure for the board's corner: `column(board, 45, max=90)`."""
    return limits.get(board.settings.corner, typ)


def expect_leds(check, what, wave, time, milliamps, *, source):
    """Check each channel's current against the list `milliamps`."""
    cases = {
        f"LED{number}": (wave[f"led{number}_mA"].at(time), expected)
        for number, expected in enumerate(milliamps, 1)
    }
    check.sweep(what, cases, tol=0.01, unit="mA", source=source)


def check_thermal_shutdown(check, board, *, sources):
    """Heat a lit chip's die and let it cool, a tenth either side of each degree.

    LED1 must go out at 150 C and return 20 C cooler. Returns its current at the end.
    """
    start = hold(board, 100 * us)
    for celsius in *range(145, 156), *range(154, 124, -1):
        for side in 0.1, -0.1:
            board.set_temperature(celsius + side)
            board.wait(50 * us)

    wave = board.wave()
    led, die = wave["led1_mA"], wave["die_C"]
    [off], [on] = led.falls(start), led.rises(start)
    check.near("LEDs go out", die.at(off), 150, tol=0.11, unit="C", source=sources[0])
    check.near("LEDs return", die.at(on), 150 - 20, tol=0.11, unit="C", source=sources[1])
    return led.at(wave.end)
