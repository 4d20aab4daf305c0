"""The NCP5623's application circuit (Figure 6): a battery, Rbias, the pump and an RGB LED."""

from dataclasses import dataclass

from ledtwin_rtl.ncp5623 import ADDRESS
from ledtwin_rtl.timing import Figure

from ...analog.circuit import OPEN, Circuit, Point, numbered
from ...analog.motion import Lag, Ramp
from ...analog.parts import Pump, bits, schmitt, sink
from ...engine import Design
from ...settings import Settings, between, one_of, per_channel, setting, whole
from ...units import s, us

CHANNELS = 3

# Power Supply Section, in volts and amps
SHORT_LIMIT = Figure(45e-3, max=90e-3)  # Isch
OVER_VOLTAGE = Figure(5.3, min=4.4, max=5.7)  # Vout; the typical value is from DC/DC Operation
START_TIME = 150 * us  # Tstart
STANDBY_CURRENT = Figure(0.8e-6, max=1e-6)  # Istdb
OPERATING_CURRENT = 350e-6  # Iop

# Analog Section
REFERENCE = Figure(0.6, min=0.6 * 0.97, max=0.6 * 1.03)  # VREF
CURRENT_RATIO = 2400  # ILEDR

OVER_VOLTAGE_HYSTERESIS = 0.1  # DC/DC Operation
OUTPUT_CAPACITANCE = 1e-6  # Pin Assignment, VOUT

# Assumed: the datasheet has none of these
OUTPUT_RESISTANCE = (2.0, 25.0)  # in 1x and 2x mode
DROPOUT = 0.15
HYSTERESIS_1X = 0.3
CURRENT_LIMIT = 250e-3
BLEED_RESISTANCE = 100e3  # discharges COUT while the converter is stopped


@dataclass(frozen=True)
class NCP5623Settings(Settings):
    address: int = setting(hex(ADDRESS), whole("0", "0x7f"), "7-bit I2C address", core="address")
    vbat: float = setting("3.6V", between("2.7V", "5.5V", "V"), "supply")
    rbias: float = setting("48k", between("30k", "200k", "ohm"), "resistor on IREF")
    vf: tuple[float, ...] = setting(
        "2V,3.1V,3.2V", per_channel(CHANNELS, between("1V", "4V", "V")), "LED forward voltage"
    )
    red_anode: str = setting("vout", one_of("vout", "vbat"), "what feeds LED1")
    law: str = setting("32-n", one_of("32-n", "31-n"), "divisor of the current at step n")

    def led_current(self, step: int) -> float:
        """Equation 2. Later datasheets divide by 31 - n, with step 31 the same as step 30."""
        divisor = 32 - step if self.law == "32-n" else max(31 - step, 1)
        return REFERENCE.at(self.corner) / self.rbias * CURRENT_RATIO / divisor if step else 0.0

    def on_vout(self, index: int) -> bool:
        return index > 0 or self.red_anode == "vout"


