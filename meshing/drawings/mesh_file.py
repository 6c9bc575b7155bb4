"""The boundary, seams and named sets of a mesh."""

from collections import defaultdict
from pathlib import Path

import numpy as np

from ...model.drawn import SEAMS
from ...model.errors import InputError
from ..formats.reader import read_record
from ..formats.record import KNOWN_KINDS, SOLID_CORNERS, CellBlock, CellSets, MeshRecord
from .curve_fitting import extent
from .drawing import Drawing, format_drawn_point, match_layers
from .mesh_boundary import Edge, boundary_rings, distinct_cells, free_sides, neighbours_of
from .mesh_curves import EdgeNames, boundary_curves, polylines
from .mesh_plane import lay_flat, plan_area, polygon_areas, used_nodes
from .mesh_seams import InnerNodes, SortedSides, sort_sides

SAME_NODE = 1e-9  # nodes this close, over the part's size, are one
OVERLAP = 1e-3  # of the part's area that its cells may cover twice; it allows for a few inverted slivers

_MAX_LISTED = 12  # names in a message


def read_mesh(path: Path, layers: tuple[str, ...]) -> Drawing:
    """`layers` chooses among the named sets of cells, and the parts and instances."""
    record = read_record(path)
    choices = _layer_choices(record)
    chosen = [block for name in sorted(match_layers(layers, choices, "group")) for block in choices[name]]
    blocks = _part_cells(chosen if layers else record.blocks, record.warnings)
    z, blocks, tolerance, rounding, warnings = lay_flat(record, blocks)
    place = _places(z, SAME_NODE * extent(z[used_nodes(blocks)]))
    blocks = distinct_cells(blocks, place)
    if not plan_area(blocks, z):
        raise InputError("", "its elements have no area; export the part's plane or shell elements")
    sides = sort_sides(free_sides(blocks), z, place, tolerance)
    rings = _rings_of_one_part(sides, blocks, z, choices)

    node_sets = {name: set(sides.place[nodes].tolist()) for name, nodes in record.node_sets.items()}
    line_sets = _line_sets(record.cell_sets, sides.place)
    names = _edge_names(line_sets, node_sets, sides.boundary)
    inner_lines = {name: _without(edges, sides.boundary) for name, edges in line_sets.items() if name != SEAMS}
    lines = inner_lines | {SEAMS: sides.cracks}
    curves, doubts = boundary_curves(rings, sides.boundary, names, z, rounding)
    return Drawing(
        curves,
        places=_named_points(record.cell_sets, node_sets, z),
        lines=[(name, line) for name, edges in lines.items() for line in polylines(edges, z, rounding)],
        left_out=_left_out(record.blocks, chosen) if layers else [],
        warnings=record.warnings + warnings + doubts + _joint_warnings(sides.joints, z),
    )


def _is_material(block: CellBlock) -> bool:
    return block.kind not in ("vertex", "line") and len(block.cells) > 0


def _layer_choices(record: MeshRecord) -> CellSets:
    """A set comes before a part or an instance of the same name."""
    sets = {name: blocks for name, blocks in record.cell_sets.items() if any(map(_is_material, blocks))}
    taken = set(map(str.upper, sets))
    parts = {name: blocks for name, blocks in record.parts.items() if name.upper() not in taken}
    return {name: blocks for name, blocks in parts.items() if any(map(_is_material, blocks))} | sets


def _part_cells(blocks: list[CellBlock], warnings: list[str]) -> list[CellBlock]:
    """The solids, or else the 2D cells. Elements of an unknown shape may only lie over those."""
    blocks = list(filter(_is_material, blocks))
    solids = [block for block in blocks if block.kind in SOLID_CORNERS]
    flat = [block for block in blocks if block.corner_count]
    part = solids or flat
    for kind, cells in blocks:
        if kind in KNOWN_KINDS:
            continue
        if not part or not np.isin(cells, used_nodes(part)).all():
            fix = "change them to plane or shell elements, or name the part's set in `layer`"
            raise InputError("", f"has elements of the type {kind[:20]!r}, whose shape is not known; {fix}")
        warnings.append(f"elements of the type {kind[:20]!r} are left out; their nodes are all in other elements.")
    if not part:
        raise InputError(
            "", "has no triangles or quadrilaterals; mesh the surface, and in gmsh give it a physical group"
        )
    if solids and flat and not np.isin(used_nodes(flat), used_nodes(solids)).all():
        raise InputError("", "has both solids and shells; name the part's set in `layer`")
    return part


