"""Rigid pins, against Lamé, Hertz and an independent hp solver with exact contact."""

import cmath
import math
from dataclasses import replace

import numpy as np
import pytest
from plates import box, pairs, plate

import crackfront as cf

ALUMINIUM = cf.Material(E=71_000, nu=0.33)


def lug(a, force, clearance, turn=1, shift=0, **more):
    def at(*z):
        return pairs(shift + turn * np.array(z))

    corners = at(-80 - 25j, -25j, 25j, 25, -80 + 25j)
    outline = [*corners[:2], cf.Corner(at=corners[2], through=corners[3]), corners[4]]
    return cf.Case(
        material=ALUMINIUM,
        body=cf.Plate(outline=outline, holes=[cf.Hole(center=at(0)[0], radius=10)], thickness=5),
        cracks=[cf.Crack(points=at(10j, (10 + a) * 1j))],
        loads=[cf.Load(pin=at(0)[0], force=pairs([turn * force])[0], clearance=clearance)],
        supports=[cf.Support(along=at(-80 - 25j, -80 + 25j), fix="xy")],
        **more,
    )


def first_k(case):
    tip = next(cf.steps(case)).tips[0]
    return complex(tip.KI, tip.KII)


def pressures_in_wide_plate(force, clearance):
    outline = box(-1000, -1000, 1000, 1000)
    loads = [cf.Load(pin=[0, 0], force=[force, 0], clearance=clearance)]
    loads += [cf.Load(along=[outline[3], outline[0]], force=[-force, 0])]
    case = plate(outline, [], loads, holes=[cf.Hole(center=[0, 0], radius=10)], material=ALUMINIUM)
    field = next(cf.steps(case)).field
    return field.contact_pressure[np.hypot(*field.nodes.T) < 10.001]


@pytest.mark.parametrize(
    ("a", "force", "expected"), [(2, 12_000, 12.747 - 0.701j), (6, 10_000 + 5_000j, 11.604 - 1.813j)]
)
def test_neat_pin_against_the_hp_solver_turned_and_shifted(a, force, expected):
    assert first_k(lug(a, force, 0, cmath.rect(1, -1.9), 300 + 70j)) == pytest.approx(expected, rel=1e-3)


def test_interference_gives_lames_pressure():
    """The hole's radius grows by p R (1 + ν) / E."""
    assert pressures_in_wide_plate(0, -0.02) == pytest.approx(0.01 * 71_000 / (10 * 1.33), rel=5e-3)


def test_loose_pin_gives_hertzs_pressure():
    """p = √(P E / π R), where 1 / R is the difference of the curvatures. It holds while the arc is short."""
    hertz = math.sqrt(600 * 71_000 * (0.25 / 10**2) / math.pi)
    assert pressures_in_wide_plate(600, 0.5).max() == pytest.approx(hertz, rel=0.03)


def test_loose_pin_with_no_force_does_nothing():
    assert first_k(lug(2, 0, 0.1)) == 0


def test_reversed_pin_has_the_life_of_its_two_directions():
    """A crack across the force opens both ways, and not at all between. By Paris's law the two cycles' rates add."""
    law = {"law": "paris", "C": 1e-11, "m": 3, "rate_unit": "m/cycle", "k_unit": "MPa*m^0.5"}

    def rate(force, R):
        return next(cf.steps(lug(2, force, 0.05, fatigue=law | {"R": R}))).rate

    assert rate(12_000, -1) == pytest.approx(rate(12_000, 0) + rate(-12_000, 0), rel=0.02)


def test_a_hole_has_one_pin_of_about_its_size():
    with pytest.raises(cf.InputError, match="more than 10%"):
        lug(2, 1000, 19.9)
    case = lug(2, 1000, 0.1)
    with pytest.raises(cf.InputError, match=r"load\[2\].clearance.*only one pin"):
        replace(case, loads=[*case.loads, replace(case.loads[0], clearance=None)])
