"""What SMBus and Linux add to I2C, for drivers and scripts alike."""

LONGEST_BLOCK = 32  # bytes; linux/i2c.h
LONGEST_MESSAGE = 8192  # bytes; Linux's i2c-dev
MOST_MESSAGES = 42  # in one transfer; linux/i2c-dev.h


def packet_error_code(address: int, data: bytes) -> bytes:
    """The byte that may follow a write: a CRC-8 with the polynomial x^8 + x^2 + x + 1."""
    code = 0
    for byte in address << 1, *data:
        code ^= byte
        for _ in range(8):
            code = code << 1 ^ (0x107 if code & 0x80 else 0)
    return bytes([code])
