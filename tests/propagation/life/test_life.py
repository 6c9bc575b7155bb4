"""Lives at constant amplitude."""

import math
import subprocess
import sys
import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from fatigue_cases import PARIS, UNITS, griffith, life, paris_life, run, size_at, warned, wide_plate
from scipy.integrate import quad

import crackfront as cf
from crackfront.propagation.life.plane import predict_life
from crackfront.propagation.record import Log

CASES = Path(__file__).parents[2] / "cases"
ZERO = PARIS | {"R": 0}
ALLOY = {"yield_stress": 400}
WHEELER, WILLENBORG = {"model": "wheeler", "p": 1.5}, {"model": "willenborg", "shutoff": 2.5}


@pytest.mark.parametrize("name", ["paris", "paris-fem", "arcan", "sen-overload", "willenborg"])
def test_reference_lives(name):
    expected = tomllib.loads((CASES / "expected.toml").read_text())[name]
    assert life(cf.read_case(CASES / f"{name}.toml")) == pytest.approx(
        expected["last"]["cycles"], expected["tolerance"]
    )


@pytest.mark.parametrize(("a", "C", "m"), [(5, 1e-10, 3), (1e-3, 1e-22, 8), (19.99, 1e-6, 1)])
def test_every_step_is_on_the_closed_form(a, C, m):
    result = run(wide_plate(PARIS | {"R": 0.2, "C": C, "m": m}, a=a))
    assert (result.stop, result.steps[-1].a, result.warnings) == ("final-size", 20, [])
    for step in result.steps:
        assert step.cycles == pytest.approx(paris_life(a, step.a, 80, C, m), rel=1e-7)
        assert (step.delta_K, step.rate) == pytest.approx((griffith(step.a, 80), 1e3 * C * griffith(step.a, 80) ** m))


def test_an_increment_spaces_the_steps_and_leaves_the_life_alone():
    result = run(wide_plate(ZERO, growth={"increment": 7}))
    assert [step.a for step in result.steps] == [5, 12, 19, 20]
    assert result.steps[-1].cycles == pytest.approx(paris_life(5, 20))


@pytest.mark.parametrize("loading", [{"R": 0}, {"history": [0, 1]}])
@pytest.mark.parametrize(("count", "stop"), [(0, "max-steps"), (3, "max-steps"), (5, "final-size"), (9, "final-size")])
def test_max_steps(loading, count, stop):
    result = run(wide_plate(PARIS | loading, growth={"increment": 3, "max_steps": count}))
    assert result.stop == stop
    assert [step.a for step in result.steps] == pytest.approx([5, 8, 11, 14, 17, 20][: count + 1], abs=0.01)


def test_the_ends_alone_are_those_of_the_whole_life():
    case, log = wide_plate(ZERO, material={"toughness": 20}), Log()
    first, last = predict_life(case, case.sif, case.growth, case.fatigue, log, ends_only=True)
    assert (first.cycles, log.stop) == (0, "fracture")
    assert last.cycles == pytest.approx(paris_life(5, size_at(20)))


def test_fracture_is_located_exactly():
    result = run(wide_plate(ZERO, material={"toughness": 20}))
    assert result.stop == "fracture" and "toughness" in result.reason
    assert (result.steps[-1].a, result.steps[-1].tips[0].KI) == pytest.approx((size_at(20), 20))


def test_formans_life_ends_at_its_own_Kc():
    result = run(wide_plate({"law": "forman", "C": 1e-8, "m": 3, "Kc": 22, "R": 0} | UNITS))
    last = size_at(22)
    assert result.stop == "fracture" and "law's Kc" in result.reason
    expected = 22 * paris_life(5, last, C=1e-8) - math.log(last / 5) / (1e-8 * 100**2 * math.pi)
    assert result.steps[-1].cycles == pytest.approx(expected)


def test_the_ligament_collapses_when_the_net_stress_is_the_yield_stress():
    result = run(wide_plate(ZERO, width=100, final_a=None, material=ALLOY))
    assert result.stop == "fracture" and "limit load" in result.reason
    assert result.steps[-1].a == pytest.approx(37.5)
    assert warned(result, "plastic zone is too large")


