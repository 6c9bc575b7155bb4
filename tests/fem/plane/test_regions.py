"""Plates with regions, against closed forms and invariances."""

import cmath
import math

import numpy as np
import pytest
from pytest import approx

import crackfront as cf

ALUMINIUM = {"E": 70000, "nu": 0.33, "expansion": 2.3e-5, "density": 2700}
STEEL = {"E": 210000, "nu": 0.3, "expansion": 1.2e-5, "density": 7800}


def box(left, bottom, right, top):
    return [[left, bottom], [right, bottom], [right, top], [left, top]]


def pulled(left, right, y, stress=100):
    return [{"along": [[left, s * y], [right, s * y]], "traction": [0, s * stress]} for s in (1, -1)]


def strip(regions, a=30, loads=None, thickness=2, material=ALUMINIUM, **more):
    body = cf.Plate(outline=box(0, -150, 100, 150), thickness=thickness)
    cracks = [{"points": [[0, 0], [a, 0]]}] if a else []
    return cf.Case(
        material=material, body=body, regions=regions, cracks=cracks, loads=loads or pulled(0, 100, 150), **more
    )


def first_tip(case):
    return cf.run(case).steps[0].tips[0]


@pytest.mark.parametrize("plane", ["stress", "strain"])
def test_a_heated_inclusion_is_under_the_pressure_of_a_shrink_fit(plane):
    """Lamé's solution, for a disc in an endless plate."""
    (E0, nu0, alpha0), (E1, nu1, alpha1) = (
        (m["E"] / (1 - m["nu"] ** 2), m["nu"] / (1 - m["nu"]), m["expansion"] * (1 + m["nu"]))
        if plane == "strain"
        else (m["E"], m["nu"], m["expansion"])
        for m in (STEEL, ALUMINIUM)
    )
    pressure = (alpha1 - alpha0) * 100 / ((1 + nu0) / E0 + (1 - nu1) / E1)
    case = cf.Case(
        material=STEEL,
        body=cf.Plate(outline=box(-1000, -1000, 1000, 1000), thickness=1, plane=plane),
        regions=[{"outline": {"center": [0, 0], "radius": 10}, "material": ALUMINIUM}],
        cracks=[{"points": [[20, 0], [20.2, 0]]}],
        loads=[{"temperature": 100}],
    )
    step = next(cf.steps(case))
    assert step.field.stress_at([[1, 2]])[0] == approx([-pressure, -pressure, 0], abs=2e-3 * pressure)
    hoop_stress = pressure * (10 / 20.05) ** 2  # K takes the stress half way from the crack's middle to its tip
    assert approx(hoop_stress * math.sqrt(math.pi * 1e-4), rel=2e-3) == step.tips[0].KI


@pytest.mark.parametrize("temperature", [100, [[0, 100], [100, 100]]])
def test_a_bimetal_strip_bends_as_timoshenko_found(temperature):
    h, n = 2, 3
    case = cf.Case(
        material=ALUMINIUM,
        body=cf.Plate(outline=box(0, -h, 100, h), thickness=1),
        regions=[{"outline": box(-5, -9, 105, 0), "material": STEEL}],
        loads=[{"temperature": temperature}],
    )
    with pytest.warns(UserWarning, match="where a border meets the edge"):
        field = next(cf.steps(case)).field
    (x, y), v = field.nodes.T, field.displacements[:, 1]
    middle = (np.abs(y) < 1e-9) & (np.abs(x - 50) < 30)
    curvature = 24 * 1.1e-5 * 100 / (2 * h) / (14 + n + 1 / n)
    assert -2 * np.polyfit(x[middle], v[middle], 2)[0] == approx(curvature, rel=1e-4)


