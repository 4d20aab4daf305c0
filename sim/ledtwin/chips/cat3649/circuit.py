"""The CAT3649's application circuit (Figure 1): a supply, the pump, six LEDs and their sinks."""

from dataclasses import dataclass

from ledtwin_rtl.cat3649 import CHANNELS, MODE_DELAY
from ledtwin_rtl.timing import Figure

from ...analog.circuit import OPEN, Circuit, Point, numbered
from ...analog.motion import Delay, Lag
from ...analog.parts import Pump, bits, sink
from ...engine import Design
from ...settings import Settings, between, channels, delay, one_of, or_none, per_channel, setting
from ...units import s, us

# Table 3
SETTLING_TIME = 40 * us  # TLED
WAKE_TIME = 40 * us  # TPWM VOUT

# Table 4, in volts, amps, ohms and °C. Tuples are by mode.
FULL_SCALE = 25e-3  # ILED-SET
ACCURACY = Figure(1.0, min=0.9, max=1.1)  # ILED-ACC
RATIO = (1, 4 / 3, 3 / 2, 2)
OUTPUT_RESISTANCE = (0.8, 5, 5, 10)  # ROUT
QUIESCENT = (  # IQ
    Figure(1.4e-3, max=2e-3),
    Figure(2.2e-3, max=4e-3),
    Figure(2.7e-3, max=4e-3),
    Figure(2.8e-3, max=4e-3),
)
SHUTDOWN_CURRENT = Figure(0.0, max=1e-6)  # IQSHDN; "zero current" in the text
CPWM_FULL = 0.6  # VCPWM
SHORT_LIMIT = 50e-3  # ISC_MAX
INPUT_LIMIT = 250e-3  # IIN_MAX, in 1x mode; assumed: the output has the same limit in every mode
DROPOUT = 0.1  # VLEDTH
THERMAL_SHUTDOWN, THERMAL_HYSTERESIS = 150, 20  # TSD, THYS
UNDER_VOLTAGE = 2.0  # VUVLO

HYSTERESIS_1X = 0.3  # Basic Operation
CPWM_RESISTANCE = 150e3  # CPWM Filtering Capacitor
OVER_VOLTAGE = 6.0  # Protection Modes
VOUT_HIGH = 4.5  # OPEN LED Detection
SHORT_BELOW, TEST_CURRENT = 1.0, 5e-6  # SHORT LED Detection

TABLE_6_MA = (
    *(25.0, 24.2, 23.4, 22.6, 21.8, 21.0, 20.2, 19.4, 18.6, 17.8, 17.0),
    *(16.2, 15.3, 14.6, 13.8, 13.0, 12.3, 11.5, 10.7, 9.9, 9.1, 8.3),
    *(7.5, 6.7, 5.9, 5.1, 4.3, 3.6, 2.7, 2.0, 1.2, 0.4),
)


@dataclass(frozen=True)
class CAT3649Settings(Settings):
    mode_delay: int = setting(
        f"{MODE_DELAY // us}us",
        delay("1us to 1s"),
        "wait before a mode decision",
        core="mode_delay_ns",
    )
    vin: float = setting("3.6V", between("2.4V", "5.5V", "V"), "supply")
    vf: tuple[float, ...] = setting(
        "3.2V", per_channel(CHANNELS, between("1.3V", "3.8V", "V")), "LED forward voltage"
    )
    cpwm: float | None = setting(
        "none", or_none(between("10pF", "10uF", "F")), "PWM filter capacitor"
    )
    unused: frozenset[int] = setting("none", channels(CHANNELS), "LED pins tied to VOUT")
    law: str = setting("equation", one_of("equation", "table"), "current by equation 1 or Table 6")

    def led_current(self, pulses: int) -> float:
        nominal = (
            TABLE_6_MA[pulses] / 1000 if self.law == "table" else FULL_SCALE * (32 - pulses) / 32
        )
        return nominal * ACCURACY.at(self.corner)


