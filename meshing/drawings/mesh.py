"""The boundary and named sets of any mesh that meshio reads."""

import codecs
import contextlib
import io
import re
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from pathlib import Path

import meshio
import numpy as np

from ...model.errors import InputError
from ...model.geometry.curves import Curve, cross
from ...model.text import decode
from .boundary_fitting import fit_boundary
from .contours import position
from .curve_edits import part
from .curve_fitting import extent
from .drawn import NOT_A_PLATE, Drawn, chosen, flattened, thin_axis

Edges = dict[tuple[int, int], list[int]]
"""The inner nodes of each edge, from its first node to its second."""

Sets = dict[str, list[tuple[str, np.ndarray]]]
"""The cells of each named set: their type and their nodes."""

# meshio knows few of Abaqus's plane elements, which are the ones that a plate's mesh has.
_ABAQUS_PLANE = {
    f"CP{state}{nodes}{variant}": kind
    for nodes, kind in {3: "triangle", 4: "quad", 6: "triangle6", 8: "quad8"}.items()
    for state in "SE"
    for variant in ("", "R", "H", "RH", "I", "M")
}


def read_mesh(path: Path, layers: tuple[str, ...]) -> Drawn:
    with tempfile.TemporaryDirectory() as folder:
        mesh = _opened(_plain_copy(path, Path(folder)))
    sets = _sets(mesh)
    surfaces = {name: own for name, cells in sets.items() if (own := [c for c in cells if _corners(*c)])}
    faces = [cells for name in sorted(chosen(layers, surfaces, "group")) for cells in surfaces[name]]
    faces = faces or [(block.type, block.data) for block in mesh.cells if _corners(block.type, block.data)]
    if not faces:
        raise InputError("", "has no triangles or quadrilaterals; in gmsh, give the surface a physical group too")
    points = np.pad(np.asarray(mesh.points, dtype=float), ((0, 0), (0, 3 - mesh.points.shape[1])))
    used = np.unique(np.concatenate([cells.ravel() for _, cells in faces]))
    if used[0] < 0 or used[-1] >= len(points):
        raise InputError("", "has elements whose nodes are missing")
    axis = thin_axis(points[used])
    z = flattened(points, axis)
    tolerance = _rounding(z[used])
    faces = _one_side(faces, z, points[:, axis], points[used, axis], 10 * tolerance)
    # Patches that were meshed apart each have their own nodes on a shared edge.
    _, first, same = np.unique(np.round(z / (1e-9 * extent(z[used]))), return_index=True, return_inverse=True)
    merged = first[same]
    edges = _boundary([(kind, merged[cells]) for kind, cells in faces])
    drawn = Drawn()
    names = _edge_names(mesh, sets, merged, edges, drawn, z)
    curved = any(_bulges(z[[a, *inner, b]], tolerance) for (a, b), inner in edges.items())
    for ring in _rings(edges, z):
        steps = [(n, names[frozenset(e)]) for e in ring for n in [e[0], *(edges[e] if curved else [])]]
        drawn.curves += _named_curves(z[[node for node, _ in steps]], [own for _, own in steps], tolerance)
    return drawn


def _plain_copy(path: Path, folder: Path) -> Path:
    """meshio takes no byte-order mark. Other files stay where they are, as some formats come in several."""
    data = path.read_bytes()
    if not data.startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return path
    (folder / path.name).write_bytes(decode(data, "").encode())
    return folder / path.name


def _opened(path: Path) -> meshio.Mesh:
    if not any(path.name.lower().endswith(suffix) for suffix in meshio.extension_to_filetypes):
        raise InputError("", "is not of a known type; use .dxf, .step, .geo, or a mesh such as .msh, .inp or .vtu")
    meshio.abaqus._abaqus.abaqus_to_meshio_type.update(_ABAQUS_PLANE)
    printed = io.StringIO()
    try:
        with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(io.StringIO()), np.errstate(over="ignore"):
            return meshio.read(path)
    except ImportError as error:
        raise InputError("", f"needs another package to be read: pip install {error.name}") from None
    except (Exception, SystemExit) as error:  # each of meshio's readers fails in its own way
        said = " ".join((printed.getvalue() if isinstance(error, SystemExit) else str(error)).split())
        raise InputError("", f"can't be read as a mesh{said and f' ({said[:120]})'}") from None


def _corners(kind: str, cells: np.ndarray) -> int:
    """How many corners a 2D cell has; 0 for any other."""
    if not len(cells):
        return 0
    return 3 if "triangle" in kind.lower() else 4 if "quad" in kind.lower() else cells.shape[1] * (kind == "polygon")


def _sets(mesh: meshio.Mesh) -> Sets:
    sets: Sets = defaultdict(list)
    for name, members in mesh.cell_sets.items():
        for block, own in zip(mesh.cells, members if not name.startswith("gmsh:") else ()):
            if own is not None and len(own):
                sets[name].append((block.type, block.data[np.asarray(own, dtype=int)]))
    titles = {tuple(value): name for name, value in mesh.field_data.items() if np.shape(value) == (2,)}
    for block, tags in zip(mesh.cells, mesh.cell_data.get("gmsh:physical", ())):
        for tag in np.unique(tags[tags > 0]).tolist():
            if (name := titles.get((tag, block.dim), str(tag))) not in mesh.cell_sets:
                sets[name].append((block.type, block.data[np.ravel(tags) == tag]))
    return sets


