"""The plate of crack-from-hole.toml, and other shapes, written as each kind of drawing."""

import ezdxf
import numpy as np

from crackfront.meshing.drawings.reader import read_shapes
from crackfront.meshing.session import gmsh_model

CORNERS = [(-60, -120), (60, -120), (60, 120), (-60, 120)]

GEO = """\
h = 12;
Point(1) = {-60, -120, 0, h}; Point(2) = {60, -120, 0, h}; Point(3) = {60, 120, 0, h}; Point(4) = {-60, 120, 0, h};
Point(5) = {0, 0, 0, h}; Point(6) = {0, 10, 0, h/2}; Point(7) = {-8, -6, 0, h/2}; Point(8) = {8, -6, 0, h/2};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Circle(5) = {6, 5, 7}; Circle(6) = {7, 5, 8}; Circle(7) = {8, 5, 6};
Curve Loop(1) = {1:4}; Curve Loop(2) = {5:7};
Plane Surface(1) = {1, 2};
Physical Curve("top") = {3}; Physical Curve("bottom") = {1}; Physical Curve("bore") = {5:7};
Physical Point("corner") = {1}; Physical Surface("plate") = {1};
"""

OCC = 'SetFactory("OpenCASCADE");\n'
OCC_PLATE = f"""{OCC}Rectangle(1) = {{-60, -120, 0, 120, 240}}; Disk(2) = {{0, 0, 0, 10}};
BooleanDifference(3) = {{ Surface{{1}}; Delete; }}{{ Surface{{2}}; Delete; }};
"""


def new_dxf(units=4, version="R2010"):
    document = ezdxf.new(version, setup=["linetypes"], units=units)
    return document, document.modelspace()


def plate_dxf():
    document, space = new_dxf()
    space.add_lwpolyline(CORNERS, close=True)
    space.add_circle((0, 0), 10)
    return document, space


def from_script(script, path, **options):
    """Write what a gmsh script draws as STEP or as a mesh."""
    source = path.with_name("source.geo")
    source.write_text(script + "\n")
    with gmsh_model({f"Mesh.{name}": value for name, value in options.items()}) as gmsh:
        gmsh.merge(str(source))
        if path.suffix.lower() not in (".step", ".stp"):
            gmsh.model.mesh.generate(2)
        gmsh.write(str(path))
    return path


def loops(path, *arguments):
    shapes = read_shapes(path, *arguments)
    return [shapes["outline"], *(hole.outline for hole in shapes["holes"])]


def points(loop):
    return np.concatenate([curve.at(np.linspace(0, 1, 2001)) for curve in loop.curves])


def area(loop):
    z = points(loop)
    return abs((z.conj() * np.roll(z, -1)).imag.sum()) / 2


def kinds(loop):
    return sorted(type(curve).__name__ for curve in loop.curves)


def assert_closed(loop):
    for before, after in zip(loop.curves, loop.curves[1:] + loop.curves[:1]):
        assert abs(before.at(1.0) - after.at(0.0)) < 1e-9


def assert_is_the_plate(found, tolerance=1e-9):
    outline, hole = found
    assert kinds(outline) == ["Line"] * 4
    for corner in CORNERS:
        assert min(abs(curve.start - complex(*corner)) for curve in outline.curves) <= tolerance
    assert set(kinds(hole)) == {"Arc"}
    assert np.abs(abs(points(hole)) - 10).max() <= tolerance
    assert area(hole) > 0.99 * np.pi * 100
    assert_closed(outline)
    assert_closed(hole)