def test_with_no_limit_the_life_ends_at_the_edge_and_says_so():
    result = run(wide_plate(ZERO, width=100, final_a=None))
    assert (result.stop, result.steps[-1].a, result.steps[-1].tips[0].KI) == ("boundary", 50, None)
    assert warned(result, "No toughness")
    expected = quad(lambda a: 1e7 * math.cos(math.pi * a / 100) ** 1.5 / griffith(a) ** 3, 5, 50)[0]
    assert result.steps[-1].cycles == pytest.approx(expected)


@pytest.mark.parametrize("loading", [{"R": 0}, {"history": [0, 1]}])
@pytest.mark.parametrize(
    ("keys", "material", "tension", "stop"),
    [({"threshold": 13}, {}, 100, "arrest"), ({}, {}, -100, "arrest"), ({}, {"toughness": 12}, 100, "fracture")],
)
def test_a_life_can_end_before_it_starts(loading, keys, material, tension, stop):
    result = run(wide_plate(PARIS | loading | keys, material=material, loads=[{"tension": tension}]))
    assert (result.stop, [step.cycles for step in result.steps]) == (stop, [0])


@pytest.mark.parametrize("loading", [{"R": 0}, {"history": [0, 1]}])
def test_a_falling_k_arrests_at_the_threshold(loading):
    result = run(wide_plate(PARIS | loading | {"threshold": 4}, sif={"source": lambda a: 50 / a}))
    assert result.stop == "arrest"
    assert result.steps[-1].a == pytest.approx(12.5, rel=1e-4)
    assert result.steps[-1].cycles == pytest.approx((12.5**4 - 5**4) / 4 / (1e-7 * 50**3), rel=2e-4)


@pytest.mark.parametrize("loading", [{"R": 0}, {"history": [0, 1]}])
def test_a_k_that_fades_to_nothing_ends_too(loading):
    result = run(wide_plate(PARIS | loading, sif={"source": lambda a: 15 - a}))
    assert result.stop == "arrest" and result.steps[-1].a == pytest.approx(15, rel=1e-5)


def test_a_table_of_k():
    sizes = np.geomspace(4, 25, 12)
    case = wide_plate(ZERO, final_a=None, sif={"source": "table", "table": np.column_stack([sizes, griffith(sizes)])})
    result = run(case)
    assert result.stop == "out-of-range"
    assert result.steps[-1].cycles == pytest.approx(paris_life(5, 25), rel=1e-5)


@pytest.mark.parametrize("loading", [{"R": 0}, {"history": [0, 1]}])
def test_a_steady_load_shifts_R_and_not_the_range(loading):
    loads = [{"tension": 100}, {"tension": 100, "steady": True}]
    assert life(wide_plate(PARIS | loading, loads=loads)) == pytest.approx(paris_life(5, 20), rel=2e-4)
    walker = wide_plate(PARIS | loading | {"law": "walker", "gamma": 0.5}, loads=loads)
    assert life(walker) == pytest.approx(paris_life(5, 20, 100 / 0.5**0.5), rel=2e-4)
    shut = [{"tension": 100}, {"tension": -40, "steady": True}]
    assert life(wide_plate(PARIS | loading, loads=shut)) == pytest.approx(paris_life(5, 20, 60), rel=2e-4)


def test_a_compressive_peak_opens_the_crack_at_the_valley():
    assert life(wide_plate(PARIS | {"R": -2}, loads=[{"tension": -50}])) == pytest.approx(paris_life(5, 20))


