"""Discs, and an edge's total force and moment."""

import math
from dataclasses import replace

import pytest
from plates import STEEL, box, k, plate, root, strip, tips

import crackfront as cf


def test_brazilian_disc():
    """Atkinson, Smelser and Sanchez (1982): K = N P √(a/π) / (R t), with N = 1.387 at a/R = 0.5."""
    loads = [cf.Load(at=[3, 29], force=[0, -1000]), cf.Load(at=[3, -21], force=[0, 1000])]
    tip = tips(plate({"centre": [3, 4], "radius": "2.5 cm"}, [[3 - 8.5j, 3 + 16.5j]], loads))[0]
    assert k(tip) == pytest.approx(1.387 * 1000 * root(12.5) / (math.pi * 25), rel=1e-3)


def test_pulling_the_whole_outline_equals_pressure_on_the_faces():
    disc, cracks = {"center": [0, 0], "radius": 25}, [[-5, 12 + 3j]]
    pulled = tips(plate(disc, cracks, [cf.Load(along="outline", pressure=-10)]))[1]
    assert k(pulled) == pytest.approx(k(tips(plate(disc, cracks, [cf.Load(crack_pressure=10)]))[1]), rel=5e-4)


def test_torque_on_a_ring():
    """The shear is M / (2π r² t), and a short radial crack has K_II = τ √(πa)."""
    loads = [cf.Load(along="outline", moment="2 kN*m"), cf.Load(along="bore", moment=-2e6)]
    holes = [cf.Hole(center=[0, 0], radius=20, name="bore")]
    tip = tips(plate({"center": [0, 0], "radius": 100}, [[59.9, 60.1]], loads, holes))[1]
    assert k(tip) == pytest.approx(1j * 2e6 / (2 * math.pi * 60.05**2) * root(0.1), rel=2e-3)


def test_totals_on_part_of_an_edge_that_a_mouth_splits():
    """By beam theory, the ends' stress is F / (b t) ± 6 M / (b² t)."""
    edge, held = [[0, -20], [0, 40]], [cf.Support(along=[[100, -200], [100, 200]], fix="xy")]
    body = cf.Plate(outline=box(0, -200, 100, 200), thickness=2)
    case = replace(strip([[0, 30]], supports=held), body=body)
    totals = replace(case, loads=[cf.Load(along=edge, force=[-1200, 600], moment=24_000)])
    tractions = replace(case, loads=[cf.Load(along=edge, traction=[-10 + 20, 5], traction_end=[-10 - 20, 5])])
    assert k(tips(totals)[0]) == pytest.approx(k(tips(tractions)[0]), rel=1e-9)


def test_a_hole_named_outline_keeps_its_name():
    def with_name(name):
        holes = [cf.Hole(center=[0, 0], radius=5, name=name)]
        return k(tips(plate(box(-50, -50, 50, 50), [[5, 9]], [cf.Load(along=name, pressure=10)], holes))[0])

    assert with_name("outline") == with_name("bore")


def test_load_factor_scales_a_moment():
    loads = [cf.Load(along=[[0, y], [100, y]], force=[0, 10 * y], moment=-500 * y) for y in (200, -200)]
    case = plate(box(0, -200, 100, 200), [[0, 30]], loads)
    once, thrice = cf.Study(case, vary={"load_factor": [1, 3]}).run(jobs=1).table()["KI"]
    assert thrice == pytest.approx(3 * once)


@pytest.mark.parametrize("written, value", [("3 Nm", 3e3), ("2 kN·m", 2e6), ("5 N mm", 5), ("1 in-lb", 112.985)])
def test_units_of_a_moment(written, value):
    assert cf.Load(along="outline", moment=written).moment == pytest.approx(value, rel=1e-5)


def test_a_moment_needs_an_edge():
    with pytest.raises(cf.InputError, match=r"load\[1\].*no load made of at \+ moment"):
        plate(box(0, 0, 9, 9), [[2j, 3 + 2j]], [cf.Load(at=[9, 9], moment=5)], material=STEEL)
