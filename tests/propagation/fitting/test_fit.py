import json
import tomllib

import numpy as np
import pytest
from fatigue_cases import PARIS, UNITS, paris_life, run, wide_plate

import crackfront as cf
from crackfront.app.cli import main
from crackfront.propagation.fitting.measured_growth import polynomial_rates, read_specimens

SIZES = np.linspace(5, 20, 151)
CASE = """
material = { E = 70e3, nu = 0.3 }
body = { kind = "centre-crack", width = 1e6, length = 4e6, thickness = 1 }
crack = [{ a = 1 }]
load = [{ tension = 100 }]
sif = { source = "handbook" }
fatigue = { law = "paris", R = 0.2, rate_unit = "m/cycle", k_unit = "MPa*m^0.5" }
"""


def measured(fatigue):
    steps = run(wide_plate(fatigue, growth={"increment": 0.1})).steps
    return [step.a for step in steps], [step.cycles for step in steps]


@pytest.mark.parametrize("method", ["secant", "polynomial"])
@pytest.mark.parametrize("source", [{}, {"sif": {"source": "fem"}, "width": 2000}])
def test_paris_constants_come_back_from_the_closed_form(method, source):
    data = SIZES, paris_life(5, SIZES, 80, 3e-11, 3.4)
    fit = cf.fit_law(wide_plate(None, **source), data, method=method, law="paris", R=0.2, **UNITS)
    assert fit.constants == pytest.approx({"C": 3e-11, "m": 3.4}, rel=5e-3)
    assert fit.life_ratios == pytest.approx([1], rel=2e-3) and fit.scatter < 1e-3


@pytest.mark.parametrize(
    ("known", "unknown"),
    [
        ({"law": "two-parameter"}, {"C": 2e-10}),
        ({"law": "forman"}, {"C": 1e-8, "m": 2.5, "Kc": 30}),
        ({"law": "forman", "Kc": 30}, {"C": 1e-8, "m": 2.5}),
        (
            {"law": "nasgro", "p": 0.5, "q": 1, "Kc": 40, "DK0": 4, "alpha": 2, "stress_over_flow": 0.3},
            {"C": 1e-9, "n": 2.8},
        ),
    ],
)
def test_other_laws_come_back(known, unknown):
    keys = known | UNITS | {"R": 0.1}
    assert cf.fit_law(wide_plate(None), measured(keys | unknown), **keys).constants == pytest.approx(unknown, rel=3e-3)


def test_walkers_gamma_needs_two_ratios():
    data = [(SIZES, paris_life(5, SIZES, 100 * (1 - R) ** 0.6)) for R in (0, 0.5)]
    fit = cf.fit_law([wide_plate(None)] * 2, data, law="walker", R=[0, 0.5], **UNITS)
    assert fit.constants == pytest.approx({"C": 1e-10, "m": 3, "gamma": 0.6}, rel=1e-3)
    with pytest.raises(cf.InputError, match="two or more R"):
        cf.fit_law(wide_plate(None), data[1], law="walker", R=0.5, **UNITS)


def test_the_polynomial_method_is_exact_on_a_parabola():
    N = np.geomspace(1e3, 1e6, 12)
    a, rate = polynomial_rates(3 + 2e-6 * N + 1e-11 * N**2, N)
    assert rate == pytest.approx(2e-6 + 2e-11 * N[3:-3]) and len(a) == 6


@pytest.mark.parametrize(
    "text",
    [
        "a_mm,N_1,N_2\n10,0,0\n20,1000,2000\n30,1500,\n",
        "specimen;Cycles;2a (cm)\n1;0;2\n1;1000;4\n1;1500;6\n2;0;2\n2;2000;4\n",
        "N,a1,a2\n0,10,10\n1000,20,\n1500,30,\n2000,,20\n",
        "Specimen ID,N x 1000,Crack length (2a)\nB2,0,20\nB2,1,40\nB2,1.5,60\nA1,0,20\nA1,2,40\n",
        "test,kcycles,a,Crack extension\n7,0,10,0\n7,1,20,10\n7,1.5,30,20\nA1,0,10,0\nA1,2,20,10\n",
        "N (thousands),a_cm_1,a_cm_2\n0,1,1\n1,2,\n1.5,3,\n2,,2\n",
        "Half crack length   Cycles (x10^3)   Specimen\n10 0 A\n20 1 A\n30 1.5 A\n10 0 B\n20 2 B\n",
        "a,2a,N,test\n10,20,0,1\n20,40,1000,1\n30,60,1500,1\n10,20,0,2\n20,40,2000,2\n",
    ],
)
def test_each_layout_of_a_table_gives_the_same_specimens(text, tmp_path):
    (tmp_path / "test.csv").write_text(text)
    records = [np.array(record).tolist() for record in read_specimens(tmp_path / "test.csv")[0]]
    assert records == [[[10, 20, 30], [0, 1000, 1500]], [[10, 20], [0, 2000]]]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("5,0\n6,100\n", "needs a header"),
        ("a,N\n5,0\n6,100\n7,50\n", "line 4.*cycles must rise"),
        ("a,N\n5,0\n6,100\n", "too few"),
        ("Crack extension,N\n5,0\n6,100\n", "needs a header.*'Crack extension'.*--column"),
        ("a,N\n5,0\n6,100\n7,300\n8,900\n", "don't suit this law"),
        ("a,N\n5,0\n6,100\n7e6,300\n", "doesn't fit"),
    ],
)
def test_bad_measurements_get_a_clear_error(text, words, tmp_path):
    (tmp_path / "test.csv").write_text(text)
    with pytest.raises(cf.InputError, match=words):
        cf.fit_law(wide_plate(PARIS | {"R": 0}), tmp_path / "test.csv")


