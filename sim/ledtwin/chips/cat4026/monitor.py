"""What can be wrong with how a CAT4026 is driven."""

from types import SimpleNamespace

from ...diagnosis.monitor import Monitor, name_channels
from ...diagnosis.pulses import PwmLimits, PwmRules
from ...engine import Design
from ...units import ms, ns, show
from .circuit import CAT4026Settings

PWM_LIMITS = PwmLimits(
    stays_on=20 * ms,  # Table 4, IDIS
    shuts_down=50 * ms,  # Table 4, IOFF
    shortest_high=3_300 * ns,
    because="0.1 % at 300 Hz, Pin Functions",
)


class CAT4026Monitor(Monitor):
    pins = ("pwm",)
    told = ("enabled", "flt_oca_n", "flt_sca_n", "locked_out")

    def __init__(self, settings: CAT4026Settings, design: Design) -> None:
        super().__init__(settings, design)
        self._pwm = PwmRules(self, PWM_LIMITS)

    def pins_changed(self, time: int, pins: SimpleNamespace) -> None:
        self._pwm.update(time, pins.pwm)

    def describe(self, core: SimpleNamespace) -> str:
        if not core.enabled:
            return "shut down: LEDs off"
        volts = self.settings.rset_voltage(
            self.settings.anlg_pin(self.settings.anlg, core.flt_sca_n)
        )
        currents = dict.fromkeys(show(volts / ohms, "A") for ohms in self.settings.rset)
        parts = [f"awake: {' or '.join(currents)} a string while PWM is high"]
        parts += ["FLT-OCA latched"] * (not core.flt_oca_n) + ["FLT-SCA low"] * (not core.flt_sca_n)
        parts += [f"{name_channels(core.locked_out)} open"] * bool(core.locked_out)
        return "; ".join(parts)
