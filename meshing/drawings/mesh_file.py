"""The boundary and named sets of any mesh that meshio reads."""

import codecs
import contextlib
import io
import re
import tempfile
from collections import defaultdict
from dataclasses import replace
from itertools import groupby
from pathlib import Path

import meshio
import numpy as np

from ...model.errors import InputError
from ...model.geometry.curves import Curve, cross
from ...model.text import decode
from .boundary_fitting import fit_boundary
from .curve_edits import trimmed
from .curve_fitting import extent
from .drawing import Drawing, match_layers, project, thickness_axis
from .mesh_boundary import CellBlock, InnerNodes, bottom_face, boundary_edges, boundary_rings

# The tolerance for a file's rounding, chosen by trial: too small a one breaks arcs up, too large a one hides corners.
MIN_TOLERANCE = 1e-8  # over the part's size
MAX_TOLERANCE = 2e-5
SINGLE_PRECISION_TOLERANCE = 4e-7  # over the largest coordinate: a few steps of a 32-bit float
LAST_DIGIT_TOLERANCE = 1.5  # in units of the last digit that was written
FLATNESS = 10  # how far a node may leave its plane, in tolerances
MIN_BULGE = 2  # of a mid-side node from its chord, in tolerances
SAME_NODE = 1e-9  # nodes this close, over the part's size, are one

_ROUNDING_SAMPLE = 2000  # nodes whose digits are counted; more only take longer
_MAX_DECIMALS = 12  # beyond which the rounding is below MIN_TOLERANCE
_MAX_QUOTED = 120  # characters of meshio's own message

# meshio knows few of Abaqus's plane elements, which are the ones that a plate's mesh has.
_ABAQUS_PLANE_ELEMENTS = {
    f"CP{state}{nodes}{variant}": kind
    for nodes, kind in {3: "triangle", 4: "quad", 6: "triangle6", 8: "quad8"}.items()
    for state in "SE"
    for variant in ("", "R", "H", "RH", "I", "M")
}

CellSets = dict[str, list[CellBlock]]
"""The cells of each named set."""

EdgeNames = dict[frozenset[int], tuple[str, ...]]
"""The names of each edge, by its two end nodes."""


def read_mesh(path: Path, layers: tuple[str, ...]) -> Drawing:
    """`layers` chooses among the named sets of 2D cells."""
    with tempfile.TemporaryDirectory() as folder:
        mesh = _open_mesh(_without_byte_order_mark(path, Path(folder)))
    cell_sets = _cell_sets(mesh)
    blocks = _part_cells(mesh, cell_sets, layers)
    points = np.pad(np.asarray(mesh.points, dtype=float), ((0, 0), (0, 3 - mesh.points.shape[1])))
    used = np.unique(np.concatenate([block.cells.ravel() for block in blocks]))
    if used[0] < 0 or used[-1] >= len(points):
        raise InputError("", "has elements whose nodes are missing")
    axis = thickness_axis(points[used])
    z = project(points, axis)
    tolerance = _rounding_tolerance(z[used])
    blocks = bottom_face(blocks, z, points[:, axis], FLATNESS * tolerance)

    merged = _merge_nodes(z, SAME_NODE * extent(z[used]))
    edges = boundary_edges([CellBlock(kind, merged[cells]) for kind, cells in blocks])
    node_sets = {name: set(merged[np.asarray(nodes, dtype=int)].tolist()) for name, nodes in mesh.point_sets.items()}
    names = _edge_names(cell_sets, node_sets, merged, edges)
    return Drawing(_boundary_curves(edges, names, z, tolerance), places=_named_points(cell_sets, node_sets, z))


def _without_byte_order_mark(path: Path, folder: Path) -> Path:
    """A copy in `folder` if the file has one, for meshio. Other files stay put, as some formats come in several."""
    data = path.read_bytes()
    if not data.startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return path
    copy = folder / path.name
    copy.write_bytes(decode(data, "").encode())
    return copy


def _open_mesh(path: Path) -> meshio.Mesh:
    if not any(path.name.lower().endswith(suffix) for suffix in meshio.extension_to_filetypes):
        raise InputError("", "is not of a known type; use .dxf, .step, .geo, or a mesh such as .msh, .inp or .vtu")
    meshio.abaqus._abaqus.abaqus_to_meshio_type.update(_ABAQUS_PLANE_ELEMENTS)
    printed = io.StringIO()
    try:
        with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(io.StringIO()), np.errstate(over="ignore"):
            return meshio.read(path)
    except ImportError as error:
        raise InputError("", f"needs another package to be read: pip install {error.name}") from None
    except (Exception, SystemExit) as error:  # each of meshio's readers fails in its own way
        message = printed.getvalue() if isinstance(error, SystemExit) else str(error)
        reason = " ".join(message.split())[:_MAX_QUOTED]
        raise InputError("", f"can't be read as a mesh ({reason})" if reason else "can't be read as a mesh") from None


def _cell_sets(mesh: meshio.Mesh) -> CellSets:
    """meshio's own sets, and gmsh's physical groups where it hasn't made sets of them."""
    sets: CellSets = defaultdict(list)
    for name, members_by_block in mesh.cell_sets.items():
        if name.startswith("gmsh:"):
            continue
        for block, members in zip(mesh.cells, members_by_block):
            if members is not None and len(members):
                sets[name].append(CellBlock(block.type, block.data[np.asarray(members, dtype=int)]))
    group_names = {tuple(value): name for name, value in mesh.field_data.items() if np.shape(value) == (2,)}
    for block, tags in zip(mesh.cells, mesh.cell_data.get("gmsh:physical", ())):
        for tag in np.unique(tags[tags > 0]).tolist():
            name = group_names.get((tag, block.dim), str(tag))
            if name not in mesh.cell_sets:
                sets[name].append(CellBlock(block.type, block.data[np.ravel(tags) == tag]))
    return sets


