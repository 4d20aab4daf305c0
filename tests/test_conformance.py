"""The generator of docs/conformance.md."""

import json

import pytest
from testbenches import conformance

from ledtwin.chips import CHIPS

TABLES = """
[[table]]
title = "Table 4. Currents"
source = "Table 4"
rows = [
  { symbol = "IQ", parameter = "Quiescent current", figure = "1.4 mA" },
  { symbol = "RPD", parameter = "Pull-down", figure = "20 MΩ", reason = "Pins are logic levels." },
  { parameter = "Power-up time", figure = "15 ms", source = "Equation 5" },
]
"""


def bench(name, source, measured="1.41 mA", outcome="passed", chip="chip"):
    check = {"what": "a|b", "source": source, "expected": "1.4 mA", "tolerance": "±0.1 mA"}
    return {
        "chip": chip,
        "name": name,
        "outcome": outcome,
        "checks": [{**check, "measured": measured}],
    }


BENCHES = [
    bench("idle", "Table 4, IQ"),
    bench("start", "Equation 5"),
    bench("awake", "Table 4, IQ"),
]


@pytest.fixture
def generate(tmp_path, monkeypatch):
    """Runs the generator on a made-up chip. Returns its exit status."""
    (tmp_path / "chip").mkdir()
    (tmp_path / "chip" / "tables.toml").write_text(TABLES, encoding="utf-8")
    monkeypatch.setattr(conformance, "HERE", tmp_path)
    monkeypatch.setattr(conformance, "PAGE", tmp_path / "page.md")

    def run(benches, *options, encoding="utf-8"):
        report = tmp_path / "report.json"
        report.write_text(json.dumps({"version": 1, "testbenches": benches}), encoding=encoding)
        return conformance.main([str(report), *options])

    return run


def test_each_row_has_its_checks_or_its_reason(generate):
    assert generate(BENCHES) == 0
    lines = conformance.PAGE.read_text(encoding="utf-8").splitlines()
    assert (
        r"| Quiescent current, IQ | 1.4 mA | `awake`: a\|b | 1.4 mA (±0.1 mA) | 1.41 mA |" in lines
    )
    assert r"|  |  | `idle`: a\|b | 1.4 mA (±0.1 mA) | 1.41 mA |" in lines
    assert "| Pull-down, RPD | 20 MΩ | Pins are logic levels. |" in lines
    assert "| [CHIP](#chip) | 3 | 2 | 1 |" in lines


def test_check_tells_a_stale_page_and_leaves_it_alone(generate, capsys):
    assert generate(BENCHES, "--check") == 1
    generate(BENCHES)
    assert generate([bench("idle", "Table 4, IQ", "1.42 mA"), *BENCHES[1:]], "--check") == 1
    assert "stale" in capsys.readouterr().err
    assert generate(BENCHES, "--check") == 0


def test_the_order_of_the_run_and_the_encoding_of_the_report_do_not_matter(generate):
    generate(BENCHES)
    assert generate(BENCHES[::-1], "--check", encoding="utf-16") == 0  # as PowerShell writes it


@pytest.mark.parametrize(
    ("benches", "message"),
    [
        ([BENCHES[0], bench("start", "Equation 5", chip="other")], "'Power-up time' has neither"),
        ([*BENCHES, bench("hot", "Table 9", outcome="failed")], "chip/hot failed"),
    ],
)
def test_a_run_that_cannot_fill_the_page_writes_none(generate, capsys, benches, message):
    assert generate(benches) == 1
    assert message in capsys.readouterr().err
    assert not conformance.PAGE.exists()


@pytest.mark.parametrize("text", [None, "", "[]", '{"version": 2, "testbenches": []}'])
def test_a_file_that_is_no_report_is_named(tmp_path, capsys, text):
    if text is not None:
        (tmp_path / "odd.json").write_text(text)
    with pytest.raises(SystemExit, match="2"):
        conformance.main([str(tmp_path / "odd.json"), "--check"])
    assert "odd.json" in capsys.readouterr().err


def test_every_chip_lists_its_tables():
    assert set(conformance.read_tables()) == set(CHIPS)
