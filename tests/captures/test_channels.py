import pytest

from .support import load, refusal, vcd

PWM = {"pwm": 0}
CAT3649 = {"adim": 0, "pwm": 0}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "bus.vcd"


def dump(*paths, codes="abcdef"):
    """A VCD with these signals, all high. Those with the same code are aliases."""
    variables = ""
    for code, path in zip(codes, paths, strict=False):
        *scopes, name = path.split(".")
        variables += "".join(f"$scope module {scope} $end " for scope in scopes)
        variables += f"$var wire 1 {code} {name} $end " + "$upscope $end " * len(scopes)
    return vcd("#0 " + " ".join(f"1{code}" for code in codes[: len(paths)]), variables=variables)


@pytest.mark.parametrize(
    ("winner", "others"),
    [
        ("PWM", ["pwm_out"]),
        ("PB2/Pwm", ["v_cpwm", "pwmclk"]),
        ("led_pwm1", ["pwm_oe", "pwm_n"]),
        ("tb.dut.pwm", ["pwm.clk", "tb.pwm_in"]),
        ("tb.pwm", ["tb.dut.pwm"]),
    ],
)
def test_matching_by_name(path, winner, others):
    assert load(path, dump(*others, winner), PWM).channels == {"pwm": winner}


def test_aliases_are_one_channel(path):
    assert load(path, dump("a.pwm", "b.pwm", codes="aa"), PWM).channels == {"pwm": "a.pwm"}


@pytest.mark.parametrize("choice", ["tb.a.Channel 0", "TB.A.channel 0", "a.channel 0"])
def test_map_may_leave_out_scopes_and_case(path, choice):
    capture = load(path, dump("pwm", "tb.a.Channel 0"), PWM, mapping={"PWM": choice})
    assert capture.channels == {"pwm": "tb.a.Channel 0"}


def test_an_absent_optional_pin_reads_low(path):
    capture = load(path, dump("EN/ADIM"), {"pwm": 1, "adim": 0}, optional=["pwm"])
    assert (capture.channels, list(capture.changes())) == ({"adim": "EN/ADIM"}, [(0, 0b10)])


def test_a_mapped_channel_is_not_matched_again(path):
    capture = load(path, dump("PWM"), CAT3649, optional=["pwm"], mapping={"adim": "PWM"})
    assert capture.channels == {"adim": "PWM"}


def test_no_match_lists_the_channels_and_shows_the_option(path):
    assert refusal(path, dump("Channel 0", "Channel 1")) == (
        "no channel is named like the pin scl. Channels found: 'Channel 0', 'Channel 1'. "
        "Choose with --map PIN=CHANNEL, as in --map 'scl=Channel 0'"
        "; for a pin that is tied, --map scl=high"
    )


@pytest.mark.parametrize(
    ("paths", "mapping", "message"),
    [
        (["adim", "a.pwm", "b.pwm"], {}, "the pin pwm could be any of 'a.pwm', 'b.pwm'"),
        (["adim1", "adim2"], {}, "the pin adim could be any of 'adim1', 'adim2'"),
        (["adim", "adim"], {}, "Give these channels different names"),
        (["ADIM/PWM"], {}, "the channel 'ADIM/PWM' cannot feed both adim and pwm"),
        (["D0"], {"adim": "D0", "pwm": "d0"}, "the channel 'D0' cannot feed both"),
        (["adim"], {"pwm": "D7"}, "--map names the channel 'D7', which is not in the file"),
        (["adim"], {"scl": "adim"}, "--map names the pin 'scl', but the pins are adim, pwm"),
    ],
)
def test_refusals(path, paths, mapping, message):
    assert message in refusal(path, dump(*paths), CAT3649, optional=["pwm"], mapping=mapping)
