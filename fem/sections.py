"""The material and the thickness of each region of a plate. Region 0 is the plate's own."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from ..model.material import Material
from ..model.part import Part
from .elasticity import PlaneElasticity


@dataclass(frozen=True)
class Section:
    material: Material
    elasticity: PlaneElasticity
    thickness_ratio: float = 1.0
    """Over the plate's own thickness, for a unit of which all stiffnesses and forces are worked."""


class Sections(tuple[Section, ...]):
    """By the regions' numbers. In each method, `regions` has the number of each element's region."""

    @classmethod
    def of(cls, part: Part) -> Self:
        """Those of a plate or a specimen."""
        plane, thickness = vars(part.body)["plane"], vars(part.body)["thickness"]
        ratios = [1.0, *((region.thickness or thickness) / thickness for region in part.regions)]
        return cls(Section(own, PlaneElasticity.of(own, plane), ratio) for own, ratio in zip(part.materials, ratios))

    def groups(self, regions: np.ndarray) -> Iterator[tuple[Section, np.ndarray | slice]]:
        """Each section that is in use, and an index to its elements."""
        if len(self) == 1:
            yield self[0], slice(None)
        else:
            yield from ((self[number], regions == number) for number in np.unique(regions))

    @cached_property
    def thickness_ratios(self) -> np.ndarray:
        return np.array([section.thickness_ratio for section in self])

    @cached_property
    def densities(self) -> np.ndarray:
        return np.array([section.material.density or 0.0 for section in self])

    def stress(self, regions: np.ndarray, du_dx: np.ndarray, du_dy: np.ndarray, temperature: np.ndarray) -> np.ndarray:
        """σ_xx, σ_yy and σ_xy at each [element, point]."""
        stress = np.empty((3, *du_dx.shape))
        for section, own in self.groups(regions):
            elasticity = section.elasticity
            stress[:, own] = elasticity.stress(du_dx[own], du_dy[own], elasticity.expansion * temperature[own])
        return stress
