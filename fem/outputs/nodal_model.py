"""A solved plate of six-node triangles, as the nodal values from which another program gets the same solution."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from ..plane.quadrature import TriangleQuadrature
from ..plane.solution import PlateSolution

NEGLIGIBLE_FORCE = 1e-10
"""A nodal force below this share of the largest is rounding."""


class Equation(NamedTuple):
    """One unknown, as a weighted sum of others plus a constant. Node n has the unknowns 2 n and 2 n + 1."""

    unknown: int
    others: dict[int, float]
    constant: float


@dataclass(frozen=True)
class NodalModel:
    forces: np.ndarray
    """On each unknown, in N."""
    temperatures: np.ndarray | None
    """At each node."""
    prescribed: dict[int, float]
    """The displacements that the supports fix."""
    datum: dict[int, float]
    """Displacements that only stop rigid motion, and so carry no load."""
    equations: list[Equation]

    @classmethod
    def of(cls, solution: PlateSolution, thickness: float) -> Self:
        forces = solution.weights @ solution.case_forces
        largest = np.abs(forces).max()
        temperatures = None
        if solution.loading.has("temperature"):
            temperatures = _linear_temperatures(solution)
            forces = forces - _thermal_forces(solution, temperatures).view(float)
        forces = np.where(np.abs(forces) > NEGLIGIBLE_FORCE * largest, thickness * forces, 0.0)

        u = solution.u.view(float)
        equations = []
        for unknown, terms in solution.restraint.constraints.dependent.items():
            others = {term: share for term, share in terms.items() if isinstance(term, int)}
            is_moved = len(others) < len(terms)
            constant = u[unknown] - sum(share * u[term] for term, share in others.items()) if is_moved else 0.0
            equations.append(Equation(unknown, others, float(constant)))
        datum = solution.restraint.datum_unknowns(np.unique(solution.mesh.elements[:, :3])).tolist()
        return cls(
            forces=forces,
            temperatures=temperatures,
            prescribed={equation.unknown: equation.constant for equation in equations if not equation.others},
            datum={unknown: float(u[unknown]) for unknown in datum},
            equations=[equation for equation in equations if equation.others],
        )


def _linear_temperatures(solution: PlateSolution) -> np.ndarray:
    """Linear between each element's corners, since programs differ in the order to which they interpolate."""
    elements = solution.mesh.elements
    temperatures = solution.temperature(solution.mesh.z)
    corners = temperatures[elements[:, :3]]
    temperatures[elements[:, 3:]] = (corners + np.roll(corners, -1, axis=1)) / 2
    return temperatures


def _thermal_forces(solution: PlateSolution, temperatures: np.ndarray) -> np.ndarray:
    """Those that the other program makes itself from these temperatures."""
    elements = solution.mesh.elements
    points = TriangleQuadrature(solution.mesh.z[elements], element=solution.space.element)
    at_rest = np.zeros(points.dx.shape, complex)
    cooling = -temperatures[elements] @ points.shape_values
    xx, yy, xy = solution.sections.stress(solution.mesh.regions, at_rest, at_rest, cooling) * points.dx
    at_points = points.gradients.real * (xx + 1j * xy)[:, None] + points.gradients.imag * (xy + 1j * yy)[:, None]
    forces = np.zeros(len(temperatures), complex)
    np.add.at(forces, elements, at_points.sum(axis=2))
    return forces