def test_the_command_prints_and_draws_the_fit(tmp_path, capsys):
    case, data, plot = (str(tmp_path / name) for name in ("case.toml", "test.csv", "fit.png"))
    (tmp_path / "case.toml").write_text(CASE)
    np.savetxt(data, np.column_stack([SIZES, paris_life(5, SIZES, 80)]), delimiter=",", header="a,N", comments="")
    assert main(["fit", case, data, "--plot", plot]) == 0
    assert tomllib.loads(capsys.readouterr().out)["fatigue"]["C"] == pytest.approx(1e-10, rel=1e-3)
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")
    assert main(["fit", case, data, "--json", "--method", "polynomial"]) == 0
    assert json.loads(capsys.readouterr().out)["fatigue"]["m"] == pytest.approx(3, rel=1e-3)
    assert main(["fit", case]) == 2


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("N,crack length left\n0,5\n10,6\n", "'crack length left': not understood whole"),
        ("N,a,crack length DCPD\n0,5,5\n10,6,7\n", "'a' is used, though 'crack length DCPD'"),
        ("N,depth,length\n0,5,5\n10,6,7\n", "'length' is used, though 'depth'"),
        ("cycles,a\n0,5\n0.01,6\n", "few and not whole"),
    ],
)
def test_a_doubtful_heading_is_reported(text, words, tmp_path):
    (tmp_path / "test.csv").write_text(text)
    _, reading = read_specimens(tmp_path / "test.csv")
    assert words in reading.warnings[0]


def test_the_command_takes_the_columns_and_says_how_it_read_them(tmp_path, capsys):
    case, data = (str(tmp_path / name) for name in ("case.toml", "test.csv"))
    (tmp_path / "case.toml").write_text(CASE)
    np.savetxt(data, np.column_stack([2 * SIZES / 25.4, paris_life(5, SIZES, 80) / 1000]), header="Riss Lastspiele")
    assert main(["fit", case, data, "--column", "Riss=2a (in)", "--column", "2=N x 1000"]) == 0
    printed = capsys.readouterr().out
    assert tomllib.loads(printed)["fatigue"]["C"] == pytest.approx(1e-10, rel=1e-3)
    assert "# Read test.csv, 151 rows: 'Riss' as 2a in inches; 'Lastspiele' as N times 1000." in printed


def test_a_row_of_totals_is_no_specimen(tmp_path):
    rows = [f"A,{a},{N}" for a, N in zip(SIZES, paris_life(5, SIZES, 100))]
    (tmp_path / "test.csv").write_text("\n".join(["specimen,a,N", *rows, "Total,900,1e7"]))
    fit = cf.fit_law(wide_plate(PARIS | {"R": 0}), tmp_path / "test.csv")
    assert fit.constants["m"] == pytest.approx(3, rel=1e-3) and "1 of 2 specimens" in fit.warnings[0]


def test_tests_that_disagree_on_the_law_or_have_channels_are_refused():
    data = SIZES, paris_life(5, SIZES, 100)
    paris = PARIS | {"R": 0}
    with pytest.raises(cf.InputError, match="paris in test 1 but walker in test 2"):
        cf.fit_law([wide_plate(paris), wide_plate(paris | {"law": "walker", "gamma": 0.5})], [data] * 2)
    fit = cf.fit_law([wide_plate(paris), wide_plate(paris | {"threshold": 1})], [data] * 2)
    assert fit.warnings == ("Test 2 differs from test 1 in threshold. The fit uses those of test 1.",)
    loads = [{"tension": 50, "channel": name} for name in ("left", "right")]
    with pytest.raises(cf.InputError, match=r"left, right.*constant amplitude"):
        cf.fit_law(wide_plate(None, loads=loads), data, law="paris", R=0, **UNITS)