def _left_out(blocks: list[CellBlock], chosen: list[CellBlock]) -> list[str]:
    own = {tuple(cell) for block in chosen for cell in block.cells.tolist()}
    count = sum(tuple(cell) not in own for block in filter(_is_material, blocks) for cell in block.cells.tolist())
    return [f"elements that `layer` doesn't name ({count:,})"] if count else []


def _places(z: np.ndarray, spacing: float) -> np.ndarray:
    """For each node, the first at its place."""
    _, first, place = np.unique(np.round(z / spacing), return_index=True, return_inverse=True)
    return first[place]


def _rings_of_one_part(
    sides: SortedSides, blocks: list[CellBlock], z: np.ndarray, choices: CellSets
) -> list[list[int]]:
    """A second part that lay over the first would otherwise be taken for a hole."""
    listed = ", ".join(list(choices)[:_MAX_LISTED]) + (", ..." if len(choices) > _MAX_LISTED else "")
    fix = f"choose with `layer`, from: {listed}" if len(choices) > 1 else "export one part alone"
    if len(sides.part_nodes) > 1:
        one, other = (format_drawn_point(z[node]) for node in sides.part_nodes[:2])
        where = f"the elements at {one} don't meet those at {other} side to side"
        raise InputError("", f"holds more than one part ({len(sides.part_nodes)}): {where}; {fix}")
    rings = boundary_rings(sides.boundary, z)
    *holes, outline = sorted(float(polygon_areas(z[ring])) for ring in rings) or [0.0]
    if abs(plan_area(blocks, z) - outline + sum(holes)) > OVERLAP * outline:
        raise InputError("", f"has elements that overlap, or whose nodes don't run round them in order; {fix}")
    return rings


def _joint_warnings(joints: list[Edge], z: np.ndarray) -> list[str]:
    if not joints:
        return []
    where = format_drawn_point(z[list(joints[0])].mean())
    return [
        f"a seam was closed where elements meet without sharing nodes, at {where} and along {len(joints):,} of their "
        "sides in all. It has no tip, so it is taken for a joint between patches; give any crack there by its points."
    ]


def _line_sets(cell_sets: CellSets, place: np.ndarray) -> dict[str, InnerNodes]:
    sets: dict[str, InnerNodes] = defaultdict(dict)
    for name, blocks in cell_sets.items():
        for kind, cells in blocks:
            for a, b, *inner in place[cells].tolist() if kind == "line" else ():
                if a != b:
                    sets[name][min(a, b), max(a, b)] = inner if a < b else inner[::-1]
    return sets


def _without(edges: InnerNodes, others: InnerNodes) -> InnerNodes:
    return {edge: inner for edge, inner in edges.items() if edge not in others}


def _edge_names(line_sets: dict[str, InnerNodes], node_sets: dict[str, set[int]], boundary: InnerNodes) -> EdgeNames:
    """An edge has the name of each set that holds it as a line cell, or holds both its ends as nodes."""
    names: EdgeNames = defaultdict(tuple)
    for name, edges in line_sets.items():
        for edge in edges:
            names[edge] += (name,)
    neighbours = neighbours_of(boundary)
    for name, nodes in node_sets.items():
        for a in nodes:
            for b in neighbours.get(a, ()):
                if a < b and b in nodes and name not in names[a, b]:
                    names[a, b] += (name,)
    return names


def _named_points(cell_sets: CellSets, node_sets: dict[str, set[int]], z: np.ndarray) -> list[tuple[str, complex]]:
    """From the sets of point cells, and the sets of one node."""
    places = []
    for name, blocks in cell_sets.items():
        for kind, cells in blocks:
            if kind == "vertex":
                places += [(name, complex(z[node])) for node in cells.ravel()]
    return places + [(name, complex(z[min(nodes)])) for name, nodes in node_sets.items() if len(nodes) == 1]
