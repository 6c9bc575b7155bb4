import csv
import json
import math
from dataclasses import replace
from pathlib import Path

import pytest

import crackfront as cf
from crackfront.app.cli import main
from crackfront.app.verification.cross_check import cross_check
from crackfront.app.verification.sweeps import case_sweep
from crackfront.model.tables.k_table import KTable

# Kaya and Erdogan's factors for an edge crack in tension, by a/W in percent.
EXACT = {10: 1.1892, 40: 2.1114, 80: 11.955}
CASE = """
material = { E = 200000, nu = 0.3 }
body = { kind = "edge-crack", width = 100, thickness = 1 }
crack = [{ a = 10 }]
load = [{ tension = 100 }]
"""


def exact(a):
    return EXACT[round(a)] * 100 * math.sqrt(math.pi * a / 1000)


@pytest.fixture
def edge(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "edge.toml").write_text(CASE)
    return cf.read_case("edge.toml")


def test_a_formula_is_swept_over_its_range_and_its_error_is_found():
    table = cf.verify("tangent", points=3).table()
    assert table["x"] == pytest.approx([0.05, 0.275, 0.5])
    assert table["difference"][-1] == pytest.approx(100 * (math.sqrt(4 / math.pi) / 1.1867 - 1), abs=0.1)


def test_a_kind_stands_for_all_its_formulae():
    found = cf.verify("sen", points=2)
    worst = {row.source: abs(row.difference) for row in found.rows if row.quantity == "KII"}
    assert worst["sen/boljanovic"] > 100 and worst["sen/he-hutchinson"] < 0.5


def test_a_formula_on_the_users_case_is_marked_where_it_is_out_of_range(edge):
    found = cf.verify("polynomial", edge, sizes=[40, "8 cm"])
    assert [row.in_range for row in found.rows] == [True, False]
    assert [row.K_fem for row in found.rows] == pytest.approx([exact(40), exact(80)], rel=0.0015)
    assert "a/W = 0.8" in found.warnings[0] and "out of range" in str(found)


def test_a_wrong_row_of_a_table_stands_out(edge):
    rows = [[10, exact(10)], [40, 1.1 * exact(40)], [80, exact(80)], [120, 1e4]]
    assert cf.verify(rows, edge).table()["difference"] == pytest.approx([0, 10, 0], abs=0.15)


def test_a_function_on_a_plate_and_on_a_family_of_cases(edge):
    plate = cf.Case(**{key: getattr(edge.expanded, key) for key in ("material", "body", "cracks", "loads")})
    assert cf.verify(exact, plate, sizes=[40]).worst < 0.15
    assert cf.verify(exact, lambda a: replace(edge, cracks=[{"a": a}]), sizes=[80]).worst < 0.15


def test_a_surface_formula_is_compared_with_3d_fem():
    found = cf.verify("newman-raju", Path(__file__).parents[2] / "cases/surface-semicircle.toml", points=1)
    deepest, surface = found.rows
    assert pytest.approx((6.56, 7.42), abs=0.01) == (deepest.K, surface.K)
    assert deepest.K_fem == pytest.approx(6.529, rel=0.006) and abs(surface.difference) < 5


def test_a_crack_that_fails_leaves_the_others(edge):
    found = cf.verify(exact, edge, sizes=[10, 20])
    assert (len(found.rows), found.failed) == (1, 1) and "a = 20 mm" in found.warnings[0]


def test_the_command_writes_a_table_and_a_plot(edge, tmp_path, capsys):
    (tmp_path / "mine.csv").write_text("a/W;beta\n0,1;1,1892\n0,4;2,2170\n")
    assert main(["verify", "mine.csv", "--case", "edge.toml", "--within", "6"]) == 0
    assert "the table mine.csv" in capsys.readouterr().out
    folder = tmp_path / "verify-results"
    rows = list(csv.DictReader((folder / "verify.csv").read_text().splitlines()))
    assert [float(row["difference"]) for row in rows] == pytest.approx([0, 5], abs=0.15)
    assert (folder / "verify-the-table-mine-csv.png").read_bytes().startswith(b"\x89PNG")
    assert main(["verify", "mine.csv", "--case", "edge.toml", "--within", "4", "--json"]) == 1


