"""FST dumps, read in a process of their own.

On a damaged file pywellen's Rust code may panic, print, abort or use all the memory. None of that
may reach the user, so `fst_worker` does the reading and sends back a capture or a refusal.
"""

import importlib.util
import pickle
import subprocess
import sys
from pathlib import Path

from ..errors import LedtwinError
from . import limits
from .capture import Capture
from .channels import Pins


def read(path: Path, pins: Pins) -> Capture:
    if not importlib.util.find_spec("pywellen"):
        raise LedtwinError("reading FST needs `pip install pywellen`; or convert it with fst2vcd")
    try:
        worker = subprocess.run(
            [sys.executable, "-P", "-m", f"{__package__}.fst_worker"],
            input=pickle.dumps((path, pins)),
            capture_output=True,
            timeout=limits.FST_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise LedtwinError(
            f"reading it took longer than the limit of {limits.FST_SECONDS} s; "
            "it is damaged or too large"
        ) from None
    if worker.returncode:
        raise LedtwinError(
            "its packed data is damaged, or needs more memory than the limit of "
            f"{limits.UNPACKED_BYTES // limits.MIB} MiB; dump it again, or convert it with fst2vcd"
        )
    result: Capture | LedtwinError = pickle.loads(worker.stdout)
    if isinstance(result, LedtwinError):
        raise result
    return result
