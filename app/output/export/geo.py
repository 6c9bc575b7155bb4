"""A gmsh script that meshes the plate by itself, from the geometry and size fields of `mesher = "gmsh"`."""

import cmath
import textwrap
from collections.abc import Iterable, Iterator

from ....meshing.plane.geo.fields import GeoField
from ....meshing.plane.geo.geometry import Geometry
from ....meshing.plane.geo.mesher import OPTIONS, geo_model
from ....meshing.plane.rosette import Rosette
from ....meshing.plane.size_field import SizeField
from ....model.geometry.layout import PlateLayout

LINE_WIDTH = 110

_INTRODUCTION = """\
// A cracked plate in mm, meshed with six-node triangles.
//
//     gmsh -2 FILE.geo                          the cracks are lines of the mesh, and are closed
//     gmsh -setnumber open 1 -save FILE.geo     they are opened, with nodes of their own on each face
//
// gmsh leaves mid-side nodes in the middle. An exported .msh has them at the quarter points beside each tip.
DefineConstant[ open = 0, refine = 1 ]; // refine divides the sizes outside the rosettes
"""

_ROSETTE = """\
// Fill a ring of points and sides with rings of the given radii, and then with triangles that meet at the tip.
Macro Rosette
  n = #ring[];
  behind[] = {};
  For layer In {0 : #radii[] - 1}
    For k In {0 : n - 1}
      inner[k] = newp;
      angle = start + 2 * Pi * k / n;
      Point(inner[k]) = {x + radii[layer] * Cos(angle), y + radii[layer] * Sin(angle), 0};
      spoke[k] = newl;
      Line(spoke[k]) = {ring[k], inner[k]};
    EndFor
    For k In {0 : n - 1}
      innerSides[k] = newl;
      Line(innerSides[k]) = {inner[k], inner[(k + 1) % n]};
      loop = newll;
      Curve Loop(loop) = {sides[k], spoke[(k + 1) % n], -innerSides[k], -spoke[k]};
      Call Cell;
    EndFor
    Transfinite Curve{spoke[{0 : n - 1}], innerSides[{0 : n - 1}]} = 2;
    behind[layer] = spoke[0];
    ring[] = inner[{0 : n - 1}];
    sides[] = innerSides[{0 : n - 1}];
  EndFor
  tip = newp;
  Point(tip) = {x, y, 0};
  For k In {0 : n - 1}
    spoke[k] = newl;
    Line(spoke[k]) = {ring[k], tip};
  EndFor
  For k In {0 : n - 1}
    loop = newll;
    Curve Loop(loop) = {sides[k], spoke[(k + 1) % n], -spoke[k]};
    Call Cell;
  EndFor
  Transfinite Curve{spoke[{0 : n - 1}]} = 2;
  behind[] += spoke[0];
  cracks[] += behind[];
  tips[] += tip;
Return

Macro Cell
  cell = news;
  Plane Surface(cell) = {loop};
  Transfinite Surface{cell};
  plate[] += cell;
Return
"""

_OPENING = """\
If (open)
  Mesh 2;
  Plugin(Crack).Dimension = 1;
  Plugin(Crack).PhysicalGroup = 3;
  Plugin(Crack).OpenBoundaryPhysicalGroup = {mouths};
  Plugin(Crack).Run;
EndIf"""


def geo_text(layout: PlateLayout, size_field: SizeField, heading: str) -> str:
    """`heading` is one line of plain text."""
    geometry, fields, _ = geo_model(layout, size_field)
    lines = [f"// {heading}", _INTRODUCTION, *_options(), "", *_outline(geometry), ""]
    if size_field.rosettes:
        lines.append(_ROSETTE)
    for number, (rosette, sides) in enumerate(zip(size_field.rosettes, geometry.rosette_loops), 1):
        lines += [f"// Tip {number}", *_rosette(rosette, sides, geometry), ""]
    lines += [*_fields(fields), "", *_groups(layout, geometry)]
    return "\n".join(lines) + "\n"


