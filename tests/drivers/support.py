"""Reading a run back from its wave, with none of the monitors' code."""

import itertools
import re


def traffic(board):
    """The bus as text, such as "S 70+ 3F+ P": + is an acknowledge, and - is none."""
    wave = board.wave()
    scl, sda = wave["scl"], wave["sda"]
    events = [(time, str(sda.at(time))) for time in scl.rises()]
    events += [(time, "SP"[level]) for time, level in sda.changes() if scl.at(time)]
    symbols = re.findall("[01]{9}|[SP]", "".join(symbol for _, symbol in sorted(events)))
    return " ".join(
        each if each in "SP" else f"{int(each[:8], 2):02X}{'+-'[int(each[8])]}" for each in symbols
    )


def gaps(times):
    return [later - earlier for earlier, later in itertools.pairwise(times)]


def widths(board, pin):
    """The times between a pin's edges."""
    return gaps(time for time, _ in board.wave()[pin].changes())


def scl_period(board):
    return min(gaps(board.wave()["scl"].rises()))


def answer_reads(monkeypatch, data):
    """Play a device that acknowledges everything and returns `data`, which an NCP5623 never does.

    Returns the list that gathers the controller's acknowledges.
    """
    data, acknowledges = iter(data), []

    def read_byte(self, *, acknowledge):
        acknowledges.append(acknowledge)
        return next(data, 0xFF)

    monkeypatch.setattr("ledtwin.I2CController.write_byte", lambda self, byte: True)
    monkeypatch.setattr("ledtwin.I2CController.read_byte", read_byte)
    return acknowledges
