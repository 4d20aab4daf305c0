"""The NCP5623's gradual dimming."""

import itertools

import pytest

from ledtwin import ms

from ..lab import Span, latency, reads
from .datasheet import (
    BLUE,
    CURRENT,
    DOWN,
    FAST,
    GREEN,
    RED,
    RUN,
    SHUT_DOWN,
    SHUTDOWN,
    UP,
    send,
    step_time,
    steps,
)

SOURCE = "Gradual Dimming"


def ramp(board, first, last, t):
    """Ramp from the step `first`, where the chip is, to `last`. Wait a little longer."""
    start = send(board, (UP if last > first else DOWN) | last, RUN | t).start
    board.wait(round(abs(last - first) * step_time(board, t)[0]))
    return Span(start, board.wait(2 * ms))


def check_ramp(check, board, wave, span, first, last, t):
    way = 1 if last > first else -1
    wanted = list(range(first, last + way, way))
    taken = itertools.zip_longest(wave["step"].sequence(*span), wanted)
    check.sweep(f"Steps from {first} to {last}", dict(enumerate(taken)), source=SOURCE)

    (started,), (ended,) = wave["ramping"].rises(*span), wave["ramping"].falls(*span)
    times = [time for time, _ in wave["step"].changes(*span)]
    each, tol = step_time(board, t)
    gaps = zip(wanted[2:], itertools.pairwise(times), strict=False)
    cases = {f"step {n}": (after - before, each) for n, (before, after) in gaps}
    check.sweep(f"Time of a step at t = {t}", cases, tol=tol, unit="ns", source="Table 1")
    acknowledged = wave["sda_oe"].rises(span.start, started)[-1]
    what, first_step, soon = "Command to first step", times[0] - acknowledged, latency(board)
    source = "deduced from firmware"
    check.near(what, first_step, each, tol=tol + soon, unit="ns", source=source)
    total, tol = step_time(board, t * abs(last - first))
    check.near("Whole ramp", ended - started, total, tol=tol + soon, unit="ns", source=SOURCE)


def test_ramp(ncp5623_core, check):
    """The datasheet's example, from step 5 to 15 at 16 ms a step. Then down again at 8 ms."""
    board = ncp5623_core
    send(board, RED | 31, CURRENT | 5)
    board.wait(10 * ms)
    up, down = ramp(board, 5, 15, t=2), ramp(board, 15, 5, t=1)

    wave = board.wave()
    check_ramp(check, board, wave, up, 5, 15, t=2)
    check_ramp(check, board, wave, down, 15, 5, t=1)


@pytest.mark.long
def test_longest_ramp(ncp5623_core, check):
    """All 31 steps at 248 ms each, 7.7 s up and 7.7 s down, with the three PWMs running."""
    board = ncp5623_core
    send(board, RED | 8, GREEN | 16, BLUE | 24)
    up, down = ramp(board, 0, 31, t=31), ramp(board, 31, 0, t=31)

    wave = board.wave()
    check_ramp(check, board, wave, up, 0, 31, t=31)
    check_ramp(check, board, wave, down, 31, 0, t=31)
    lit = wave["step"].rises()[0], wave["step"].falls()[0]
    duties = {f"LED{n}": (32 * wave["led_on"].channel(n).mean(*lit), 8 * n) for n in (1, 2, 3)}
    check.sweep("Duties throughout, in 32nds", duties, tol=0.01, source="PWM Operation")


@pytest.mark.parametrize(
    "times",
    [
        pytest.param([1, 2, 4, 8, 16], id="each_bit"),
        pytest.param(range(1, 32), id="all", marks=pytest.mark.long),
    ],
)
def test_step_times(ncp5623_core, check, times):
    """A step takes t × 8 ms."""
    board = ncp5623_core
    spans = {t: ramp(board, n, n + 1, t) for n, t in enumerate(times)}

    wave = board.wave()
    cases = {
        f"t = {t}": (
            wave["step"].changes(*span)[0][0] - wave["ramping"].rises(*span)[0],
            step_time(board, t)[0],
        )
        for t, span in spans.items()
    }
    tol = step_time(board, max(times))[1] + board.period
    check.sweep("Time of a step", cases, tol=tol, unit="ns", source="Table 1")


