"""The limit load of a general plate, beside closed forms for a ligament in blocks of tension and compression."""

import cmath
import math

import pytest
from fatigue_cases import PARIS, run, warned

import crackfront as cf
from crackfront.model.part import Part
from crackfront.propagation.sources.plate_collapse import PlateCollapse

TOP, BOTTOM = [(0, 100), (50, 100)], [(0, -100), (50, -100)]
PULL = [{"along": TOP, "traction": (0, 100)}, {"along": BOTTOM, "traction": (0, -100)}]
EDGE = [[(0, 0), (20, 0)]]
EDGE_FACTOR = 3 * (math.hypot(0.4, 0.6) - 0.4)
PINS = [{"center": (25, y), "radius": 5, "name": name} for name, y in (("bore", 0), ("far", -70))]


def strip(cracks, loads=PULL, supports=(), holes=()):
    return {
        "material": cf.Material(E=70e3, nu=0.3, yield_stress=300),
        "body": cf.Plate(outline=BOTTOM + TOP[::-1], holes=holes, thickness=2),
        "cracks": [cf.Crack(points=points) for points in cracks],
        "loads": loads,
        "supports": supports,
    }


def factor(keys):
    part = Part(**keys)
    return PlateCollapse(part).factor(part.layout)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        (strip(EDGE), EDGE_FACTOR),
        (strip([EDGE[0][::-1]], PULL[:1], [{"along": BOTTOM, "fix": "xy"}]), EDGE_FACTOR),
        (strip([[(15, 0), (35, 0)]]), 3 * 30 / 50),
        (strip([[(15, -5), (35, 5)]]), 3 * 30 / 50),
        (strip([[(15, 0), (35, 0)]], [*PULL, {"crack_pressure": 150, "steady": True}]), (300 * 30 - 150 * 20) / 5000),
        (strip([[(0, 1), (10, 1)], [(50, -1), (40, -1)]]), 3 * 30 / 50),
        (
            strip(
                [[(30, 0), (35, 0)], [(20, 0), (15, 0)]],
                [{"pin": "bore", "force": (0, 9000)}, {"pin": "far", "force": (0, -9000)}],
                holes=PINS,
            ),
            300 * 30 * 2 / 9000,
        ),
        (
            strip(
                EDGE,
                [{"at": (50, 0), "force": (-1000, 0)}],
                [{"at": (0, 100), "fix": "xy"}, {"at": (0, -100), "fix": "x"}],
            ),
            300 * 2 * 30**2 / 4 / math.hypot(500 * 100, math.sqrt(3) * 500 * 30 / 4),
        ),
    ],
    ids=["edge", "clamped", "centre", "slanted", "pressure", "offset pair", "lug", "beam"],
)
def test_limit_loads(keys, expected):
    assert factor(keys) == pytest.approx(expected, rel=3e-3)


def test_turning_and_moving_the_plate_changes_nothing():
    def moved(points, shift=5000):
        return [(z.real, z.imag) for z in (complex(*point) * cmath.rect(1, 0.7) + shift for point in points)]

    loads = [{"along": moved(load["along"]), "traction": moved([load["traction"]], 0)[0]} for load in PULL]
    keys = strip([moved(EDGE[0])], loads) | {"body": cf.Plate(outline=moved(BOTTOM + TOP[::-1]), thickness=2)}
    assert factor(keys) == pytest.approx(EDGE_FACTOR, rel=1e-3)


def test_a_life_ends_at_the_limit_load():
    result = run(cf.Case(**strip([[(15, 0), (35, 0)]]), fatigue=PARIS | {"R": 0}))
    assert (result.stop, result.steps[-1].a) == ("fracture", pytest.approx(25 * (1 - 100 / 300), rel=1e-3))


def test_grips_that_share_the_load_are_reported():
    grips = [{"along": BOTTOM, "fix": "xy"}, {"along": TOP, "fix": "xy", "displacement": (0, 0.1)}]
    result = run(cf.Case(**strip(EDGE, (), grips), growth={"max_steps": 1}, fatigue=PARIS | {"R": 0}))
    assert result.stop == "max-steps" and warned(result, "net-section yield isn't checked")