def test_the_command_takes_a_python_function(edge, tmp_path, capsys):
    script = "from math import pi, sqrt\nprint('loaded')\ndef K(a):\n    return 112.15 * sqrt(pi * a / 1000)\n"
    (tmp_path / "mine.py").write_text(script)
    assert main(["verify", "mine.py", "--case", "edge.toml", "--sizes", "10", "--json"]) == 0
    (row,) = json.loads(capsys.readouterr().out)["rows"]
    assert row["difference"] == pytest.approx(100 * (1.1215 / 1.1892 - 1), abs=0.15)
    assert not (tmp_path / "verify-results").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["secnat"], "did you mean 'secant'"),
        (["none.csv", "--case", "edge.toml"], "none.csv"),
        (["none.py:K", "--case", "edge.toml"], "none.py"),
        (["edge.toml", "--sizes", "120"], "width"),
        (["edge.toml", "--points", "0"], "points"),
        (["secant", "--sizes", "5"], "case: is missing"),
        (["centre-crack/secant", "--case", "edge.toml"], "is for the kind centre-crack"),
    ],
)
def test_bad_arguments_get_a_clear_error(edge, capsys, arguments, message):
    assert main(["verify", *arguments]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize("source", ["fem", "handbook"])
def test_a_report_gets_the_formula_beside_fem(edge, source):
    case = replace(edge, sif={"source": source})
    check = cross_check(case, cf.run(case).steps[0])
    _, formula, fem, _ = check["columns"].values()
    assert "edge-crack/tada" in check["note"]
    assert fem == pytest.approx([exact(10)], rel=0.0015) and formula == pytest.approx([1.0055 * exact(10)], rel=0.001)
    beam = replace(edge, body=cf.SixHolePlate(), loads=[{"force": 1}])
    assert cross_check(beam, cf.Step()) is None


def tada(a):
    """Tada's (1973) edge crack in tension, good to about 0.5%."""
    t = math.pi * a / 200
    F = math.sqrt(math.tan(t) / t) / math.cos(t) * (0.752 + 0.0202 * a + 0.37 * (1 - math.sin(t)) ** 3)
    return F * 100 * math.sqrt(math.pi * a / 1000)


def griffith(a):
    return 100 * math.sqrt(math.pi * a / 1000)


def plate(*cracks, half=500, traction=(0, 100)):
    """A square under a uniform traction on its top and bottom."""
    corners = [(-half, -half), (half, -half), (half, half), (-half, half)]
    return cf.Case(
        material=cf.Material(E=200_000, nu=0.3),
        body=cf.Plate(outline=corners, thickness=1),
        cracks=[cf.Crack(points=points) for points in cracks],
        loads=[cf.Load(along=corners[2:], traction=traction), cf.Load(along=corners[:2], traction=(0, -traction[1]))],
    )


def collinear(a):
    """Two cracks of half length `a`, whose centres are 4a apart."""
    return plate([(-3 * a, 0), (-a, 0)], [(a, 0), (3 * a, 0)])


@pytest.fixture
def slanted(edge):
    """At 45° in a wide plate, K_I = K_II = σ√(πa)/2 (Sih, Paris and Erdogan 1962)."""
    return replace(edge, body=cf.CentreCrack(width=1000, thickness=1), cracks=[{"a": 5, "angle": 45}])


def test_every_row_of_a_table_is_checked(edge):
    found = cf.verify([[a, tada(a) * (1.1 if a == 15 else 1)] for a in range(5, 65, 5)], edge)
    assert (len(found.rows), found.skipped) == (12, 0)
    assert found.worst == pytest.approx(10, abs=1) and found.summary()["at"] == ["a = 15"]


def test_skipped_rows_are_counted_with_their_reasons(edge):
    rows = [[0, 0], *([a, tada(a) * (1.1 if a == 30 else 1)] for a in range(5, 65, 5)), [120, 1e4]]
    found = cf.verify(rows[:-1], edge, points=2)
    assert ([row.a for row in found.rows], found.skipped) == ([5, 60], 11)
    assert "Skipped 11 of the 13 rows" in str(found) and "10 as points = 2; 1 where the crack doesn't fit" in str(found)
    assert "near a = 30 mm" in found.warnings[0]
    assert json.loads(cf.verify(rows, edge, sizes=[10, 12]).to_json())["skipped"] == 13
    made = cf.verify([rows[2], rows[-1]], lambda a: replace(edge, cracks=[{"a": a}]))
    assert (len(made.rows), made.skipped) == (1, 1) and "120 mm doesn't fit" in made.warnings[0]


@pytest.mark.parametrize("wrong", [0, 1, 2, 137, 498, 499])
def test_a_long_tables_outlying_row_is_among_those_checked(edge, wrong):
    sizes = [1 + index / 8 for index in range(500)]
    table = KTable.parse([[a, tada(a) * (1.03 if a == sizes[wrong] else 1)] for a in sizes])
    sweep = case_sweep(table, edge, None, None)
    assert len(sweep.samples) == 100 and sizes[wrong] in [sample.a for sample in sweep.samples]
    assert "Skipped 400 of the 500 rows" in sweep.warnings[0]


def test_right_rows_that_are_too_far_apart_get_a_warning(edge):
    found = cf.verify([[10, exact(10)], [80, exact(80)]], edge)
    assert found.worst < 0.15 and "add rows" in found.warnings[0]


@pytest.mark.parametrize("source", [lambda a: griffith(a) / 2, [[5, griffith(5) / 2], [6, griffith(6) / 2]]])
def test_k_one_alone_is_not_scored_on_k_two(slanted, source):
    found = cf.verify(source, slanted, sizes=[5])
    assert [row.quantity for row in found.rows] == ["KI"] and found.worst < 0.15
    assert "gives K_I alone" in found.warnings[0]


def test_a_mode_one_formula_is_not_scored_on_k_two(slanted):
    assert [row.quantity for row in cf.verify("secant", slanted, sizes=[5]).rows] == ["KI"]


@pytest.mark.parametrize(("share", "difference"), [(0, -100), (-1, -200), (1, 0)])
def test_a_claimed_k_two_is_scored(slanted, share, difference):
    found = cf.verify(lambda a: (griffith(a) / 2, share * griffith(a) / 2), slanted, sizes=[5])
    assert found.table()["difference"] == pytest.approx([0, difference], abs=0.3)
    assert ["opposite sign" in warning for warning in found.warnings] == [True] * (share < 0)


def test_a_false_k_two_differs_with_one_sign(edge):
    found = cf.verify(lambda a: (tada(a), tada(a) / 10), edge, sizes=[10, 20, 30, 40, 50])
    assert [row.difference for row in found.rows if row.quantity == "KII"] == pytest.approx([40] * 5, abs=0.5)


def test_mirror_tips_keep_their_sign_and_can_be_picked():
    near_the_top = plate([(-5, 40), (5, 40)], half=50)
    first, second = (cf.verify(lambda a: (1, 1), near_the_top, sizes=[6, 8, 10, 12], tip=tip) for tip in (None, 2))
    assert {row.tip for row in first.rows} == {1} and "tip 1 of 2, at [-6, 40]" in str(first)
    sliding = [row.K_fem for row in first.rows if row.quantity == "KII"]
    assert len(sliding) == 4 and len({K > 0 for K in sliding}) == 1
    assert [-row.K_fem for row in second.rows if row.quantity == "KII"] == pytest.approx(sliding, rel=0.02)


def test_the_most_open_tip_is_the_default_and_any_can_be_picked():
    # Erdogan (1962), for inner tips at ±1 and outer ones at ±3: F = 1.0480 inside and 1.0280 outside.
    for tip, number, F in ((None, 2, 1.0480), (4, 4, 1.0280)):
        (row,) = cf.verify(griffith, collinear, sizes=[2], tip=tip).rows
        assert row.tip == number and row.K_fem == pytest.approx(F * griffith(2), rel=0.0015)
    with pytest.raises(cf.InputError, match="tips 1 to 4"):
        cf.verify(griffith, collinear, sizes=[2], tip=5)
    with pytest.raises(cf.InputError, match="has 2 cracks"):
        cf.verify(griffith, collinear(2))


def test_one_tip_serves_the_sweep_when_the_lead_changes():
    found = cf.verify(griffith, lambda a: plate([(-200 - a, 0), (-200 + a, 0)], [(196, 0), (204, 0)]), sizes=[3, 8, 9])
    assert [row.K_fem for row in found.rows] == pytest.approx([griffith(a) for a in (3, 8, 9)], rel=0.002)
    assert "at a = 3 mm tip 3 has the higher K_I" in found.warnings[0]


def test_the_tip_is_named_in_every_output(edge, tmp_path, capsys):
    (tmp_path / "two.toml").write_text(CASE.replace("edge-crack", "centre-crack"))
    assert main(["verify", "two.toml", "--sizes", "25", "--tip", "2"]) == 0
    folder = tmp_path / "verify-results"
    assert "tip 2 of 2" in capsys.readouterr().out and "tip 2 of 2" in (folder / "verify.html").read_text()
    assert next(csv.DictReader((folder / "verify.csv").read_text().splitlines()))["tip"] == "2"
    assert json.loads((folder / "verify.json").read_text())["rows"][0]["tip"] == 2
    assert main(["verify", "edge.toml", "--tip", "2"]) == 2 and "only one tip" in capsys.readouterr().err


def test_a_mouth_typed_off_its_edge_stays_one_as_the_crack_shrinks():
    (row,) = cf.verify(griffith, plate([(-500, 0), (-480, 0)], half=500.004), sizes=[0.2]).rows
    assert row.tip is None and row.K_fem == pytest.approx(1.1215 * griffith(0.2), rel=0.002)


def test_a_case_made_with_another_size_is_pointed_out(edge):
    found = cf.verify(tada, lambda a: replace(edge, cracks=[{"a": a / 2}]), sizes=[20])
    assert "the case has a = 10 mm" in found.warnings[0]


def test_each_solves_warnings_come_with_its_size(edge):
    brittle = replace(edge, material=replace(edge.material, toughness=1.1 * exact(10)))
    (warning,) = cf.verify(exact, brittle, sizes=[10, 40, 80]).warnings
    assert warning.startswith("FEM at a = 40 mm: K is above the toughness") and "Likewise at a = 80 mm" in warning


def test_a_mild_warning_does_not_hide_a_later_one(edge, monkeypatch):
    def warning(part, sif, growth, log):
        log.warn(f"They differ by {part.cracks[0].a:g}%.", "methods")
        yield cf.Step(tips=(cf.Tip(0, 0, 1.0, 0.0),))

    monkeypatch.setattr("crackfront.propagation.paths.tracker.grow_path", warning)
    assert cf.verify(tada, edge, sizes=[1, 30]).warnings == (
        "FEM at a = 1 mm: They differ by 1%.",
        "FEM at a = 30 mm: They differ by 30%.",
    )


def test_a_welds_solves_pass_on_their_warnings():
    weld = cf.read_case(Path(__file__).parents[3] / "examples/weld-toe.toml")
    found = cf.verify(lambda a, c: 1, weld, sizes=[1], refine=0.5)
    assert any("2D section" in warning and "coarser" in warning for warning in found.warnings)


def test_the_cross_check_passes_on_its_warnings_and_names_its_tip(slanted):
    case = replace(slanted, material=replace(slanted.material, toughness=1), sif={"source": lambda a: griffith(a) / 2})
    check = cross_check(case, cf.Step())
    assert all(words in check["note"] for words in ("at tip 1", "above the toughness", "gives K_I alone"))
    assert check["columns"]["difference\n%"] == pytest.approx([0], abs=0.15)
    assert "ZeroDivisionError" in cross_check(replace(case, sif={"source": lambda a: 1 / 0}), cf.Step())["note"]
