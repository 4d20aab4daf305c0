import pytest
from hypothesis import given
from hypothesis import strategies as st

from ledtwin.captures import Message, Sleep, Transfer

from .support import load, refusal, seeded

messages = st.builds(
    lambda address, read, data: Message(address, read, bytes(len(data)) if read else data),
    st.integers(0x08, 0x77),
    st.booleans(),
    st.binary(max_size=5),
)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "lamp.sh"


def write(data):
    return Message(0x38, False, bytes.fromhex(data))


def test_a_script_as_people_write_it(path):
    script = load(
        path,
        "#!/bin/sh\n# Don't run $this; ever\n\n"
        "  sudo /usr/sbin/i2cset -f -y 'SMBus I801' \"0x38\" 0x3f  # it's on\n"
        "sleep 0.5\n",
    )
    assert script.steps == [Transfer(4, (write("3f"),)), Sleep(5, 500_000_000)]


@pytest.mark.parametrize(
    ("line", "data"),
    [
        ("i2cset 1 56 077", "3f"),
        ("i2cset -y 1 070 0X3F c", "3f"),
        ("i2cset -y 1 0x38 0x3f 0", "3f 00"),
        ("i2cset -y 1 0x38 0x3f 38 b", "3f 26"),
        ("i2cset -y 1 0x38 0x3f 0x5f00 w", "3f 00 5f"),
        ("i2cset -y 1 0x38 0x3f 1 2 3 i", "3f 01 02 03"),
        ("i2cset -y 1 0x38 0x3f 1 2 s", "3f 02 01 02"),
        ("i2ctransfer -y 1 w3@0x38 1 7=", "01 07 07"),
        ("i2ctransfer -y 1 w3@0x38 0xfe+", "fe ff 00"),
        ("i2ctransfer -y 1 w3@0x38 1-", "01 00 ff"),
        ("i2ctransfer -y 1 w3@0x38 0p", "00 50 b0"),
        ("i2ctransfer -y 1 w0@0x38", ""),
    ],
)
def test_writes(path, line, data):
    assert load(path, line).steps == [Transfer(1, (write(data),))]


def test_the_packet_error_code(path):
    # A frame that ends in its own CRC is a multiple of the polynomial.
    data = load(path, "i2cset 1 0x38 0x06 0xcdab wp").steps[0].messages[0].data
    remainder = int.from_bytes(b"\x70" + data)
    while remainder.bit_length() > 8:
        remainder ^= 0b1_0000_0111 << remainder.bit_length() - 9
    assert (data[:-1], remainder) == (b"\x06\xab\xcd", 0)


def test_reading_back(path):
    read = Message(0x38, True, b"\0")
    assert load(path, "i2cset -y -r 1 0x38 0x3f\ni2cset -r 1 0x38 0x3f 1").steps == [
        Transfer(1, (write("3f"),)),
        Transfer(1, (read,)),
        Transfer(2, (write("3f 01"),)),
        Transfer(2, (write("3f"), read)),
    ]


def test_reserved_addresses_with_the_option(path):
    assert load(path, "i2cset -a 1 0 6").steps == [Transfer(1, (Message(0, False, b"\6"),))]


@seeded
@given(st.lists(messages, min_size=1, max_size=5), st.sampled_from(["{}", "{:#x}", "0{:o}"]))
def test_any_transfer_comes_back(path, sent, spelling):
    words, address = [], None
    for message in sent:
        where = "" if message.address == address else "@" + spelling.format(message.address)
        words.append("wr"[message.read] + spelling.format(len(message.data)) + where)
        words += [] if message.read else map(spelling.format, message.data)
        address = message.address
    assert load(path, "i2ctransfer -y 1 " + " ".join(words)).steps == [Transfer(1, tuple(sent))]


@pytest.mark.parametrize(
    ("arguments", "milliseconds"),
    [(".05", 50), ("0,05", 50), ("1e-3s", 1), ("1m 2", 62_000), ("0.5h", 1_800_000), ("0d", 0)],
)
def test_sleep(path, arguments, milliseconds):
    assert load(path, f"sleep {arguments}").steps == [Sleep(1, milliseconds * 10**6)]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("set -e", "'set' is not i2cset"),
        ("sudo", "'sudo' is not i2cset"),
        ("TOOL=/bin/sleep 1", "'TOOL=/bin/sleep' is not i2cset"),
        ("i2cset -y 1 $ADDRESS 1", "'$' is shell syntax"),
        ("sleep 1; sleep 2", "';' is shell syntax"),
        ("i2cset -y 1 0x38 \\", "'\\\\' is shell syntax"),
        ("sleep '1", "a quote is not closed"),
        ("sleep 100ms", "sleep takes seconds"),
        ("sleep -1", "sleep takes seconds"),
        ("sleep", "sleep takes seconds"),
        ("sleep 1h", "beyond the limit of 3600 s"),
        ("i2cset -y 1 0x38", "expected `i2cset"),
        ("i2cset -q 1 0x38 1", "the option 'q'"),
        ("i2cset -m 0x0f 1 0x38 1 2", "depends on a read"),
        ("i2cset -y 1 0x38 3f", "the byte '3f' is not a number"),
        ("i2cset -y 1 0x38 08", "the byte '08' is not a number"),
        ("i2cset -y 1 0x38 1#on", "the byte '1#on' is not a number"),
        ("i2cset -y 1 0x38 1 256", "the value 256 is more than 255"),
        ("i2cset -y 1 0x78 1", "needs -a"),
        ("i2cset -y -a 1 0x80 1", "the 7-bit address 0x80 is more than 127"),
        ("i2cset -y 1 0x38 1 2 3", "end the line with i"),
        ("i2cset -y 1 0x38 1 2 3 w", "2 values are too many"),
        ("i2cset -y 1 0x38 1" + " 2" * 33 + " i", "33 values are too many"),
        ("i2ctransfer -y w0@0x38", "expected `i2ctransfer"),
        ("i2ctransfer -y 1 w1 0", "needs an address"),
        ("i2ctransfer -y 1 w2@0x38 1", "ends after 1 of the message's 2 bytes"),
        ("i2ctransfer -y 1 w1@0x38 1 2", "expected a message such as w2@0x38 or r1, not '2'"),
        ("i2ctransfer -y 1 r8193@0x38", "the length 8193 is more than 8192"),
        ("i2ctransfer -y 1" + " r1@0x38" * 43, "at most 42 messages"),
    ],
)
def test_refusals(path, line, message):
    found = refusal(path, f"sleep 1\n{line}\nsleep 1\n")
    assert found.startswith("line 2: ")
    assert message in found


def test_bytes_count_towards_the_span(path):
    script = "sleep 3599.5\ni2ctransfer -y 1 r8192@0x38"
    assert refusal(path, script).startswith("line 2: this lies beyond the limit")


def test_a_script_needs_commands_a_bus_and_no_map(path):
    assert refusal(path, "# nothing\n").startswith("line 1: the script ends without")
    assert refusal(path, "sleep 1", {"pwm": 0}).startswith("this chip has no I2C bus")
    assert refusal(path, "sleep 1", mapping={"scl": "D0"}).startswith("a script has no channels")
