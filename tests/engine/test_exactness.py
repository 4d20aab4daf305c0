"""Both engines, with and without skipping, give the same traces and the same final registers."""

import pytest
from amaranth import ClockDomain, Module
from amaranth.sim import Simulator

from ledtwin import engine
from ledtwin.chips import CHIPS

from ..tools import require_compiler
from .stimulus import design_of, random_stimulus

EVERYTHING = 1 << 20


def simulate(name, design, stimulus, until, *, skip):
    started = engine.start(name, design, skip=skip)
    changes = started.run(stimulus, until, EVERYTHING)
    assert started.cycle == until
    return changes, started.save()


@pytest.mark.parametrize("clock", ["12MHz", "20MHz", "200MHz"])
@pytest.mark.parametrize("chip", CHIPS)
def test_all_four_ways_agree(chip, clock):
    require_compiler()
    design = design_of(chip, clock=clock)
    stimulus, until = random_stimulus(design, clock, events=100, longest=1000)
    stepped = simulate("amaranth", design, stimulus, until, skip=False)
    assert len(stepped[0]) >= 10
    assert simulate("amaranth", design, stimulus, until, skip=True) == stepped
    assert simulate("cxxrtl", design, stimulus, until, skip=False) == stepped
    assert simulate("cxxrtl", design, stimulus, until, skip=True) == stepped


@pytest.mark.parametrize("clock", ["12MHz", "20MHz", "200MHz"])
@pytest.mark.parametrize("chip", CHIPS)
def test_skipping_equals_stepping_across_the_longest_timers(chip, clock):
    """Only the native engine can afford to step through these."""
    require_compiler()
    design = design_of(chip, clock=clock)
    longest = design.core.clock.hz * 31 // 1000
    stimulus, until = random_stimulus(design, clock, events=120, longest=longest)
    stepped = simulate("cxxrtl", design, stimulus, until, skip=False)
    assert until > 2 * longest and len(stepped[0]) >= 10
    assert simulate("cxxrtl", design, stimulus, until, skip=True) == stepped
    assert simulate("amaranth", design, stimulus, until, skip=True) == stepped


@pytest.mark.parametrize("name", ["amaranth", "cxxrtl"])
@pytest.mark.parametrize("offset", range(-4, 3))
def test_a_pin_that_rises_on_or_beside_the_shutdown_time(name, offset):
    """25 ms is 500 000 cycles from pin to pin, of which the synchroniser takes two."""
    if name == "cxxrtl":
        require_compiler()
    design = design_of("cat4026")
    high, rise = design.inputs.pack({"pwm": 1}), 100 + 500_000 + offset
    changes, _ = simulate(name, design, [(0, high), (100, 0), (rise, high)], 600_000, skip=True)
    asleep = [cycle for cycle, word in changes if not design.outputs["enabled"].read(word)]
    assert asleep[:1] == ([500_100] if offset >= -2 else [])


@pytest.mark.parametrize("chip", CHIPS)
def test_the_reference_engine_is_what_amaranth_sim_gives_through_its_public_api(chip):
    design = design_of(chip)
    stimulus, until = random_stimulus(design, 1, events=60, longest=200)
    m, core = Module(), CHIPS[chip].core()
    m.domains.sync = domain = ClockDomain()
    m.submodules.core = core
    changes = []

    async def testbench(ctx):
        def outputs():
            values = {name: ctx.get(getattr(core, name)) for name in design.outputs}
            return design.outputs.pack({n: getattr(v, "value", v) for n, v in values.items()})

        words, last = dict(stimulus), outputs()
        for cycle in range(until):
            for name, port in design.inputs.items() if cycle in words else ():
                ctx.set(
                    domain.rst if name == "rst" else getattr(core, name), port.read(words[cycle])
                )
            await ctx.tick()
            if last != (last := outputs()):
                changes.append((cycle + 1, last))

    simulator = Simulator(m)
    simulator.add_clock(50e-9)
    simulator.add_testbench(testbench)
    simulator.run()
    assert changes and simulate("amaranth", design, stimulus, until, skip=True)[0] == changes


@pytest.mark.parametrize("name", ["amaranth", "cxxrtl"])
def test_a_run_can_be_cut_up_and_taken_back(name):
    if name == "cxxrtl":
        require_compiler()
    design = design_of("cat4026")
    stimulus = [(0, design.inputs.pack({"pwm": 1})), (40, design.idle)]
    whole, end = simulate(name, design, stimulus, 100, skip=True)

    started = engine.start(name, design)
    first = started.run(stimulus, 100, 3)
    assert (first, started.cycle) == (whole[:3], whole[2][0])
    saved, rest = started.save(), [(started.cycle, stimulus[0][1]), stimulus[1]]
    started.run([(started.cycle, design.idle)], 10**6, EVERYTHING)
    started.restore(saved)
    assert started.run(rest, 100, EVERYTHING) == whole[3:]
    assert started.save() == end