def _options() -> Iterator[str]:
    yield from ("Mesh.ElementOrder = 2;", "Mesh.MeshSizeFactor = 1 / refine;", "Geometry.AutoCoherence = 0;")
    yield from (f"{name} = {value:g};" for name, value in OPTIONS.items())


def _outline(geometry: Geometry) -> Iterator[str]:
    yield "// Corners, the rings round the tips, points along curves, and the points that the sizes are measured from"
    yield from (f"Point({tag}) = {_braced([z.real, z.imag, 0])};" for tag, z in enumerate(geometry.points, 1))
    yield "\n// The edges, the cracks outside the rosettes, and the rosettes' sides"
    yield from (f"{kind}({tag}) = {_braced(points)};" for tag, (kind, points, _) in enumerate(geometry.curves, 1))
    yield "\n// The outline, then the holes, then the rosettes"
    loops = geometry.boundary_loops + geometry.rosette_loops
    yield from (f"Curve Loop({tag}) = {_braced(curves)};" for tag, curves in enumerate(loops, 1))
    yield f"Plane Surface(1) = {{1 : {len(loops)}}};"
    yield "plate[] = {1};"
    yield f"cracks[] = {_braced(tag for crack in geometry.cracks for tag in crack)};"
    yield "tips[] = {};"
    if any(geometry.cracks):
        yield "Curve{cracks[]} In Surface{1};"
    if geometry.embedded_points:
        yield f"Point{_braced(geometry.embedded_points)} In Surface{{1}}; // point loads and supports"


def _rosette(rosette: Rosette, sides: list[int], geometry: Geometry) -> Iterator[str]:
    ring = [geometry.curves[side - 1].points[0] for side in sides]
    yield f"x = {rosette.centre.real!r}; y = {rosette.centre.imag!r};"
    yield f"start = {cmath.phase(-rosette.direction)!r}; // towards the crack, in radians"
    yield f"radii[] = {_braced(float(f'{radius:.4g}') for radius in rosette.radii[1:])};"
    yield f"ring[] = {_braced(ring)};"
    yield f"sides[] = {_braced(sides)};"
    yield from ("Transfinite Curve{sides[]} = 2;", "Call Rosette;")
    if rosette.tip[1] == 0:
        yield "ReverseMesh Curve{behind[]}; // a crack can be opened only if all its lines run one way"


def _fields(fields: list[GeoField]) -> Iterator[str]:
    for tag, (kind, options, comment) in enumerate(fields, 1):
        if comment:
            yield f"// {comment}"
        yield f"Field[{tag}] = {kind};"
        for name, value in options.items():
            yield f"Field[{tag}].{name} = {_braced(value) if isinstance(value, list) else format(value, '.6g')};"
    yield f"Background Field = {len(fields)};"


def _groups(layout: PlateLayout, geometry: Geometry) -> Iterator[str]:
    yield 'Physical Surface("plate", 1) = {plate[]};'
    edges = [tag for loop in geometry.boundary_loops for tag in loop]
    yield f'Physical Curve("edges", 2) = {_braced(edges)};'
    if not layout.cracks:
        return
    yield from ('Physical Curve("cracks", 3) = {cracks[]};', 'Physical Point("tips", 4) = {tips[]};')
    mouths = _ends(geometry, edges) & _ends(geometry, [tag for crack in geometry.cracks for tag in crack])
    if mouths:
        yield f'Physical Point("mouths", 5) = {_braced(sorted(mouths))};'
    yield "\n" + _OPENING.format(mouths=5 if mouths else 0)


def _ends(geometry: Geometry, curves: list[int]) -> set[int]:
    return {geometry.curves[tag - 1].points[end] for tag in curves for end in (0, -1)}


def _braced(values: Iterable[float]) -> str:
    return "{" + textwrap.fill(", ".join(map(repr, values)), LINE_WIDTH, subsequent_indent="  ") + "}"
