"""FEM's side of `verify`: K at every tip of a part, with the warnings of each solve that it took."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ...model.bodies.solids import Solid
from ...model.bodies.welds import WeldJoint
from ...model.errors import InputError
from ...model.part import Part
from ...model.settings import Sif
from ...propagation.record import Log, Step

_STRESSES = ("tension", "bending")


@dataclass(frozen=True)
class Answer:
    """`K` has a row of K_I and K_II for each tip, or one row of K at a front's deepest and outermost points."""

    K: np.ndarray
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, step: Step, warnings: tuple[str, ...] = ()) -> Self:
        if step.front:
            deepest, *_, outermost = sorted(step.front, key=lambda point: abs(point.x))
            return cls(np.array([[deepest.KI, outermost.KI]]), warnings)
        return cls(np.array([[tip.KI, tip.KII] for tip in step.tips], float), warnings)


class Fem:
    """Answers for parts, each solved once; a surface crack's solve serves both tension and bending."""

    def __init__(self, sif: Sif) -> None:
        self._sif = sif
        self._known: dict[str, Answer] = {}
        self._fronts: dict[Any, tuple[np.ndarray, tuple[str, ...]]] = {}

    def __call__(self, part: Part) -> Answer:
        if (key := _identity(part)) not in self._known:
            self._known[key] = self._solid(part) if isinstance(part.body, Solid) else self._plate(part)
        return self._known[key]

    def remember(self, part: Part, step: Step) -> None:
        """Take a run's step in place of a solve. That run has given its warnings."""
        self._known[_identity(part)] = Answer.of(step)

    def _plate(self, part: Part) -> Answer:
        from ...propagation.paths.path import grow_path

        log = Log()  # its own, since a log keeps only the first warning on a topic
        (step,) = grow_path(part, self._sif, None, log)
        return Answer.of(step, tuple(log.warnings))

    def _solid(self, part: Part) -> Answer:
        from ...fem.solid.solver import solve_solid

        for index, load in enumerate(part.loads, 1):
            for key in sorted(load.given() - {*_STRESSES, "steady"}):
                raise InputError(f"load[{index}].{key}", "can't be verified: 3D FEM takes tension and bending")
        body: Any = part.body
        a, c = part.cracks[0].a, part.cracks[0].c
        assert a and c
        shape = part.material, body.plate if isinstance(body, WeldJoint) else body, a, c
        if shape not in self._fronts:
            solution = solve_solid(*shape, self._sif.refine)
            self._fronts[shape] = solution.K[:, [-1, 0]], tuple(solution.warnings.values())
        per_stress, warnings = self._fronts[shape]
        total = np.zeros((1, 2))
        for key, unit in zip(_STRESSES, per_stress):
            stress = sum(getattr(load, key) or 0 for load in part.loads)
            if stress and isinstance(body, WeldJoint):
                magnification = self._magnification(body, key, a)
                unit, warnings = unit * magnification.K[0], warnings + magnification.warnings
            total += stress * unit
        return Answer(total, warnings)

    def _magnification(self, joint: WeldJoint, key: str, a: float) -> Answer:
        """M_k at the deepest point and the surface: K_I of an edge crack at the toe, over that with no attachment."""
        from ...handbook.weld_factors import SURFACE_DEPTH
        from ...propagation.sources.weld_toe import cross_section

        factors, warnings = [], []
        for depth in (a, min(a, SURFACE_DEPTH)):
            welded, plain = (self(cross_section(joint, key, depth, attached)) for attached in (True, False))
            factors.append(welded.K[0, 0] / plain.K[0, 0])
            warnings += [f"In the joint's 2D section: {message}" for message in welded.warnings + plain.warnings]
        return Answer(np.array([factors]), tuple(warnings))


def _identity(part: Part) -> str:
    return repr((part.material, part.body, part.cracks, part.loads, part.supports))
