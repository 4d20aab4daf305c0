"""The user's C++ compiler, and the cache of what it builds."""

import ctypes
import hashlib
import os
import platform
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple, Self

import platformdirs

from ..errors import LedtwinError, gist
from ..files import replacing
from . import yosys

FLAGS: tuple[str, ...] = (
    "-std=c++14",
    "-O2",
    "-shared",
    "-fPIC",
    "-fvisibility=hidden",
    "-DCXXRTL_NDEBUG",
)
if sys.platform == "win32":
    FLAGS += ("-static",)  # ctypes does not look on the PATH for MinGW's runtime
SUFFIX = ".dll" if sys.platform == "win32" else ".so"


def cache_folder() -> Path:
    return Path(
        os.environ.get("LEDTWIN_CACHE") or platformdirs.user_cache_dir("ledtwin")
    ).absolute()


class Compiler(NamedTuple):
    command: tuple[str, ...]
    identity: str  # changes when the toolchain does, and is found without running it
    cache: Path

    @classmethod
    def find(cls) -> Self:
        """`$CXX`, or else the first usual compiler on the PATH."""
        if chosen := os.environ.get("CXX", "").strip():
            command = [chosen] if shutil.which(chosen) else _split(chosen)
            if not shutil.which(command[0]):
                raise LedtwinError(f"the C++ compiler CXX={chosen} was not found")
        else:
            command = list(filter(shutil.which, ("c++", "g++", "clang++")))[:1]
            if not command:
                raise LedtwinError("no C++ compiler was found (install g++ or clang++, or set CXX)")
        # Every word that names a program counts, so that CXX="ccache g++" follows g++.
        programs = [Path(found).absolute() for found in map(shutil.which, command) if found]
        stamps = [
            (path.resolve(), path.stat().st_size, path.stat().st_mtime_ns) for path in programs
        ]
        identity = repr((command, stamps, FLAGS, yosys.version(), platform.machine()))
        return cls((str(programs[0]), *command[1:]), identity, cache_folder())

    def check(self) -> None:
        """Raise unless this compiler has built a library that loads."""
        if self not in _verdicts:
            source = "#include <cxxrtl/cxxrtl.h>\n"
            try:
                self.library(source, lambda: source)
                _verdicts[self] = None
            except LedtwinError as error:
                _verdicts[self] = error
        if verdict := _verdicts[self]:
            raise verdict

    def library(self, recipe: str, source: Callable[[], str]) -> ctypes.CDLL:
        """Load the library cached for `recipe`, first building it from `source()` if need be.

        An entry appears by one rename, and carries its checksum in its name. So racing builds
        need no lock, an interrupted one leaves no entry, and a damaged entry is never loaded.
        """
        key = _digest((self.identity + recipe).encode())
        try:
            for entry in self.cache.glob(f"{key}-*{SUFFIX}"):
                if entry.is_file() and entry.stem == f"{key}-{_digest(entry.read_bytes())}":
                    return ctypes.CDLL(str(entry))
            built = self._compile(source())
            entry = self.cache / f"{key}-{_digest(built)}{SUFFIX}"
            with replacing(entry) as scratch:
                scratch.write_bytes(built)
            return ctypes.CDLL(str(entry))
        except OSError as error:
            raise LedtwinError(f"cannot build or load the cxxrtl engine: {error}") from None

    def _compile(self, source: str) -> bytes:
        with tempfile.TemporaryDirectory(prefix="ledtwin-") as folder:
            model, library = Path(folder, "model.cc"), Path(folder, f"model{SUFFIX}")
            model.write_text(source, encoding="utf-8")
            done = subprocess.run(
                [*self.command, *FLAGS, f"-I{yosys.cxxrtl_headers()}", model, "-o", library],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
                errors="replace",
            )
            if done.returncode or not library.exists():
                reason = gist(done.stderr) or f"it built nothing, with status {done.returncode}"
                raise LedtwinError(f"the C++ compiler {self.command[0]} does not work: {reason}")
            return library.read_bytes()


_verdicts: dict[Compiler, LedtwinError | None] = {}


def _split(command: str) -> list[str]:
    try:
        return shlex.split(command, posix=os.name == "posix")
    except ValueError as error:
        raise LedtwinError(f"CXX={command} cannot be read: {error}") from None


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:24]