@pytest.mark.parametrize(
    "loads",
    [
        pulled(0, 100, 150),
        [{"along": [[0, s * 150], [100, s * 150]], "force": [0, s * 9000]} for s in (1, -1)],
        [{"at": [5, 0], "wedge_force": 500}, {"crack_pressure": 10}],
        [{"at": [50, 0], "rotation": 9000}],
        [{"temperature": [[0, -50], [50, 0], [100, 0]]}],
    ],
)
def test_a_region_that_covers_the_plate_replaces_it(loads):
    covered = first_tip(strip([{"outline": box(-1, -200, 200, 200), "material": STEEL, "thickness": 5}], loads=loads))
    plain = first_tip(strip([], loads=loads, thickness=5, material=STEEL))
    assert approx((plain.KI, plain.G), rel=2e-3) == (covered.KI, covered.G)


def test_borders_between_equal_materials_change_nothing():
    regions = [
        {"outline": box(10, -150, 25, 40), "thickness": 2},
        {"outline": {"center": [20, 5], "radii": [30, 12], "angle": 20}, "thickness": 2},
        {"outline": box(25, -20, 60, 40), "thickness": 2},
        {"outline": {"center": [100, 150], "radius": 40}, "thickness": 2},
    ]
    assert approx(first_tip(strip([], a=33)).KI, rel=3e-4) == first_tip(strip(regions, a=33)).KI


def test_a_later_region_lies_over_an_earlier_one():
    """This leaves a pad from x = 40 to 60. K is from an independent hp solver."""
    regions = [{"outline": box(20, -100, 60, 100), "thickness": 6}, {"outline": box(10, -120, 40, 120), "thickness": 2}]
    assert approx(31.35, rel=1e-3) == first_tip(strip(regions)).KI


def test_turning_and_shifting_changes_nothing():
    def tip(turn, shift):
        def placed(points):
            return [[z.real, z.imag] for z in (complex(*p) * cmath.rect(1, turn) + shift for p in points)]

        case = cf.Case(
            material=ALUMINIUM,
            body=cf.Plate(outline=placed(box(0, -150, 100, 150)), thickness=1, plane="strain"),
            regions=[
                {"outline": placed(box(40, -150, 100, 150)), "material": STEEL},
                {"outline": {"center": placed([[40, 12]])[0], "radius": 15}, "thickness": 3},
            ],
            cracks=[{"points": placed([[0, 0], [60, 9]])}],
            loads=[{"along": placed([[0, y], [100, y]]), "pressure": -100} for y in (150, -150)]
            + [{"temperature": 50}],
        )
        found = first_tip(case)
        return complex(found.KI, found.KII)

    assert tip(1.1, 3e4 - 700j) == approx(tip(0, 0), rel=3e-4)


def test_a_half_model_mirrors_its_regions():
    """The region passes the mirror plane, and only what lies on the modelled side counts."""
    half = cf.Case(
        material=ALUMINIUM,
        body=cf.Plate(outline=box(0, 0, 100, 150), thickness=2),
        regions=[{"outline": box(40, -130, 60, 100), "thickness": 6}],
        cracks=[{"points": [[0, 0], [30, 0]]}],
        loads=pulled(0, 100, 150)[:1],
        supports=[{"along": [[0, 0], [100, 0]], "fix": "symmetry"}],
    )
    assert approx(31.35, rel=1e-3) == first_tip(half).KI


def test_the_energy_falls_as_g_says():
    def step(a):
        return cf.run(
            strip([{"outline": box(40, -100, 70, 100), "material": STEEL, "thickness": 6}], a, loads, sif={"refine": 2})
        ).steps[0]

    loads = [{"temperature": -100}]
    assert (step(54.5).energy - step(55.5).energy) / 6 == approx(step(55).tips[0].G, rel=5e-3)