def _rounding(z: np.ndarray) -> float:
    """How far the digits that the file kept can have moved a node."""
    values = np.abs(z[:: len(z) // 2000 + 1].copy().view(float))
    size, largest = extent(z), values.max()
    if (values == values.astype(np.float32)).all():
        return max(4e-7 * largest, 1e-8 * size)
    for decimals in range(13):
        if np.abs(np.round(values, decimals) - values).max() < 1e-15 * largest:
            break
    digits = max(len(re.sub(r"\.|0*e.*", "", f"{value:.12e}")) for value in values.tolist())
    step = max(10.0**-decimals, 10.0 ** (np.floor(np.log10(largest)) + 1 - digits))
    return float(np.clip(1.5 * step, 1e-8 * size, 2e-5 * size))


def _one_side(
    faces: list[tuple[str, np.ndarray]], z: np.ndarray, height: np.ndarray, span: np.ndarray, slack: float
) -> list[tuple[str, np.ndarray]]:
    """Of the skin of a plate, as an STL file has it, the bottom face."""
    if np.ptp(span) <= slack:
        return faces

    def area(own: list[tuple[str, np.ndarray]]) -> float:
        rings = [z[cells[:, : _corners(kind, cells)]] for kind, cells in own if len(cells)]
        return sum(np.abs(cross(ring, np.roll(ring, -1, axis=1)).sum(axis=1)).sum() for ring in rings)

    bottom, top = (
        [(kind, cells[(np.abs(height[cells] - level) <= slack).all(axis=1)]) for kind, cells in faces]
        for level in (span.min(), span.max())
    )
    if not area(bottom) or abs(area(faces) - area(bottom) - area(top)) > 1e-3 * area(bottom):
        raise InputError("", NOT_A_PLATE)
    return bottom


def _boundary(faces: list[tuple[str, np.ndarray]]) -> Edges:
    """The edges that only one cell has. A cell may be listed twice, for two groups."""
    inner: dict[tuple[int, int], list[int]] = {}
    counts: Counter[tuple[int, int]] = Counter()
    seen = set()
    for kind, cells in faces:
        corners = _corners(kind, cells)
        per_edge = _nodes_per_edge(corners, cells.shape[1])
        for cell in cells.tolist():
            if (key := frozenset(cell[:corners])) in seen or len(key) < 3:
                continue
            seen.add(key)
            for i, (a, b) in enumerate(zip(cell, [*cell[1:corners], cell[0]])):
                between = cell[corners + i * per_edge : corners + (i + 1) * per_edge]
                counts[edge := (min(a, b), max(a, b))] += a != b
                inner[edge] = between if a < b else between[::-1]
    once = [edge for edge, count in counts.items() if count == 1]
    return {edge: inner[edge] for edge in once} | {(b, a): inner[a, b][::-1] for a, b in once}


def _nodes_per_edge(corners: int, nodes: int) -> int:
    for order in range(1, 11):
        if nodes == ((order + 1) * (order + 2) // 2 if corners == 3 else (order + 1) ** 2):
            return order - 1
    return max(nodes // max(corners, 1) - 1, 0)


def _bulges(z: np.ndarray, tolerance: float) -> bool:
    """Mid-side nodes that all lie on their chords say nothing about the shape."""
    return bool(np.abs(cross(z[-1] - z[0], z - z[0])).max() > 2 * tolerance * abs(z[-1] - z[0]))


def _rings(edges: Edges, z: np.ndarray) -> Iterator[list[tuple[int, int]]]:
    beside = defaultdict(list)
    for a, b in edges:
        beside[a].append(b)
    for node, others in beside.items():
        if len(others) != 2:
            raise InputError("", f"its boundary touches itself at {position(z[node])}; are the elements joined there?")
    while beside:
        ring = [(start := next(iter(beside)), beside.pop(start)[0])]
        while ring[-1][1] != start:
            before, node = ring[-1]
            ring.append((node, sum(beside.pop(node)) - before))
        yield ring


def _edge_names(
    mesh: meshio.Mesh, sets: Sets, merged: np.ndarray, edges: Edges, drawn: Drawn, z: np.ndarray
) -> dict[frozenset[int], tuple[str, ...]]:
    """From sets of line cells and sets of nodes. A set of points, or of one node, names a place instead."""
    names: dict[frozenset[int], tuple[str, ...]] = defaultdict(tuple)
    for name, blocks in sets.items():
        for kind, cells in blocks:
            if kind == "vertex":
                drawn.places += [(name, complex(z[node])) for node in cells.ravel()]
            for pair in merged[cells[:, :2]].tolist() if kind.startswith("line") else ():
                names[frozenset(pair)] += (name,)
    for name, members in mesh.point_sets.items():
        nodes = set(merged[np.asarray(members, dtype=int)].tolist())
        if len(nodes) == 1:
            drawn.places.append((name, complex(z[min(nodes)])))
        for a, b in edges:
            if a < b and nodes.issuperset((a, b)) and name not in names[frozenset((a, b))]:
                names[frozenset((a, b))] += (name,)
    return names


def _named_curves(nodes: np.ndarray, names: list[tuple[str, ...]], tolerance: float) -> list[Curve]:
    """A ring's curves, cut where the names change. `names[i]` is for the stretch after node i."""
    curves = []
    for first, last, curve in fit_boundary(nodes, tolerance):
        start = 0.0
        for own, run in groupby(range(first, last), lambda i: names[i % len(nodes)]):
            after = max(run) + 1
            end = 1.0 if after == last else curve.nearest(complex(nodes[after % len(nodes)]))
            curves.append(replace(part(curve, start, end), names=own))
            start = end
    return curves
