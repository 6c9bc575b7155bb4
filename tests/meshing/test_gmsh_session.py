"""Meshing leaves the user's gmsh, threads and Ctrl-C alone, and survives a failed attempt."""

import builtins
import signal
from concurrent.futures import ThreadPoolExecutor

import gmsh
import pytest
from plates import k, root, strip, tips
from pytest import approx

import crackfront as cf
from crackfront.meshing.plane import checks, triangulation
from crackfront.meshing.plane.errors import MeshFailure

CASE = strip([[0, 40]])
EXACT = approx(2.1114 * 100 * root(40), rel=1e-3)


def test_gmsh_and_ctrl_c_are_left_as_they_were():
    handler = signal.getsignal(signal.SIGINT)
    tips(CASE)
    assert signal.getsignal(signal.SIGINT) is handler and not gmsh.isInitialized()


def test_the_users_model_and_options_are_kept_and_do_not_reach_ours(monkeypatch):
    monkeypatch.setattr(triangulation, "_delaunay", triangulation._constrained_delaunay)
    gmsh.initialize(interruptible=False)
    try:
        gmsh.model.add("theirs")
        gmsh.model.occ.addBox(0, 0, 0, 1, 1, 1)
        gmsh.model.occ.synchronize()
        gmsh.model.add("another")
        gmsh.model.setCurrent("theirs")
        options = {"Mesh.RecombineAll": 1, "Mesh.ElementOrder": 3, "Mesh.MeshSizeMax": 0.01, "Mesh.Algorithm": 8}
        for name, value in options.items():
            gmsh.option.setNumber(name, value)
        models = gmsh.model.list()
        assert k(*tips(CASE)) == EXACT
        assert (gmsh.model.list(), gmsh.model.getCurrent(), gmsh.model.getEntities(3)) == (models, "theirs", [(3, 1)])
        assert {name: gmsh.option.getNumber(name) for name in options} == options
    finally:
        gmsh.finalize()


def test_options_that_we_never_set_do_not_reach_our_mesh():
    steel, bar = cf.Material(E=200_000, nu=0.3), cf.RoundBar(diameter=10, length=50, notch_radius=1, notch_depth=1)
    alone = cf.notch_concentration(steel, bar).Kt
    options = {"Mesh.MinimumLineNodes": 40, "Mesh.SmoothRatio": 1.1, "Mesh.RandomFactor": 1e-3 / 3}
    gmsh.initialize(interruptible=False)
    try:
        gmsh.model.occ.addRectangle(0, 0, 0, 1, 1)
        gmsh.model.occ.synchronize()
        gmsh.model.mesh.generate(2)
        node_count = gmsh.option.getNumber("Mesh.NbNodes")
        for name, value in options.items():
            gmsh.option.setNumber(name, value)
        assert cf.notch_concentration(steel, bar).Kt == approx(alone, rel=1e-12)
        assert {name: gmsh.option.getNumber(name) for name in options} == options
        assert gmsh.option.getNumber("Mesh.NbNodes") == node_count
    finally:
        gmsh.finalize()


def test_runs_in_threads():
    with ThreadPoolExecutor(3) as pool:
        assert [result.steps[0].tips[0].KI for result in pool.map(cf.run, [CASE] * 6)] == [EXACT] * 6


def test_a_failed_mesh_is_tried_another_way(monkeypatch):
    failures, check = [MeshFailure("folded")] * 2, checks.check_unfolded

    def fail_at_first(z):
        if failures:
            raise failures.pop()
        check(z)

    monkeypatch.setattr(checks, "check_unfolded", fail_at_first)
    monkeypatch.setattr(triangulation, "_delaunay", lambda z, edges: 1 / 0)
    assert k(*tips(CASE)) == EXACT and not failures


def test_missing_system_libraries_are_named(monkeypatch):
    real = builtins.__import__

    def without_libraries(name, *args, **kwargs):
        if name == "gmsh":
            raise OSError("libGLU.so.1: cannot open shared object file")
        return real(name, *args, **kwargs)

    monkeypatch.setattr(builtins, "__import__", without_libraries)
    with pytest.raises(cf.AnalysisError, match="apt-get install libglu1-mesa"):
        tips(CASE)