def test_contact_in_a_thick_region_is_that_of_a_thick_plate():
    def tip(**more):
        body = cf.Plate(outline=box(-100, -100, 100, 100), thickness=1)
        cracks = [{"points": [[-5, -5], [5, 5]]}]
        loads = pulled(-100, 100, 100, -100)
        return first_tip(
            cf.Case(material=STEEL, body=body, cracks=cracks, loads=loads, contact={"friction": 0.3}, **more)
        )

    thick, plain = tip(regions=[{"outline": box(-200, -200, 200, 200), "thickness": 4}]), tip()
    assert approx((plain.KI, plain.KII), abs=1e-3) == (thick.KI, thick.KII)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"a": 40}, "is on a region's border"),
        ({"mesh": {"mesher": "gmsh"}}, "doesn't follow the borders"),
        ({"sif": {"source": "table", "table": [[1, 1], [50, 2]]}}, "only with sif.source = 'fem'"),
        ({"loads": [{"temperature": 5}]}, r"region\[1\].material.*expansion"),
    ],
)
def test_what_is_refused(changes, message):
    with pytest.raises(cf.InputError, match=message):
        strip([{"outline": box(40, -100, 60, 100), "material": {"E": 1e5, "nu": 0.3}}], **changes)


def test_a_region_outside_the_plate_is_warned_of():
    with pytest.warns(UserWarning, match=r"region\[1\] has no effect"):
        first_tip(strip([{"outline": box(100, 0, 120, 10), "thickness": 9}]))


def quarter(region, **more):
    return cf.Case(
        material=ALUMINIUM,
        body=cf.Plate(outline=box(0, 0, 50, 50), thickness=2),
        regions=[region],
        cracks=[{"points": [[0, 0], [8, 0]]}],
        loads=[{"along": [[0, 50], [50, 50]], "traction": [0, 100]}],
        supports=[{"along": [[0, 0], end], "fix": "symmetry"} for end in ([50, 0], [0, 50])],
        **more,
    )


@pytest.mark.parametrize(("bottom", "right"), [(0, 15), (1e-5, 15), (0, 50)])
def test_a_tip_on_a_mirror_plane_is_in_the_region_that_ends_there(bottom, right):
    """The whole plate gives the same K and, by the region's toughness, the same critical factor."""
    material = STEEL | {"toughness": 40}
    whole = cf.Case(
        material=ALUMINIUM,
        body=cf.Plate(outline=box(-50, -50, 50, 50), thickness=2),
        regions=[{"outline": box(-right, -50, right, 50), "material": material}],
        cracks=[{"points": [[-8, 0], [8, 0]]}],
        loads=pulled(-50, 50, 50),
    )
    expected = cf.run(whole).steps[0]
    step = cf.run(quarter({"outline": box(0, bottom, right, 50), "material": material})).steps[0]
    assert (step.tips[0].KI, step.critical_factor) == approx((expected.tips[0].KI, expected.critical_factor), rel=1e-3)


def test_a_mesh_whose_tip_and_elements_are_in_different_regions_is_not_solved(monkeypatch):
    monkeypatch.setattr("crackfront.model.geometry.borders.RegionMap.sides_of", lambda *_: (0, 0))
    with pytest.raises(cf.AnalysisError, match="not in the tip's region"):
        cf.run(quarter({"outline": box(0, 0, 15, 50), "material": STEEL}))


def test_totals_on_an_edge_of_two_thicknesses_are_a_beam_s_stresses():
    """F/A + M x/I, about the centroid of a section that is 6 thick up to x = 50 and 2 thick beyond."""
    area, centroid = 400, 37.5
    inertia = 8 * 50**3 / 12 + 300 * 12.5**2 + 100 * 37.5**2
    left, right = (100 - 3e5 * (x - centroid) / inertia for x in (0, 100))
    totals, stresses = [], []
    for s in (1, -1):
        edge = {"along": [[0, s * 150], [100, s * 150]]}
        totals.append(edge | {"force": [0, s * 100 * area], "moment": -s * 3e5})
        stresses.append(edge | {"traction": [0, s * left], "traction_end": [0, s * right]})
    regions = [{"outline": box(0, -150, 50, 150), "thickness": 6}]
    expected = first_tip(strip(regions, loads=stresses)).KI
    assert approx(expected, rel=1e-6) == first_tip(strip(regions, loads=totals)).KI
