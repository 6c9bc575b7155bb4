"""The part of a mesh that is kept from step to step, while windows round the tips are meshed anew."""

import numpy as np

from ...model.geometry.layout import PlateLayout
from ...model.geometry.segments import line_crossings, project_to_segments
from .edges import Edges
from .pieces import Cut, Kept
from .sizing import Sizing
from .skeleton import Skeleton
from .topology import Sides


class FarField:
    """The triangles of a skeleton that lie clear of where its sizing expects the tips to go."""

    def __init__(self, whole: Skeleton, layout: PlateLayout, sizing: Sizing) -> None:
        self.layout = layout
        far = (sizing.to_tips(whole.z) > 0.7 * sizing.margin)[whole.triangles].all(axis=1)
        for ring in whole.rings:
            far &= ~np.isin(whole.triangles, ring).any(axis=1)
        sides = Sides(whole.triangles)
        for _ in range(2):  # every tooth on a window's edge costs unknowns that are all coupled
            far &= np.append(far.repeat(3), True)[sides.twin].reshape(-1, 3).sum(axis=1) >= 2
        far_side = np.append(far.repeat(3), False)
        gates = ~far_side[:-1] & far_side[sides.twin]
        kept = far_side[sides.find(*whole.ends.T)] | far_side[sides.find(*whole.ends.T[::-1])]
        walls = np.transpose([sides.start[gates], sides.end[gates]])
        self.skeleton = Skeleton(
            whole.z, whole.triangles[far], whole.edges[kept], whole.ends[kept], whole.middle[kept], walls
        )
        self._nodes = whole.z[np.unique(whole.triangles[far])]
        self._sizes = sizing(self._nodes)
        self._point_places = np.flatnonzero(np.isin(whole.point_nodes, whole.triangles[far])).tolist()
        on_border = np.isin(whole.ends, walls)
        curve = np.c_[whole.edges.curve, whole.edges.curve][on_border]
        t = np.c_[whole.edges.first, whole.edges.last][on_border]
        self._cuts = curve, t, np.searchsorted(self.skeleton.border, whole.ends[on_border])

    def suits(self, layout: PlateLayout, sizing: Sizing) -> bool:
        """Whether the cracks have grown only within the windows, and ask for no finer mesh outside them."""
        if layout.tips != self.layout.tips:
            return False
        start, end = self.skeleton.z[self.skeleton.walls.T]
        for web in sizing.rosettes:
            points = layout.points_from(web.tip)
            fresh = points[: np.argmin(np.abs(points - self.layout.points_from(web.tip)[1])) + 1]
            if (
                fresh[-1] != self.layout.points_from(web.tip)[1]
                or (project_to_segments(web.centre, start, end)[1] < 1.3 * web.radius).any()
            ):
                return False
            if (np.abs(line_crossings(fresh[:-1, None], fresh[1:, None], start, end) - 0.5) <= 0.5).any():
                return False
        return bool((sizing(self._nodes) > 0.85 * self._sizes).all())

    def kept(self, layout: PlateLayout) -> Kept:
        """What the far field covers, in the parameters of the cracks as they have grown since."""
        solid = len(layout.boundary.curves)
        scale, shift = np.ones(solid + len(layout.cracks)), np.zeros(solid + len(layout.cracks))
        for index, (before, now) in enumerate(zip(self.layout.cracks, layout.cracks), solid):
            anchor = 1 if (index - solid, 0) in layout.tips else 0  # a tip itself may since have been moved
            grown = now.distances[np.argmin(np.abs(now.points - before.points[anchor]))] - before.distances[anchor]
            scale[index], shift[index] = before.length / now.length, grown / now.length

        def moved(curve: np.ndarray, t: np.ndarray) -> np.ndarray:
            return t * scale[curve] + shift[curve]

        own, (curve, t, node) = self.skeleton.edges, self._cuts
        return Kept(
            z=self.skeleton.z[self.skeleton.border].tolist(),
            cuts=list(map(Cut, curve.tolist(), moved(curve, t).tolist(), node.tolist())),
            edges=Edges(own.curve, moved(own.curve, own.first), moved(own.curve, own.last)),
            point_places=self._point_places,
        )
