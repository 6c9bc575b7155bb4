"""FEM's side of `verify`: K at every tip of a part, with the warnings of each solve that it took."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ...handbook.weld_factors import SURFACE_DEPTH
from ...model.bodies.solids import SurfaceCrackBody
from ...model.bodies.welds import WeldJoint
from ...model.errors import InputError
from ...model.loads import TIMING_KEYS
from ...model.part import Part
from ...model.settings import Sif
from ...propagation.record import Log, Step
from ...propagation.sources.weld_toe import cross_section

_SOLID_LOADS = ("tension", "bending")
"""The loads that 3D FEM takes, in the order of its rows of K."""


@dataclass(frozen=True)
class ReferenceK:
    """`K` has a row of K_I and K_II for each tip, or one row of K at a front's deepest and outermost points."""

    K: np.ndarray
    warnings: tuple[str, ...] = ()

    @classmethod
    def from_step(cls, step: Step, warnings: tuple[str, ...] = ()) -> Self:
        if step.front:
            deepest, *_, outermost = sorted(step.front, key=lambda point: abs(point.x))
            return cls(np.array([[deepest.KI, outermost.KI]]), warnings)
        return cls(np.array([[tip.KI, tip.KII] for tip in step.tips], float), warnings)


class FemReference:
    """Solves each part once. One solve of a surface crack serves both tension and bending."""

    def __init__(self, sif: Sif) -> None:
        self._sif = sif
        self._by_part: dict[str, ReferenceK] = {}
        self._by_surface_crack: dict[Any, ReferenceK] = {}

    def solve(self, part: Part) -> ReferenceK:
        key = _cache_key(part)
        if key not in self._by_part:
            self._by_part[key] = (
                self._solve_solid(part) if isinstance(part.body, SurfaceCrackBody) else self._solve_plate(part)
            )
        return self._by_part[key]

    def reuse(self, part: Part, step: Step) -> None:
        """Take a run's step in place of a solve. That run has given its warnings."""
        self._by_part[_cache_key(part)] = ReferenceK.from_step(step)

    def _solve_plate(self, part: Part) -> ReferenceK:
        from ...propagation.paths.tracker import grow_path

        log = Log()  # its own, since a log keeps only the first warning on a topic
        (step,) = grow_path(part, self._sif, None, log)
        return ReferenceK.from_step(step, tuple(log.warnings))

    def _solve_solid(self, part: Part) -> ReferenceK:
        """The sum over tension and bending. A weld's K is its plain plate's, times M_k."""
        for index, load in enumerate(part.loads, 1):
            unsupported = load.given() - {*_SOLID_LOADS, *TIMING_KEYS}
            if unsupported:
                key = f"load[{index}].{min(unsupported)}"
                raise InputError(key, "can't be verified: 3D FEM takes tension and bending")
        a, c = part.cracks[0].a, part.cracks[0].c
        assert a and c
        per_stress = self._k_per_stress(part, a, c)
        total = np.zeros((1, 2))
        warnings = per_stress.warnings
        for key, unit_K in zip(_SOLID_LOADS, per_stress.K):
            stress = sum(getattr(load, key) or 0 for load in part.loads)
            if stress and isinstance(part.body, WeldJoint):
                Mk, section_warnings = self._weld_magnification(part.body, key, a)
                unit_K = unit_K * Mk
                warnings += section_warnings
            total += stress * unit_K
        return ReferenceK(total, warnings)

    def _k_per_stress(self, part: Part, a: float, c: float) -> ReferenceK:
        """K at the deepest point and at the surface, with a row for 1 MPa of each of `_SOLID_LOADS`."""
        from ...fem.solid.solver import solve_solid

        body: Any = part.body.plate if isinstance(part.body, WeldJoint) else part.body
        key = (part.material, body, a, c)
        if key not in self._by_surface_crack:
            solution = solve_solid(part.material, body, a, c, self._sif.refine)
            deepest_and_surface = solution.K[:, [-1, 0]]
            self._by_surface_crack[key] = ReferenceK(deepest_and_surface, tuple(solution.warnings.values()))
        return self._by_surface_crack[key]

    def _weld_magnification(self, joint: WeldJoint, load_key: str, a: float) -> tuple[np.ndarray, tuple[str, ...]]:
        """M_k at the deepest point and at the surface, and the warnings of its solves.

        It is K_I of an edge crack at the toe of the joint's 2D section, over that with no attachment.
        """
        factors, warnings = [], []
        for depth in (a, min(a, SURFACE_DEPTH)):
            welded, plain = (self.solve(cross_section(joint, load_key, depth, attached)) for attached in (True, False))
            factors.append(welded.K[0, 0] / plain.K[0, 0])
            warnings += [f"In the joint's 2D section: {message}" for message in welded.warnings + plain.warnings]
        return np.array(factors), tuple(warnings)


def _cache_key(part: Part) -> str:
    return repr((part.material, part.body, part.cracks, part.loads, part.supports, part.mesh, part.contact))
