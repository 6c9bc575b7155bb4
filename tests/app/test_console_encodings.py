"""What we print is readable on a stream that lacks our symbols, and keeps them on one that has them."""

import io
import sys
from dataclasses import replace

import pytest
from output_cases import CASES, STORED, undrawn  # noqa: F401

import crackfront as cf
from crackfront.app.cli import main
from crackfront.app.running import warn_at_caller
from crackfront.model.plain_text import printable

WARNING = "ΔK is under 3 MPa√m at 45°."
SPELLED = {
    "utf-8": WARNING,
    "cp1252": "dK is under 3 MPa*m^0.5 at 45°.",
    "ascii": "dK is under 3 MPa*m^0.5 at 45 deg.",
}


def stream(encoding):
    return io.TextIOWrapper(io.BytesIO(), encoding=encoding, write_through=True)


def console(monkeypatch, encoding):
    """Make both standard streams one strict stream, and return a function that reads it."""
    screen = stream(encoding)
    monkeypatch.setattr(sys, "stdout", screen)
    monkeypatch.setattr(sys, "stderr", screen)
    return lambda: screen.buffer.getvalue().decode(encoding)


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("K = σ√(πa), a/W ≤ 0.6", "K = sigma*sqrt(pi*a), a/W <= 0.6"),
        ("5 ksi√in, 2 µm, N/mm³, ±1", "5 ksi*in^0.5, 2 um, N/mm^3, +/-1"),
        ("Boljanović – ε₀ …", "Boljanovic - epsilon0 ..."),
        ("裂", r"\u88c2"),
    ],
)
def test_symbols_are_spelled_out_in_ascii(text, plain):
    assert printable(text, stream("ascii")) == plain
    assert printable(text, stream("utf-8")) == printable(text, io.StringIO()) == text


def test_a_unit_is_spelled_as_a_case_file_takes_it():
    toughness = printable("30 MPa√m", stream("ascii"))
    assert cf.Material(E=1, nu=0.3, toughness=toughness).toughness == 30


@pytest.mark.parametrize("encoding", SPELLED)
def test_a_result_prints_with_its_columns_aligned(monkeypatch, encoding):
    result = replace(cf.read_result(STORED / "format-1-path.json"), title="Test", warnings=[WARNING])
    document = result.to_json()
    shown = console(monkeypatch, encoding)
    print(result)
    print(repr(result))
    assert shown().count(SPELLED[encoding]) == 2
    assert "?" not in shown()
    unit = "MPa√m" if encoding == "utf-8" else "MPa*m^0.5"
    names, units = shown().splitlines()[2:4]
    assert names.index("KI") + len("KI") == units.index(unit) + len(unit)
    assert result.to_json() == document


@pytest.mark.parametrize("encoding", SPELLED)
def test_a_python_warning_is_spelled_for_standard_error(monkeypatch, encoding):
    monkeypatch.setattr(sys, "stderr", stream(encoding))
    with pytest.warns(UserWarning) as caught:
        warn_at_caller(WARNING)
    assert str(caught[0].message) == SPELLED[encoding]


@pytest.mark.usefixtures("undrawn")
@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["run", str(CASES / "paris.toml"), "--out", "Δa"], 0, "MPa*m^0.5"),
        (["run", "Δa.toml"], 2, "da.toml: no such file"),
        (["new", "sen", "--out", "Δa.toml"], 0, "Wrote da.toml"),
        (["verify", "--list"], 0, "<="),
    ],
)
def test_commands_print_plain_text(tmp_path, monkeypatch, encoding, arguments, status, words):
    monkeypatch.chdir(tmp_path)
    shown = console(monkeypatch, encoding)
    assert main(arguments) == status
    assert words in shown()
    assert "?" not in shown()
    assert "\\u" not in shown()


def test_a_formula_prints_with_its_source_and_range(monkeypatch):
    read = console(monkeypatch, "cp1252")
    print(cf.formula("sen/boljanovic"))
    assert "Boljanovic and Maksimovic" in read() and "a/W <= 0.6" in read()
