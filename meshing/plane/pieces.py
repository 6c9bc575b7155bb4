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
from .edges import Edges
from .interior import xy
from .sizing import Sizing, kinks

SHORTEST = 3
"""Cuts of one curve are one node if they are this many times `Boundary.touching` apart, or less.

Each may be `touching` away from the point that asked for it, so it must be above two.
"""


class Cut(NamedTuple):
    """A node, at the parameter `t` of a curve."""

    curve: int
    t: float
    node: int


@dataclass(frozen=True)
class Kept:
    """What a mesh that is kept from an earlier step means for the rest."""

    z: Sequence[complex] = ()
    """Its nodes on the border with the rest."""
    cuts: Sequence[Cut] = ()
    """Where those nodes lie on curves."""
    edges: Edges | None = None
    """The stretches of curve that it covers."""
    point_places: Sequence[int] = ()
    """The point loads and supports that it has a node for."""


@dataclass(frozen=True)
class Pieces:
    """Stretches of curve, each between two of the nodes `z`. The kept mesh's border nodes come first, in its order."""

    z: np.ndarray
    edges: Edges
    ends: np.ndarray
    rings: tuple[np.ndarray, ...]
    """The nodes round each rosette, starting on the crack."""
    point_nodes: np.ndarray
    """The node of each point load or support that the kept mesh doesn't hold."""


class _Nodes(list[complex]):
    def add(self, points: Iterable[complex]) -> list[int]:
        first = len(self)
        self.extend(points)
        return list(range(first, len(self)))


def cut_into_pieces(layout: PlateLayout, sizing: Sizing, kept: Kept) -> Pieces:
    """The curves that the kept mesh doesn't cover, stopping at the rosettes."""
    boundary, nodes = layout.boundary, _Nodes(kept.z)
    rings = [nodes.add(rosette.ring(rosette.radius).tolist()) for rosette in sizing.rosettes]
    point_nodes = nodes.add(
        z for index, z in enumerate(layout.load_and_support_points) if index not in kept.point_places
    )
    junctions = point_nodes + nodes.add(layout.junctions)
    cuts = [*kept.cuts, *_boundary_cuts(layout, nodes, junctions)]
    for index in range(len(layout.cracks)):
        cuts += _crack_cuts(layout, index, sizing, nodes, junctions, rings)
    curve, t, node = map(np.array, zip(*sorted(cuts)))
    z = np.array(nodes)

    lengths = np.append(boundary.lengths, [crack.length for crack in layout.cracks])
    neighbours = np.c_[node[:-1], node[1:]]
    same_curve = curve[:-1] == curve[1:]
    apart = np.diff(t) * lengths[curve[1:]] > SHORTEST * boundary.touching
    same_point = cKDTree(xy(z[point_nodes])).query_pairs(boundary.touching, output_type="ndarray")
    number = _first_of_each(len(z), np.r_[neighbours[same_curve & ~apart], np.array(point_nodes, int)[same_point]])

    stretches = Edges(curve[1:], t[:-1], t[1:])
    wanted = same_curve & apart
    if kept.edges is not None:
        wanted &= ~kept.edges.cover(stretches)
    ends = number[neighbours[wanted]]
    used = np.unique(np.r_[ends.ravel(), number[: len(kept.z) + sum(map(len, rings)) + len(point_nodes)]])
    final = np.searchsorted(used, number)
    return Pieces(
        z=z[used],
        edges=stretches[wanted],
        ends=np.searchsorted(used, ends),
        rings=tuple(final[ring] for ring in rings),
        point_nodes=final[point_nodes],
    )


def _boundary_cuts(layout: PlateLayout, nodes: _Nodes, junctions: list[int]) -> list[Cut]:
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
        if (spot := boundary.point_on_edge(nodes[node])) is not None:
            cuts.append(Cut(spot.curve, spot.t, node))
    return cuts


def _crack_cuts(
    layout: PlateLayout, index: int, sizing: Sizing, nodes: _Nodes, junctions: list[int], rings: list[list[int]]
) -> list[Cut]:
    """A crack's mouths or rosettes, its sharp kinks, and the `junctions` that it passes."""
    crack, curve = layout.cracks[index], len(layout.boundary.curves) + index
    ends = [Cut(curve, t, node) for t, node in zip((0.0, 1.0), nodes.add(crack.points[[0, -1]].tolist()))]
    for rosette, ring in zip(sizing.rosettes, rings):
        owner, end = rosette.tip
        if owner == index:
            share = rosette.radius / crack.length
            ends[end] = Cut(curve, 1 - share if end else share, ring[0])
    sharp = 1 + np.flatnonzero(kinks(crack, sizing)[2])
    kink_nodes = nodes.add(crack.points[sharp].tolist())
    inner = [Cut(curve, t, node) for t, node in zip(crack.samples[sharp].tolist(), kink_nodes)]
    inner += [
        Cut(curve, t, node) for node in junctions for t in crack.parameters_near(nodes[node], layout.boundary.touching)
    ]
    return ends + [cut for cut in inner if ends[0].t <= cut.t <= ends[1].t]


def _first_of_each(count: int, same: np.ndarray) -> np.ndarray:
    """For each node, the lowest number among those that the pairs in `same` make one with it."""
    links = coo_array((np.ones(len(same)), (same[:, 0], same[:, 1])), shape=(count, count))
    group = connected_components(links, directed=False)[1]
    return np.unique(group, return_index=True)[1][group]
