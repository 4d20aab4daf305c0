"""Playing a capture or a script into a board."""

from collections.abc import Mapping

from ..board import Board
from ..stimulus.i2c import I2CController
from .capture import Capture
from .i2c_tools import Message
from .script import Script, Sleep


def play(source: Capture | Script, board: Board, tied: Mapping[str, int] = {}) -> None:
    """`tied` gives the levels of pins that a capture lacks."""
    if isinstance(source, Capture):
        _play_capture(source, board, {**board._chip.if_not_captured, **tied})
    else:
        _play_script(source, board)


def _play_capture(capture: Capture, board: Board, tied: Mapping[str, int]) -> None:
    """The capture drives the pins from outside, so an open-drain pin is wired-AND with the core."""
    chip, inputs = board._chip, board._design.inputs
    absent = {pin: tied[pin] for pin in chip.pins if pin not in capture.channels}
    words = [
        inputs.pack({pin: levels >> bit & 1 for bit, pin in enumerate(chip.pins)} | absent)
        for levels in range(1 << len(chip.pins))
    ]
    mask = inputs.mask(chip.pins)
    board._monitor.resolution = capture.resolution
    board._play(((time, mask, words[levels]) for time, levels in capture.changes()), capture.end)


def _play_script(script: Script, board: Board) -> None:
    """As under Linux, a transfer ends at a missing acknowledge and the script goes on."""
    bus = I2CController(board)
    for step in script.steps:
        if isinstance(step, Sleep):
            board.wait(step.time)
        else:
            all(_send(bus, message) for message in step.messages)
            bus.stop()


def _send(bus: I2CController, message: Message) -> bool:
    bus.start()
    return all(map(bus.write_byte, (message.address << 1 | message.read, *message.data)))
