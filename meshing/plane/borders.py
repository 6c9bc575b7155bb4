"""What the borders between regions ask of a mesh, and which region each element is in."""

import numpy as np

from ...model.geometry.layout import PlateLayout
from ...model.geometry.segments import cross, project_to_segments
from .errors import MeshFailure
from .intervals import CurveIntervals
from .rosette import Rosette
from .topology import HalfEdges

_CENTRE = np.array([-1, -1, -1, 4, 4, 4]) / 9
"""The six nodes' weights at the centre of a curved triangle."""


def are_cracked(intervals: CurveIntervals, layout: PlateLayout) -> np.ndarray:
    """Which of these intervals are parts of a border that a crack, or its rosette, has taken over."""
    is_cracked = np.zeros(len(intervals.curve), bool)
    on_border = intervals.curve >= layout.first_border
    if on_border.any():
        _, middles, _ = intervals[on_border].points(layout.curves)
        for points in (crack.points for crack in layout.cracks):
            distances = project_to_segments(middles[:, None], points[:-1], points[1:])[1].min(axis=1)
            is_cracked[on_border] |= distances <= layout.boundary.touching
    return is_cracked


def element_regions(
    layout: PlateLayout, nodes: np.ndarray, half_edges: HalfEdges, on_borders: np.ndarray
) -> np.ndarray:
    """The region of each element, whose six nodes are at `nodes`. The `half_edges` are already cut at the cracks.

    Elements that no border parts are in one region, so only the roundest and largest of them is looked up.
    """
    if layout.regions is None:
        return np.zeros(len(nodes), int)
    along, against = half_edges.find(*on_borders.T), half_edges.find(*on_borders.T[::-1])
    half_edges.cut(along)
    groups = half_edges.regions()
    sides = nodes[:, :3] - nodes[:, [1, 2, 0]]
    inradii = np.abs((sides[:, 0] * sides[:, 1].conj()).imag) / np.abs(sides).sum(axis=1)
    chosen = [np.where(groups == group, inradii, -1).argmax() for group in range(groups.max() + 1)]
    regions = np.array([layout.regions.region_at(complex(centre)) for centre in nodes[chosen] @ _CENTRE])[groups]
    if ((along >= 0) & (against >= 0) & (regions[along // 3] == regions[against // 3])).any():
        raise MeshFailure("a border has the same region on both sides, so it has a gap")
    return regions


def check_rosette_regions(rosette: Rosette, sides: tuple[int, int], nodes: np.ndarray, regions: np.ndarray) -> None:
    """K is read with the materials of the tip's `sides`, so its elements, at `nodes`, must be solved with the same."""
    is_on_left = cross(rosette.direction, nodes @ _CENTRE - rosette.centre) > 0
    if (regions != np.where(is_on_left, *sides)).any():
        raise MeshFailure("the elements round a tip are not in the tip's region")
