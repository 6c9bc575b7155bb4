"""3D finite elements against an independent solver, closed forms and invariances."""

import math
import runpy
import tomllib
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy.special import ellipe

import crackfront as cf
from crackfront.fem.linalg.dissection import solve_by_dissection
from crackfront.fem.solid import solver as solid
from crackfront.fem.solid.accuracy import relative_k_difference
from crackfront.fem.solid.elements import map_cells
from crackfront.fem.solid.solver import solve_solid
from crackfront.meshing.solid import mesher as solid_mesh
from crackfront.meshing.solid.mesher import mesh_solid

HERE = Path(__file__).parents[2]
STEEL = cf.Material(E=210000, nu=0.3)
PLATE = cf.SurfaceCrackPlate(width=48, length=64, thickness=12)
BAR = cf.RoundBar(diameter=10, length=50)
REFERENCES = tomllib.loads((HERE / "solid_references.toml").read_text(encoding="utf-8"))["crack"]
SWEEP = runpy.run_path(str(HERE.parent / "benchmarks" / "robustness" / "random_solids.py"))


@cache
def plate_solution(refine=1.0):
    return solve_solid(STEEL, PLATE, 3, 6, refine)


def root_pi(a):
    return math.sqrt(math.pi * a / 1000)


@pytest.mark.parametrize("crack", [crack for crack in REFERENCES if not crack.get("slow")], ids=lambda c: c["name"])
def test_both_methods_match_an_independent_solver(crack):
    body = (cf.RoundBar if "diameter" in crack["body"] else cf.SurfaceCrackPlate)(**crack["body"])
    solution = solve_solid(STEEL, body, crack["a"], crack["c"])
    assert not solution.warnings
    for K in (solution.K, solution.K_extrapolation):
        for ours, theirs in zip(K / root_pi(crack["a"]), (crack["tension"], crack["bending"])):
            assert ours[[18, 36][-len(theirs) :]] == pytest.approx(theirs, abs=0.006 * max(map(abs, theirs)))


@pytest.mark.parametrize(("a", "c"), [(1, 1), (1, 5), (2, 1)])
def test_an_embedded_ellipse_has_irwins_K_along_the_whole_front(a, c, monkeypatch):
    """Holding the cracked face makes it a plane of symmetry, and the crack an embedded one."""

    def with_held_face(cells, centres, matrices, fixed, loads):
        fixed[:, 1] = mesh_solid(block, a, c).nodes[:, 1] < 1e-9
        return solve_by_dissection(cells, centres, matrices, fixed, loads)

    block = cf.SurfaceCrackPlate(width=200, length=200, thickness=100)
    monkeypatch.setattr(solid, "solve_by_dissection", with_held_face)
    solution = solve_solid(STEEL, block, a, c)
    phi = np.radians(solution.phi)
    exact = root_pi(a) / ellipe(1 - (a / c) ** 2) * (np.sin(phi) ** 2 + (a / c * np.cos(phi)) ** 2) ** 0.25
    assert solution.K[0, 1:] == pytest.approx(exact[1:], rel=0.004)
    assert solution.K_extrapolation[0, 1:] == pytest.approx(exact[1:], rel=0.004)
    assert solution.K[0, 0] == pytest.approx(exact[0], rel=0.01)


def test_refining_converges_at_the_surface_too():
    coarse, default, fine = (plate_solution(refine).K[0] for refine in (0.5, 1.0, 1.5))
    for place, converged in ((18, 0.08102), (36, 0.08976)):
        errors = [abs(K[place] / converged - 1) for K in (coarse, default, fine)]
        assert errors[0] > 2 * errors[1] > 3 * errors[2]
    assert abs(default[0] - fine[0]) < min(abs(coarse[0] - default[0]) / 2, 0.003 * fine[0])


def test_a_tolerance_refines_or_says_that_it_cannot(monkeypatch):
    assert solve_solid(STEEL, PLATE, 3, 6, 0.5, tolerance=0.2).unknowns == plate_solution().unknowns
    monkeypatch.setattr(solid_mesh, "MAX_ELEMENTS", 1000)
    assert "0.0001" in solve_solid(STEEL, PLATE, 3, 6, 0.5, tolerance=1e-4).warnings["tolerance"]


