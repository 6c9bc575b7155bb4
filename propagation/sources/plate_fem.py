"""K at the tips of a plate's cracks, from the mesh: checked, and as accurate as the user asked."""

import cmath
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...fem.outputs.compliance import mouth_opening, strain_energy
from ...fem.plane.solution import PlateSolution
from ...fem.plane.solver import PlateSolver
from ...model.errors import AnalysisError, InputError
from ...model.geometry.layout import CrackEnd, PlateLayout
from ...model.load_cases import LoadStates
from ...model.mesh import Mesh, refined_mesh
from ...model.part import Part, changed_part
from ...model.settings import Sif
from ...model.units import ROOT_MM
from ..record import Step, Tip
from ..tip_regions import sides_of
from .k_checks import AGREEMENT, FAR_APART, complex_k, jumps, meshes_apart, methods_apart
from .plate_warnings import misfit_tip_size, only_integral_holds, poor_mesh, solve_warnings, untrusted, with_warnings
from .profile_k import ProfileK
from .tip_states import TipStates

REFINEMENT = 1.5
"""The factor on `refine` from one mesh to the next, on the way to a tolerance."""
GAIN = 3
"""How many times the error is trusted to fall with that. On the default mesh it falls fivefold or more."""
CHOSEN_MESH_GAIN = 1.5
"""The same on a mesh that the user chose, where six-node elements or a coarse start may converge slowly."""
FINEST = 8
"""The `refine` at which that stops, for the sake of time and memory."""
OTHER_MESHES = (1.25, 1.6)
"""Factors on `refine` for a second and a third solution. Each changes the rosette and every node."""
COSTLY = 2.5
"""Above this `refine`, the other meshes are coarser instead."""
NOISE = 2e-4
"""The default mesh's error in a K that should be zero, over the K that the stress round the tip could give."""
SHARE_OF_WEDGE_DISTANCE = 0.2
"""The longest step, over the tip's distance from a wedge. K goes as that to the power -1/2, and so changes by 9%."""
SHARE_OF_BORDER_DISTANCE = 0.1
"""A step of this share changes K by 5% at the most, by the border alone."""


class _Request(NamedTuple):
    """A step whose tips have no K yet, and the arguments of `KEvaluator.step`."""

    step: Step
    layout: PlateLayout
    next_increment: float
    known: Sequence[Step]


