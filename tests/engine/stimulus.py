"""Seeded random stimulus that reaches deep into each core, for comparing simulators."""

import random

from ledtwin import engine
from ledtwin.chips import CHIPS


def design_of(chip, **settings):
    return CHIPS[chip].design(CHIPS[chip].settings.read(settings))


def i2c_frame(rng):
    """The levels of one frame to the chip, and the nanoseconds for which each is held."""
    commands = [0x3F, 0x21, 0x50, 0x68, 0x9F, 0xBF, 0xC0, 0xE1, 0xE1, rng.randrange(256)]
    levels = [{"scl": 1, "sda": 1}, {"sda": 0}]
    for byte in 0x70, rng.choice(commands):
        for bit in [*(byte >> shift & 1 for shift in range(7, -1, -1)), 1]:
            levels += [{"scl": 0, "sda": bit}, {"scl": 1}]
    levels += [{"scl": 0, "sda": 0}, {"scl": 1}, {"sda": 1}]
    return [(each, rng.randrange(600, 800)) for each in levels]


def random_stimulus(design, seed, *, events, longest):
    """Returns [(cycle, inputs)] and the last cycle. No pause is over `longest` cycles.

    A reference engine runs alongside, so that many inputs can be aimed at a timer's expiry.
    """
    rng, inputs = random.Random(seed), design.inputs
    scout = engine.start("amaranth", design)
    word, stimulus = design.idle, []

    def hold(levels, cycles):
        nonlocal word
        word = word & ~inputs.mask(levels) | inputs.pack(levels)
        stimulus.append((scout.cycle, word))
        scout.run(stimulus[-1:], scout.cycle + cycles, 1 << 30)

    def expiries():
        before = scout.save().registers
        hold({}, 1)
        after = scout.save().registers
        return [after[i] + 1 for i in design.timers if after[i] == before[i] - 1]

    pins = list(inputs)[1:3]
    for _ in range(events):
        if "scl" in inputs and rng.random() < 0.15:
            for levels, time in i2c_frame(rng):
                hold(levels, time * design.core.clock.hz // 10**9)
        name = rng.choice([*pins, *pins, *inputs])
        rare = name in ("rst", "under_voltage", "over_temp", "over_voltage")
        level = int(rng.random() < 0.25) if rare else rng.getrandbits(inputs[name].width)
        hold({name: level}, rng.randrange(1, 8))
        if rare:
            hold({name: 0}, 3)
        due = [cycles for cycles in expiries() if cycles <= longest]
        if due and rng.random() < 0.7:
            hold({}, max(1, rng.choice(due) + rng.randrange(-4, 3)))
        else:
            hold({}, int(longest ** rng.random()))
    return stimulus, scout.cycle
