"""Cut a plate's curves wherever there must be a node, and number those nodes.

Curves that meet are given the same node number here. No later stage matches nodes by their distance, so none can
disagree about what touches what.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from ...model.geometry.layout import PlateLayout
from .borders import are_cracked
from .coordinates import xy
from .features import find_kinks
from .intervals import CurveIntervals
from .size_field import SizeField

MERGE_DISTANCE = 3
"""Cuts of one curve are one node if they are this many times `Boundary.touching` apart, or less.

Each may be `touching` away from the point that asked for it, so it must be above two.
"""


class Cut(NamedTuple):
    """A node, at the parameter `t` of a curve."""

    curve: int
    t: float
    node: int


@dataclass(frozen=True)
class KeptPart:
    """What the rest of the mesh must know of a part that is kept from an earlier step. By default there is none."""

    z: Sequence[complex] = ()
    """Its nodes on the interface with the rest."""
    cuts: Sequence[Cut] = ()
    """Where those nodes lie on curves."""
    edges: CurveIntervals | None = None
    """The parts of the curves that it covers."""
    point_places: Sequence[int] = ()
    """The point loads and supports that it has a node for."""


@dataclass(frozen=True)
class Pieces:
    """Parts of curves, each between two of the nodes `z`. The kept part's interface nodes come first, in its order."""

    z: np.ndarray
    intervals: CurveIntervals
    ends: np.ndarray
    """The two nodes of each piece."""
    rosette_rings: tuple[np.ndarray, ...]
    """The nodes round each rosette, starting on the crack."""
    point_nodes: np.ndarray
    """The node of each point load or support that the kept part doesn't hold."""


class _NodeList(list[complex]):
    def add(self, points: Iterable[complex]) -> list[int]:
        """Append the points, and give their node numbers."""
        first = len(self)
        self.extend(points)
        return list(range(first, len(self)))


def cut_into_pieces(layout: PlateLayout, size_field: SizeField, kept: KeptPart) -> Pieces:
    """The curves that the kept part doesn't cover, stopping at the rosettes."""
    boundary = layout.boundary
    nodes = _NodeList(kept.z)
    rings = [nodes.add(rosette.ring(rosette.radius).tolist()) for rosette in size_field.rosettes]
    point_nodes = nodes.add(
        z for index, z in enumerate(layout.load_and_support_points) if index not in kept.point_places
    )
    required_count = len(nodes)  # the nodes so far stay, even if no piece ends at them
    junctions = point_nodes + nodes.add([*layout.junctions, *layout.border_junctions])
    cuts = [*kept.cuts, *_boundary_cuts(layout, nodes, junctions)]
    for index in range(len(layout.cracks)):
        cuts += _crack_cuts(layout, index, size_field, nodes, junctions, rings)
    cuts += _border_cuts(layout, size_field, nodes, junctions, rings)
    curve, t, node = map(np.array, zip(*sorted(cuts)))
    z = np.array(nodes)

    # Two cuts in a row on one curve either bound a piece, or are one node.
    intervals = CurveIntervals(curve[1:], t[:-1], t[1:])
    node_pairs = np.c_[node[:-1], node[1:]]
    border_lengths = [np.abs(np.diff(border.at(border.samples))).sum() for border in layout.borders]
    curve_lengths = np.r_[boundary.lengths, [crack.length for crack in layout.cracks], border_lengths]
    on_same_curve = curve[:-1] == curve[1:]
    are_apart = np.diff(t) * curve_lengths[curve[1:]] > MERGE_DISTANCE * boundary.touching
    is_piece = on_same_curve & are_apart & ~are_cracked(intervals, layout)
    if kept.edges is not None:
        is_piece &= ~kept.edges.cover(intervals)

    coincident = cKDTree(xy(z[point_nodes])).query_pairs(boundary.touching, output_type="ndarray")
    same_node = np.r_[node_pairs[on_same_curve & ~are_apart], np.array(point_nodes, int)[coincident]]
    merged = _merge_nodes(len(z), same_node)
    ends = merged[node_pairs[is_piece]]
    used = np.unique(np.r_[ends.ravel(), merged[:required_count]])
    renumbered = np.searchsorted(used, merged)
    return Pieces(
        z=z[used],
        intervals=intervals[is_piece],
        ends=np.searchsorted(used, ends),
        rosette_rings=tuple(renumbered[ring] for ring in rings),
        point_nodes=renumbered[point_nodes],
    )


