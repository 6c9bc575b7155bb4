"""A quick sample of benchmarks/robustness/random_regions.py, with any plate that has ever failed."""

import runpy
from pathlib import Path

import pytest

BENCHMARK = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "robustness" / "random_regions.py"))
HOLE_AT_JOINT = 63
"""A hole cuts an ellipse just where its outline closes."""


@pytest.mark.parametrize("seed", [2, 8, HOLE_AT_JOINT])
def test_k_is_the_same_when_a_plate_with_regions_is_moved(seed):
    first_k, random_case = BENCHMARK["first_k"], BENCHMARK["random_case"]
    moved = random_case(seed, 1 + seed, 900 - 400j)
    assert first_k(moved) == pytest.approx(first_k(random_case(seed)), rel=BENCHMARK["INVARIANCE"])