def test_K_scales_with_the_root_of_size_and_ignores_E():
    tiny = cf.SurfaceCrackPlate(width=48e-4, length=64e-4, thickness=12e-4)
    K = solve_solid(replace(STEEL, E=3.0), tiny, 3e-4, 6e-4, 0.5).K
    assert pytest.approx(plate_solution(0.5).K / 100, rel=1e-6) == K


def test_K_is_smooth_in_the_shape():
    """Through a = c, where the mesh's inner edge moves from the surface to the mirror plane."""
    K = [solve_solid(STEEL, PLATE, 3, c).K for c in (2.97, 3, 3.03)]
    assert relative_k_difference((K[0] + K[2]) / 2, K[1]) < 0.001


@pytest.mark.parametrize(("make", "ratios"), list(SWEEP["random_shapes"](4, seed=7)))
def test_random_shapes_solve_and_the_methods_agree(make, ratios):
    *_, faults = SWEEP["check"](make(*ratios))
    assert not faults


def test_every_swept_shape_is_meshed_without_folds_and_fills_its_body():
    for make, ratios in [*SWEEP["corners"](), *SWEEP["random_shapes"](20, seed=3)]:
        _, body, a, c = make(*ratios)
        mesh = mesh_solid(body, a, c)
        volume = map_cells(mesh.nodes, mesh.cells)[1].sum()
        x, y, z = mesh.nodes.max(axis=0)
        if isinstance(body, cf.RoundBar):
            heights = (np.arange(20000) + 0.5) / 20000 * z
            radii = np.full_like(heights, body.diameter / 2)
            if rho := body.notch_radius:
                notch = heights < body.notch_width / 2
                radii[notch] = body.depth / 2 + rho - np.sqrt(rho**2 - heights[notch] ** 2)
            assert volume == pytest.approx(np.pi / 2 * np.mean(radii**2) * z, rel=0.002), ratios
        else:
            assert volume == pytest.approx(x * y * z, rel=1e-9), ratios
        assert pytest.approx(body.front_points(a, c, mesh.s), abs=1e-9) == mesh.by_section(mesh.nodes)[:, 0, :2].T


def test_shapes_outside_the_verified_range_and_coarse_meshes_warn():
    assert not plate_solution().warnings
    assert "raise sif.refine" in plate_solution(0.5).warnings["3D methods"]
    assert "a/c = 3 is outside 0.1 to 2" in solve_solid(STEEL, PLATE, 3, 1, 0.5).warnings["3D a/c"]
    groove = replace(BAR, notch_radius=0.5, notch_depth=1.5)
    warnings = solve_solid(replace(STEEL, nu=0.45), groove, 2, 3, 0.5).warnings
    assert {"3D notch_radius/diameter", "3D notch_depth/diameter", "3D nu"} <= set(warnings)


def test_too_fine_a_mesh_is_refused_before_it_is_solved():
    with pytest.raises(cf.InputError, match=r"sif\.refine.*limit"):
        solve_solid(STEEL, PLATE, 3, 6, 8)


def test_shapes_that_cannot_be_meshed_say_so():
    with pytest.raises(cf.AnalysisError, match="too narrow"):
        solve_solid(STEEL, BAR, 9.99, 0.1)
    with pytest.raises(cf.InputError, match="too extreme"):
        solve_solid(STEEL, PLATE, 12 - 1e-9, 6)


def test_the_field_carries_the_applied_stress_far_from_the_crack():
    field = plate_solution().field(100, 50)
    _, y, z = field.nodes.T
    end = z == z.max()
    assert field.stress[end, 2] == pytest.approx(100 + 50 * (1 - y[end] / 6), abs=1)
    assert field.von_mises[end] == pytest.approx(field.stress[end, 2], abs=1.5)


def test_the_fields_bricks_are_in_vtk_order():
    field = plate_solution(0.5).field(1, 0)
    brick = field.nodes[field.elements[-1]]
    assert np.linalg.det(brick[[1, 3, 4]] - brick[0]) > 0
    between = [(0, 1), (1, 2), (2, 3), (3, 0), (4, 5), (5, 6), (6, 7), (7, 4), (0, 4), (1, 5), (2, 6), (3, 7)]
    between += [(0, 7), (1, 6), (0, 5), (3, 6), (0, 2), (4, 6), (0, 6)]
    corners = field.elements[-1, :8]
    grid = plate_solution(0.5).mesh.grid
    assert grid[field.elements[-1, 8:]] == pytest.approx(grid[corners[between]].mean(axis=1))
