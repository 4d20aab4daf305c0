"""Running tools, some of which a fresh machine may lack."""

import importlib.util
import os
import shutil
import subprocess

import pytest

from ledtwin import LedtwinError, engine


def call(*command, **options):
    """Returns all that a tool printed. It must succeed."""
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def missing(what):
    """Skip by name, except in CI, which installs everything."""
    if os.environ.get("CI"):
        pytest.fail(f"{what} is not installed")
    pytest.skip(f"{what} is not installed")


def require(*programs):
    for program in programs:
        if not shutil.which(program):
            missing(program)


def require_package(*modules):
    for module in modules:
        if not importlib.util.find_spec(module):
            missing(module)


def require_compiler():
    try:
        engine.choose("cxxrtl")
    except LedtwinError:
        missing("a C++ compiler")
