"""A quick sample of benchmarks/robustness/random_plates.py: one plate of each kind, and any that has ever failed."""

import runpy
from pathlib import Path

import pytest

BENCHMARK = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "robustness" / "random_plates.py"))


@pytest.mark.parametrize("seed", [20, 11, 22, 18, 19])
def test_plate_grows_to_a_physical_stop(seed):
    row = BENCHMARK["grow"](seed)
    assert row["problem"] == "" and row["steps"] > 1
