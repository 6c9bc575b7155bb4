"""The curves and named groups of a STEP file or a gmsh script."""

import re
import tempfile
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path
from types import ModuleType

import numpy as np
from scipy.spatial.transform import Rotation

from ...model.drawn import SEAMS
from ...model.errors import InputError
from ...model.geometry.curves import Curve
from ...model.text import decode
from ..session import gmsh_model
from .curve_edits import polyline_of, transformed
from .curve_fitting import copy_curve
from .drawing import MAX_CURVES, Drawing, match_layers, thickness_axis

FLATNESS = 1e-6  # how far an edge may leave its plane, over the part's size: above a CAD file's rounding

# The intervals in which a curve is first sampled. More catch smaller wiggles, and take longer.
LINE_INTERVALS = 8
CURVE_INTERVALS = 256
FLATNESS_INTERVALS = 6

_NORMAL_DECIMALS = 12  # faces whose normals agree so far are tried only once
_MAX_QUOTED = 200  # characters of gmsh's own message

# A script's own meshing and saving would only cost time and leave files.
_NOT_GEOMETRY = re.compile(r'(?<![\w."])(?:Mesh\s+\d|RefineMesh|Exit|(?:Save|Print)\s+(?:"[^"]*"|\w+\s*\([^;]*))\s*;')
_INCLUDED_FILE = re.compile(r'\b((?:Include|Merge|ShapeFromFile)[\s(]*")([^"]+)')
_MM_PER_STEP_UNIT = {
    r"'INCH'": 25.4,
    r"'FOOT'": 304.8,
    r"'MILLIMET(RE|ER)'|\.MILLI\.": 1.0,
    r"\.MICRO\.": 1e-3,
    r"'CENTIMET(RE|ER)'|\.CENTI\.": 10.0,
    r"'MET(RE|ER)'|\$\s*,\s*\.METRE\.": 1e3,
}

GroupNames = dict[tuple[int, int], tuple[str, ...]]
"""The physical groups of each entity, by its dimension and tag."""


def read_cad(path: Path, layers: tuple[str, ...]) -> Drawing:
    """`layers` chooses among the physical groups."""
    text = decode(path.read_bytes(), "").replace("\u00a0", " ")
    if path.suffix.lower() in (".step", ".stp"):
        return _read_step(text, layers)
    return _read_script(text, path.parent, layers)


def _read_step(text: str, layers: tuple[str, ...]) -> Drawing:
    if not re.search(r"END-ISO-10303-21\s*;", text):
        raise InputError("", "is not a whole STEP file: it doesn't end with END-ISO-10303-21;")
    with gmsh_model() as gmsh, tempfile.TemporaryDirectory() as folder:
        _load(gmsh, Path(folder, "part.step"), text.lstrip().encode("ascii", "replace"))
        if len(gmsh.model.getEntities(1)) < len(re.findall(r"=\s*EDGE_CURVE\b", text)):
            raise InputError("", "is damaged: some of its edges can't be built; export it again")
        drawing = _read_model(gmsh, layers)
    # gmsh has converted it to mm. That is undone, since the user's `unit` may overrule the file's.
    mm_per_unit = _step_unit(text)
    curves = [transformed(curve, 1 / (mm_per_unit or 1)) for curve in drawing.curves]
    return Drawing(curves, mm_per_unit=mm_per_unit, left_out=drawing.left_out, warnings=drawing.warnings)


def _step_unit(text: str) -> float | None:
    """The length unit of the first geometric context. A file may define others that it doesn't use."""
    context = re.search(r"GLOBAL_UNIT_ASSIGNED_CONTEXT\s*\(\s*\(([^)]*)", text)
    for label in re.findall(r"#\d+", context[1] if context else ""):
        definition = re.search(rf"{label}\s*=([^;]*)", text)
        for pattern, mm_per_unit in _MM_PER_STEP_UNIT.items():
            if definition and re.search(pattern, definition[1], re.IGNORECASE):
                return mm_per_unit
    return None