def test_the_forms_of_the_equivalent_k():
    def mixed(form, **keys):
        return run(wide_plate(ZERO | {"equivalent": form} | keys, sif={"source": lambda a: (griffith(a),) * 2}))

    assert mixed("tanaka").steps[-1].cycles == pytest.approx(paris_life(5, 20, 100 * 9**0.25))
    assert mixed("energy").steps[-1].cycles == pytest.approx(paris_life(5, 20, 100 * 2**0.5))
    assert mixed("tangential-stress").steps[-1].cycles == pytest.approx(paris_life(5, 20, 400 / 5**0.5))
    assert warned(mixed("tanaka", R=-1), "shear reverses") and not warned(mixed("tanaka"), "shear reverses")


def zone(k):
    return 1e3 * (k / 400) ** 2 / math.pi


@pytest.mark.parametrize("model", [WHEELER, WILLENBORG])
def test_the_delay_after_an_overload(model):
    reach = 8 + zone(griffith(8, 200))

    def slowness(a):
        k = griffith(a)
        if model is WHEELER:
            return 1e7 / k**3 / min(zone(k / 2) / (reach - a), 1) ** 1.5
        return 1e7 / (k - max(griffith(8, 200) * math.sqrt((reach - a) / (reach - 8)) - k, 0) / 1.5) ** 3

    after = 8 + 1e-7 * griffith(8, 200) ** 3
    expected = paris_life(5, 8) + 1 + quad(slowness, after, reach, limit=200)[0] + paris_life(reach, 20)
    fatigue = ZERO | {"overload": {"at_a": 8, "ratio": 2}, "interaction": model}
    assert life(wide_plate(fatigue, material=ALLOY)) == pytest.approx(expected, rel=1e-6)
    assert life(wide_plate(ZERO | {"interaction": model}, material=ALLOY)) == pytest.approx(paris_life(5, 20))


@pytest.mark.parametrize("loading", [{"R": 0}, {"history": [0, 1]}])
def test_an_overload_can_break_the_part_or_shut_the_crack_off(loading):
    fatigue = PARIS | loading | {"overload": {"at_a": 8, "ratio": 2.6}, "interaction": WILLENBORG}
    for toughness, stop in ((40, "fracture"), (99, "arrest")):
        result = run(wide_plate(fatigue, material=ALLOY | {"toughness": toughness}))
        assert result.stop == stop and "overload" in result.reason
        assert result.steps[-1].cycles == pytest.approx(paris_life(5, 8), rel=1e-3)


def test_overloads_apply_in_order_of_size_and_one_too_late_is_reported():
    overloads = [{"at_a": a, "ratio": 1.8} for a in (5, 9, 14)]
    fatigue = ZERO | {"interaction": WHEELER}
    shuffled = run(wide_plate(fatigue | {"overload": [{"at_a": 30, "ratio": 2}, *overloads[::-1]]}, material=ALLOY))
    delays = [life(wide_plate(fatigue | {"overload": one}, material=ALLOY)) - paris_life(5, 20) for one in overloads]
    assert shuffled.steps[-1].cycles == pytest.approx(paris_life(5, 20) + sum(delays))
    assert warned(shuffled, "overload at a = 30 mm")


def test_the_plastic_zone_warning_starts_at_half_the_yield_stress():
    assert not run(wide_plate(ZERO, material={"yield_stress": 201})).warnings
    assert warned(run(wide_plate(ZERO, material={"yield_stress": 199})), "plastic zone")


def test_leaving_a_table_of_rates_is_reported():
    def with_table(first, last, R):
        rows = [[0, delta, 1e-10 * delta**3] for delta in (first, last)]
        return run(wide_plate({"law": "table", "table": rows, "R": R} | UNITS))

    assert not with_table(5, 30, 0).warnings and not with_table(5, 30, -1).warnings
    assert warned(with_table(15, 30, 0), "below the da/dN table") and warned(with_table(5, 20, 0), "above the da/dN")
    assert warned(with_table(5, 30, 0.3), "R is outside")


