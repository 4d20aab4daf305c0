# amaranth: UnusedElaboratable=no
"""A core with buttons for its comparators, and LEDs whose brightness shows its currents."""

from amaranth import Cat, Const, Module, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ..chip import Chip
from ..engine.netlist import make_core
from ..settings import Settings

FULL = 1 << 12  # brightness; fine enough to tell the NCP5623's two lowest steps apart


class Panel(wiring.Component):
    """Has the core's pins and open-drain controls, and a bit for each of the chip's `Controls`."""

    def __init__(self, chip: Chip, settings: Settings) -> None:
        self._controls = controls = chip.controls
        self._settings = settings
        self._core = core = make_core(chip.core, **settings.parameters())
        self._pins = {
            name: core.signature.members[name] for name in (*chip.pins, *chip.pulls, *chip.flags)
        }
        super().__init__(
            {
                **self._pins,
                "buttons": In(len(controls.buttons)),
                "channels": Out(len(getattr(core, controls.channels))),
                "lamps": Out(len(controls.lamps)),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        m.submodules.core = core = self._core
        controls = self._controls
        for name, member in self._pins.items():
            outer, inner = getattr(self, name), getattr(core, name)
            m.d.comb += inner.eq(outer) if member.flow == In else outer.eq(inner)

        for button, comparators in zip(self.buttons, controls.buttons.values(), strict=True):
            with m.If(button):
                m.d.comb += [getattr(core, name)[0].eq(1) for name in comparators]

        for lamp, names in zip(self.lamps, controls.lamps.values(), strict=True):
            outputs = [Value.cast(getattr(core, name)) for name in names]
            m.d.sync += lamp.eq(Cat(output != output.init for output in outputs).any())

        # Sigma-delta modulators. Each moves only while its channel is on, so that it cannot beat
        # with the chip's own PWM.
        brightness = self._brightness(m)
        for index, on in enumerate(getattr(core, controls.channels)):
            error = Signal(range(FULL), name=f"error{index + 1}")
            with m.If(on):
                m.d.sync += Cat(error, self.channels[index]).eq(error + brightness)
            with m.Else():
                m.d.sync += self.channels[index].eq(0)
        return m

    def _brightness(self, m: Module) -> Value:
        """The programmed current, on a scale where the highest is `FULL`."""
        if not self._controls.current:
            return Const(FULL)
        name, current = self._controls.current
        level = getattr(self._core, name)
        currents = [current(self._settings, value) for value in range(1 << len(level))]
        brightness = Signal(range(FULL + 1))
        with m.Switch(level):
            for value, amps in enumerate(currents):
                with m.Case(value):
                    m.d.sync += brightness.eq(round(FULL * amps / max(currents)))
        return brightness
