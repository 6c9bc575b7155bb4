"""What supports and grips hold on one mesh: nodes along a direction, and edges that are rigid."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ....model.geometry.boundary import SMOOTH_TURN
from ....model.geometry.layout import PlateLayout
from ....model.geometry.locations import Location
from ....model.geometry.segments import cross
from ....model.loads import Support
from ....model.piecewise import ROUNDING
from ..loads.edge_functions import Misfit, displacement_misfit, displacements_at
from ..lookup import edges_on, nodes_at
from ..space import DisplacementSpace
from .constraints import CANCELLED, Terms


class Hold(NamedTuple):
    """Nodes at which the `number`th support prescribes the displacement along a unit `direction`."""

    number: int
    support: Support
    nodes: np.ndarray
    direction: complex
    is_point: bool
    values: np.ndarray
    """That displacement at each node."""
    misfit: Misfit | None = None
    """On an edge whose displacement is a function, what the nodes miss of it."""


class RigidEdge(NamedTuple):
    """Nodes that move as one body. If it is clamped, that body can't turn."""

    nodes: np.ndarray
    is_clamped: bool

    def equations(self, z: np.ndarray) -> Iterator[Terms]:
        """Sums that are zero: each node follows the first, and turns about it as the farthest does."""
        first = int(self.nodes[0])
        arms = z[self.nodes] - z[first]
        farthest = int(self.nodes[np.abs(arms).argmax()])
        lever = complex(z[farthest] - z[first])
        across = 1j * lever / abs(lever)
        for node, arm in zip(self.nodes[1:].tolist(), arms[1:].tolist()):
            for axis in (1, 1j):
                turning = 0.0 if self.is_clamped else cross(arm, axis) / abs(lever) * across
                yield displacement_along((node, axis), (first, turning - axis), (farthest, -turning))


def displacement_along(*node_directions: tuple[int, complex]) -> Terms:
    """The sum of the scalar products of each node's displacement with its vector."""
    terms: Terms = {}
    for node, direction in node_directions:
        terms[2 * node] = terms.get(2 * node, 0.0) + direction.real
        terms[2 * node + 1] = terms.get(2 * node + 1, 0.0) + direction.imag
    return {unknown: coefficient for unknown, coefficient in terms.items() if abs(coefficient) > CANCELLED}


def holds_of(space: DisplacementSpace, layout: PlateLayout, supports: Sequence[Support]) -> Iterator[Hold]:
    """One for each direction that a support fixes, and for each straight stretch of a roller."""
    known = list({direction: None for support in supports for direction in support.directions})
    for number, (support, where) in enumerate(zip(supports, layout.supports), 1):
        if support.fix == "normal":
            for span in where.spans:
                normal = _parallel_among(known, span.normal(layout.boundary))
                yield from _holds_at(space, Location(spans=(span,)), number, support, [normal])
        else:
            yield from _holds_at(space, where, number, support, support.directions)


def _holds_at(
    space: DisplacementSpace, where: Location, number: int, support: Support, directions: Sequence[complex]
) -> Iterator[Hold]:
    nodes = _nodes_on(space, where) if where.point is None else nodes_at(space.mesh, where.point)[:1]
    misfit = None
    if not callable(support.displacement):
        u = np.full(len(nodes), complex(*support.displacement))
    elif where.point is not None:
        u = displacements_at(space, nodes, np.zeros((0, 3), int), support.displacement)
    else:
        edges = edges_on(space.mesh, where)
        u = displacements_at(space, nodes, edges, support.displacement)
        misfit = displacement_misfit(space, nodes, edges, support.displacement, u)
    for direction in directions:
        values = (u / direction).real
        values[np.abs(values) < ROUNDING * np.abs(u).max()] = 0  # so that sin π agrees with a neighbour's zero
        own_misfit = misfit and misfit._replace(area=(misfit.area / direction).real)
        yield Hold(number, support, nodes, direction, where.point is not None, values, own_misfit)


def rigid_edges(space: DisplacementSpace, layout: PlateLayout) -> list[RigidEdge]:
    """Gripped edges that touch or overlap are in one grip."""
    edges: list[RigidEdge] = []
    for where in layout.loads:
        if where.grip:
            new = RigidEdge(_nodes_on(space, where), where.grip == "clamped")
            touches = [np.isin(edge.nodes, new.nodes).any() for edge in edges]
            joined = [new, *(edge for edge, is_joined in zip(edges, touches) if is_joined)]
            edges = [edge for edge, is_joined in zip(edges, touches) if not is_joined]
            nodes = np.unique(np.concatenate([edge.nodes for edge in joined]))
            edges.append(RigidEdge(nodes, any(edge.is_clamped for edge in joined)))
    return edges


def _nodes_on(space: DisplacementSpace, where: Location) -> np.ndarray:
    return np.unique(space.edge_nodes(edges_on(space.mesh, where)))


def _parallel_among(known: list[complex], normal: complex) -> complex:
    """A known direction that is the normal but for rounding, or else the normal, which is known from then on.

    Two rollers that were a little out of line would lock the node between them, or wedge a plate that should slide.
    """
    for direction in known:
        if abs(cross(direction, normal)) < SMOOTH_TURN:
            return direction
    known.append(normal)
    return normal