@pytest.mark.parametrize("loading", [{"R": 0}, {"history": [0, 1]}])
def test_a_law_of_ones_own_that_fails_is_an_error(loading):
    for law in (lambda delta_K, R: 1e-9 * np.sqrt(20 - delta_K), lambda delta_K: 1e-9):
        with pytest.raises(cf.AnalysisError, match=r"fatigue\.law"):
            run(wide_plate({"law": law} | UNITS | loading))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"R": 1}, "fatigue.R: must be below 1"),
        ({"R": None}, "fatigue.R: is missing"),
        ({"history": [0, 1]}, "fatigue.R: can't be given with a history"),
        ({"block": [{"cycles": 9, "R": 0}]}, "fatigue.R: can't be given with a block"),
        ({"R": None, "block": [{"cycles": 0, "R": 0}]}, r"fatigue.block\[1\].cycles"),
        ({"R": None, "history": []}, "fatigue.history: has no cycle"),
        ({"R": None, "history": [1, 1]}, "fatigue.history: has no cycle"),
        ({"R": None, "history": [0, "high", 0]}, r"fatigue.history\[2\]"),
        ({"R": None, "history": [0, math.nan]}, r"fatigue.history\[2\]"),
        ({"k_unit": None}, "fatigue.k_unit: is missing"),
        ({"rate_unit": "MPa"}, "fatigue.rate_unit"),
        ({"m": None}, "fatigue.m: is missing"),
        ({"gamma": 0.5}, "fatigue.gamma: doesn't apply"),
        ({"C_B": 1e-10}, "fatigue.C_B: applies only to a surface crack"),
        ({"interaction": WHEELER}, "material.yield_stress: is missing"),
        ({"interaction": {"model": "wheeler"}}, "fatigue.interaction.p: is missing"),
        ({"interaction": WILLENBORG | {"shutoff": 1}}, "fatigue.interaction.shutoff: must be above 1"),
        ({"overload": [{"at_a": 4, "ratio": 2}]}, r"fatigue.overload\[1\].at_a: 4 mm is below the first size"),
    ],
)
def test_bad_input_names_its_key(keys, words):
    with pytest.raises(cf.InputError, match=words):
        wide_plate({key: value for key, value in (ZERO | keys).items() if value is not None})


def test_bad_sizes_and_loads():
    with pytest.raises(cf.InputError, match=r"growth\.final_a"):
        wide_plate(ZERO, final_a=4)
    with pytest.raises(cf.InputError, match="nothing cycles"):
        wide_plate(ZERO, loads=[{"tension": 1, "steady": True}])
    with pytest.raises(cf.InputError, match=r"growth\.increment"):
        run(wide_plate(ZERO, growth={"increment": 1e-7}))


@pytest.mark.parametrize(("text", "words"), [("", "block.txt"), ("0\n1\nhigh\n0\n1\n", "block.txt: line 3")])
def test_a_bad_history_file_is_named(text, words, tmp_path):
    (tmp_path / "block.txt").write_text(text)
    with pytest.raises(cf.InputError, match=words):
        replace(cf.Fatigue(**ZERO), R=None, history=tmp_path / "block.txt")


def test_constant_amplitude_on_a_formula_imports_nothing_heavy():
    script = "import sys, crackfront as cf; cf.run(cf.read_case(sys.argv[1])); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script, CASES / "sen-overload.toml"], text=True).split()
    assert not {"numba", "scipy", "gmsh", "matplotlib"} & set(loaded)


@pytest.mark.parametrize(
    ("name", "cycles", "tolerance"), [("arcan-life", 46_547, 1e-4), ("sen-overload", 66_818, 2e-3)]
)
def test_the_papers_examples(name, cycles, tolerance):
    assert life(cf.read_case(CASES.parents[1] / "examples" / f"{name}.toml")) == pytest.approx(cycles, tolerance)


@pytest.mark.filterwarnings("ignore")
def test_the_papers_studies(tmp_path):
    from crackfront.examples import overload_studies

    lives = list(overload_studies.main(tmp_path).values())
    # An earlier overload delays more, since the crack is slower then; a higher peak shortens the life.
    assert lives[0] > lives[3] > lives[1] > lives[2] and lives[3] > lives[4] > lives[5]
    assert (tmp_path / "overload-studies.png").exists()
