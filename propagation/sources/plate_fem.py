"""K at the tips of a plate's cracks: checked, and as accurate as the user asked."""

import cmath
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from ...fem.plane.checks import doubts
from ...fem.plane.solution import PlateSolution
from ...fem.plane.solver import PlateSolver
from ...model.errors import AnalysisError, InputError
from ...model.geometry.layout import End, Layout
from ...model.geometry.segments import place
from ...model.part import Part
from ...model.settings import Sif
from ...model.units import ROOT_MM
from ..paths.criteria import driving_force
from ..record import Log, Step, Tip
from . import k_checks
from .k_checks import AGREEMENT, FAR_APART, complex_k, disagreement

_FINER, _FINEST = 1.5, 8
_OTHER_MESHES = (1.25, 1.6)
"""Factors on `refine` for a second and a third opinion. Each changes the rosette and every node."""
_COSTLY = 2.5
"""Above this `refine`, the other meshes are coarser instead."""
_NOISE = 2e-4
"""The default mesh's error in a K that should be zero, over the K that the stress round the tip could give."""
UNTRUSTED = "K and the life are not to be trusted"


class Probe:
    """Turns layouts of one part into steps. Every tip keeps the place that it had in the first."""

    def __init__(self, part: Part, sif: Sif) -> None:
        self.part, self.sif, self.first = part, sif, part.layout
        self.solvers = [PlateSolver(part, sif.refine)]
        self.sized = [tip for tip in self.first.tips if tip[0] == self.first.tips[0][0]]
        """The tips whose mean growth is that of the size `a`."""
        self.a0 = part.cracks[0].a or self.first.cracks[self.sized[0][0]].length / len(self.sized)

    def step(self, layout: Layout, grown: dict[End, float], stride: float = 0.0, known: Sequence[Step] = ()) -> Step:
        """`stride` is how far the tips are expected to move next. K is checked against the `known` steps.

        Those end with the step that this one grew from.
        """
        tips = []
        for end in self.first.tips:
            z, direction = layout.position(end), math.degrees(cmath.phase(layout.direction(end)))
            tips.append(Tip(z.real, z.imag, direction=direction, grown=grown[end]))
        bare = Step(a=self.a0 + sum(grown[end] for end in self.sized) / len(self.sized), tips=tuple(tips))
        if not layout.tips or layout.severed:
            return bare
        step = self._checked(0, bare, layout, stride, known)
        return step if self.sif.tolerance is None else self._refined(step, bare, layout, stride, known)

    def lengths(self, layout: Layout) -> list[float]:
        """Each tip's share of its crack's length."""
        owners = [crack for crack, _ in self.first.tips]
        return [layout.cracks[crack].length / owners.count(crack) for crack in owners]

    def layout_of(self, step: Step, before: Layout) -> Layout:
        """The cracks of a step that is already solved, from those of the step before it."""
        layout = before
        for end, tip in zip(self.first.tips, step.tips):
            if end in before.tips:
                layout = layout.extended(end, complex(tip.x, tip.y), joined=tip.KI is None)
        return layout

    def _refined(self, coarse: Step, bare: Step, layout: Layout, stride: float, known: Sequence[Step]) -> Step:
        """Solve on finer meshes until K is within the tolerance, and pass on what the coarser ones warned of."""
        passed_on: dict[str, str] = {}
        while True:
            if len(self.solvers) == 1:
                self.solvers.append(PlateSolver(self.part, self.solvers[0].refine * _FINER))
            fine = self._checked(1, bare, layout, stride, known)
            for topic, message in self._warnings(coarse):
                passed_on[topic] = f"At refine = {self.solvers[0].refine:g}, on the way to sif.tolerance: {message}"
            errors = _errors(coarse, fine)
            if max(errors) <= (self.sif.tolerance or 0) or self.solvers[1].refine * _FINER > _FINEST:
                break
            coarse, self.solvers = fine, self.solvers[1:]
        tips = tuple(tip if tip.KI is None else replace(tip, error=error) for tip, error in zip(fine.tips, errors))
        own = dict(self._warnings(fine))
        more = {f"coarse {topic}": message for topic, message in passed_on.items() if topic not in own}
        return _with_warnings(replace(fine, tips=tips), more)

    def _checked(self, level: int, bare: Step, layout: Layout, stride: float, known: Sequence[Step]) -> Step:
        """The step by one of the solvers. If its K looks wrong, other meshes confirm it or replace it."""
        refine = self.solvers[level].refine
        leniency = max(1.0, refine**-3)  # a mesh that the user made coarse is not at fault
        lengths = self.lengths(layout)

        def is_consistent(step: Step) -> bool:
            return max(k_checks.methods_apart(step)) <= leniency * FAR_APART

        def agree(step: Step, other: Step) -> bool:
            return k_checks.meshes_apart(step, other) <= leniency * AGREEMENT

        first = self._solved(bare, self.solvers[level].solve(layout, stride))
        if is_consistent(first) and not k_checks.jumps(first, known, lengths):
            return first
        found = [first]
        for step in self._on_other_meshes(bare, layout, refine):
            if self._only_integral_holds() and agree(first, step):
                return _with_warnings(first, self._blame(known, refine, leniency))
            if is_consistent(step):
                confirmed = next((other for other in found if is_consistent(other) and agree(other, step)), None)
                if confirmed is not first:
                    self.solvers[level] = PlateSolver(self.part, refine)  # the fault may be in the part that it keeps
                if confirmed:
                    return _with_warnings(confirmed, self._blame(known, refine, leniency))
                if not k_checks.jumps(step, known, lengths):
                    return step
            found.append(step)
        return _with_warnings(found[-1], {"untrusted": _unsettled(found)})

    def _only_integral_holds(self) -> bool:
        """A knee in a profile of stress or temperature spoils the extrapolation, on any mesh, but not the integral."""
        return self.sif.method == "interaction" and self.solvers[0].loading.has("residual_stress", "temperature")

    def _on_other_meshes(self, bare: Step, layout: Layout, refine: float) -> Iterator[Step]:
        for factor in _OTHER_MESHES:
            with suppress(AnalysisError, InputError):  # a mesh that fails or is too large settles nothing
                solver = PlateSolver(self.part, refine / factor if refine > _COSTLY else refine * factor)
                yield self._solved(bare, solver.solve(layout))

    def _blame(self, known: Sequence[Step], refine: float, leniency: float) -> dict[str, str]:
        """Two meshes agree on a jump, so either it is real or the step before it was wrong."""
        before = known[-1] if known else None
        if before is None or not isinstance(before.field, PlateSolution):
            return {}
        again = next(self._on_other_meshes(before, before.field.layout, refine), before)
        if k_checks.meshes_apart(again, before) <= leniency * FAR_APART:
            return {}
        return {"untrusted": _unsettled([before, again])}

    def _solved(self, bare: Step, solution: PlateSolution) -> Step:
        layout = solution.layout
        tips = tuple(
            self._with_k(tip, end, layout, solution) if end in layout.tips else tip
            for end, tip in zip(self.first.tips, bare.tips)
        )
        return replace(bare, tips=tips, unknowns=solution.unknowns, field=solution)

    def _with_k(self, tip: Tip, end: End, layout: Layout, solution: PlateSolution) -> Tip:
        k, clearance = solution.tips[end], layout.clearance[end]
        # A crack along the stress has no K. What the mesh gives there is noise, and must not steer it.
        by_t = abs(k.T) * math.sqrt(min(clearance, layout.cracks[end[0]].length)) * ROOT_MM
        noise = _NOISE * max(by_t, k.scale) + solution.noise
        if abs(k.interaction) < noise:
            k = replace(k, interaction=0j, extrapolation=0j)
        chosen = getattr(k, self.sif.method)
        steady = getattr(solution.steady[end], self.sif.method) if solution.steady else None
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
            closed=chosen.real < -2e-3 * abs(chosen),  # pure sliding is not closed, whichever way rounding falls
        )

    def report(self, step: Step, log: Log, toughness_matters: bool = True) -> None:
        """Tell the user what to doubt in a step that is kept."""
        for topic, message in self._warnings(step):
            log.warn(message, topic)
        toughness = self.part.material.toughness if toughness_matters else None
        for name, _, tip in _named_tips(step):
            if toughness and driving_force(tip.KI or 0.0, tip.KII or 0.0) > toughness:
                log.warn(f"K is above the toughness at {name}: under these loads the crack is unstable.", "toughness")
            if tip.error and self.sif.tolerance and tip.error > self.sif.tolerance:
                log.warn(f"On the finest mesh, K's error is still about {tip.error:.3%} at {name}.", "tolerance")
        if self.sif.refine < 1 and self.sif.tolerance is None:
            log.warn("With sif.refine below 1 the mesh is coarser than the default, and K can be 2% off.")

    def _warnings(self, step: Step) -> Iterator[tuple[str, str]]:
        """Those of one solve, each with its topic."""
        if isinstance(step.field, PlateSolution):
            yield from step.field.warnings.items()
            yield from doubts(step.field)
        advice = " Raise sif.refine, or set sif.tolerance." if self.sif.tolerance is None else ""
        for name, number, tip in _named_tips(step):
            if tip.closed:
                yield f"closed {number}", f"K_I is negative at {name}: it is closed, and doesn't grow while it is."
            if (apart := disagreement(tip)) > AGREEMENT:
                yield (
                    f"methods {number}",
                    f"The interaction integral and displacement extrapolation differ by {apart:.1%} at {name}.{advice}",
                )


