"""The CAT3649's choice of charge-pump mode, and its handling of open and shorted LEDs."""

import itertools
import math

from ledtwin import us

from ..lab import ALL, NONE, Span, apply, clocks, delay, latency, phases, reads
from .datasheet import X1, X1_5, X1_33, X2, decisions, switch_on


def test_mode_steps(cat3649_core, check):
    """A starved channel takes the pump up a mode at a time. The only way down is to 1x."""
    board, wait = cat3649_core, cat3649_core.settings.mode_delay
    switch_on(board)
    healthy = decisions(board, 1)
    next(phases(board))
    starved = decisions(board, 5, starved={1})
    fed = decisions(board, 2, starved=NONE)
    fits = decisions(board, 2, fits_1x=1)

    wave = board.wave()
    source = "Basic Operation"
    check.equal("It starts in 1x", *reads(wave, healthy, mode=X1), source=source)
    climb = reads(wave, starved, mode=[X1, X1_33, X1_5, X2], locked_out=NONE)
    check.equal("Starved, it climbs to 2x", *climb, source=source)
    check.equal("It does not step down", *reads(wave, fed, mode=X2), source=source)
    check.equal("It returns when 1x fits", *reads(wave, fits, mode=[X2, X1]), source=source)
    times = [starved.start, *(time for time, _ in wave["mode"].changes(*starved))]
    gaps = enumerate(itertools.pairwise(times), 1)
    waits = {f"step {n}": (after - before, wait) for n, (before, after) in gaps}
    waits["the return"] = delay(wave["mode"], X1, fits), wait
    check.sweep("Wait for a decision", waits, tol=board.period, unit="ns", source="assumed")
    first, whole = times[1] - times[0], clocks(board, wait, math.ceil)
    check.near("From a clock edge, rounded up", first, whole, tol=1, unit="ns", source="assumed")


def test_mode_decisions(cat3649_core, check):
    """A comparator must hold for the whole wait, and a starved channel outranks `fits_1x`."""
    board = cat3649_core
    almost = board.settings.mode_delay - latency(board)

    def flicker(comparator):
        start = board.now
        for _ in range(3):
            apply(board, almost, **{comparator: 1})
            apply(board, 2 * board.period, **{comparator: 0})
        return Span(start, decisions(board, 1).end)

    switch_on(board)
    starving = flicker("starved")
    both = decisions(board, 5, starved={6}, fits_1x=1)
    decisions(board, 0, starved=NONE, fits_1x=0)
    fitting = flicker("fits_1x")

    wave = board.wave()
    check.equal(
        "Starved too briefly, three times", *reads(wave, starving, mode=X1), source="assumed"
    )
    climb = reads(wave, both, mode=[X1, X1_33, X1_5, X2])
    check.equal("Starved although 1x fits", *climb, source="assumed")
    check.equal(
        "1x fits too briefly, three times", *reads(wave, fitting, mode=X2), source="assumed"
    )


def test_over_voltage(cat3649_core, check):
    """Over-voltage returns the pump to 1x at once, and the search for a mode starts again."""
    board = cat3649_core
    switch_on(board, pulses=5)
    decisions(board, 3, starved={4})
    over = decisions(board, 2, over_voltage=1)
    after = decisions(board, 2, over_voltage=0)

    wave = board.wave()
    source = "Protection Modes"
    reset = reads(wave, over, mode=[X2, X1], enabled=1, pulses=5)
    check.equal("Over-voltage outranks a starved channel", *reset, source=source)
    time = delay(wave["mode"], X1, over)
    check.within("Over-voltage to 1x", time, high=latency(board), unit="ns", source=source)
    check.equal("After it", *reads(wave, after, mode=[X1, X1_33, X1_5]), source=source)


