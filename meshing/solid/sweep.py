"""What the mesher must know of a body, to sweep a section along a crack's front in it."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.bodies.solids import SurfaceCrackBody


class Extension(NamedTuple):
    """A block of bricks beyond the swept sections, along x (axis 0) or y (axis 1), with its grid lines."""

    axis: int
    lines: np.ndarray


class Sweep(ABC):
    """Where the sections lie, for a crack of depth `a` and half length `c`.

    s runs along the front from 0 at the surface to 1 at the deepest point. u and v are the section's, in mm.
    """

    body: SurfaceCrackBody
    a: float
    c: float
    rosette_share: float
    """The rosette's half width, over the shortest reach of any section."""
    max_rosette_half_width: float
    """In mm, whatever that reach."""
    max_spacing: float
    """Of the columns behind and ahead of the front."""
    surface_step: float
    surface_scale: float
    """Towards the surface, elements shrink along the front to about `surface_step` times (s + `surface_scale`)."""
    breaks: Sequence[float] = ()
    """The s at which an element must end."""

    @abstractmethod
    def reach(self, s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """How far each section runs behind and ahead of the front."""

    @abstractmethod
    def layers(self, start: float, refine: float) -> np.ndarray:
        """v at the ends of the layers above the rosette, whose top is at `start`."""

    @abstractmethod
    def position(self, s: np.ndarray, u: np.ndarray, v: np.ndarray) -> np.ndarray:
        """x, y and z along the last axis, for a row of u and v at each s."""

    @abstractmethod
    def bending_stress(self, y: np.ndarray) -> np.ndarray:
        """The stress on the body's end under a unit nominal bending stress."""

    def extension(self, refine: float) -> Extension | None:
        """The part of the body that the sections leave out, if any."""
        return None
