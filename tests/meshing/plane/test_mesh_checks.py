"""A mesh with a fault is never solved, and cracks that are nearly straight or nearly meet are meshed rightly."""

import cmath
from dataclasses import replace

import numpy as np
import pytest
from plates import box, k, plate, run, stressed, strip, tips
from pytest import approx

import crackfront as cf
from crackfront.meshing.plane import mesher
from crackfront.meshing.plane.topology import HalfEdges

EDGE_CRACK = 111.94  # a/W = 0.5 under 100 MPa: Kaya and Erdogan's F = 2.8245


@pytest.mark.parametrize("refine", [1, 1.5])
@pytest.mark.parametrize("bend_at", [8, 42, 49.9])
@pytest.mark.parametrize("angle", [1e-10, 1e-9, 1e-8, 9e-8, 1.1e-7, 1e-6, 1e-4])
def test_a_nearly_straight_crack_has_the_straight_ones_k(angle, bend_at, refine):
    result = run(strip([[0, bend_at + 1j * angle * (50 - bend_at), 50]], sif=cf.Sif(refine=refine)))
    assert abs(k(*result.steps[0].tips) - EDGE_CRACK) < 1e-3 * EDGE_CRACK and not result.warnings


@pytest.mark.parametrize("refine", [1, 1.5])
def test_a_straight_cracks_life_is_that_of_tadas_formula(refine):
    paris = cf.Fatigue(law="paris", C=1e-10, m=3, rate_unit="m/cycle", k_unit="MPa*m^0.5", R=0)
    case = cf.Case(
        material=cf.Material(E=70000, nu=0.3),
        body=cf.EdgeCrack(width=80, thickness=1),
        cracks=[cf.Crack(a=30)],
        loads=[cf.Load(tension=50)],
        growth=cf.Growth(final_a=56),
        fatigue=paris,
        sif=cf.Sif(refine=refine),
    )
    a = np.linspace(30, 56, 2001)
    x = np.pi * a / 160
    factor = np.sqrt(np.tan(x) / x) * (0.752 + 2.02 * a / 80 + 0.37 * (1 - np.sin(x)) ** 3) / np.cos(x)
    life = np.trapezoid(1 / (1e-7 * (50 * factor * np.sqrt(np.pi * a / 1000)) ** 3), a)
    assert cf.run(case).steps[-1].cycles == approx(life, rel=0.01)


@pytest.mark.parametrize("order", [1, -1])
def test_a_branch_stays_on_a_crack_whose_mouth_is_moved(order):
    """The mouth, typed to two decimals, moves onto the hole and takes its crack from under the branch."""
    outline, holes = box(-60, -60, 60, 60), [{"center": [0, 0], "radius": 10}]

    def highest(mouth):
        fork = (mouth + 20 + 10j) / 2
        cracks = [[fork, fork + 6 - 2j], [mouth, 20 + 10j]][::order]
        found = tips(plate(outline, cracks, stressed(outline, yy=100), holes))
        assert len(found) == 2
        return max(tip.KI for tip in found)

    assert highest(8.19 + 5.74j) == approx(highest(cmath.rect(10, cmath.phase(8.19 + 5.74j))), rel=1e-3)


def without_edge(mesh, edge):
    keep = np.arange(len(mesh.edge_ends)) != edge
    return replace(mesh, edges=mesh.edges[keep], edge_ends=mesh.edge_ends[keep], edge_middles=mesh.edge_middles[keep])


def glued(mesh):
    return without_edge(mesh, len(mesh.edge_ends) - 1)


def torn(mesh):
    inside = (HalfEdges(mesh.triangles).twin.reshape(-1, 3) >= 0).all(axis=1)
    inside &= ~np.isin(mesh.triangles, mesh.edge_ends).any(axis=1)
    return replace(mesh, triangles=np.delete(mesh.triangles, np.argmax(inside), axis=0))


def shrunk(mesh):
    def squeezed(z):
        return z.real + 0.999j * z.imag

    return replace(mesh, z=squeezed(mesh.z), edge_middles=squeezed(mesh.edge_middles))


def spoil(monkeypatch, fault, times):
    sound, calls = mesher.complete_mesh, iter(range(times))
    monkeypatch.setattr(
        mesher, "complete_mesh", lambda *args: sound(*args) if next(calls, None) is None else fault(sound(*args))
    )


@pytest.mark.parametrize(("fault", "message"), [(glued, "faces are joined"), (torn, "torn"), (shrunk, "covers")])
def test_a_faulty_mesh_is_made_again_or_fails_the_run(monkeypatch, fault, message):
    spoil(monkeypatch, fault, times=1)
    assert k(*tips(strip([[0, 50]]))) == approx(EDGE_CRACK, rel=1e-3)
    spoil(monkeypatch, fault, times=100)
    with pytest.raises(cf.AnalysisError, match=message):
        run(strip([[0, 50]]))
