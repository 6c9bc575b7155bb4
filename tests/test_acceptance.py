"""The cases of tests/cases, against the independent values in expected.toml."""

import math
import tomllib
from pathlib import Path

import numpy as np
import pytest
from plates import k, run, track
from pytest import approx

import crackfront as cf
from crackfront.model.geometry.segments import project_to_segments

CASES = Path(__file__).parent / "cases"
EXPECTED = tomllib.loads((CASES / "expected.toml").read_text())


@pytest.mark.parametrize("name", EXPECTED)
def test_case(name):
    want, result = EXPECTED[name], run(cf.read_case(CASES / f"{name}.toml"))
    first, last = result.steps[0], result.steps[-1]
    assert result.stop == want.get("stop", result.stop)
    for x, y, KI, KII in want.get("tips", []):
        (tip,) = (tip for tip in first.tips if math.dist((tip.x, tip.y), (x, y)) < 1e-6)
        assert k(tip) == approx(complex(KI, KII), rel=want["tolerance"])
    for phi, KI in want.get("front", []):
        found = np.interp(phi, *zip(*sorted((point.phi, point.KI) for point in first.front)))
        assert found == approx(KI, abs=want["tolerance"] * max(value for _, value in want["front"]))
    for key, value in want.get("last", {}).items():
        assert getattr(last, key) == approx(value, rel=want["tolerance"])
    for key, (low, high) in want.get("last_between", {}).items():
        assert low < getattr(last, key) < high
    for point in want.get("through", []):
        assert project_to_segments(complex(*point), track(result)[:-1], track(result)[1:])[1].min() < want["within"]
    if "ends_on" in want:
        x, y, radius = want["ends_on"]
        assert abs(track(result)[-1] - complex(x, y)) == approx(radius)
