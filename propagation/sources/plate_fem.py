"""K at the tips of a plate's cracks, from the mesh: checked, and as accurate as the user asked."""

import cmath
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ...fem.plane.solution import PlateSolution
from ...fem.plane.solver import PlateSolver
from ...model.errors import AnalysisError, InputError
from ...model.geometry.layout import CrackEnd, PlateLayout
from ...model.part import Part
from ...model.settings import Sif
from ...model.units import ROOT_MM
from ..record import Step, Tip
from .k_checks import AGREEMENT, FAR_APART, complex_k, jumps, meshes_apart, methods_apart
from .plate_warnings import solve_warnings, untrusted, with_warnings

REFINEMENT = 1.5
"""The factor on `refine` from one mesh to the next, on the way to a tolerance. The error falls fivefold or more."""
FINEST = 8
"""The `refine` at which that stops, for the sake of time and memory."""
OTHER_MESHES = (1.25, 1.6)
"""Factors on `refine` for a second and a third solution. Each changes the rosette and every node."""
COSTLY = 2.5
"""Above this `refine`, the other meshes are coarser instead."""
NOISE = 2e-4
"""The default mesh's error in a K that should be zero, over the K that the stress round the tip could give."""
CLOSED = 2e-3
"""K_I must be negative by this share of K, twice the mesh's error, so that pure sliding never counts as closed."""


class _Request(NamedTuple):
    """A step whose tips have no K yet, and the arguments of `KEvaluator.step`."""

    step: Step
    layout: PlateLayout
    next_increment: float
    known: Sequence[Step]