def _read_script(text: str, script_folder: Path, layers: tuple[str, ...]) -> Drawing:
    text = _NOT_GEOMETRY.sub(lambda found: "\n" * found[0].count("\n"), text)  # messages keep their line numbers
    text = _INCLUDED_FILE.sub(lambda found: found[1] + (script_folder / found[2]).absolute().as_posix(), text)
    with gmsh_model() as gmsh, tempfile.TemporaryDirectory() as folder:
        _load(gmsh, Path(folder, "part.geo"), f"{text}\n".encode())
        return _read_model(gmsh, layers)


def _load(gmsh: ModuleType, copy: Path, content: bytes) -> None:
    """Have gmsh read `content`, by way of the temporary file `copy`."""
    copy.write_bytes(content)
    try:
        gmsh.merge(str(copy))
    except UnicodeDecodeError:  # gmsh's own message, which quotes one byte of the character
        raise InputError("", "can't be read: outside quotes and comments, only ASCII is allowed") from None
    except Exception as error:  # gmsh raises nothing more specific
        message = re.sub(rf"'?{re.escape(str(copy))}'?,? ?", "", str(error))
        raise InputError("", f"can't be read: {message[:_MAX_QUOTED]}") from None


def _read_model(gmsh: ModuleType, layers: tuple[str, ...]) -> Drawing:
    names = _group_names(gmsh)
    tags = [tag for _, tag in gmsh.model.getEntities(1)]
    if len(tags) > MAX_CURVES:
        raise InputError("", f"has more curves than the limit of {MAX_CURVES:,}")
    drawing = Drawing()
    if not tags:
        return drawing

    surfaces, part_curves = _select_part(gmsh, tags, names, layers)
    samples = {tag: _points_on(gmsh, tag, np.linspace(0, 1, FLATNESS_INTERVALS + 1)) for tag in part_curves}
    axes = _plate_axes(gmsh, np.concatenate(list(samples.values())), drawing)
    samples = {tag: points @ axes.T for tag, points in samples.items()}
    outline = _curves_in_bottom_face(samples, axes)
    if surfaces:  # a curve between two surfaces is inside the part
        uses = Counter(tag for curves in surfaces if outline.issuperset(curves) for tag in curves)
        outline = {tag for tag, count in uses.items() if count == 1}
        slits = {tag for curves in surfaces for tag, count in Counter(curves).items() if count > 1 and uses[tag]}
        drawing.lines += [(SEAMS, polyline_of(curve)) for tag in slits for curve in _copy(gmsh, tag, axes, ())]

    for tag in tags:
        if tag in outline:
            drawing.curves += _copy(gmsh, tag, axes, names[1, tag])
        elif names[1, tag]:
            drawing.markers += _copy(gmsh, tag, axes, names[1, tag])
    drawing.lines += [(name, polyline_of(curve)) for curve in drawing.markers for name in curve.names]
    if unused := len(set(tags) - part_curves):
        drawing.left_out.append(f"{unused} curves that bound no face of the part")
    for _, tag in gmsh.model.getEntities(0):
        point = np.reshape(gmsh.model.getValue(0, tag, []), (1, 3))
        z = complex(_in_plane(point, axes)[0])
        drawing.places += [(name, z) for name in names[0, tag]]
    return drawing


def _group_names(gmsh: ModuleType) -> GroupNames:
    names: GroupNames = defaultdict(tuple)
    for dim, group in gmsh.model.getPhysicalGroups():
        name = gmsh.model.getPhysicalName(dim, group) or str(group)
        for tag in gmsh.model.getEntitiesForPhysicalGroup(dim, group):
            names[dim, abs(int(tag))] += (name,)
    return names


def _select_part(
    gmsh: ModuleType, curve_tags: list[int], names: GroupNames, layers: tuple[str, ...]
) -> tuple[list[list[int]], set[int]]:
    """The curves round each of the part's surfaces, if it has any, and all the part's curves."""
    surface_tags = [tag for _, tag in gmsh.model.getEntities(2)]
    part_dim = 2 if surface_tags else 1
    present = [name for (dim, _), groups in names.items() if dim == part_dim for name in groups]
    wanted = match_layers(layers, present, "physical group")
    if not surface_tags:
        return [], {tag for tag in curve_tags if not wanted or wanted.intersection(names[1, tag])}
    if not gmsh.model.getEntities(3):  # as in gmsh, the physical surfaces are the part, if there are any
        groups = wanted or set(present)
        surface_tags = [tag for tag in surface_tags if groups.intersection(names[2, tag])] or surface_tags
    surfaces = [[abs(curve) for _, curve in gmsh.model.getBoundary([(2, tag)], combined=False)] for tag in surface_tags]
    return surfaces, {tag for curves in surfaces for tag in curves} or set(curve_tags)


