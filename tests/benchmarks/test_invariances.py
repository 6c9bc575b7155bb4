"""A quick slice of benchmarks/robustness/invariances.py: one part of each shape, and any that has ever failed."""

import runpy
from pathlib import Path

import pytest

import crackfront as cf

BENCHMARKS = Path(__file__).parents[2] / "benchmarks" / "robustness"

with pytest.MonkeyPatch.context() as patch:
    patch.syspath_prepend(BENCHMARKS)
    BENCHMARK = runpy.run_path(str(BENCHMARKS / "invariances.py"))

GLUED_FACES = [0, 4, 29]  # K or the life was wrong by 2 to 50% while faces could stay joined
OTHER_SHAPES = [1, 17, 18, 20, 21, 7, 23, 9, 25, 11, 27, 13]


@pytest.mark.parametrize("seed", GLUED_FACES + OTHER_SHAPES)
def test_k_and_life_keep_to_the_handbook_and_to_every_invariance(seed):
    outcome = BENCHMARK["check"](seed)
    assert outcome.misses == []
    assert sum(quantity == "K" for quantity, _ in outcome.errors) >= 8
    assert outcome.exempt is not None or any(quantity == "life" for quantity, _ in outcome.errors)


@pytest.mark.parametrize(("error", "holds"), [(0, True), (-0.01, False), (0.01, False)])
def test_a_wrong_k_misses_the_formulae(error, holds):
    case = cf.Case(
        material=cf.Material(E=70_000, nu=0.3),
        body=cf.EdgeCrack(width=100, thickness=1),
        cracks=[cf.Crack(a=40)],
        loads=[cf.Load(tension=100)],
    )
    K = 74.847  # Kaya and Erdogan's F = 2.1114
    errors = dict(BENCHMARK["formula_errors"](case, complex(K * (1 + error))))
    assert set(errors) == {"edge-crack/tada", "edge-crack/polynomial"}
    assert (max(errors.values()) < BENCHMARK["LIMITS"]["formula"]) == holds