class KEvaluator:
    """Turns layouts of one part into steps. Every tip keeps the place that it had in the first."""

    def __init__(self, part: Part, sif: Sif, loading: LoadStates | None = None) -> None:
        self.part = part
        self.sif = sif
        self.first_layout = layout = part.layout
        self.solvers = [PlateSolver(part, sif.refine, loading)]
        """With a tolerance there are two: a coarse one and a fine one."""
        self.loading = self.solvers[0].states
        self.states = TipStates(part, self.loading, sif.method, is_for_life=loading is not None)
        self._on_default_mesh = None
        """A mesh that the user chose is never replaced, so its K is checked against this one's instead."""
        if part.mesh.given():
            self._on_default_mesh = KEvaluator(changed_part(part, mesh=Mesh()), Sif(length=sif.length), self.loading)
        first_crack = layout.tips[0][0]
        self.sized_tips = [tip for tip in layout.tips if tip[0] == first_crack]
        """The tips whose mean growth is that of the size `a`."""
        self.a0 = part.cracks[0].a or layout.cracks[first_crack].length / layout.tip_count(first_crack)

    def kappa_at(self, tip: Tip) -> float:
        """Kolosov's constant."""
        return self.solvers[0].sections[sides_of(self.part, tip)[0]].elasticity.kappa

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
        request = _Request(unsolved, layout, next_increment, () if self._feels_border(layout, grown, known) else known)
        step = self._solve_checked(0, request)
        if self.sif.tolerance is not None:
            step = self._refine_to_tolerance(step, request)
        return self._checked_against_default_mesh(step, request)

    def lengths(self, layout: PlateLayout) -> list[float]:
        """Each tip's share of its crack's length."""
        first = self.first_layout
        return [layout.cracks[crack].length / first.tip_count(crack) for crack, _ in first.tips]

    def layout_of(self, step: Step, before: PlateLayout) -> PlateLayout:
        """The cracks of a step that is already solved, from those of the step before it."""
        layout = before
        for end, tip in zip(self.first_layout.tips, step.tips):
            if end in before.tips:
                layout = layout.extended(end, complex(tip.x, tip.y), joined=tip.KI is None)
        return layout

    @property
    def has_profile(self) -> bool:
        return self.solvers[0].loading.has_profile

    def profile_k(self, step: Step, index: int, move: complex) -> ProfileK:
        tip = step.tips[index]
        length = self.lengths(self.first_layout)[index] + tip.grown
        return ProfileK(self.solvers[0], tip, length, move / abs(move), abs(move))

    def smooth_advance(self, step: Step, index: int, move: complex, refine: float) -> float:
        """How far along its move a tip can go before a profile or a wedge bends its K. It may be infinite."""
        tip = step.tips[index]
        if not move or tip.KI is None:
            return math.inf
        to_wedge = min((abs(complex(tip.x, tip.y) - z) for z in self.first_layout.wedge_points), default=math.inf)
        by_wedge = SHARE_OF_WEDGE_DISTANCE * to_wedge / refine
        if not self.has_profile:
            return by_wedge
        by_profile = self.profile_k(step, index, move).smooth_advance(self.states.k_in_states(step)[:, index], refine)
        return min(by_wedge, by_profile)

    def closes_between(self, before: Step, after: Step, index: int) -> bool:
        """Whether a profile closes a tip between two steps at which it is open."""
        old, new = before.tips[index], after.tips[index]
        move = complex(new.x - old.x, new.y - old.y)
        if not self.has_profile or not move or new.KI is None:
            return False
        ends = (self.states.k_in_states(step)[:, index].real for step in (before, after))
        return self.profile_k(before, index, move).closes_between(*ends)

    def _feels_border(self, layout: PlateLayout, grown: dict[CrackEnd, float], known: Sequence[Step]) -> bool:
        """Whether a tip has moved so far, for its distance from a border, that its K needn't follow any trend."""
        if not (layout.borders and known):
            return False
        moves = {end: grown[end] - tip.grown for end, tip in zip(self.first_layout.tips, known[-1].tips)}
        return any(moves[end] > SHARE_OF_BORDER_DISTANCE * layout.border_distance(end) for end in layout.tips)

    def _new_solver(self, refine: float) -> PlateSolver:
        return PlateSolver(self.part, refine, self.loading, refined_mesh(self.part.mesh, refine / self.sif.refine))

    def _checked_against_default_mesh(self, step: Step, request: _Request) -> Step:
        if self._on_default_mesh is None:
            return step
        step = with_warnings(step, misfit_tip_size(step, self.solvers[-1].mesher.settings))
        try:
            reference = self._on_default_mesh._solve_checked(0, request._replace(known=()))
        except (AnalysisError, InputError) as error:
            return with_warnings(step, {"unchecked": f"K could not be checked on the default mesh: {error}"})
        return with_warnings(step, poor_mesh(step, reference))

    def _refine_to_tolerance(self, coarse: Step, request: _Request) -> Step:
        """Solve on finer meshes until K is within the tolerance, and pass on what the coarser ones warned of."""
        passed_on: dict[str, str] = {}
        while True:
            if len(self.solvers) == 1:
                self.solvers.append(self._new_solver(self.solvers[0].refine * REFINEMENT))
            fine = self._solve_checked(1, request)
            for topic, message in solve_warnings(coarse, self.sif):
                passed_on[topic] = f"At refine = {self.solvers[0].refine:g}, on the way to sif.tolerance: {message}"
            errors = _estimated_errors(coarse, fine, CHOSEN_MESH_GAIN if self.part.mesh.given() else GAIN)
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
            return max(methods_apart(step)) <= leniency * FAR_APART or only_integral_holds(step, self.sif)

        def agree(step: Step, other: Step) -> bool:
            return meshes_apart(step, other) <= leniency * AGREEMENT

        first = self._with_solution(unsolved, self.solvers[level].solve(layout, next_increment))
        if self.part.mesh.given() or (is_consistent(first) and not jumps(first, known, lengths)):
            return first
        solutions = [first]
        for step in self._solve_on_other_meshes(unsolved, layout, refine):
            if self.has_profile and self.sif.method == "interaction" and agree(first, step):
                return with_warnings(first, self._check_step_before(known, refine, leniency))
            if is_consistent(step):
                confirmed = next((other for other in solutions if is_consistent(other) and agree(other, step)), None)
                if confirmed is not first:
                    self.solvers[level] = self._new_solver(refine)  # the fault may be in the part that it keeps
                if confirmed:
                    return with_warnings(confirmed, self._check_step_before(known, refine, leniency))
                if not jumps(step, known, lengths):
                    return step
            solutions.append(step)
        return with_warnings(solutions[-1], untrusted(solutions))

    def _solve_on_other_meshes(self, unsolved: Step, layout: PlateLayout, refine: float) -> Iterator[Step]:
        for factor in OTHER_MESHES:
            with suppress(AnalysisError, InputError):  # a mesh that fails or is too large settles nothing
                solver = self._new_solver(refine / factor if refine > COSTLY else refine * factor)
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
        layout = solution.layout
        case_k = np.zeros((len(solution.case_tips), len(step.tips), 3), complex)
        tips = list(step.tips)
        for index, end in enumerate(self.first_layout.tips):
            if end in layout.tips:
                case_k[:, index] = self._without_noise(solution, end)
                tips[index] = replace(tips[index], clearance=layout.clearance[end])
        step = self.states.with_tips_opened(replace(step, tips=tuple(tips), load_case_k=case_k))
        factors = self.states.opening_factors(step)
        opened = solution.at(factors)
        solver = self.solvers[0]
        return replace(
            step,
            energy=strain_energy(opened, solver.part, solver.plate.thickness),
            mouth_opening=mouth_opening(opened, self.first_layout.whole),
            unknowns=solution.unknowns,
            # A single channel's field is for the loads as written, but for their sign.
            field=solution.at(np.where(factors < 0, -1.0, 1.0)) if len(factors) == 1 else opened,
        )

    def _without_noise(self, solution: PlateSolution, end: CrackEnd) -> np.ndarray:
        """A crack along the stress has no K. What the mesh gives there is noise, and must not steer it."""
        tips = [case[end] for case in solution.case_tips]
        case_k = np.array([(tip.interaction, tip.extrapolation, tip.T) for tip in tips])
        if self.first_layout.mirror_under(end):
            case_k = case_k.real + 0j  # symmetry allows no K_II, and the mesh isn't symmetric
        if tips[0].epsilon:
            case_k[:, :2] *= self.sif.length ** (1j * tips[0].epsilon)
        length = min(solution.layout.clearance[end], solution.layout.cracks[end[0]].length)
        k_of_t_stress = np.abs(case_k[:, 2]) * math.sqrt(length) * ROOT_MM
        noise = NOISE * np.maximum(k_of_t_stress, [tip.scale for tip in tips]) + solution.case_rounding_k
        cancels = (np.abs(self.loading.weights @ case_k[:, 0]) <= np.abs(self.loading.weights) @ noise).all()
        case_k[cancels | (np.abs(case_k[:, 0]) < noise), :2] = 0
        return case_k


def _estimated_errors(coarse: Step, fine: Step, gain: float) -> list[float]:
    """If the error has fallen `gain` times from one mesh to the next, this is what is left."""
    before = [complex_k(tip) for tip in coarse.tips]
    after = [complex_k(tip) for tip in fine.tips]
    weakest = 0.01 * max(map(abs, after)) + 1e-300  # a weaker tip's error is judged against this
    return [abs(new - old) / max(abs(new), weakest) / (gain - 1) for old, new in zip(before, after)]
