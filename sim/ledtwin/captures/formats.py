"""Telling a file's format from its content, and handing it to that format's reader."""

import stat
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import NamedTuple

from ..errors import LedtwinError
from . import fst, limits, saleae_csv, script, sigrok_csv, text, vcd
from .capture import Capture
from .channels import Pins
from .places import at
from .script import Script


class _Format(NamedTuple):
    name: str
    extensions: tuple[str, ...]
    read: Callable[[Path, Pins], Capture | Script]


def _read_session(path: Path, pins: Pins) -> Capture:
    from . import sigrok_session  # imports numpy, which would slow every start

    return sigrok_session.read(path, pins)


_VCD = _Format("a VCD", (".vcd",), vcd.read)
_FST = _Format("an FST dump", (".fst",), fst.read)
_SESSION = _Format("a zip, as sigrok sessions are", (".sr",), _read_session)
_SALEAE = _Format("a Saleae CSV", (".csv", ".tsv"), saleae_csv.read)
_SIGROK = _Format("a sigrok CSV", (".csv", ".tsv"), sigrok_csv.read)
_SCRIPT = _Format("a shell script", (".sh", ".bash"), script.read)
_EXTENSIONS = {
    extension
    for kind in (_VCD, _FST, _SESSION, _SALEAE, _SIGROK, _SCRIPT)
    for extension in kind.extensions
}

_MAGIC = {
    b"PK\x03\x04": _SESSION,
    b"PK\x05\x06": _SESSION,
    b"\0\0\0\0\0\0\0\x01\x49": _FST,  # a header block
    b"\xfe\0\0\0": _FST,  # a gzip wrapper
}
_FOREIGN = {
    b"\x1f\x8b": "it is packed with gzip; unpack it first",
    b"<SALEAE>": "it is Saleae's binary export; export the raw data as CSV",
}
_EXPECTED = {
    ".vcd": "a VCD begins with declarations such as `$timescale 1 ns $end`",
    ".fst": "an FST dump begins with a binary header block",
    ".sr": "a sigrok session is a zip",
    ".csv": "a CSV needs a heading such as `Time [s],SCL,SDA`, or sigrok's `; Samplerate:` line; "
    "export the raw data, not a decoder's table",
}
_ANY = "replay reads VCD, FST, sigrok .sr, Saleae or sigrok CSV, and scripts of i2cset lines"


def read(
    path: Path,
    pins: Mapping[str, int],
    *,
    optional: Collection[str] = (),
    mapping: Mapping[str, str] = {},
) -> Capture | Script:
    """Read and check a whole file, or raise `LedtwinError` with the place and the cause.

    `pins` gives each pin's released level, which is what Z and X mean on it. A pin in `optional`
    may lack a channel. `mapping` names the channels of pins that are not to be matched by name.
    """
    with at(str(path)):
        wanted = Pins.of(pins, optional, mapping)
        try:
            _check_file(path)
            return _format(text.head_of(path), path.suffix.lower()).read(path, wanted)
        except OSError as error:
            raise LedtwinError(f"cannot read it: {error.strerror or error}") from None


def _check_file(path: Path) -> None:
    status = path.stat()
    if stat.S_ISDIR(status.st_mode):
        raise LedtwinError("it is a folder; name a file in it")
    if not stat.S_ISREG(status.st_mode):
        raise LedtwinError("it is a pipe or a device; save the data to a file first")
    limits.check_size("the file", status.st_size, limits.FILE_BYTES)


def _format(head: bytes, extension: str) -> _Format:
    if len(head) < text.HEAD_BYTES and not text.decode(head).strip():
        raise LedtwinError("the file is empty")
    found = _recognised(head)
    if found is None and extension in _SCRIPT.extensions:
        return _SCRIPT  # which names the first line that it cannot take
    if found is None:
        place = "byte 0" if "\0" in text.decode(head) else "line 1"
        raise LedtwinError(f"{place}: unknown format; {_EXPECTED.get(extension, _ANY)}")
    if extension in _EXTENSIONS and extension not in found.extensions:
        raise LedtwinError(
            f"the name ends in {extension}, but the content is {found.name}; "
            f"if it is the right file, rename it to {found.extensions[0]}"
        )
    return found


def _recognised(head: bytes) -> _Format | None:
    for magic, advice in _FOREIGN.items():
        if head.startswith(magic):
            raise LedtwinError(f"byte 0: {advice}")
    for magic, kind in _MAGIC.items():
        if head.startswith(magic):
            return kind
    # What a script's comments say is no evidence of another format.
    lines = text.decode(head).splitlines()
    uncommented = [line for line in lines if not line.lstrip().startswith("#")]
    if vcd.recognises(uncommented):
        return _VCD
    if saleae_csv.recognises(uncommented):
        return _SALEAE
    if sigrok_csv.recognises(uncommented):
        return _SIGROK
    return _SCRIPT if script.recognises(lines) else None