def _part_cells(mesh: meshio.Mesh, cell_sets: CellSets, layers: tuple[str, ...]) -> list[CellBlock]:
    """The 2D cells of the chosen sets, or else all that there are."""
    if layers:
        surfaces = [name for name, blocks in cell_sets.items() if any(block.corner_count for block in blocks)]
        blocks = [block for name in sorted(match_layers(layers, surfaces, "group")) for block in cell_sets[name]]
    else:
        blocks = [CellBlock(block.type, block.data) for block in mesh.cells]
    blocks = [block for block in blocks if block.corner_count]
    if not blocks:
        raise InputError("", "has no triangles or quadrilaterals; in gmsh, give the surface a physical group too")
    return blocks


def _rounding_tolerance(z: np.ndarray) -> float:
    """How far the digits that the file kept can have moved a node."""
    stride = len(z) // _ROUNDING_SAMPLE + 1
    values = np.abs(z[::stride].copy().view(float))
    size = extent(z)
    largest = values.max()
    if (values == values.astype(np.float32)).all():
        return max(SINGLE_PRECISION_TOLERANCE * largest, MIN_TOLERANCE * size)

    # The file may have a fixed number of decimals, or of significant digits.
    for decimals in range(_MAX_DECIMALS + 1):
        if np.abs(np.round(values, decimals) - values).max() < 1e-15 * largest:  # equal, as doubles go
            break
    digits = max(len(re.sub(r"\.|0*e.*", "", f"{value:.{_MAX_DECIMALS}e}")) for value in values.tolist())
    digits_before_point = np.floor(np.log10(largest)) + 1
    last_digit = max(10.0**-decimals, 10.0 ** (digits_before_point - digits))
    return float(np.clip(LAST_DIGIT_TOLERANCE * last_digit, MIN_TOLERANCE * size, MAX_TOLERANCE * size))


def _merge_nodes(z: np.ndarray, spacing: float) -> np.ndarray:
    """For each node, the first at its place. Patches that were meshed apart have their own nodes on a shared edge."""
    _, first, place = np.unique(np.round(z / spacing), return_index=True, return_inverse=True)
    return first[place]


def _edge_names(
    cell_sets: CellSets, node_sets: dict[str, set[int]], merged: np.ndarray, edges: InnerNodes
) -> EdgeNames:
    """An edge has the name of each set that holds it as a line cell, or holds both its ends as nodes."""
    names: EdgeNames = defaultdict(tuple)
    for name, blocks in cell_sets.items():
        for kind, cells in blocks:
            if kind.startswith("line"):
                for ends in merged[cells[:, :2]].tolist():
                    names[frozenset(ends)] += (name,)
    for name, nodes in node_sets.items():
        for edge in map(frozenset, edges):
            if edge <= nodes and name not in names[edge]:
                names[edge] += (name,)
    return names


def _named_points(cell_sets: CellSets, node_sets: dict[str, set[int]], z: np.ndarray) -> list[tuple[str, complex]]:
    """From the sets of point cells, and the sets of one node."""
    places = []
    for name, blocks in cell_sets.items():
        for kind, cells in blocks:
            if kind == "vertex":
                places += [(name, complex(z[node])) for node in cells.ravel()]
    return places + [(name, complex(z[min(nodes)])) for name, nodes in node_sets.items() if len(nodes) == 1]


def _boundary_curves(edges: InnerNodes, names: EdgeNames, z: np.ndarray, tolerance: float) -> list[Curve]:
    # Mid-side nodes that all lie on their chords say nothing about the shape.
    use_inner_nodes = any(_is_curved(z[[a, *inner, b]], tolerance) for (a, b), inner in edges.items())
    curves = []
    for ring in boundary_rings(edges, z):
        nodes, names_after_node = [], []
        for edge in ring:
            edge_nodes = [edge[0], *edges[edge]] if use_inner_nodes else [edge[0]]
            nodes += edge_nodes
            names_after_node += [names[frozenset(edge)]] * len(edge_nodes)
        curves += _ring_curves(z[nodes], names_after_node, tolerance)
    return curves


def _is_curved(edge_points: np.ndarray, tolerance: float) -> bool:
    chord = edge_points[-1] - edge_points[0]
    return bool(np.abs(cross(chord, edge_points - edge_points[0])).max() > MIN_BULGE * tolerance * abs(chord))


def _ring_curves(z: np.ndarray, names_after_node: list[tuple[str, ...]], tolerance: float) -> list[Curve]:
    """The curves through a ring of nodes, cut where the names change."""
    curves = []
    for first, last, curve in fit_boundary(z, tolerance):
        t_start = 0.0
        for names, indices in groupby(range(first, last), lambda index: names_after_node[index % len(z)]):
            end_index = max(indices) + 1
            t_end = 1.0 if end_index == last else curve.nearest(complex(z[end_index % len(z)]))
            curves.append(replace(trimmed(curve, t_start, t_end), names=names))
            t_start = t_end
    return curves