class NCP5623Circuit(Circuit):
    """VOUT is solved in one of two ways.

    While the converter feeds a load, VOUT settles at once. Over-voltage protection would then
    cycle every few microseconds, so it is averaged: VOUT stops in the middle of its band, in the
    gaps of PWM too. With the converter stopped, or heading for over-voltage with no load, VOUT is
    the charge on COUT.
    """

    traces = (
        *("vbat_V", "vout_V", "ibat_mA", "iout_mA", "peak_mA", "iref_uA", "die_C"),
        *numbered("led{}_mA", CHANNELS),
    )
    switching = "led_on"
    channels = CHANNELS
    highest_supply = 7.0  # Maximum Ratings
    settings: NCP5623Settings

    def __init__(self, settings: NCP5623Settings, design: Design) -> None:
        self._cout = Lag(0.0, resolution=0.01)
        self._soft_start = Ramp(0.0, resolution=0.01)  # the share of the source that is let out
        self._started = False
        self._floating = True
        self._trip = OVER_VOLTAGE.at(settings.corner)
        super().__init__(settings, design, settings.vbat, self._cout, self._soft_start)

    def steer(self, now: int) -> None:
        core, vout = self.core, self.point.values[self.traces.index("vout_V")]
        if core.enabled and not self._started:
            held = min(vout / max(self.supply.at(now), 1.0), 1.0)
            self._soft_start.go(now, held, 1.0, START_TIME)
        self._started = core.enabled

        pump = self._pump(now, core.mode_2x)
        loaded = self.shunt < OPEN or any(vf < OPEN for _, vf in self._in_use())
        was_floating = self._floating
        self._floating = not core.pump_on or (not loaded and pump.source > self._trip)
        if not (was_floating and self._floating):
            self._cout.jump(vout)
        if not core.pump_on:
            load = sum(amps for amps, vf in self._leds(core.led_on) if vf < OPEN)
            bleed = min(BLEED_RESISTANCE, self.shunt)
            self._cout.aim(now, -load * bleed, bleed * OUTPUT_CAPACITANCE * s)
        elif self._floating:
            self._cout.aim(now, pump.source, _recharge(pump) * OUTPUT_CAPACITANCE * s)

    def solve(self, time: int) -> Point:
        core, settings = self.core, self.settings
        vbat, pump = self.supply.at(time), self._pump(time, core.mode_2x)
        lit = self._leds(core.led_on)
        if self._floating:
            vout = max(self._cout.at(time), 0.0)
        else:
            ceiling = self._trip - OVER_VOLTAGE_HYSTERESIS / 2
            vout = min(pump.output(lit, DROPOUT, self.shunt), ceiling)

        peak = settings.led_current(core.step)
        leds = [
            sink(peak, (vout if settings.on_vout(i) else vbat) - self._forward(i), DROPOUT)
            * (core.led_on >> i & 1)
            for i in range(CHANNELS)
        ]
        direct = 0.0 if settings.on_vout(0) else leds[0]
        if self._floating:
            iout = max(pump.source - vout, 0.0) / _recharge(pump) if core.pump_on else 0.0
        else:
            iout = sum(leds) - direct + vout / self.shunt
        own = OPERATING_CURRENT if core.enabled else STANDBY_CURRENT.at(settings.corner)
        ibat = own + direct + iout * (1 + core.mode_2x)

        # The return to 1x is judged on all the channels in use, so that PWM cannot toggle the mode.
        in_use = self._in_use()
        in_1x = self._pump(time, 0).output(in_use, DROPOUT, self.shunt)
        off = self._trip - OVER_VOLTAGE_HYSTERESIS
        comparators = {
            "rst": self.unpowered(vbat),
            "starved": time >= self._soft_start.end and any(vout - vf < DROPOUT for _, vf in lit),
            "fits_1x": all(in_1x - vf >= DROPOUT + HYSTERESIS_1X for _, vf in in_use),
            "over_voltage": schmitt(vout, on=self._trip, off=off, was=self.was("over_voltage")),
        }
        iref = REFERENCE.at(settings.corner) / settings.rbias * core.enabled
        values = (vbat, vout, ibat * 1000, iout * 1000, peak * 1000, iref * 1e6, self.temperature)
        return Point(comparators, (*values, *(amps * 1000 for amps in leds)))

    def _pump(self, time: int, mode_2x: int) -> Pump:
        source = self.supply.at(time) * (1 + mode_2x) * self._soft_start.at(time)
        short_limit = SHORT_LIMIT.at(self.settings.corner)
        return Pump(source, OUTPUT_RESISTANCE[mode_2x], short_limit, CURRENT_LIMIT)

    def _forward(self, index: int) -> float:
        return self.settings.vf[index] * self.intact[index]

    def _in_use(self) -> list[tuple[float, float]]:
        core = self.core
        return self._leds(bits(code > 0 for code in (core.pwm1, core.pwm2, core.pwm3)))

    def _leds(self, mask: int) -> list[tuple[float, float]]:
        """The setpoint and forward voltage of each channel in `mask` that hangs from VOUT."""
        peak, on_vout = self.settings.led_current(self.core.step), self.settings.on_vout
        return [
            (peak, self._forward(i))
            for i in range(CHANNELS)
            if peak and mask >> i & 1 and on_vout(i)
        ]


def _recharge(pump: Pump) -> float:
    """The ohms through which COUT charges: enough to keep an empty one within the limit."""
    return max(pump.resistance, pump.source / pump.limit)