def _plate_axes(gmsh: ModuleType, points: np.ndarray, drawing: Drawing) -> np.ndarray:
    """As rows, the directions that become x and y, and that of the thickness."""
    axis = thickness_axis(points)
    upright = np.eye(3)[[*np.delete(np.arange(3), axis), axis]]
    planes = [tag for _, tag in gmsh.model.getEntities(2) if gmsh.model.getType(2, tag) == "Plane"]
    if not planes or np.ptp(points[:, axis]) <= FLATNESS * np.ptp(points, axis=0).max():
        return upright
    normals = np.unique(np.round([gmsh.model.getNormal(tag, [0, 0]) for tag in planes], _NORMAL_DECIMALS), axis=0)
    normal = min(normals, key=lambda normal: np.ptp(points @ normal))
    if np.ptp(points @ normal) >= (1 - FLATNESS) * np.ptp(points[:, axis]) or abs(normal[axis]) > 1 - FLATNESS**2:
        return upright
    axis = int(np.argmax(np.abs(normal)))
    upright = np.eye(3)[[*np.delete(np.arange(3), axis), axis]]
    turn, _ = Rotation.align_vectors([normal * np.sign(normal[axis])], [upright[2]])  # the least that will do
    axes = turn.apply(upright)
    x, y = (", ".join(f"{round(value, 4) + 0:g}" for value in row) for row in axes[:2])
    drawing.warnings.append(
        f"the part is parallel to no coordinate plane, so x is taken along ({x}) and y along ({y})."
    )
    return axes


def _in_plane(points: np.ndarray, axes: np.ndarray) -> np.ndarray:
    return points @ axes[0] + 1j * (points @ axes[1])


def _curves_in_bottom_face(samples: dict[int, np.ndarray], axes: np.ndarray) -> set[int]:
    """The tags of the lowest curves, whose samples are along `axes`. The part must be flat, or of one thickness."""
    axis = 2
    all_points = np.concatenate(list(samples.values()))
    bottom, top = all_points[:, axis].min(), all_points[:, axis].max()
    tolerance = FLATNESS * np.ptp(all_points, axis=0).max()

    def lies_at(level: float, points: np.ndarray) -> bool:
        return np.abs(points[:, axis] - level).max() <= tolerance

    def runs_straight_through(points: np.ndarray) -> bool:
        spread = np.ptp(points, axis=0)
        return np.delete(spread, axis).max() <= tolerance and spread[axis] > top - bottom - tolerance

    if top - bottom > tolerance:
        for points in samples.values():
            if not (lies_at(bottom, points) or lies_at(top, points) or runs_straight_through(points)):
                x, y, z = np.round(points[len(points) // 2] @ axes, 6) + 0
                cause = f"is neither flat nor a plate of one thickness: the edge at ({x:.5g}, {y:.5g}, {z:.5g}) mm"
                advice = "export the one face that is the part"
                raise InputError("", f"{cause} belongs to a pocket, a step, a chamfer or a bend; {advice}")
    return {tag for tag, points in samples.items() if lies_at(bottom, points)}


def _points_on(gmsh: ModuleType, tag: int, t: np.ndarray) -> np.ndarray:
    """The 3D points of a curve at parameters from 0 to 1."""
    (first,), (last,) = gmsh.model.getParametrizationBounds(1, tag)
    return np.reshape(gmsh.model.getValue(1, tag, first + t * (last - first)), (-1, 3))


def _copy(gmsh: ModuleType, tag: int, axes: np.ndarray, names: tuple[str, ...]) -> list[Curve]:
    """One of gmsh's curves as ours, in the plane of the first two `axes`."""
    intervals = LINE_INTERVALS if gmsh.model.getType(1, tag) == "Line" else CURVE_INTERVALS
    curves = copy_curve(lambda t: _in_plane(_points_on(gmsh, tag, t), axes), intervals)
    return [replace(curve, names=names) for curve in curves]
