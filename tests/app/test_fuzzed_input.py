"""Whatever a file holds, reading it soon ends with a result or an InputError."""

import contextlib
import math
import os
import tomllib
from pathlib import Path

import pytest
from drawing_files import plate_dxf
from hypothesis import given, settings
from hypothesis import strategies as st

from crackfront import InputError, read_case
from crackfront.app.case_file import build_case
from crackfront.app.commands.templates import template
from crackfront.meshing.drawings.reader import read_shapes
from crackfront.model import units
from crackfront.model.bodies.kinds import KINDS
from crackfront.model.tables.k_table import KTable
from crackfront.model.tables.reader import TableFile
from crackfront.propagation.cycles.history_file import read_cycles
from crackfront.propagation.cycles.spectra import History, Origin
from crackfront.propagation.fitting.measured_growth import read_specimens
from crackfront.propagation.laws.rate_table import RateTable

CASES = Path(__file__).parents[1] / "cases"
TEXTS = [path.read_text() for path in sorted(CASES.glob("*.toml")) if path.name != "expected.toml"]
TEXTS += map(template, KINDS)
TABLES = [tomllib.loads(text) for text in TEXTS]

# For a longer search: FUZZ_EXAMPLES=20000 pytest tests/app/test_fuzzed_input.py
fuzzed = settings(max_examples=int(os.environ.get("FUZZ_EXAMPLES", 200)), derandomize=True, deadline=20_000)


def places(value):
    """Each table or list inside `value`, with each of its keys."""
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from places(value[key])


KEYS = sorted({key for table in TABLES for _, key in places(table) if isinstance(key, str)})
WORDS = sorted({own[key] for table in TABLES for own, key in places(table) if isinstance(own[key], str)})
PIECES = [*"01759\n\n\n,,;;..\t \"#-e%()[]|=/\\'\r\0", "1,234", "1e400", "nan", "time", "a (mm)", "sep=", "√", "٣", "²"]
scraps = st.lists(st.sampled_from(PIECES), max_size=40).map("".join)
values = st.recursive(
    st.sampled_from([0, -1, 1, 2.5, 1e-300, 1e29, 10**400, math.inf, math.nan, True, "", "1 in", *WORDS])
    | st.floats(-300, 300)
    | st.dates()
    | scraps,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(KEYS), inner, max_size=3),
    max_leaves=6,
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz")


def read_history(path, channels=()):
    return read_cycles(Origin(TableFile(path), channels=channels))


HEADINGS = [
    "a",
    "2a",
    "N",
    "K",
    "beta",
    "R",
    "dK",
    "da/dN",
    "R=0",
    "max",
    "min",
    "cycles",
    "S",
    "mean",
    "range",
    "time",
    "load",
    "specimen",
    "crack x",
    "0.5",
    "",
]
ENDINGS = ["", "", "", "", " (in)", " (%)", " x 1000", " (1e-3 m)", "_2", " (", " [-]"]
CELLS = ["0", "1", "2", "3", "5", "10", "0.5", "-1", "1e-9", "1e29", "1,5", "50%", "nan", "#N/A", "A1", ""]


@st.composite
def tables(draw):
    """A header of words that we know, over rows that are mostly numbers."""
    width = draw(st.integers(1, 4))
    header = [draw(st.sampled_from(HEADINGS)) + draw(st.sampled_from(ENDINGS)) for _ in range(width)]
    cells = st.sampled_from(draw(st.sampled_from([CELLS, CELLS[:7]])))
    rows = draw(st.lists(st.lists(cells, min_size=width, max_size=width), max_size=5))
    return "\n".join(map(draw(st.sampled_from(",;\t ")).join, [header, *rows]))


@fuzzed
@given(st.binary(max_size=60) | (scraps | tables()).map(str.encode))
def test_any_table(folder, content):
    file = folder / "table.csv"
    file.write_bytes(content)
    for read in (KTable.parse, RateTable.parse, read_specimens, lambda file: read_history(file, ("a", "N"))):
        with contextlib.suppress(InputError):
            read(file)
    with contextlib.suppress(InputError):
        cycles = read_history(file)
        assert not isinstance(cycles, History) or all(map(math.isfinite, cycles))
        assert cycles.origin.reading.note.startswith("Read table.csv")


@fuzzed
@given(
    st.lists(st.integers(-2000, 2000).map(lambda n: n / 1000) | st.floats(-9, 9), min_size=2, max_size=12),
    st.sampled_from([(",", "."), (";", "."), (";", ","), ("\t", ","), ("\t", "."), (" ", "."), (" ", ",")]),
    st.sampled_from(["", "Block 3\n", "Wing root, test 12; left\n\n", "# 5 flights\n"]),
    st.booleans(),
    st.booleans(),
)
def test_a_history_is_read_rightly_or_called_ambiguous(folder, history, marks, title, header, timed):
    rows = [("time", "load")] * header + [(str(i), repr(x).replace(".", marks[1])) for i, x in enumerate(history)]
    (folder / "history.txt").write_text(title + "\n".join(marks[0].join(row[not timed :]) for row in rows))
    try:
        assert read_history(folder / "history.txt") == tuple(history)
    except InputError as error:
        assert "could be" in error.cause or (len(set(history)) == 1 and "no cycle" in error.cause)


@fuzzed
@given(st.text(max_size=12) | scraps, st.sampled_from(list(units.UNITS)))
def test_any_quantity(text, kind):
    for written in (text, f"2 {text}"):
        with contextlib.suppress(InputError):
            assert isinstance(units.convert(written, kind), float)


@fuzzed
@given(st.sampled_from(TEXTS), st.floats(0, 1), st.integers(0, 20), scraps)
def test_any_slip_in_a_case_file(folder, text, where, lost, typed):
    start = int(where * len(text))
    (folder / "case.toml").write_text(text[:start] + typed + text[start + lost :], encoding="utf-8")
    try:
        assert read_case(folder / "case.toml").cracks
    except InputError as error:
        assert error.file.endswith("case.toml")


@fuzzed
@given(st.sampled_from(TEXTS), st.data())
def test_any_value_for_any_key(text, data):
    table = tomllib.loads(text)
    owner, key = data.draw(st.sampled_from(list(places(table))))
    if isinstance(owner, dict) and data.draw(st.booleans()):
        key = data.draw(st.sampled_from(KEYS))
    owner[key] = data.draw(values)
    try:
        assert build_case(table, CASES / "case.toml").cracks
    except InputError as error:
        assert error.key


@settings(fuzzed, max_examples=fuzzed.max_examples // 4)
@given(st.integers(1, 70), st.sampled_from(["", "0", "-1", "1e300", "nan", "x", "0.001", "60", "LINE"]))
def test_any_damage_to_a_drawing(folder, line, typed):
    plate_dxf()[0].saveas(folder / "part.dxf")
    lines = (folder / "part.dxf").read_text().split("\n")
    lines[lines.index("ENTITIES") + line] = typed
    (folder / "part.dxf").write_text("\n".join(lines))
    with contextlib.suppress(InputError):
        assert math.isfinite(read_shapes(folder / "part.dxf")["outline"].area)
