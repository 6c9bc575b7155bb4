"""How large an element may be at each point of a plate. Our sizes are ratios of the part's own lengths."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy.spatial import cKDTree

from .rosette import Rosette

# Chosen by trial: each trades the error in K against the number of elements.
GRADING = 0.75  # the rise of the size with the distance from a source
MIN_GRADING_REFINE = 0.8  # a lower `refine` doesn't steepen the grading, or elements on curved edges would fold
MIN_ELEMENTS_ACROSS = 4  # the whole body
SIDE_SCATTER = 1.35  # few sides are more than this many times the size that was asked for, and none on a curve
UNCRACKED_DIVISOR = 10  # with no crack, features are sized as if a tip were a tenth of the body away

# Chosen by trial: wider windows serve for more steps, but leave more to mesh and solve at each.
PATH_SPREAD = 0.15  # radians by which a tip is expected to stray from straight ahead
WINDOW_HALF_WIDTH = 0.3  # over the look-ahead


class SizeSources(NamedTuple):
    """Points that ask for elements of these sizes."""

    points: np.ndarray
    sizes: np.ndarray

    @classmethod
    def empty(cls) -> Self:
        return cls(np.zeros(0, complex), np.zeros(0))


@dataclass(frozen=True)
class SizeField:
    """Call it with points for their sizes, which grow in proportion to the distance from each tip and source."""

    rosettes: tuple[Rosette, ...]
    body_size: float
    refine: float
    sources: SizeSources = field(default_factory=SizeSources.empty)
    look_ahead: float = 0.0
    """How far the tips may grow before the mesh away from them becomes too coarse."""
    max_side: float | None = None
    """The user's limit on every side of every element."""

    def __call__(self, z: np.ndarray) -> np.ndarray:
        sizes = self.background_size(z)
        for rosette in self.rosettes:
            distance = np.maximum(np.abs(z - rosette.centre), rosette.radius)
            sizes = np.minimum(sizes, rosette.sector_angle * distance)
        return sizes

    @property
    def largest(self) -> float:
        if self.max_side:
            return min(self.max_side / SIDE_SCATTER, self.body_size)
        return self.body_size / (MIN_ELEMENTS_ACROSS * self.refine)

    @property
    def grading(self) -> float:
        return GRADING / max(self.refine, MIN_GRADING_REFINE)

    @property
    def window_half_width(self) -> float:
        """How far to each side of the tips' expected paths the mesh will be remade."""
        return self.look_ahead * WINDOW_HALF_WIDTH

    @property
    def uncracked_distance(self) -> float:
        """What stands in for the distance from a tip, in a body that has none."""
        return self.body_size / UNCRACKED_DIVISOR

    def tip_distance(self, z: np.ndarray) -> np.ndarray:
        """The distance to the nearest tip, or to the sector ahead that it may grow into. Zero if there is no tip."""
        if not self.rosettes:
            return np.zeros(len(z))
        local = np.array([(z - rosette.centre) / rosette.direction for rosette in self.rosettes])
        ahead = np.minimum(np.maximum(local.real, 0), self.look_ahead)
        to_sector = np.abs(local - ahead) - PATH_SPREAD * ahead
        within_window = np.minimum(np.abs(local), self.window_half_width / 2)
        return np.maximum(to_sector, within_window).min(axis=0)

    def background_size(self, z: np.ndarray) -> np.ndarray:
        """The size without the grading towards each rosette."""
        in_plane = np.zeros((len(z), 3))
        in_plane[:, 0], in_plane[:, 1] = z.real, z.imag
        sizes = np.minimum(self.grading * self._source_tree.query(in_plane)[0], self.largest)
        if not self.look_ahead:
            return sizes
        path_distance = np.maximum(self.tip_distance(z), self.window_half_width)
        return np.minimum(sizes, self.rosettes[0].sector_angle * path_distance)

    def with_sources(self, *groups: SizeSources) -> Self:
        groups = (self.sources, *groups)
        points = np.concatenate([group.points for group in groups])
        sizes = np.concatenate([group.sizes for group in groups])
        return replace(self, sources=SizeSources(points, sizes))

    @cached_property
    def _source_tree(self) -> cKDTree:
        # With size / grading as a third coordinate, the nearest source is the one that asks for the smallest size.
        points, sizes = self.sources
        lifted = np.c_[points.real, points.imag, sizes / self.grading]
        return cKDTree(lifted, balanced_tree=False, compact_nodes=False)
