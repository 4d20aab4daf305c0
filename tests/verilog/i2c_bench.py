"""Runs inside Icarus: cocotbext-i2c's controller drives the exported NCP5623."""

import itertools

import cocotb
from cocotb.simtime import get_sim_time
from cocotb.triggers import RisingEdge, Timer
from cocotbext.i2c import I2cMaster

WRITE = 0x38 << 1
DRIVERS = [  # frames that public drivers send, and the step and PWM codes that they mean
    (["4500", "6A00", "9F00", "E000", "3400"], [20, 5, 10, 31]),  # Linux
    (["3F705F70607088"], [31, 31, 0, 8]),  # PX4, Zephyr
    (["3F", "40", "60", "80", "5F", "78", "8F"], [31, 31, 24, 15]),  # ArduPilot
]


async def connect(bus, hz):
    await Timer(5, "us")
    # This controller's SCL runs at half its `speed`.
    return I2cMaster(sda=bus.sda, sda_o=bus.sda_o, scl=bus.scl, scl_o=bus.scl_o, speed=2 * hz)


async def send(i2c, *octets, stop=True):
    """Returns whether each byte was acknowledged."""
    await i2c.send_start()
    answers = [not await i2c.send_byte(octet) for octet in octets]
    if stop:
        await i2c.send_stop()
    return answers


def registers(bus):
    return [int(getattr(bus.chip, name).value) for name in ("step", "pwm1", "pwm2", "pwm3")]


@cocotb.test
@cocotb.parametrize(hz=[100_000, 400_000])
async def scl_really_runs_at(bus, hz):
    frame = cocotb.start_soon(send(await connect(bus, hz), WRITE, 0x21))
    rises = []
    for _ in range(18):
        await RisingEdge(bus.scl)
        rises.append(round(get_sim_time("ns")))
    assert {later - rise for rise, later in itertools.pairwise(rises)} == {10**9 // hz}
    assert await frame == [True, True]


@cocotb.test
@cocotb.parametrize(hz=[100_000, 400_000])
async def public_drivers_set_what_they_mean(bus, hz):
    i2c = await connect(bus, hz)
    for frames, meant in DRIVERS:
        for frame in frames:
            assert all(await send(i2c, WRITE, *bytes.fromhex(frame)))
        assert registers(bus) == meant
        assert bus.chip.led_on.value != 0
    assert await send(i2c, WRITE, 0x00) == [True, True]
    assert bus.chip.led_on.value == 0


@cocotb.test
async def only_a_write_to_0x38_is_answered(bus):
    i2c, before = await connect(bus, 400_000), registers(bus)
    for bit in range(8):  # bit 0 makes it a read
        assert await send(i2c, WRITE ^ 1 << bit, 0x2A) == [False, False]
    assert await send(i2c, WRITE) == [True]
    assert registers(bus) == before


@cocotb.test
async def a_repeated_start_begins_a_frame(bus):
    i2c = await connect(bus, 400_000)
    assert await send(i2c, WRITE, 0x27, stop=False) == [True, True]
    assert await send(i2c, WRITE, 0x49) == [True, True]
    assert registers(bus)[:2] == [7, 9]
