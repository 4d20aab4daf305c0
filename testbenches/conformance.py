"""Writes docs/conformance.md from each chip's tables.toml and the report of a run.

    ledtwin run --json --long > report.json
    python -m testbenches.conformance report.json [--check]

In tables.toml, a `[[table]]` has a `title`, a `source` and `rows`. A row has a `symbol`, a
`parameter` and the datasheet's `figure`. It gets the checks whose source is "SOURCE, SYMBOL", or
the row's own `source`. Where it has no check it needs a `reason`; it may have both.
"""

import argparse
import json
import sys
import tomllib
from collections import defaultdict
from pathlib import Path

from ledtwin import LedtwinError
from ledtwin.files import write_text

HERE = Path(__file__).parent
PAGE = HERE.parent / "docs" / "conformance.md"

INTRODUCTION = """\
# Conformance

Each row of the three datasheets' electrical and timing tables, beside what a testbench measured
from the dumped wave, or the reason why none does. The figures come from simulation at the default
clock and corner. Nothing was compared with silicon.

A datasheet's figure is typical, unless it is given as minimum / typical / maximum or as a limit.
Most are inputs to the model, so a match shows that the figure reaches the pins, and is no
prediction. [Boards](boards.md) says what is assumed.

This page is generated: `nox -s conformance` renews it.
"""


def render(report, tables):
    """The page. `tables` maps each chip to its parsed tables.toml."""
    checks = defaultdict(list)
    for bench in sorted(report["testbenches"], key=lambda bench: bench["name"]):
        if bench["outcome"] == "failed":
            raise LedtwinError(f"the testbench {bench['chip']}/{bench['name']} failed")
        for check in bench["checks"]:
            checks[bench["chip"], check["source"]].append((bench["name"], check))

    summary, sections = [], []
    for chip, document in tables.items():
        sections.append(f"## {chip.upper()}\n")
        measured = rows = 0
        for table in document["table"]:
            found = [(row, checks[chip, _source(table, row)]) for row in table["rows"]]
            sections.append(_section(chip, table["title"], found))
            measured += sum(bool(row_checks) for _, row_checks in found)
            rows += len(found)
        summary.append((f"[{chip.upper()}](#{chip})", rows, measured, rows - measured))
    heads = "Chip", "Rows", "Measured", "Not modelled or not reproduced"
    return "\n".join([INTRODUCTION, _table(heads, summary), *sections])


def _source(table, row):
    return row.get("source") or f"{table.get('source')}, {row.get('symbol')}"


def _section(chip, title, found):
    measured, reasons = [], []
    for row, checks in found:
        name = f"{row['parameter']}, {row['symbol']}" if "symbol" in row else row["parameter"]
        if not checks and "reason" not in row:
            raise LedtwinError(f"{chip}, {title}: '{name}' has neither a check nor a reason")
        for index, (bench, check) in enumerate(checks):
            expected = check["expected"]
            if check["tolerance"].startswith("±"):
                expected += f" ({check['tolerance']})"
            about = ("", "") if index else (name, row["figure"])
            measured.append((*about, f"`{bench}`: {check['what']}", expected, check["measured"]))
        if "reason" in row:
            reasons.append((name, row["figure"], row["reason"]))

    parts = [f"### {title}\n"]
    if measured:
        parts.append(_table(("Row", "Datasheet", "Testbench", "Expected", "Measured"), measured))
    if reasons:
        parts.append(_table(("Row", "Datasheet", "Not measured, because"), reasons))
    return "\n".join(parts)


def _table(heads, rows):
    lines = [heads, ["---"] * len(heads), *rows]
    cells = ([str(cell).replace("|", r"\|") for cell in line] for line in lines)
    return "".join(f"| {' | '.join(line)} |\n" for line in cells)


def read_tables():
    paths = sorted(HERE.glob("*/tables.toml"))
    return {path.parent.name: tomllib.loads(path.read_text(encoding="utf-8")) for path in paths}


def _read_report(path):
    try:
        report = json.loads(path.read_bytes())
    except OSError as error:
        raise LedtwinError(f"cannot read {path}: {error.strerror}") from None
    except ValueError:
        report = None
    if not isinstance(report, dict) or report.get("version") != 1 or "testbenches" not in report:
        raise LedtwinError(f"{path} is not a report from `ledtwin run --json`")
    return report


def main(arguments=None):
    """Returns 0, 1 if the page is stale or the run cannot fill it, or 2 for a bad file."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("report", type=Path, help="what `ledtwin run --json` printed")
    parser.add_argument("--check", action="store_true", help="only say whether the page is stale")
    options = parser.parse_args(arguments)
    try:
        report = _read_report(options.report)
    except LedtwinError as error:
        parser.error(str(error))
    try:
        page = render(report, read_tables())
        if not options.check:
            write_text(PAGE, page)
        elif not PAGE.exists() or PAGE.read_text(encoding="utf-8") != page:
            raise LedtwinError(f"{PAGE} is stale: run this again without --check")
    except LedtwinError as error:
        print(f"conformance: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
