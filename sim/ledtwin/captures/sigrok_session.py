"""sigrok's `.sr` sessions: a zip of metadata and raw samples."""

import configparser
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import LedtwinError
from . import limits, sampling, text
from .capture import Capture, Recorder
from .channels import Channel, Pins, Wire, names
from .places import at, quoted

_BLOCK_BYTES = 1 << 20
# What zipfile raises on a damaged archive.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


class _Device(NamedTuple):
    stem: str  # of the members that hold the samples
    unit: int  # bytes a sample
    period: Fraction  # ns
    channels: list[Channel[int]]


class _Block(NamedTuple):
    """A run of samples, reduced to its first and those that differ from the one before."""

    length: int
    offsets: NDArray[np.uint32]
    levels: NDArray[np.uint8]


def read(path: Path, pins: Pins) -> Capture:
    with _unzipping(f"byte {path.stat().st_size}"):
        archive = zipfile.ZipFile(path)
    with archive:
        device = _device(archive)
        chunks = _chunks(archive, device)
        wires = pins.connect(device.channels)
        # Finding the edges is quick and recording them is not, so too many are refused first.
        blocks = []
        edges = 0
        for chunk in chunks:
            with _member(archive, chunk) as file:
                while samples := file.read(_BLOCK_BYTES // device.unit * device.unit):
                    blocks.append(_block(samples, device.unit, wires))
                    edges += len(blocks[-1].offsets) - 1
                    limits.check_changes(edges)
    recorder = Recorder(device.period)
    first = 0
    for block in blocks:
        for offset, levels in zip(block.offsets.tolist(), block.levels.tolist(), strict=True):
            recorder.add(first + offset, levels)
        first += block.length
        recorder.add(first, levels)
    return recorder.finish(names(wires), device.period)


@contextmanager
def _unzipping(place: str) -> Iterator[None]:
    with at(place):
        try:
            yield
        except _DAMAGE as error:
            raise LedtwinError(f"the zip is cut off or damaged ({error})") from None


@contextmanager
def _member(archive: zipfile.ZipFile, name: str) -> Iterator[IO[bytes]]:
    with _unzipping(f"member {quoted(name)}"):
        # zipfile unpacks the other methods without a bound.
        if archive.getinfo(name).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise LedtwinError("sigrok sessions are packed with deflate, and this is not")
        with archive.open(name) as file:
            yield file


def _text(archive: zipfile.ZipFile, name: str) -> str:
    if name not in archive.namelist():
        raise LedtwinError(
            f"the zip has no member {quoted(name)}, so it is not a whole sigrok session; "
            "from other programs, export VCD or CSV"
        )
    with _member(archive, name) as file:
        limits.check_size("the text", archive.getinfo(name).file_size, limits.METADATA_BYTES)
        return text.decode(file.read(limits.METADATA_BYTES))


def _device(archive: zipfile.ZipFile) -> _Device:
    version = _text(archive, "version").strip()
    if version not in ("1", "2"):
        raise LedtwinError(f"member 'version': {quoted(version)} is neither 1 nor 2")
    metadata = _text(archive, "metadata")
    with at("member 'metadata'"):
        keys = _device_keys(metadata)
        for key in ("capturefile", "unitsize", "samplerate"):
            if not keys.get(key):
                raise LedtwinError(f"[device 1] has no `{key}`; add it, or save the capture again")
        if not re.fullmatch(r"[1-9][0-9]{0,2}", keys["unitsize"]):
            raise LedtwinError(f"unitsize {quoted(keys['unitsize'])} is not a number of bytes")
        unit = int(keys["unitsize"])
        probes = [Channel(bit, keys.get(f"probe{bit + 1}", "")) for bit in range(8 * unit)]
        period = sampling.stated_period(keys["samplerate"])
        return _Device(keys["capturefile"], unit, period, [each for each in probes if each.name])


def _device_keys(metadata: str) -> dict[str, str]:
    parser = configparser.ConfigParser(interpolation=None, strict=False)
    for number, line in enumerate(lines := metadata.splitlines(), 1):
        if len(line) > 1000:  # configparser's time grows with the square of a line
            raise LedtwinError(f"line {number} is too long for a setting")
    try:
        parser.read_file(line.strip() for line in lines)  # indented, a key would be a continuation
    except configparser.Error as error:
        raise LedtwinError(f"not an INI file: {quoted(str(error).splitlines()[-1])}") from None
    return dict(parser["device 1"]) if "device 1" in parser else {}


def _chunks(archive: zipfile.ZipFile, device: _Device) -> list[str]:
    """The members that hold the samples, in order."""
    sizes = {member.filename: member.file_size for member in archive.infolist()}
    numbered = sum(name.startswith(f"{device.stem}-") for name in sizes)
    chunks = [f"{device.stem}-{number + 1}" for number in range(numbered)] or [device.stem]
    size = 0
    for chunk in chunks:
        with at(f"member {quoted(chunk)}"):
            if chunk not in sizes:
                raise LedtwinError("it is missing, and its samples with it")
            if sizes[chunk] % device.unit:
                raise LedtwinError(f"it is cut off inside a sample of {device.unit} bytes")
            size += sizes[chunk]
            limits.check_size("unpacked up to here, the capture", size, limits.UNPACKED_BYTES)
            limits.check_span(int(size // device.unit * device.period))
    if not size:
        raise LedtwinError(f"member {quoted(chunks[0])}: it holds no samples")
    return chunks


def _block(data: bytes, unit: int, wires: list[Wire[int]]) -> _Block:
    samples = np.frombuffer(data, np.uint8).reshape(-1, unit)
    levels = np.zeros(len(samples), np.uint8)
    for wire in wires:
        byte, bit = divmod(wire.channel.source, 8)
        levels |= (samples[:, byte] >> bit & 1) << wire.bit
    offsets = np.append(0, np.flatnonzero(levels[1:] != levels[:-1]) + 1)
    return _Block(len(levels), offsets.astype(np.uint32), levels[offsets])
