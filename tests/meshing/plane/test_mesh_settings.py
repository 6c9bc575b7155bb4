"""The keys of [mesh], measured on the mesh itself."""

import numpy as np
import pytest
from plates import box, plate, stressed, strip

import crackfront as cf
from crackfront.meshing.plane.mesher import PlateMesher

BOTH_MESHERS = pytest.mark.parametrize("mesher", ["graded", "gmsh"])
HOLED = strip([[0, 20, 35 + 8j]], holes=[cf.Hole(center=[70, 30], radius=10)])


def meshed(case, refine=1.0, **keys):
    return PlateMesher(refine, cf.Mesh(**keys)).mesh(case.layout)


def longest_side(mesh):
    corners = mesh.z[mesh.elements[:, :3]]
    return np.abs(corners - np.roll(corners, 1, axis=1)).max()


@BOTH_MESHERS
@pytest.mark.parametrize(
    ("spokes", "tip_size", "quarter_point", "refine"), [(4, 5, True, 1), (7, 0.3, False, 2), (32, 1e-4, True, 1)]
)
def test_the_elements_at_a_tip_are_as_asked(mesher, spokes, tip_size, quarter_point, refine):
    mesh = meshed(HOLED, refine, mesher=mesher, spokes=spokes, tip_size=tip_size, quarter_point=quarter_point)
    distance = np.abs(mesh.z[mesh.elements] - (35 + 8j))
    at_tip = np.sort(distance[distance.min(axis=1) == 0])
    assert len(at_tip) == spokes
    assert at_tip[:, -2:] == pytest.approx(tip_size)
    assert at_tip[:, 1:3] == pytest.approx(tip_size / (4 if quarter_point else 2))


@BOTH_MESHERS
@pytest.mark.parametrize("size", [3, 7.5, 20])
def test_size_is_the_longest_side(mesher, size):
    assert 0.75 * size < longest_side(meshed(HOLED, mesher=mesher, size=size)) <= size


def test_the_keys_hold_at_every_step_of_a_path():
    mesh = cf.Mesh(size=12, tip_size=0.1, spokes=10)
    case = strip([[0, 20 + 5j]], mesh=mesh, growth=cf.Growth(increment=1, max_steps=4))
    fields = [step.field for step in cf.steps(case)]
    assert fields[-1].mesh.far_field
    for field in fields:
        assert longest_side(field.mesh) <= 12
        distance = np.abs(field.mesh.z[field.elements[:, :3]] - field.layout.position((0, -1)))
        assert np.sort(distance[distance.min(axis=1) == 0]) == pytest.approx(np.tile([0, 0.1, 0.1], (10, 1)))


def test_gmsh_puts_nodes_on_true_curves_and_at_point_loads():
    holes = [cf.Hole(center=[30, 40], radius=10), cf.Hole(center=[60, -50], radii=[20, 5])]
    loads = [cf.Load(at=[50, 150], force=[0, 100]), cf.Load(at=[50, -200], force=[0, -100])]
    case = plate(box(0, -200, 100, 200), [[40 + 40j, 55 + 42j]], loads, holes=holes)
    mesh = meshed(case, mesher="gmsh")
    assert {50 + 150j, 50 - 200j} <= set(mesh.z)
    loop = case.layout.boundary.loop_of[mesh.boundary_intervals.curve]
    circle, ellipse = mesh.z[mesh.boundary_edges[loop == 1]], mesh.z[mesh.boundary_edges[loop == 2]] - (60 - 50j)
    assert np.abs(circle - (30 + 40j)) == pytest.approx(10)
    assert np.hypot(ellipse.real / 20, ellipse.imag / 5) == pytest.approx(1)


def test_a_size_past_the_limit_is_refused():
    outline = box(0, 0, 100, 100)
    with pytest.raises(cf.InputError, match="corner nodes"):
        cf.run(plate(outline, [[50j, 20 + 50j]], stressed(outline, yy=1), mesh={"size": 0.01}))
