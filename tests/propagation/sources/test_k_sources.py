"""Formulae, tables and functions as the K of a run."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest

import crackfront as cf
from crackfront.app.running import quiet_run
from crackfront.model.tables.k_table import KTable

STRIP = cf.Case(
    material={"E": 200_000, "nu": 0.3},
    body=cf.CentreCrack(width=100, thickness=1),
    cracks=[{"a": 10}],
    loads=[{"tension": 100}],
    sif={"source": "handbook", "formula": "secant"},
)
PARIS = {"law": "paris", "C": 1e-11, "m": 4, "rate_unit": "m/cycle", "k_unit": "MPa*m^0.5", "R": 0}
SIZES = np.arange(5, 41, 2.5).tolist()


def secant(a):
    return 100 * math.sqrt(math.pi * a / 1000 / math.cos(math.pi * a / 100))


def griffith(a):
    return 100 * math.sqrt(math.pi * a / 1000)


def run(source=None, **changes):
    if source is not None:
        changes["sif"] = {"source": source} if callable(source) else {"source": "table", "table": source}
    return quiet_run(replace(STRIP, **changes))


def test_k_once():
    result = run()
    assert (result.stop, result.warnings, len(result.steps)) == ("done", [], 1)
    assert [(tip.x, tip.KI, tip.KII) for tip in result.steps[0].tips] == [
        (x, pytest.approx(secant(10)), 0) for x in (-10, 10)
    ]


def test_growth_lands_on_the_final_size_and_counts_its_steps():
    result = run(growth={"increment": 4, "final_a": 20})
    assert (result.stop, [step.a for step in result.steps]) == ("final-size", [10, 14, 18, 20])
    result = run(growth={"increment": 4, "max_steps": 2})
    assert (result.stop, result.steps[-1].a) == ("max-steps", 18)
    with pytest.raises(cf.InputError, match="increment"):
        run(growth={"increment": 1e-9})


def test_growth_to_the_edge_warns_of_the_range_and_ends_on_it():
    result = run(growth={})
    assert result.stop == "boundary"
    assert [(tip.x, tip.KI) for tip in result.steps[-1].tips] == [(-50, None), (50, None)]
    assert len(result.warnings) == 1 and "2a/W ≤ 0.8" in result.warnings[0]


def test_a_closed_crack_stays():
    result = run(growth={}, loads=[{"tension": -100}])
    assert (result.stop, len(result.steps), result.steps[0].tips[0].closed) == ("arrest", 1, True)


def test_a_steady_load_is_told_apart():
    tip = run(loads=[{"tension": 100}, {"crack_pressure": 50, "steady": True}]).steps[0].tips[0]
    assert (tip.KI, tip.KI_steady) == pytest.approx((1.5 * secant(10), 0.5 * secant(10)))


def test_the_papers_mixed_mode_formulae_say_what_they_neglect():
    sen = {"body": cf.SEN(width=100, thickness=1), "sif": {"source": "handbook"}}
    assert run(**sen, loads=[{"force": 1}], growth={"final_a": 20}).warnings == []
    first, second = run(**sen, loads=[{"force": 1, "angle": 45}], growth={"final_a": 20}).warnings
    assert "mode II" in first and "stays straight" in second


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("a,K", lambda a: (a, secant(a))),
        ("", lambda a: (a, secant(a))),
        ("KI (ksi*in^0.5),a (in)", lambda a: (secant(a) / 1.0988435, a / 25.4)),
        ("2a [m],K_I [MPa√m],K_II", lambda a: (a / 500, secant(a), 0)),
        ("2a/W,Beta", lambda a: (a / 50, secant(a) / griffith(a))),
        ("a/W,Y", lambda a: (a / 100, secant(a) / griffith(a))),
    ],
)
def test_tables_as_people_write_them(tmp_path, header, row):
    file = tmp_path / "k.csv"
    file.write_text("\n".join([header, *(",".join(map(str, row(a))) for a in [*SIZES[::-1], 5.0])]), "utf-8")
    case = replace(STRIP, sif={"source": "table", "table": file}, growth={"increment": 1.1, "final_a": 37})
    file.unlink()
    result = quiet_run(pickle.loads(pickle.dumps(case)))
    assert result.warnings == []
    assert [s.tips[1].KI for s in result.steps] == pytest.approx([secant(s.a) for s in result.steps], rel=5e-4)


def test_a_table_of_factors_follows_the_load():
    table = {"a": [0, 40], "factor": [1.5, 1.5]}
    assert pytest.approx(3 * griffith(10)) == run(table, loads=[{"tension": 200}]).steps[0].tips[0].KI


@pytest.mark.parametrize("source", [griffith, [[a, griffith(a)] for a in (0, 15, 40)]])
def test_a_life_on_the_users_k_matches_the_closed_form(source):
    result = run(source, growth={"final_a": 40}, fatigue=PARIS)
    assert result.stop == "final-size"
    assert result.steps[-1].cycles == pytest.approx((100 - 25) / (1e-11 * 1e8 * math.pi**2), rel=1e-5)


def test_a_life_does_not_ask_a_function_far_beyond_the_final_size():
    def bounded(a):
        assert 9 < a < 22
        return griffith(a)

    assert run(bounded, growth={"final_a": 20}, fatigue=PARIS).stop == "final-size"


def test_growth_stops_where_the_table_ends():
    for fatigue in (None, PARIS):
        result = run([[a, secant(a)] for a in SIZES], growth={}, fatigue=fatigue)
        assert (result.stop, result.steps[-1].a) == ("out-of-range", pytest.approx(40))


def test_a_coarse_table_is_called_coarse():
    (warning,) = run([[a, secant(a)] for a in (5, 15, 30, 48)], growth={"final_a": 45}).warnings
    assert "add rows" in warning


def test_the_users_k_on_a_plate_runs_straight_to_a_hole():
    outline = [[0, -50], [100, -50], [100, 50], [0, 50]]
    plate = cf.Plate(outline=outline, thickness=1, holes=[{"center": [60, 0], "radius": 10}])
    pulls = [{"at": [50, y], "force": [0, y]} for y in (50, -50)]
    result = run(lambda a: (a, 0.01), body=plate, cracks=[{"points": [[0, 0], [10, 0]]}], loads=pulls, growth={})
    (first,), (last,) = result.steps[0].tips, result.steps[-1].tips
    assert (first.KI, first.KII, result.stop, last.KI) == (10, 0.01, "boundary", None)
    assert (last.x, result.steps[-1].a) == pytest.approx((50, 50), abs=1e-3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,K\n1,2\n2,x3\n3,4", "line 3"),
        ("a,K\n1,2\n2,3\n2,4", "line 4.*repeats the size of line 3"),
        ("a,K\n1,2\n-2,3", "line 3.*negative"),
        ("a,delta K\n1,2\n2,3", "needs a column named K"),
        ("a (kN),K\n1,2\n2,3", "kN"),
        ("a,K\n1,2", "at least 2"),
        ("1,2,3,4\n2,3,4,5", "no header"),
    ],
)
def test_a_bad_table_names_its_file_and_the_cause(tmp_path, text, message):
    (tmp_path / "k.csv").write_text(text)
    with pytest.raises(cf.InputError, match=f"k.csv.*{message}"):
        KTable.parse(tmp_path / "k.csv")


def test_what_the_users_k_cannot_serve_is_refused():
    with pytest.raises(cf.InputError, match="covers a = 20 to 30"):
        run([[20, 1], [30, 2]])
    with pytest.raises(cf.InputError, match=r"load\[2\].*steady"):
        run(secant, loads=[{"tension": 1}, {"tension": 1, "steady": True}])
    factors = {"a": [0, 40], "factor": [1, 1]}
    with pytest.raises(cf.InputError, match="bending, tension"):
        run(factors, body=cf.EdgeCrack(width=100, thickness=1), loads=[{"tension": 1, "bending": 1}])
    with pytest.raises(cf.InputError, match="ambiguous"):
        run(factors, body=cf.CompactTension(width=100, thickness=1), loads=[{"force": 1}])


@pytest.mark.parametrize(
    "function", [lambda a: math.nan, lambda a: None, lambda a: "12", lambda a: 1 / 0, lambda a: [1] * 3]
)
def test_a_broken_function_is_reported_with_its_size(function):
    with pytest.raises(cf.AnalysisError, match="a = 10 mm"):
        run(function)


def test_K_above_the_toughness_is_reported_without_fatigue():
    strip = cf.Case(
        material=cf.Material(E=70e3, nu=0.3, toughness=20),
        body=cf.CentreCrack(width=1000, thickness=1),
        cracks=[cf.Crack(a=10)],
        loads=[cf.Load(tension=100)],
        sif=cf.Sif(source="handbook"),
        growth=cf.Growth(increment=1, final_a=15),
    )
    with pytest.warns(UserWarning, match="above the toughness at a = 13 mm"):  # 100 √(π 0.01273) = 20
        cf.run(strip)