class KEvaluator:
    """Turns layouts of one part into steps. Every tip keeps the place that it had in the first."""

    def __init__(self, part: Part, sif: Sif) -> None:
        self.part = part
        self.sif = sif
        self.first_layout = layout = part.layout
        self.solvers = [PlateSolver(part, sif.refine)]
        """With a tolerance there are two: a coarse one and a fine one."""
        first_crack = layout.tips[0][0]
        self.sized_tips = [tip for tip in layout.tips if tip[0] == first_crack]
        """The tips whose mean growth is that of the size `a`."""
        self.a0 = part.cracks[0].a or layout.cracks[first_crack].length / len(self.sized_tips)

    @property
    def kappa(self) -> float:
        """Kolosov's constant."""
        return self.solvers[0].elasticity.kappa

    def first_step(self) -> Step:
        """The cracks as the user gave them."""
        return self.step(self.first_layout, dict.fromkeys(self.first_layout.tips, 0.0))

    def step(
        self, layout: PlateLayout, grown: dict[CrackEnd, float], next_increment: float = 0.0, known: Sequence[Step] = ()
    ) -> Step:
        """K is checked against the `known` steps, which end with the step that this one grew from."""
        tips = []
        for end in self.first_layout.tips:
            z = layout.position(end)
            direction = math.degrees(cmath.phase(layout.direction(end)))
            tips.append(Tip(z.real, z.imag, direction=direction, grown=grown[end]))
        a = self.a0 + sum(grown[end] for end in self.sized_tips) / len(self.sized_tips)
        unsolved = Step(a=a, tips=tuple(tips))
        if not layout.tips or layout.is_severed:
            return unsolved
        request = _Request(unsolved, layout, next_increment, known)
        step = self._solve_checked(0, request)
        return step if self.sif.tolerance is None else self._refine_to_tolerance(step, request)

    def lengths(self, layout: PlateLayout) -> list[float]:
        """Each tip's share of its crack's length."""
        cracks = [crack for crack, _ in self.first_layout.tips]
        return [layout.cracks[crack].length / cracks.count(crack) for crack in cracks]

    def layout_of(self, step: Step, before: PlateLayout) -> PlateLayout:
        """The cracks of a step that is already solved, from those of the step before it."""
        layout = before
        for end, tip in zip(self.first_layout.tips, step.tips):
            if end in before.tips:
                layout = layout.extended(end, complex(tip.x, tip.y), joined=tip.KI is None)
        return layout

    def _refine_to_tolerance(self, coarse: Step, request: _Request) -> Step:
        """Solve on finer meshes until K is within the tolerance, and pass on what the coarser ones warned of."""
        passed_on: dict[str, str] = {}
        while True:
            if len(self.solvers) == 1:
                self.solvers.append(PlateSolver(self.part, self.solvers[0].refine * REFINEMENT))
            fine = self._solve_checked(1, request)
            for topic, message in solve_warnings(coarse, self.sif):
                passed_on[topic] = f"At refine = {self.solvers[0].refine:g}, on the way to sif.tolerance: {message}"
            errors = _estimated_errors(coarse, fine)
            if max(errors) <= (self.sif.tolerance or 0) or self.solvers[1].refine * REFINEMENT > FINEST:
                break
            coarse = fine
            self.solvers = self.solvers[1:]
        tips = tuple(tip if tip.KI is None else replace(tip, error=error) for tip, error in zip(fine.tips, errors))
        own = dict(solve_warnings(fine, self.sif))
        more = {f"coarse {topic}": message for topic, message in passed_on.items() if topic not in own}
        return with_warnings(replace(fine, tips=tips), more)

    def _solve_checked(self, level: int, request: _Request) -> Step:
        """The step by one of the solvers. If its K looks wrong, other meshes confirm it or replace it."""
        unsolved, layout, next_increment, known = request
        refine = self.solvers[level].refine
        leniency = max(1.0, refine**-3)  # a mesh that the user made coarse is not at fault
        lengths = self.lengths(layout)

        def is_consistent(step: Step) -> bool:
            return max(methods_apart(step)) <= leniency * FAR_APART

        def agree(step: Step, other: Step) -> bool:
            return meshes_apart(step, other) <= leniency * AGREEMENT

        first = self._with_solution(unsolved, self.solvers[level].solve(layout, next_increment))
        if is_consistent(first) and not jumps(first, known, lengths):
            return first
        solutions = [first]
        for step in self._solve_on_other_meshes(unsolved, layout, refine):
            if self._only_integral_holds() and agree(first, step):
                return with_warnings(first, self._check_step_before(known, refine, leniency))
            if is_consistent(step):
                confirmed = next((other for other in solutions if is_consistent(other) and agree(other, step)), None)
                if confirmed is not first:
                    self.solvers[level] = PlateSolver(self.part, refine)  # the fault may be in the part that it keeps
                if confirmed:
                    return with_warnings(confirmed, self._check_step_before(known, refine, leniency))
                if not jumps(step, known, lengths):
                    return step
            solutions.append(step)
        return with_warnings(solutions[-1], untrusted(solutions))

    def _only_integral_holds(self) -> bool:
        """A knee in a profile of stress or temperature spoils the extrapolation, on any mesh, but not the integral."""
        return self.sif.method == "interaction" and self.solvers[0].loading.has("residual_stress", "temperature")

    def _solve_on_other_meshes(self, unsolved: Step, layout: PlateLayout, refine: float) -> Iterator[Step]:
        for factor in OTHER_MESHES:
            with suppress(AnalysisError, InputError):  # a mesh that fails or is too large settles nothing
                solver = PlateSolver(self.part, refine / factor if refine > COSTLY else refine * factor)
                yield self._with_solution(unsolved, solver.solve(layout))

    def _check_step_before(self, known: Sequence[Step], refine: float, leniency: float) -> dict[str, str]:
        """Two meshes agree on a jump, so either it is real or the step before it was wrong. Warn if it was."""
        before = known[-1] if known else None
        if before is None or not isinstance(before.field, PlateSolution):
            return {}
        again = next(self._solve_on_other_meshes(before, before.field.layout, refine), before)
        if meshes_apart(again, before) <= leniency * FAR_APART:
            return {}
        return untrusted([before, again])

    def _with_solution(self, step: Step, solution: PlateSolution) -> Step:
        tips = tuple(
            self._with_k(tip, end, solution) if end in solution.layout.tips else tip
            for end, tip in zip(self.first_layout.tips, step.tips)
        )
        return replace(step, tips=tips, unknowns=solution.unknowns, field=solution)

    def _with_k(self, tip: Tip, end: CrackEnd, solution: PlateSolution) -> Tip:
        k = solution.tips[end]
        clearance = solution.layout.clearance[end]
        # A crack along the stress has no K. What the mesh gives there is noise, and must not steer it.
        k_of_t_stress = abs(k.T) * math.sqrt(min(clearance, solution.layout.cracks[end[0]].length)) * ROOT_MM
        noise = NOISE * max(k_of_t_stress, k.scale) + solution.rounding_k
        if abs(k.interaction) < noise:
            k = replace(k, interaction=0j, extrapolation=0j)
        chosen = getattr(k, self.sif.method)
        steady = getattr(solution.steady_tips[end], self.sif.method) if solution.steady_tips else None
        return replace(
            tip,
            KI=chosen.real,
            KII=chosen.imag,
            T=k.T,
            KI_interaction=k.interaction.real,
            KII_interaction=k.interaction.imag,
            KI_extrapolation=k.extrapolation.real,
            KII_extrapolation=k.extrapolation.imag,
            KI_steady=None if steady is None else steady.real,
            KII_steady=None if steady is None else steady.imag,
            clearance=clearance,
            closed=chosen.real < -CLOSED * abs(chosen),
        )


def _estimated_errors(coarse: Step, fine: Step) -> list[float]:
    """The error falls fivefold or more from one mesh to the next, so half the change bounds what is left."""
    before = [complex_k(tip) for tip in coarse.tips]
    after = [complex_k(tip) for tip in fine.tips]
    weakest = 0.01 * max(map(abs, after)) + 1e-300  # a weaker tip's error is judged against this
    return [abs(new - old) / max(abs(new), weakest) / 2 for old, new in zip(before, after)]
