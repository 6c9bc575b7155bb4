"""The part of a mesh that is kept from step to step, while windows round the tips are meshed anew."""

import numpy as np

from ...model.geometry.layout import PlateLayout
from ...model.geometry.segments import line_crossings, project_to_segments
from .intervals import CurveIntervals
from .linear_mesh import LinearMesh
from .pieces import Cut, KeptPart
from .rosette import KEEP_CLEAR, Rosette
from .size_field import SizeField
from .topology import HalfEdges

# Chosen by trial: they trade how long a far field serves against the work at each step, and the error in K.
WINDOW_REACH = 0.7  # a triangle with a node this near a tip's path, over the window's half width, is not kept
TRIMMING_PASSES = 2  # each drops the triangles that jut into a window, whose nodes would all be coupled
MIN_SIZE_RATIO = 0.85  # the far field is remade when the size wanted at a node falls to this share of what it was


class FarField:
    """The triangles of a mesh that lie clear of where its size field expects the tips to go."""

    def __init__(self, whole: LinearMesh, layout: PlateLayout, size_field: SizeField) -> None:
        self.layout = layout
        half_edges = HalfEdges(whole.triangles)
        is_far = _far_triangles(whole, half_edges, size_field)
        is_far_side = np.append(is_far.repeat(3), False)  # the last entry answers for -1, no half-edge
        on_interface = ~is_far_side[:-1] & is_far_side[half_edges.twin]
        interface = np.transpose([half_edges.start[on_interface], half_edges.end[on_interface]])
        first, last = whole.edge_ends.T
        is_kept = is_far_side[half_edges.find(first, last)] | is_far_side[half_edges.find(last, first)]
        self.linear_mesh = LinearMesh(
            z=whole.z,
            triangles=whole.triangles[is_far],
            edges=whole.edges[is_kept],
            edge_ends=whole.edge_ends[is_kept],
            edge_middles=whole.edge_middles[is_kept],
            interface=interface,
        )
        far_nodes = np.unique(self.linear_mesh.triangles)
        self._points = whole.z[far_nodes]
        self._sizes = size_field(self._points)
        self._point_places = np.flatnonzero(np.isin(whole.point_nodes, far_nodes)).tolist()

        # Where the boundary and the cracks cross the interface.
        is_cut = np.isin(whole.edge_ends, interface)
        self._cut_curves = np.c_[whole.edges.curve, whole.edges.curve][is_cut]
        self._cut_parameters = np.c_[whole.edges.first, whole.edges.last][is_cut]
        self._cut_nodes = np.searchsorted(self.linear_mesh.interface_nodes, whole.edge_ends[is_cut])

    def is_valid_for(self, layout: PlateLayout, size_field: SizeField) -> bool:
        """Whether the cracks have grown only within the windows, and ask for no finer mesh outside them."""
        if layout.tips != self.layout.tips:
            return False
        if not all(self._stays_in_window(layout, rosette) for rosette in size_field.rosettes):
            return False
        return bool((size_field(self._points) > MIN_SIZE_RATIO * self._sizes).all())

    def _stays_in_window(self, layout: PlateLayout, rosette: Rosette) -> bool:
        """Whether a tip's rosette, and the crack that it has grown since, keep clear of the interface."""
        points = layout.points_from(rosette.tip)
        anchor = self.layout.points_from(rosette.tip)[1]  # the old tip itself may since have been moved
        grown = points[: np.argmin(np.abs(points - anchor)) + 1]
        if grown[-1] != anchor:
            return False
        start, end = self.linear_mesh.z[self.linear_mesh.interface.T]
        if (project_to_segments(rosette.centre, start, end)[1] < KEEP_CLEAR * rosette.radius).any():
            return False
        crossings = line_crossings(grown[:-1, None], grown[1:, None], start, end)
        return not (np.abs(crossings - 0.5) <= 0.5).any()

    def kept_part(self, layout: PlateLayout) -> KeptPart:
        """What the far field covers, in the parameters of the cracks as they have grown since."""
        scale, shift = self._parameter_maps(layout)

        def parameter_now(curve: np.ndarray, t: np.ndarray) -> np.ndarray:
            return t * scale[curve] + shift[curve]

        edges = self.linear_mesh.edges
        first, last = parameter_now(edges.curve, edges.first), parameter_now(edges.curve, edges.last)
        cut_parameters = parameter_now(self._cut_curves, self._cut_parameters)
        return KeptPart(
            z=self.linear_mesh.z[self.linear_mesh.interface_nodes].tolist(),
            cuts=list(map(Cut, self._cut_curves.tolist(), cut_parameters.tolist(), self._cut_nodes.tolist())),
            edges=CurveIntervals(edges.curve, first, last),
            point_places=self._point_places,
        )

    def _parameter_maps(self, layout: PlateLayout) -> tuple[np.ndarray, np.ndarray]:
        """For each curve, the scale and shift that take its old parameter to the one in `layout`."""
        first_crack = len(layout.boundary.curves)
        scale = np.ones(len(layout.curves))
        shift = np.zeros(len(layout.curves))
        for index, (before, now) in enumerate(zip(self.layout.cracks, layout.cracks)):
            anchor = 1 if (index, 0) in layout.tips else 0  # a tip itself may since have been moved
            anchor_now = np.argmin(np.abs(now.points - before.points[anchor]))
            grown_at_start = now.distances[anchor_now] - before.distances[anchor]
            scale[first_crack + index] = before.length / now.length
            shift[first_crack + index] = grown_at_start / now.length
        return scale, shift


def _far_triangles(mesh: LinearMesh, half_edges: HalfEdges, size_field: SizeField) -> np.ndarray:
    """Whether each triangle lies outside the windows."""
    is_far_node = size_field.tip_distance(mesh.z) > WINDOW_REACH * size_field.window_half_width
    is_far = is_far_node[mesh.triangles].all(axis=1)
    for ring in mesh.rosette_rings:
        is_far &= ~np.isin(mesh.triangles, ring).any(axis=1)
    for _ in range(TRIMMING_PASSES):
        has_far_neighbour = np.append(is_far.repeat(3), True)[half_edges.twin]  # a side on the boundary counts too
        is_far &= has_far_neighbour.reshape(-1, 3).sum(axis=1) >= 2
    return is_far
