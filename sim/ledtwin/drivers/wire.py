"""What the GPIO and PWM stand-ins share."""

import operator

from ..board import Board
from ..errors import LedtwinError, unknown
from ..units import Time, duration

FULL_DUTY = 0xFFFF


class Wire:
    """A microcontroller's pin, wired to one of the chip's. Each write takes `write_time`."""

    def __init__(self, board: Board, name: str, write_time: Time) -> None:
        names = (*board._chip.pins, *board._chip.flags)
        if name not in names:
            raise unknown("pin", name, names)
        self.name = name
        self.is_flag = name in board._chip.flags
        self._board, self._write_time = board, duration(write_time)

    def read(self) -> int:
        self._board._poll()
        return int(self._board[self.name])

    def write(self, level: bool, *, open_drain: bool = False) -> None:
        self._check_drivable()
        if level and open_drain:
            self.release()
        else:
            self._board.drive(**{self.name: level})
            self._board.wait(self._write_time)

    def release(self) -> None:
        """Leave the level to the chip's own pull resistor."""
        if not self.is_flag:
            design = self._board._design
            self.write(bool(design.inputs[self.name].read(design.idle)))

    def modulate(self, hertz: float, duty: float) -> None:
        """As from a timer's buffered registers, a new setting waits for the period to end."""
        self._check_drivable()
        self._board._retune_pwm(self.name, hertz, duty)
        self._board.wait(self._write_time)

    def _check_drivable(self) -> None:
        if self.is_flag:
            raise LedtwinError(f"{self.name} is an output of the chip: make this pin an input")


def duty_16(value: int) -> int:
    if not 0 <= operator.index(value) <= FULL_DUTY:
        raise ValueError(f"the duty must be 0 to {FULL_DUTY}, not {value}")
    return value


def frequency_hz(value: int) -> int:
    if not 1 <= operator.index(value) <= 100_000_000:
        raise ValueError(f"the frequency must be 1 Hz to 100 MHz, not {value}")
    return value
