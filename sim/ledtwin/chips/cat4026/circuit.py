"""The CAT4026's application circuit (Figures 1 and 21): a supply steered by IFB, and six strings.

The datasheet's text gives no values for the supply, the strings, the divider or the zener. The
defaults here are examples.
"""

from dataclasses import dataclass

from ledtwin_rtl.cat4026 import CHANNELS
from ledtwin_rtl.timing import Figure

from ...analog.circuit import OPEN, Circuit, Point, numbered
from ...analog.motion import Lag
from ...analog.parts import bits, schmitt, sink
from ...engine import Design
from ...errors import LedtwinError
from ...settings import Settings, between, channels, or_none, per_channel, setting, whole
from ...units import s

# Table 4, in volts, amps and °C
RSET_VOLTAGE = Figure(1.0, min=0.97, max=1.03)  # VRSET
ANLG_FULL_SCALE = 3.0  # VANLG/VRSET
VA = 1.8  # VVA
SHUTDOWN_CURRENT = 50e-6  # IOFF
DISABLED_CURRENT = 1.5e-3  # IDIS
QUIESCENT_CURRENT = 7.6e-3  # IQ, with nothing connected
OCA_THRESHOLD = Figure(1.0, min=0.97, max=1.03)  # VOCA
SCA_ON, SCA_OFF = 1.3e-3, 0.4e-3  # ISCA-ON, ISCA-OFF
THERMAL_SHUTDOWN, THERMAL_HYSTERESIS = 150, 20  # TSD, TSH

IFB_FULL = 1e-3  # Pin Functions, IFB: all of it below the first VCS, none above the second
VCS_LOW, VCS_HIGH = 3.1, 4.1
BASE_LIMIT = 15e-3  # Pin Functions, BASE
DIODE = 0.6  # Open LED
SATURATION = 0.3  # assumed, for the external transistors

ANLG = between("0V", "5.5V", "V")


@dataclass(frozen=True)
class CAT4026Settings(Settings):
    vdd: float = setting("5V", between("4.5V", "5.5V", "V"), "supply")
    rset: tuple[float, ...] = setting(
        "10ohm", per_channel(CHANNELS, between("2ohm", "1k", "ohm")), "current-setting resistor"
    )
    anlg: float = setting("3.3V", ANLG, "ANLG pin")
    derate: float | None = setting("none", or_none(ANLG), "ANLG pin while FLT-SCA is low")
    leds: int = setting("30", whole("1", "200"), "LEDs in a string")
    vf: tuple[float, ...] = setting(
        "3.2V", per_channel(CHANNELS, between("1V", "5V", "V")), "forward voltage of one LED"
    )
    unused: frozenset[int] = setting("none", channels(CHANNELS), "BASE and RSET left floating")
    hfe: float = setting("125", between("10", "1000", ""), "current gain of the transistors")
    anode_min: float = setting("70V", between("1V", "1kV", "V"), "anode supply with no IFB")
    anode_max: float = setting("130V", between("1V", "1kV", "V"), "anode supply with IFB at 1 mA")
    anode_tau: float = setting("10ms", between("100us", "1s", "s"), "anode supply's time constant")
    oca_top: float | None = setting(
        "1.19M", or_none(between("1k", "100M", "ohm")), "OCA divider, anode side"
    )
    oca_bottom: float = setting("10k", between("100ohm", "1M", "ohm"), "OCA divider, ground side")
    zener: float | None = setting("15V", or_none(between("1V", "1kV", "V")), "SCA zener")
    sca_resistor: float = setting("3k", between("100ohm", "1M", "ohm"), "in series with the zener")

    def __post_init__(self) -> None:
        if self.anode_max <= self.anode_min:
            raise LedtwinError(
                f"anode_max ({self.anode_max:g} V) must be above anode_min ({self.anode_min:g} V)"
            )

    def anlg_pin(self, anlg: float, flt_sca_n: int) -> float:
        return anlg if flt_sca_n or self.derate is None else min(anlg, self.derate)

    def rset_voltage(self, anlg: float) -> float:
        return RSET_VOLTAGE.at(self.corner) * min(anlg / ANLG_FULL_SCALE, 1.0)


