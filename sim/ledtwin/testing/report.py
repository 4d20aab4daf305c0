"""What `ledtwin run` keeps of each testbench."""

import inspect
import traceback
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

import pytest

from ..errors import LedtwinError
from . import plugin
from .checks import Result


@dataclass
class Testbench:
    chip: str
    name: str
    summary: str
    long: bool
    outcome: str = "passed"
    message: str = ""
    waves: list[str] = field(default_factory=list)
    checks: list[Result] = field(default_factory=list)
    overrides: list[str] = field(default_factory=list)  # the user's settings that it did not take

    @classmethod
    def of(cls, item: pytest.Item) -> Self:
        summary = (inspect.getdoc(getattr(item, "obj", None)) or "").partition("\n")[0]
        long = item.get_closest_marker("long") is not None
        return cls(plugin.chip_of(item) or "other", plugin.wave_name(item), summary, long)

    @property
    def path(self) -> str:
        return f"{self.chip}/{self.name}"

    def note(
        self, item: pytest.Item, report: pytest.TestReport, error: BaseException | None
    ) -> None:
        """Take in one phase: the setup, the call or the teardown."""
        if not report.passed and self.outcome != "failed":
            self.outcome = report.outcome
            if hasattr(report, "wasxfail"):
                self.message = f"it is expected to fail. {report.wasxfail}".strip()
            elif error:
                self.message = str(error) if report.skipped else explain(error, item.path)
            else:
                self.message = report.longreprtext
        if report.when == "teardown":
            for name, value in report.user_properties:
                if name == "ledtwin-check" and isinstance(value, dict):
                    self.checks.append(Result(**value))
                elif name == "ledtwin-wave" and value not in self.waves:
                    self.waves.append(str(value))
                elif name == "ledtwin-overrides":
                    self.overrides.append(str(value))


def explain(error: BaseException, file: Path) -> str:
    """The error without its traceback, but with the line of `file` that it came from."""
    if isinstance(error, pytest.FixtureLookupError):
        return f"there is no fixture {error.argname!r}: `pytest --fixtures` shows them"
    plain = isinstance(error, LedtwinError | pytest.fail.Exception)
    text = str(error) if plain else f"{type(error).__name__}: {error}"
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if Path(frame.filename) == file]
    return f"{file.name}:{lines[-1]}: {text}" if lines else text
