"""No property is vacuous: what it speaks of happens, in a run from power-on."""

import pytest

import ledtwin_rtl

from . import sby
from . import subjects as s
from .model import labels

SKIPPING = "skipping_is_exact__up_to_an_expiry"
SCENES = {
    "timer": (
        s.timer,
        s.TIMERS_RUN,
        "expires_on_time__after_the_whole_wait",
        "rests_wound_up__after_expiring",
        "falls_only_by_counting__to_the_end",
        SKIPPING,
    ),
    "cat3649-counting": (
        s.cat3649,
        s.THIRTY_PULSES,
        "count_follows_edges__up",
        "count_follows_edges__wrapping",
        "count_is_0_in_shutdown__after_counting",
        "dark_in_shutdown__after_being_lit",
    ),
    "cat3649-adim-low": (s.cat3649, s.ADIM_LOW, "adim_low_shuts_down__at_the_last_moment"),
    "cat3649-pwm-low": (s.cat3649, s.PWM_LOW, "pwm_low_shuts_down__at_the_last_moment", SKIPPING),
    "cat4026-open-led": (
        s.cat4026,
        s.LED3_OPEN,
        "locked_out_is_never_driven__while_the_rest_are",
        "flt_oca_is_latched__until_reset",
        "lock_outs_are_latched__until_reset",
        "dark_in_shutdown__after_being_lit",
    ),
    "cat4026-pwm-low": (
        s.cat4026,
        s.LED3_OPEN_THEN_PWM_LOW,
        "pwm_low_shuts_down__at_the_last_moment",
        "flt_oca_is_latched__until_shutdown",
        "lock_outs_are_latched__until_shutdown",
        SKIPPING,
    ),
    "ncp5623-address": (
        s.ncp5623,
        s.frame("70")[:-2],  # the solver sends the read/write bit
        "sda_is_pulled_only_to_acknowledge__our_address",
        "sda_is_pulled_only_to_acknowledge__not_a_read",
    ),
    "ncp5623-shutdown": (
        s.ncp5623,
        s.LIT_THEN_SHUTDOWN,
        "sda_is_pulled_only_to_acknowledge__our_data",
        "dark_in_shutdown__after_being_lit",
    ),
    "ncp5623-up": (s.ncp5623, s.UP_FROM_0_TO_2, "ramp_moves_by_one__up", SKIPPING),
    "ncp5623-down": (
        s.ncp5623,
        s.frame("70 21 00 C0 00 E1", then=8 * s.MS),
        "ramp_moves_by_one__down",
        "ramp_never_passes_its_goal__but_reaches_it",
    ),
}


@pytest.mark.parametrize("scene", SCENES)
def test_covers_are_reached(scene, tmp_path):
    subject, lead_in, *covers = SCENES[scene]
    result = sby.reach(subject(ledtwin_rtl), tmp_path, covers, lead_in)
    assert (result.status, result.reached) == ("PASS", set(covers)), result.log


@pytest.mark.parametrize("name", s.NAMES)
def test_every_property_has_a_cover_in_some_scene(name):
    covers = {c for subject, _, *each in SCENES.values() if subject.__name__ == name for c in each}
    assert covers == labels(name, "cover")
    assert {cover.split("__")[0] for cover in covers} == labels(name, "assert")
