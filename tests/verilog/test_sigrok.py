"""sigrok's I2C decoder reads the pins-only form of our waves."""

import re

import pytest

from ledtwin import I2CTiming, NCP5623Board
from ledtwin.chips import BOARDS

from ..tools import call, require

ROWS = "start:repeat-start:stop:ack:nack:address-read:address-write:data-write:warnings"


def sigrok(vcd, *arguments):
    require("sigrok-cli")
    return call("sigrok-cli", "-I", "vcd", "-i", vcd.with_suffix(".pins.vcd"), *arguments)


@pytest.mark.parametrize("rate", ["100kHz", "400kHz"])
def test_the_decoder_sees_the_frames_and_the_cores_answers(tmp_path, rate):
    with NCP5623Board(tmp_path / "bus.vcd", waves=["pins"]) as board:
        i2c = board.i2c
        i2c.timing = I2CTiming.at(rate)
        i2c.write(0x38, [0x3F, 0x70, 0x5F])
        i2c.write(0x39, [0x3F])
        for address_byte in 0x70, 0x71:
            i2c.start()
            i2c.write_byte(address_byte)
        i2c.stop()

    decoded = sigrok(board.vcd, "-P", "i2c:scl=scl:sda=sda", "-A", f"i2c={ROWS}")
    assert [line.removeprefix("i2c-1: ") for line in decoded.splitlines()] == [
        *("Start", "Write", "Address write: 38", "ACK"),
        *("Data write: 3F", "ACK", "Data write: 70", "ACK", "Data write: 5F", "ACK", "Stop"),
        *("Start", "Write", "Address write: 39", "NACK", "Stop"),
        *("Start", "Write", "Address write: 38", "ACK"),
        *("Start repeat", "Read", "Address read: 38", "NACK", "Stop"),
    ]


@pytest.mark.parametrize(
    ("chip", "pins"),
    [
        ("cat3649", ["adim", "pwm"]),
        ("ncp5623", ["scl", "sda"]),
        ("cat4026", ["pwm", "flt_oca_n", "flt_sca_n"]),
    ],
)
def test_each_chips_pins_are_its_channels(tmp_path, chip, pins):
    with BOARDS[chip](tmp_path / "idle.vcd", waves=["pins"]) as board:
        board.wait("10us")
    assert re.findall(r"- (\w+): logic", sigrok(board.vcd, "--show")) == pins
