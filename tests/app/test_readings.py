import json

import pytest

import crackfront as cf
from crackfront.app.cli import main

CASE = """
material = { E = 200000, nu = 0.3 }
body = { kind = "edge-crack", width = 100, thickness = 5 }
crack = [{ a = 10 }]
load = [{ tension = 100 }]
sif = { source = "table", table = { file = "k.txt", columns = { 1 = "a (cm)", FEM = "beta" } } }
growth = { final_a = 12 }
fatigue = { law = "table", table = "rates.csv", rate_unit = "m/cycle", k_unit = "MPa*m^0.5", history = "loads.csv" }
"""
NOTES = [
    "Read k.txt, 3 rows: 'x' as a in cm; 'FEM' as F; not used: 'Y'.",
    "Read rates.csv, 2 rows: 'R' as R; 'dK' as ΔK in the law's unit; 'da/dN' as da/dN in the law's unit.",
    "Read loads.csv, 1 row: 'max' as max; 'min' as min; 'n' as cycles.",
]


@pytest.fixture
def case(tmp_path):
    (tmp_path / "k.txt").write_text("x FEM Y\n0.5 1.2 9\n1 1.2 9\n2 1.2 9\n")
    (tmp_path / "rates.csv").write_text("R,dK,da/dN\n0,1,1e-9\n0,100,1e-3\n")
    (tmp_path / "loads.csv").write_text("max,min,n\n1,0,5\n")
    (tmp_path / "case.toml").write_text(CASE)
    return tmp_path / "case.toml"


def test_a_run_says_how_each_file_was_read(case, tmp_path):
    result = cf.run(cf.read_case(case))
    assert (result.notes, result.warnings) == (NOTES, [])
    assert all(note in str(result) for note in NOTES)
    assert "as a in cm" in result.save(tmp_path / "out").read_text("utf-8")
    assert cf.read_result(tmp_path / "out").notes == NOTES


def test_a_study_says_it_once(case, capsys):
    case.write_text(CASE + 'study = { vary = { "load.tension" = [90, 100] } }')
    assert main(["run", str(case), "--json", "--jobs", "1"]) == 0
    assert json.loads(capsys.readouterr().out)["notes"] == NOTES


def test_verify_takes_the_columns_and_says_it(case, capsys):
    columns = ["--column", "x=a (cm)", "--column", "2=F"]
    assert main(["verify", str(case.with_name("k.txt")), "--case", str(case), *columns, "--sizes", "10", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["notes"][0] == NOTES[0]


@pytest.mark.parametrize(
    ("header", "field", "words"),
    [
        ("Crack length Geometry factor", "factor", ""),
        ("# half crack length   stress intensity factor", "KI", ""),
        ("a Beta\n# from the handbook", "factor", ""),
        ("a F(a/W)", "factor", ""),
        ("a Beta (FEM)", "factor", "'FEM' in the heading"),
        ("Halbe Risslänge   Faktor", "KI", "isn't understood as a header"),
    ],
)
def test_a_header_set_off_by_blanks_is_understood_or_reported(tmp_path, header, field, words):
    (tmp_path / "k.txt").write_text(f"{header}\n5 1.1\n10 1.2\n", "utf-8")
    table = cf.Sif(source="table", table=tmp_path / "k.txt").table
    assert (table.a, getattr(table, field)) == ((5, 10), (1.1, 1.2))
    assert len(table.reading.warnings) == bool(words) and words in " ".join(table.reading.warnings)


def test_two_columns_that_could_be_meant_are_named(tmp_path):
    (tmp_path / "k.csv").write_text("a,a/W,K,beta\n5,0.05,14,1.1\n10,0.1,21,1.2\n")
    (warning,) = cf.Sif(source="table", table=tmp_path / "k.csv").table.reading.warnings
    assert "'K' is used, though 'beta' could be meant" in warning