class CAT4026Circuit(Circuit):
    """A cathode sits its string's voltage below the anode, lit or not: PWM leaves the loop be."""

    traces = (
        *("vdd_V", "anode_V", "vcs_V", "ifb_mA", "va_V", "vc_V", "anlg_V", "oca_V", "sca_mA"),
        *("idd_mA", "die_C"),
        *numbered("led{}_mA", CHANNELS),
        *numbered("cathode{}_V", CHANNELS),
        *numbered("transistor{}_W", CHANNELS),
    )
    switching = "base_on"
    channels = CHANNELS
    highest_supply = 7.0  # Table 1
    settings: CAT4026Settings

    def __init__(self, settings: CAT4026Settings, design: Design) -> None:
        self.anlg = settings.anlg
        self._anode = Lag(settings.anode_min, resolution=settings.anode_max / 2500)
        self._used = [index for index in range(CHANNELS) if index + 1 not in settings.unused]
        super().__init__(settings, design, settings.vdd, self._anode)

    def steer(self, now: int) -> None:
        """The anode lags behind anode_min + span * IFB / 1 mA. IFB falls as the anode rises."""
        settings = self.settings
        span, tau = settings.anode_max - settings.anode_min, settings.anode_tau * s
        if self.shunt != OPEN:
            self._anode.jump(0.0)
            return
        _, ifb, regulating = self._feedback(now)
        if regulating:
            gain = span / (VCS_HIGH - VCS_LOW)
            no_ifb_at = self._longest_string() + VCS_HIGH - DIODE
            self._anode.aim(
                now, (settings.anode_min + gain * no_ifb_at) / (1 + gain), tau / (1 + gain)
            )
        else:
            self._anode.aim(now, settings.anode_min + span * ifb / IFB_FULL, tau)

    def solve(self, time: int) -> Point:
        core, settings = self.core, self.settings
        vdd, anode = self.supply.at(time), self._anode.at(time)
        vcs, ifb, regulating = self._feedback(time)
        anlg = settings.anlg_pin(self.anlg, core.flt_sca_n)
        vrset = settings.rset_voltage(anlg)

        cathodes, leds, heat = ([0.0] * CHANNELS for _ in range(3))
        starved, base = [False] * CHANNELS, 0.0
        for i in self._used:
            cathodes[i] = max(anode - self._string(i), 0.0)
            starved[i] = cathodes[i] < vrset + SATURATION
            if core.base_on >> i & 1:
                setpoint = min(vrset / settings.rset[i], BASE_LIMIT * settings.hfe)
                leds[i] = sink(setpoint, cathodes[i], vrset + SATURATION)
                heat[i] = leds[i] * (cathodes[i] - leds[i] * settings.rset[i])
                base += BASE_LIMIT if starved[i] else leds[i] / settings.hfe

        oca = anode * settings.oca_bottom / ((settings.oca_top or OPEN) + settings.oca_bottom)
        sca = max(max(cathodes) - DIODE - (settings.zener or OPEN), 0.0) / settings.sca_resistor
        idle = DISABLED_CURRENT if core.enabled else SHUTDOWN_CURRENT
        idd = QUIESCENT_CURRENT + base if core.base_on else idle
        comparators = {
            "rst": self.unpowered(vdd),
            "oca": oca > OCA_THRESHOLD.at(settings.corner),
            "sca": schmitt(sca, on=SCA_ON, off=SCA_OFF, was=self.was("sca")),
            "starved": bits(starved),
            "over_temp": self.overheated(on=THERMAL_SHUTDOWN, hysteresis=THERMAL_HYSTERESIS),
        }
        values = (
            *(vdd, anode, vcs, ifb * 1000, VA * core.enabled, vcs / 2 * core.enabled, anlg, oca),
            *(sca * 1000, idd * 1000, self.temperature),
            *(amps * 1000 for amps in leds),
        )
        region = 0 if regulating else 1 if ifb == IFB_FULL else -1
        return Point(comparators, (*values, *cathodes, *heat), region)

    def _feedback(self, time: int) -> tuple[float, float, bool]:
        """VCS, IFB, and whether IFB depends on the anode."""
        vdd = self.supply.at(time)
        vcs = min(max(self._anode.at(time) - self._longest_string(), 0.0) + DIODE, vdd)
        share = min(max((VCS_HIGH - vcs) / (VCS_HIGH - VCS_LOW), 0.0), 1.0) * self.core.enabled
        return vcs, IFB_FULL * share, 0 < share < 1 and vcs < vdd

    def _string(self, index: int) -> float:
        return self.settings.leds * self.settings.vf[index] * self.intact[index]

    def _longest_string(self) -> float:
        """Among those in the loop. With none, VCS floats up to VDD."""
        in_loop = (i for i in self._used if not self.core.locked_out >> i & 1)
        return max(map(self._string, in_loop), default=-OPEN)
