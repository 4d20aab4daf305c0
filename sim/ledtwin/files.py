"""Writing files so that none is ever seen half-written."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import LedtwinError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` if the block ends without an error."""
    scratch = path.parent / f".{uuid.uuid4().hex[:12]}.part"
    try:
        if path.is_dir():
            raise LedtwinError(f"cannot write {path}: it is a folder")
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            os.replace(scratch, path)
        finally:
            scratch.unlink(missing_ok=True)
    except (FileExistsError, NotADirectoryError):
        raise LedtwinError(f"cannot write {path}: {path.parent} is not a folder") from None
    except OSError as error:
        raise LedtwinError(f"cannot write {path}: {error.strerror or error}") from None


def check_folder(path: Path) -> None:
    """Raise now if files could not be written under `path` later."""
    existing = next(each for each in (path, *path.absolute().parents) if each.exists())
    if not existing.is_dir():
        raise LedtwinError(f"cannot write into {path}: {existing} is not a folder")
    if not os.access(existing, os.W_OK):
        raise LedtwinError(f"cannot write into {path}: permission denied")


def check_not_input(source: Path, what: str, *outputs: Path) -> None:
    """Raise if writing `what` to `outputs` would overwrite `source`, under any of its names."""
    if source.exists() and any(each.exists() and each.samefile(source) for each in outputs):
        raise LedtwinError(f"the {what} would overwrite {source}: choose another --out")


def write_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")
