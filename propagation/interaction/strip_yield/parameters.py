"""The constants of the strip-yield model: its centre-cracked sheet's material and width, and the size of its bars."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ....model.material import Material
from ....model.units import ROOT_MM
from .influence import plastic_zone_end


@dataclass(frozen=True, kw_only=True)
class StripYieldParameters:
    """What stays the same as the crack grows, in mm and MPa."""

    E: float
    yield_stress: float
    eta: float = 0.0
    """0 in plane stress, and ν in plane strain."""
    constraint: float = 1.0
    width: float = math.inf
    tip_element: float = 0.005
    """The width of the bar element just ahead of the tip."""
    refine: float = 1.0
    """A factor on the number of bar elements."""
    has_rigid_bars: bool = False
    """Whether the bars are rigid-plastic, as Newman's are. The paper's are elastic."""

    @classmethod
    def of_wide_sheet(
        cls, material: Material, plane: str, constraint: float, tip_element: float, refine: float
    ) -> Self:
        """For an infinitely wide sheet of a material, in plane "stress" or "strain"."""
        assert material.yield_stress is not None
        return cls(
            E=material.E,
            yield_stress=material.yield_stress,
            eta=material.nu if plane == "strain" else 0.0,
            constraint=constraint,
            tip_element=tip_element,
            refine=refine,
        )

    @property
    def flow_stress(self) -> float:
        """Bars ahead of the tip yield in tension at this stress. In compression all yield at `yield_stress`."""
        return self.constraint * self.yield_stress

    @property
    def bar_modulus(self) -> float:
        return math.inf if self.has_rigid_bars else self.E

    def cyclic_zone(self, delta_K: float) -> float:
        """The length that yields in reverse under a range in MPa√m, without closure (Rice 1967), in mm."""
        return math.pi / 8 * (delta_K / ROOT_MM / (self.flow_stress + self.yield_stress)) ** 2

    def plastic_zone_end(self, c: float, stress: float) -> float:
        """Where the plastic zone of a crack of half length `c` ends, under a remote stress."""
        return plastic_zone_end(c, stress / self.flow_stress, self.width)

    def k_per_stress(self, c: Any) -> Any:
        """K of the centre crack under 1 MPa, in MPa√m, with the secant factor that the influence functions imply."""
        return ROOT_MM * np.sqrt(math.pi * c / np.cos(math.pi * c / self.width))
