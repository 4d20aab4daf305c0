"""The one component through which the cores wait."""

from amaranth import Module, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out


class Timer(wiring.Component):
    """Expires in the `cycles`-th cycle for which `run` has been high without a break.

    A register set by `expired` therefore changes `cycles` clocks after `run` rose. The timer then
    stays expired while `run` is high or, with `repeat`, starts over. With `run` low it is wound
    up and stands still.

    Simulation skips idle cycles by subtracting from `remaining`. That is exact because nothing
    but its sign is visible, and because it is only ever wound up to its highest value, which
    cannot be mistaken for counting down. Nothing outside this class may read it.
    """

    run: In(1)
    expired: Out(1)

    def __init__(self, cycles: int, *, repeat: bool = False) -> None:
        if cycles < 1:
            raise ValueError(f"a timer needs at least one cycle, not {cycles}")
        self.cycles = cycles
        self.repeat = repeat
        # Counting to -1 makes expiry a register bit, not a wide comparison.
        self.remaining = Signal(range(-1, cycles - 1), init=cycles - 2)
        super().__init__()

    def elaborate(self, platform: object) -> Module:
        m = Module()
        if self.cycles == 1:
            m.d.comb += self.expired.eq(self.run)
            return m

        run_out = self.remaining[-1]
        m.d.comb += self.expired.eq(self.run & run_out)
        with m.If(~self.run | run_out if self.repeat else ~self.run):
            m.d.sync += self.remaining.eq(self.remaining.init)
        with m.Elif(~run_out):
            m.d.sync += self.remaining.eq(self.remaining - 1)
        return m


def lasted(m: Module, name: str, condition: Value, cycles: int, *, repeat: bool = False) -> Value:
    """Add a `Timer` called `name` that runs on `condition`, and return its `expired`."""
    m.submodules[name] = timer = Timer(cycles, repeat=repeat)
    m.d.comb += timer.run.eq(condition)
    return timer.expired
