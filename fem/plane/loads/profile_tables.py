"""A table of residual stress or temperature laid across a plate, and the exact field of such a temperature."""

from typing import NamedTuple, Self

import numpy as np

from ....model.loads import Load, Profile
from ....model.piecewise import PiecewiseLinear
from ...elasticity import PlaneElasticity


class ProfileTable(NamedTuple):
    """Values against the distance from an origin in one direction."""

    origin: complex
    direction: complex
    profile: PiecewiseLinear

    @classmethod
    def of(cls, load: Load, rows: Profile) -> Self:
        """Along the load's line if it has one, or else along the x axis."""
        start, end = (complex(*point) for point in load.along) if isinstance(load.along, tuple) else (0j, 1 + 0j)
        return cls(start, (end - start) / abs(end - start), PiecewiseLinear(*np.transpose(rows).copy()))

    def coordinate(self, z: np.ndarray) -> np.ndarray:
        return ((z - self.origin) / self.direction).real

    def at(self, z: np.ndarray) -> np.ndarray:
        return self.profile(self.coordinate(z))

    def traction(self, z: np.ndarray, normal: np.ndarray | complex) -> np.ndarray:
        """Across `normal`, if the values are the normal stress across the table's own axis."""
        return self.at(z) * 1j * self.direction * (normal / self.direction).imag


def layered_field(
    temperature: ProfileTable, z: np.ndarray, elasticity: PlaneElasticity
) -> tuple[ProfileTable, np.ndarray]:
    """The stress, and the displacement at `z`, of an endless uncracked plate (Timoshenko and Goodier 1970).

    The temperature's linear part over those points expands freely. The rest, θ, lies in layers that can expand only
    along the axis, by (1 + ν) α θ, and so carry the stress -E α θ across it. Orthotropic layers also slip.
    """
    local = (z - temperature.origin) / temperature.direction
    low, high = local.real.min(), local.real.max()
    middle = (low + high) / 2
    mean, slope = temperature.profile.between(low, high).best_line()
    wider = temperature.profile.between(2 * low - middle, 2 * high - middle)  # a curved edge bulges past its nodes
    rest = PiecewiseLinear(wider.x, wider.values - mean - slope * (wider.x - middle))

    law = elasticity.in_frame(temperature.direction)
    per_degree = law.expansion * law.free_strain
    along, across, shear = per_degree
    x, y = local.real - middle, local.imag - local.imag.mean()
    free = complex(along, shear) * (mean * x + slope * x**2 / 2) + across * y * (
        1j * (mean + slope * x) - slope * y / 2
    )
    stretch, _, slip = per_degree + law.compliance[:, 1] * law.layer_stress
    layered = complex(stretch, slip) * (rest.integral(local.real) - rest.integral(middle))
    stress = PiecewiseLinear(rest.x, law.layer_stress * rest.values)
    return temperature._replace(profile=stress), (free + layered) * temperature.direction