class CAT3649Circuit(Circuit):
    """While PWM is low, VOUT and the comparators stay as they would be with the LEDs lit."""

    traces = (
        *("vin_V", "vout_V", "cpwm_V", "iin_mA", "iout_mA", "efficiency_pct", "die_C"),
        *numbered("led{}_mA", CHANNELS),
        *numbered("cathode{}_V", CHANNELS),
    )
    switching = "sink_on"
    channels = CHANNELS
    highest_supply = 6.0  # Table 1
    settings: CAT3649Settings

    def __init__(self, settings: CAT3649Settings, design: Design) -> None:
        self._pumping = Delay(0, delay=WAKE_TIME)
        self._pulses = Delay(0, delay=SETTLING_TIME)
        self._cpwm = Lag(0.0, resolution=CPWM_FULL / 500)
        super().__init__(settings, design, settings.vin, self._pumping, self._pulses, self._cpwm)

    def steer(self, now: int) -> None:
        core, capacitance = self.core, self.settings.cpwm
        self._pulses.put(now, core.pulses)
        self._pumping.put(now, core.pump_on)
        if not core.pump_on:
            self._pumping.jump(0)
        if capacitance and core.enabled:
            self._cpwm.aim(now, CPWM_FULL * bool(core.sink_on), CPWM_RESISTANCE * capacitance * s)
        else:
            self._cpwm.jump(CPWM_FULL * bool(core.sink_on))

    def solve(self, time: int) -> Point:
        core, settings = self.core, self.settings
        vin, cpwm, pumping = self.supply.at(time), self._cpwm.at(time), self._pumping.at(time)
        setpoint = settings.led_current(self._pulses.at(time))
        if settings.cpwm:
            setpoint *= cpwm / CPWM_FULL
        forward = [
            0.0 if index + 1 in settings.unused else vf * intact
            for index, (vf, intact) in enumerate(zip(settings.vf, self.intact, strict=True))
        ]
        lit = [(setpoint, vf) for vf in forward if 0 < vf < OPEN]
        limit = INPUT_LIMIT - QUIESCENT[0].at(settings.corner)

        def output(mode: int, source: float) -> float:
            pump = Pump(source * RATIO[mode], OUTPUT_RESISTANCE[mode], SHORT_LIMIT, limit)
            return pump.output(lit, DROPOUT, self.shunt) if pumping else 0.0

        vout = output(core.mode, vin)
        pins = [max(vout - vf, 0.0) for vf in forward]
        shorted = bits(vout - pin < SHORT_BELOW for pin in pins) if pumping else 0
        sinking = ~shorted if settings.cpwm else core.sink_on
        leds = [
            sink(setpoint if sinking >> i & 1 else TEST_CURRENT * (shorted >> i & 1), pin, DROPOUT)
            for i, pin in enumerate(pins)
        ]
        iout = sum(leds) + vout / self.shunt
        own = QUIESCENT[core.mode] if core.enabled else SHUTDOWN_CURRENT
        iin = iout * RATIO[core.mode] + own.at(settings.corner)
        light = sum(amps * (vout - pin) for amps, pin in zip(leds, pins, strict=True))

        needed = max(
            (vf for i, vf in enumerate(forward) if not core.locked_out >> i & 1), default=0
        )
        in_1x = output(0, vin) if core.mode else vout
        comparators = {
            "under_voltage": vin < UNDER_VOLTAGE,
            "over_temp": self.overheated(on=THERMAL_SHUTDOWN, hysteresis=THERMAL_HYSTERESIS),
            "over_voltage": vout > OVER_VOLTAGE,
            "vout_high": vout > VOUT_HIGH,
            "starved": bits(pin < DROPOUT for pin in pins) if pumping else 0,
            "shorted": shorted,
            "fits_1x": in_1x - needed >= DROPOUT + HYSTERESIS_1X,
        }
        efficiency = 100 * light / (vin * iin) if light else 0.0
        values = (vin, vout, cpwm, iin * 1000, iout * 1000, efficiency, self.temperature)
        return Point(comparators, (*values, *(amps * 1000 for amps in leds), *pins))