def _named_tips(step: Step) -> Iterator[tuple[str, int, Tip]]:
    for number, tip in enumerate(step.tips, 1):
        if tip.KI is not None:
            yield f"tip {number} at {place(complex(tip.x, tip.y))}", number, tip


def _errors(coarse: Step, fine: Step) -> list[float]:
    """The error falls fivefold or more from one mesh to the next, so half the change bounds what is left."""
    before, after = ([complex_k(tip) for tip in step.tips] for step in (coarse, fine))
    floor = 0.01 * max(map(abs, after)) + 1e-300
    return [abs(new - old) / max(abs(new), floor) / 2 for old, new in zip(before, after)]


def _with_warnings(step: Step, warnings: dict[str, str]) -> Step:
    assert isinstance(step.field, PlateSolution)
    return replace(step, field=replace(step.field, warnings=step.field.warnings | warnings))


def _unsettled(found: list[Step]) -> str:
    """The warning for solutions of one layout that don't bear each other out."""
    methods = max(k_checks.methods_apart(found[-1]))
    meshes = max(k_checks.meshes_apart(found[-1], other) for other in found)
    others = f"other meshes differ from it by {meshes:.1%}" if len(found) > 1 else "no other mesh could be solved"
    return (
        f"{UNTRUSTED} from a = {found[-1].a:.5g} mm on. Solving again didn't settle K there: its two methods "
        f"differ by {methods:.1%}, and {others}."
    )
