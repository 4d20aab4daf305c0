"""The error that users can act on."""


class LedtwinError(Exception):
    """Bad input, a bad setting or a missing tool. The message names the cause."""
