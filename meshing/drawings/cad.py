"""The curves and named groups of a STEP file or a gmsh script."""

import re
import tempfile
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path
from types import ModuleType

import numpy as np

from ...model.errors import InputError
from ...model.geometry.curves import Curve
from ...model.text import decode
from ..session import gmsh_model
from .curve_edits import mapped
from .curve_fitting import from_function
from .drawn import MAX_CURVES, NOT_A_PLATE, Drawn, chosen, flattened, thin_axis

Names = dict[tuple[int, int], tuple[str, ...]]
"""The groups of each entity, by its dimension and tag."""

# A script's own meshing and saving would only cost time and leave files.
_NOT_GEOMETRY = re.compile(r'(?<![\w."])(?:Mesh\s+\d|RefineMesh|Exit|(?:Save|Print)\s+(?:"[^"]*"|\w+\s*\([^;]*))\s*;')
_INCLUDED = re.compile(r'\b((?:Include|Merge|ShapeFromFile)[\s(]*")([^"]+)')
_STEP_UNITS = {r"'INCH'": 25.4, r"'FOOT'": 304.8, r"\.MILLI\.": 1.0, r"\.CENTI\.": 10.0, r"\$\s*,\s*\.METRE\.": 1e3}


def read_cad(path: Path, layers: tuple[str, ...]) -> Drawn:
    text = decode(path.read_bytes(), "").replace("\u00a0", " ")
    step = path.suffix.lower() in (".step", ".stp")
    if step and not re.search(r"END-ISO-10303-21\s*;", text):
        raise InputError("", "is not a whole STEP file: it doesn't end with END-ISO-10303-21;")
    if not step:
        text = _NOT_GEOMETRY.sub(lambda found: "\n" * found[0].count("\n"), text)
        text = _INCLUDED.sub(lambda found: found[1] + (path.parent / found[2]).absolute().as_posix(), text)
    with gmsh_model() as gmsh, tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "part.step" if step else "part.geo")
        copy.write_bytes(text.lstrip().encode("ascii", "replace") if step else f"{text}\n".encode())
        try:
            gmsh.merge(str(copy))
        except UnicodeDecodeError:  # gmsh's own message, which quotes one byte of the character
            raise InputError("", "can't be read: outside quotes and comments, only ASCII is allowed") from None
        except Exception as error:  # gmsh raises nothing more specific
            said = re.sub(rf"'?{re.escape(str(copy))}'?,? ?", "", str(error))
            raise InputError("", f"can't be read: {said[:200]}") from None
        if step and len(gmsh.model.getEntities(1)) < len(re.findall(r"=\s*EDGE_CURVE\b", text)):
            raise InputError("", "is damaged: some of its edges can't be built; export it again")
        drawn = _drawn(gmsh, layers)
    if step:  # gmsh has converted it to mm, but `unit` may overrule the file
        size = next((size for unit, size in _STEP_UNITS.items() if re.search(unit, text, re.IGNORECASE)), 1.0)
        drawn = Drawn([mapped(curve, 1 / size) for curve in drawn.curves], scale=size, hint=drawn.hint)
    return drawn


def _drawn(gmsh: ModuleType, layers: tuple[str, ...]) -> Drawn:
    names: Names = defaultdict(tuple)
    for dim, group in gmsh.model.getPhysicalGroups():
        for tag in gmsh.model.getEntitiesForPhysicalGroup(dim, group):
            names[dim, abs(int(tag))] += (gmsh.model.getPhysicalName(dim, group) or str(group),)
    every = [tag for _, tag in gmsh.model.getEntities(1)]
    if len(every) > MAX_CURVES:
        raise InputError("", f"has more curves than the limit of {MAX_CURVES:,}")
    if not every:
        return Drawn()
    points = {tag: _points(gmsh, tag, np.linspace(0, 1, 7)) for tag in every}
    edges, axis = _edges(gmsh, points, names, layers)
    drawn = Drawn()
    for tag in every:
        if tag in edges or names[1, tag]:
            own = drawn.curves if tag in edges else drawn.markers
            own += [replace(curve, names=names[1, tag]) for curve in _curves(gmsh, tag, axis)]
    for _, tag in gmsh.model.getEntities(0):
        z = complex(flattened(np.reshape(gmsh.model.getValue(0, tag, []), (1, 3)), axis)[0])
        drawn.places += [(name, z) for name in names[0, tag]]
    return drawn


def _edges(
    gmsh: ModuleType, points: dict[int, np.ndarray], names: Names, layers: tuple[str, ...]
) -> tuple[set[int], int]:
    """The curves that bound the part, and the axis through its thickness."""
    sides = {
        tag: [abs(edge) for _, edge in gmsh.model.getBoundary([(2, tag)], combined=False)]
        for _, tag in gmsh.model.getEntities(2)
    }
    dim = 2 if sides else 1
    wanted = chosen(layers, [name for (d, _), own in names.items() if d == dim for name in own], "physical group")
    if wanted and not sides:
        points = {tag: own for tag, own in points.items() if wanted & set(names[1, tag])}
    elif not gmsh.model.getEntities(3):  # as in gmsh, the physical surfaces are the part, if there are any
        grouped = [tag for tag in sides if (wanted & set(names[2, tag]) if wanted else names[2, tag])]
        sides = {tag: sides[tag] for tag in grouped or sides}
    used = {edge for own in sides.values() for edge in own} or set(points)
    cloud = np.concatenate([points[edge] for edge in used])
    axis = thin_axis(cloud)
    low, high, slack = cloud[:, axis].min(), cloud[:, axis].max(), 1e-6 * np.ptp(cloud, axis=0).max()

    def outline_at(level: float) -> set[int]:
        on = {edge for edge in used if np.abs(points[edge][:, axis] - level).max() <= slack}
        counts = Counter(edge for own in sides.values() if on.issuperset(own) for edge in own)
        return {edge for edge, count in counts.items() if count == 1} if sides else on

    if high - low > slack:
        # In a plate of one thickness, an edge lies in one of the two faces or runs straight from one to the other.
        for own in (points[edge] for edge in used):
            on_face = min(np.abs(own[:, axis] - level).max() for level in (low, high)) <= slack
            through = (
                np.ptp(np.delete(own, axis, 1), axis=0).max() <= slack and np.ptp(own[:, axis]) > high - low - slack
            )
            if not (on_face or through):
                raise InputError("", f"{NOT_A_PLATE}; export the one face that is the part")
    return outline_at(low), axis


def _points(gmsh: ModuleType, tag: int, t: np.ndarray) -> np.ndarray:
    (first,), (last,) = gmsh.model.getParametrizationBounds(1, tag)
    return np.reshape(gmsh.model.getValue(1, tag, first + t * (last - first)), (-1, 3))


def _curves(gmsh: ModuleType, tag: int, axis: int) -> list[Curve]:
    def at(t: np.ndarray) -> np.ndarray:
        return flattened(_points(gmsh, tag, t), axis)

    return from_function(at, 8 if gmsh.model.getType(1, tag) == "Line" else 256)