def _boundary_cuts(layout: PlateLayout, nodes: _NodeList, junctions: list[int]) -> list[Cut]:
    """The corners, the ends of loaded and held stretches, and the `junctions` that lie on an edge."""
    boundary = layout.boundary
    corners = nodes.add(boundary.start[boundary.t_start == 0].tolist())
    cuts = [Cut(curve, 0.0, corner) for curve, corner in enumerate(corners)]
    cuts += [Cut(curve, 1.0, corners[following]) for curve, following in enumerate(boundary.next_curve.tolist())]
    for place in layout.loads + layout.supports:
        for stretch in place.spans:
            for t in {stretch.first, stretch.last} - {0.0, 1.0}:
                (node,) = nodes.add([complex(boundary.curves[stretch.curve].at(t))])
                cuts.append(Cut(stretch.curve, t, node))
    for node in junctions:
        on_edge = boundary.point_on_edge(nodes[node])
        if on_edge is not None:
            cuts.append(Cut(on_edge.curve, on_edge.t, node))
    return cuts


def _crack_cuts(
    layout: PlateLayout,
    index: int,
    size_field: SizeField,
    nodes: _NodeList,
    junctions: list[int],
    rings: list[list[int]],
) -> list[Cut]:
    """A crack's mouths or rosettes, its sharp kinks, and the `junctions` that it passes."""
    crack = layout.cracks[index]
    curve = len(layout.boundary.curves) + index
    first_node, last_node = nodes.add(crack.points[[0, -1]].tolist())
    ends = [Cut(curve, 0.0, first_node), Cut(curve, 1.0, last_node)]
    for rosette, ring in zip(size_field.rosettes, rings):
        crack_index, end = rosette.tip
        if crack_index == index:
            share = rosette.radius / crack.length
            ends[end] = Cut(curve, 1 - share if end else share, ring[0])

    sharp = 1 + np.flatnonzero(find_kinks(crack, size_field).is_sharp)
    kink_nodes = nodes.add(crack.points[sharp].tolist())
    inner = [Cut(curve, t, node) for t, node in zip(crack.samples[sharp].tolist(), kink_nodes)]
    for node in junctions:
        inner += [Cut(curve, t, node) for t in crack.parameters_near(nodes[node], layout.boundary.touching)]
    return ends + [cut for cut in inner if ends[0].t <= cut.t <= ends[1].t]


def _border_cuts(
    layout: PlateLayout, size_field: SizeField, nodes: _NodeList, junctions: list[int], rings: list[list[int]]
) -> list[Cut]:
    """The `junctions` on each border, which include its ends, and where it enters and leaves an interface's rosette."""
    if layout.regions is None or not layout.borders:
        return []
    first = layout.first_border
    cuts = [Cut(first + index, t, node) for node in junctions for index, t in layout.regions.places_of(nodes[node])]
    for rosette, ring in zip(size_field.rosettes, rings):
        if (index := layout.interface_under(rosette.tip)) is not None:
            behind_and_ahead = ring[0], ring[rosette.sectors // 2]
            cuts += [Cut(first + index, layout.borders[index].nearest(nodes[node]), node) for node in behind_and_ahead]
    return cuts


def _merge_nodes(count: int, pairs: np.ndarray) -> np.ndarray:
    """For each node, the lowest number among those that the `pairs` link it to."""
    links = coo_array((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), shape=(count, count))
    _, group = connected_components(links, directed=False)
    _, first_of_group = np.unique(group, return_index=True)
    return first_of_group[group]