def test_ramp_targets(ncp5623_core, check):
    """A ramp stops at each target, upward and downward."""
    board, path = ncp5623_core, [*range(32), *range(30, -1, -1)]
    board.i2c.timing = FAST
    spans = {move: ramp(board, *move, t=1) for move in itertools.pairwise(path)}

    wave = board.wave()
    cases = {at: reads(wave, span, step=list(at), ramping=[0, 1, 0]) for at, span in spans.items()}
    check.sweep("One step to each target", cases, source="Table 2")


def test_ramp_stopped(ncp5623_core, check):
    """t = 0, a current command and shutdown each end a ramp. PWM commands leave it running."""
    board = ncp5623_core

    def interrupt(*commands):
        send(board, CURRENT | 10, UP | 20, RUN | 1)
        steps(board, 1)
        send(board, *commands)
        return steps(board, 1)

    zero, current = interrupt(RUN | 0), interrupt(CURRENT | 3)
    pwm = interrupt(RED | 4, GREEN | 5, BLUE | 6)
    shutdown = interrupt(SHUTDOWN)
    send(board, RUN | 1)
    woken = steps(board, 2)

    wave = board.wave()
    stopped = reads(wave, zero, step=11, ramping=0, enabled=1)
    check.equal("t = 0 stops it where it is", *stopped, source="assumed")
    check.equal(
        "A current command ends it", *reads(wave, current, step=3, ramping=0), source=SOURCE
    )
    running = reads(wave, pwm, step=[11, 12, 13], ramping=1)
    check.equal("PWM commands do not", *running, source="PWM Operation")
    check.equal("Shutdown ends it", *reads(wave, shutdown, **SHUT_DOWN), source="assumed")
    anew = reads(wave, woken, step=[0, 1, 2], enabled=1)
    check.equal("The target is kept, and a ramp wakes the chip", *anew, source="assumed")


def test_ramp_retargeted(ncp5623_core, check):
    """A ramp goes to the target written last before it. One written later waits for the next."""
    board = ncp5623_core
    send(board, CURRENT | 10, DOWN | 2, UP | 13, RUN | 1)
    start = steps(board, 1).start
    send(board, DOWN | 5)
    first = Span(start, steps(board, 3).end)
    send(board, RUN | 1)
    second = steps(board, 2)
    again = send(board, UP | 12, RUN | 2)
    turned = steps(board, 2, t=2)

    wave = board.wave()
    source = "deduced from firmware"
    check.equal("The first ramp", *reads(wave, first, step=[10, 11, 12, 13]), source=source)
    check.equal("The next", *reads(wave, second, step=[13, 12, 11]), source="assumed")
    check.equal("One started during it", *reads(wave, turned, step=[11, 12]), source="assumed")
    time = wave["step"].when(12, again.end) - wave["sda_oe"].rises(*again)[-1]
    each, tol = step_time(board, 2)
    check.near("Its first step", time, each, tol=tol + latency(board), unit="ns", source=source)


def test_ramp_wrong_side(ncp5623_core, check):
    """A target at the present step, or on the wrong side of it, moves nothing."""
    board, spans = ncp5623_core, {}
    woken = send(board, DOWN | 5, RUN | 1)
    for way, command, targets in ("up", UP, (0, 15, 16)), ("down", DOWN, (16, 17, 31)):
        for target in targets:
            start = send(board, CURRENT | 16).end
            send(board, command | target, RUN | 1)
            spans[f"{way} to {target}"] = Span(start, steps(board, 1).end)
    send(board, UP | 31, RUN | 1, UP | 0, RUN | 1)
    replaced = steps(board, 1)

    wave = board.wave()
    cases = {at: reads(wave, span, step=16, ramping=0) for at, span in spans.items()}
    check.sweep("Nothing moves from step 16", cases, source="assumed")
    awake = reads(wave, woken, enabled=[0, 1], step=0)
    check.equal("Such a command still wakes the chip", *awake, source="assumed")
    check.equal("It ends a ramp", *reads(wave, replaced, step=16, ramping=0), source="assumed")
