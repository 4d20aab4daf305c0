# amaranth: UnusedElaboratable=no
"""A chip's `Panel` on the iCEBreaker: its clock, and what goes to which pin."""

import dataclasses
from collections.abc import Iterator
from typing import Any, NamedTuple

from amaranth import ClockDomain, Elaboratable, Instance, Module, Signal, Value
from amaranth.build import Attrs, Pins, Resource
from amaranth.lib import io
from amaranth.lib.cdc import FFSynchronizer
from amaranth_boards.icebreaker import ICEBreakerPlatform

from ledtwin_rtl.timing import FASTEST_CLOCK_HZ

from ..chip import Chip
from ..settings import Settings
from .panel import Panel

OSCILLATOR_HZ = 12_000_000

# The clocks that the PLL can make from the oscillator, and its DIVF and DIVQ for each.
# Its VCO runs from 533 to 1066 MHz, and its output from 16 MHz.
PLL = {
    hz: (divf, divq)
    for divf in range(128)
    for divq in range(1, 7)
    if 533e6 <= (vco := OSCILLATOR_HZ * (divf + 1)) <= 1066e6
    and 16e6 <= (hz := vco >> divq) <= FASTEST_CLOCK_HZ
}

# By their names on the board, with their numbers in amaranth-boards. Channels take LEDs from
# the front, and lamps from the back.
LEDS = {"LED1": 2, "LED2": 3, "LED3": 4, "LED4": 5, "LED5": 6, "LEDG": 1, "LEDR": 0}
PMODS = ("PMOD1A", "PMOD1B")
PMOD_PINS = (1, 2, 3, 4, 7, 8, 9, 10)


class Connection(NamedTuple):
    """A row of the pin map."""

    signal: str
    place: str
    fpga_pin: str
    kind: str


class ICEBreaker(Elaboratable):
    """The top of the design. Its clock, `hz`, is the nearest to that asked for that it can make.

    `connections` is filled in by elaboration.
    """

    default_clock = OSCILLATOR_HZ

    def __init__(self, chip: Chip, settings: Settings) -> None:
        self.hz = min((OSCILLATOR_HZ, *PLL), key=lambda hz: abs(hz - settings.clock))
        self.platform = ICEBreakerPlatform()
        self.platform.add_resources(self.platform.break_off_pmod)
        self.connections: list[Connection] = []
        self._chip = chip
        self._panel = Panel(chip, dataclasses.replace(settings, clock=self.hz))

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.panel = panel = self._panel
        controls = self._chip.controls
        self._make_clock(m)
        self._connect_pins(m)

        pmod, leds = self._pmod(1, "o"), list(LEDS.items())
        for index, channel in enumerate(panel.channels):
            place, number = leds.pop(0)
            for where in (place, "led", number), next(pmod):
                m.d.comb += self._buffer(m, f"channel {index + 1}", "output", *where).o.eq(channel)
        for name, lamp in zip(controls.lamps, panel.lamps, strict=True):
            place, number = leds.pop()
            m.d.comb += self._buffer(m, name, "output", place, "led", number).o.eq(lamp)
        for place, number in leds:  # left alone, a pin's pull-up would make its LED glow
            m.d.comb += self._buffer(m, "off", "output", place, "led", number).o.eq(0)
        for index, name in enumerate(controls.buttons):
            button = self._buffer(m, name, "button", f"BTN{index + 1}", "button", index + 1)
            m.d.comb += panel.buttons[index].eq(button.i)
        return m

    def _make_clock(self, m: Module) -> None:
        m.domains.sync = sync = ClockDomain()
        reset: Value = self._buffer(m, "reset", "button", "uButton", "button", 0).i
        oscillator = self.platform.request("clk12", dir="-")
        if self.hz == OSCILLATOR_HZ:
            m.submodules.oscillator = buffer = io.Buffer("i", oscillator)
            m.d.comb += sync.clk.eq(buffer.i)
        else:
            divf, divq = PLL[self.hz]
            locked = Signal()
            m.submodules.pll = Instance(
                "SB_PLL40_PAD",
                p_FEEDBACK_PATH="SIMPLE",
                p_DIVR=0,
                p_DIVF=divf,
                p_DIVQ=divq,
                p_FILTER_RANGE=1,
                i_PACKAGEPIN=oscillator.io,
                i_RESETB=1,
                i_BYPASS=0,
                o_PLLOUTGLOBAL=sync.clk,
                o_LOCK=locked,
            )
            reset |= ~locked
        m.submodules.reset = FFSynchronizer(reset, sync.rst, init=1)

    def _connect_pins(self, m: Module) -> None:
        """The chip's own pins. They have weak pull-ups, so that none floats."""
        chip, panel, pmod = self._chip, self._panel, self._pmod(0, "io", PULLUP=1)
        pulls = {pin: getattr(panel, output) for output, pin in chip.pulls.items()}
        pulls |= {flag: ~getattr(panel, flag) for flag in chip.flags}
        for name in (*chip.pins, *chip.flags):
            buffer = self._buffer(m, name, "open drain" if name in pulls else "input", *next(pmod))
            m.d.comb += buffer.o.eq(0), buffer.oe.eq(pulls.get(name, 0))
            if name in chip.pins:
                m.d.comb += getattr(panel, name).eq(buffer.i)

    def _pmod(self, index: int, direction: str, **attrs: int) -> Iterator[tuple[str, str, int]]:
        """Hands out a connector's pins: each one's place, and its resource's name and number."""
        name = PMODS[index]
        for pin in PMOD_PINS:
            pins = Pins(str(pin), dir=direction, conn=("pmod", index))
            resource = Resource(name.lower(), pin, pins, Attrs(IO_STANDARD="SB_LVCMOS", **attrs))
            self.platform.add_resources([resource])
            yield f"{name} pin {pin}", name.lower(), pin

    def _buffer(self, m: Module, signal: str, kind: str, place: str, *resource: object) -> Any:
        port = self.platform.request(*resource, dir="-")
        self.connections.append(Connection(signal, place, port.io.metadata[0].name, kind))
        m.submodules[port.io.name] = buffer = io.Buffer(port.direction, port)
        return buffer
