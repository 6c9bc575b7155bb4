"""Changes that leave the loads as they were must leave a life as it was, whatever its law, model and source."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from fatigue_cases import PARIS, UNITS, run
from pytest import approx

import crackfront as cf

LAWS = {
    "paris": PARIS,
    "counted": PARIS | {"compression": "counted", "threshold": 1},
    "two-parameter": {"law": "two-parameter", "C": 1e-10},
    "walker": PARIS | {"law": "walker", "gamma": 0.6},
    "forman": {"law": "forman", "C": 5e-9, "m": 2.8, "Kc": 80},
    "nasgro": {"law": "nasgro", "C": 2e-10, "n": 3, "p": 0.5, "q": 0.5, "Kc": 80, "alpha": 2, "stress_over_flow": 0.3},
    "table": {"law": "table", "table": [[0, 1, 1e-10], [0, 80, 5e-5], [0.6, 0.7, 1e-10], [0.6, 50, 5e-5]]},
    "function": {"law": lambda delta_K, R: 1e-10 * (delta_K * (0.6 + 0.3 * np.maximum(R, -1))) ** 3},
}
MODELS = {
    "none": None,
    "wheeler": {"model": "wheeler", "p": 1.2},
    "willenborg": {"model": "willenborg", "shutoff": 3},
    "strip-yield": {"model": "strip-yield", "constants": "effective"},
}
SURFACE = cf.SurfaceCrackPlate(width=100, length=200, thickness=10)
# Each source's body, crack, load, settings and final size.
SOURCES = {
    "formula": (cf.EdgeCrack(width=100, thickness=5), {"a": 8}, {"tension": 60, "bending": 20}, "handbook", 10),
    "mixed formula": (cf.SEN(width=50, thickness=5), {"a": 15}, {"force": 8000, "angle": 45}, "handbook", 17),
    "factor table": (cf.CentreCrack(width=100, thickness=5), {"a": 8}, {"tension": 80}, "table", 10),
    "mixed mesh": (cf.SEN(width=50, thickness=5), {"a": 15}, {"force": 8000, "angle": 30}, "fem", 15.5),
    "pinned mesh": (cf.CompactTension(width=50, thickness=10), {"a": 20}, {"force": 3000}, "fem", 21),
    "surface formula": (SURFACE, {"a": 2, "c": 3}, {"tension": 80, "bending": 60}, "handbook", 2.6),
    "surface mesh": (SURFACE, {"a": 2, "c": 3}, {"tension": 80, "bending": 60}, "fem", 2.1),
}


def combinations():
    """Every model with every source, and the laws in turn, so that each meets most of both."""
    pairs = itertools.product(SOURCES, MODELS)
    return [(*pair, list(LAWS)[(seed + seed // 8) % len(LAWS)], seed) for seed, pair in enumerate(pairs)]


def scaled(load, factor, **keys):
    return {key: value if key == "angle" else factor * value for key, value in load.items()} | keys


@pytest.mark.parametrize(("source", "model", "law", "seed"), combinations())
def test_the_same_loads_said_another_way_give_the_same_life(source, model, law, seed):
    body, crack, load, sif, final_a = SOURCES[source]
    random = np.random.default_rng(seed)
    history = np.column_stack([random.uniform(-0.5, 0.3, 4), random.uniform(0.6, 1, 4)]).ravel()
    steady = [scaled(load, random.uniform(0, 0.3), steady=True)] * (seed % 3 == 0)
    table = {"table": {"a": [1, 20, 40], "factor": [1, 1.1, 1.8]}} if sif == "table" else {}

    def life(loads, history, **keys):
        case = cf.Case(
            material={"E": 70e3, "nu": 0.3, "yield_stress": 450},
            body=body,
            cracks=[crack],
            loads=[*loads, *steady],
            sif={"source": sif} | table,
            growth={"final_a": final_a},
            fatigue=UNITS | LAWS[law] | {"history": history, "interaction": MODELS[model]} | keys,
        )
        result = run(case)
        assert result.stop == "final-size"
        return result.steps[-1].cycles

    plain = approx(life([load], history), rel=1e-4, abs=2)
    assert life([scaled(load, -1)], -history) == plain
    assert life([scaled(load, 0.5, channel=name) for name in "ab"], {"a": history, "b": history}) == plain
    # One more cycle can be worth a few others, and strip yield starts again with short steps.
    with_overload = life([load], history, overload={"at_a": (crack["a"] + final_a) / 2, "ratio": 1})
    assert with_overload == approx(plain.expected, rel=0.01 if model == "strip-yield" else 1e-3, abs=10)


@pytest.mark.parametrize("model", [*MODELS.values(), MODELS["wheeler"] | {"zone": "peak"}])
@pytest.mark.parametrize("law", LAWS)
def test_an_overload_like_the_other_cycles_changes_no_constant_amplitude_life(law, model):
    body, crack, load, sif, final_a = SOURCES["formula"]
    case = cf.Case(
        material={"E": 70e3, "nu": 0.3, "yield_stress": 450},
        body=body,
        cracks=[crack],
        loads=[load],
        sif={"source": sif},
        growth={"final_a": final_a},
        fatigue=UNITS | LAWS[law] | {"R": 0.3, "interaction": model},
    )
    with_overload = replace(case, fatigue=replace(case.fatigue, overloads={"at_a": 9, "ratio": 1}))
    step_error = 5e-3 if model == MODELS["strip-yield"] else 1e-4  # strip yield starts again with short steps
    assert run(with_overload).steps[-1].cycles == approx(run(case).steps[-1].cycles, rel=step_error, abs=1)