def test_lock_out(cat3649_core, check):
    """A channel still starved at a high VOUT is locked out until it is mended. Each in turn."""
    board, runs = cat3649_core, {}
    switch_on(board)
    high_alone = decisions(board, 2, vout_high=1)
    for channel in sorted(ALL):
        climb = decisions(board, 2, starved={channel}, vout_high=0)
        found = decisions(board, 1, vout_high=1)
        ignored = decisions(board, 2, vout_high=0)
        runs[channel] = climb, found, ignored, decisions(board, 0, starved=NONE)

    wave = board.wave()
    source = "OPEN LED Detection"
    quiet = reads(wave, high_alone, mode=X1, locked_out=NONE)
    check.equal("A high VOUT alone is no fault", *quiet, source=source)
    climbs, finds, ignores, mends = {}, {}, {}, {}
    for n, (climb, found, ignored, mended) in runs.items():
        climbs[n] = reads(wave, climb, mode=[X1, X1_33, X1_5], locked_out=NONE)
        finds[n] = reads(wave, found, mode=[X1_5, X1], locked_out=[NONE, {n}])
        ignores[n] = reads(wave, ignored, mode=X1, locked_out={n}, sink_on=ALL)
        mends[n] = reads(wave, mended, mode=X1, locked_out=[{n}, NONE])
    check.sweep("An open channel drives VOUT up", climbs, source=source)
    check.sweep("Above 4.5 V it is locked out, and 1x returns", finds, source=source)
    check.sweep("It then moves no mode, and its sink stays on", ignores, source=source)
    check.sweep("The lock-out ends when it is mended", mends, source=source)


def test_two_lock_outs(cat3649_core, check):
    """With one channel locked out, the others still steer the pump and can be locked out too."""
    board = cat3649_core
    switch_on(board)
    decisions(board, 1, starved={2}, vout_high=1)
    decisions(board, 0, vout_high=0)
    climb = decisions(board, 3, starved={2, 5})
    decisions(board, 0, starved={2})
    fits = decisions(board, 1, fits_1x=1)
    second = decisions(board, 1, starved={2, 5}, fits_1x=0, vout_high=1)
    mended = decisions(board, 1, starved={5}, vout_high=0)

    wave = board.wave()
    source = "OPEN LED Detection"
    steers = reads(wave, climb, mode=[X1, X1_33, X1_5, X2], locked_out={2})
    check.equal("Another channel takes the pump up", *steers, source=source)
    check.equal(
        "An open one does not hold it there", *reads(wave, fits, mode=[X2, X1]), source=source
    )
    check.equal("A second opens", *reads(wave, second, locked_out=[{2}, {2, 5}]), source=source)
    check.equal(
        "The first is mended", *reads(wave, mended, locked_out=[{2, 5}, {5}]), source=source
    )


def test_shorted_channel(cat3649_core, check):
    """A shorted channel is switched off and ignored until the short goes. Each in turn."""
    board, runs = cat3649_core, {}
    switch_on(board)
    for channel in sorted(ALL):
        short = apply(board, 100 * us, shorted={channel})
        low = decisions(board, 1, starved={channel})
        high = decisions(board, 1, vout_high=1)
        mended = apply(board, 100 * us, shorted=NONE, starved=NONE, vout_high=0)
        runs[channel] = short, Span(low.start, high.end), mended
    beside = decisions(board, 1, shorted={1}, starved={1, 2}, vout_high=1)

    wave = board.wave()
    source = "SHORT LED Detection"
    offs, ignores, mends = {}, {}, {}
    for n, (short, starved, mended) in runs.items():
        offs[n] = reads(wave, short, sink_on=[ALL, ALL - {n}])
        ignores[n] = reads(wave, starved, mode=X1, locked_out=NONE)
        mends[n] = reads(wave, mended, sink_on=[ALL - {n}, ALL])
    check.sweep("A shorted channel is switched off", offs, source=source)
    check.sweep("It moves no mode, and is not found open", ignores, source=source)
    check.sweep("It comes back when the short goes", mends, source=source)
    alone = reads(wave, beside, locked_out=[NONE, {2}])
    check.equal("An open channel beside it is locked out alone", *alone, source=source)
