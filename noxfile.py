"""`nox` runs the checks; `nox -l` lists every session."""

from pathlib import Path

import nox

nox.options.sessions = ["lint", "types", "tests"]
nox.options.reuse_venv = "yes"


@nox.session
def lint(session: nox.Session) -> None:
    """ruff, on all the code."""
    session.install("ruff")
    session.run("ruff", "check")
    session.run("ruff", "format", "--check")


@nox.session
def types(session: nox.Session) -> None:
    """mypy, on the source."""
    session.install("-e", ".", "mypy", "nox")
    session.run("mypy")


@nox.session
def tests(session: nox.Session) -> None:
    """The testbenches, the examples and the tests of the tooling."""
    session.install("-e", ".[test]")
    session.run("pytest", "-n", "auto", *session.posargs)


@nox.session
def formal(session: nox.Session) -> None:
    """The proofs, with SymbiYosys."""
    session.install("-e", ".[test,formal]")
    session.run("pytest", "-n", "auto", "tests/formal", *session.posargs)


@nox.session
def conformance(session: nox.Session) -> None:
    """Write docs/conformance.md from a run; with `-- --check`, fail if it is stale."""
    session.install("-e", ".")
    scratch = Path(session.create_tmp())
    report = scratch / "report.json"
    with report.open("w") as out:
        session.run("ledtwin", "run", "--json", "--long", "--out", scratch, stdout=out, stderr=None)
    session.run("python", "-m", "testbenches.conformance", report, *session.posargs)


@nox.session
def bench(session: nox.Session) -> None:
    """Our engines against Verilator and Icarus."""
    session.install("-e", ".")
    session.run("python", "-m", "benchmarks", *session.posargs)
