"""Solve a finite-element path once for all the runs that differ only in their law, strength or load level.

K is linear in the loads, and neither the path of one tip nor its K depends on how fast the tip moves. Several
tips share the growth by the law's exponent, so they keep their path only under the same power law.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ....model.bodies.base import ParametricBody
from ....model.bodies.solids import SurfaceCrackBody
from ....model.errors import AnalysisError, InputError
from ....model.load_cases import channels_of
from ....model.loads import is_uneven_on_faces
from ....model.material import is_orthotropic
from ....propagation.cycles.load_history import LoadHistory
from ....propagation.record import Log, Step, Tip
from ...analysis import analyse
from ...case import Case
from ...fingerprint import fingerprint
from ...output.journal import Journal
from ...result import Result
from ...running import Steps
from ..load_scaling import is_proportional, load_pattern

_MIN_GROUP_SIZE = 3
"""The shared path has no strength to stop it early, so it may cost more than one run."""
_ANY_EXPONENT = 3.0
"""Stands for the Paris exponent where the path doesn't depend on it."""
_BEFORE_FIRST_STEP = -1.0
"""A length of growth that every run has passed."""


class PathGroup(NamedTuple):
    """The runs that share a path, and the case that solves it."""

    path_case: Case
    run_indices: list[int]


class PathWarning(NamedTuple):
    """A warning, and how far the tips had grown in all, in mm, when it was given."""

    grown: float
    message: str
    topic: str


@dataclass
class SharedPath(Log):
    """The steps of a path under a unit load level. It is also the log of the analysis that solves it."""

    steps: list[Step] = field(default_factory=list)
    path_warnings: list[PathWarning] = field(default_factory=list)

    def warn(self, message: str, topic: str = "") -> None:
        grown = _total_growth(self.steps[-1]) if self.steps else _BEFORE_FIRST_STEP
        self.path_warnings.append(PathWarning(grown, message, topic))

    def run(self, case: Case) -> Result:
        """Run one of the group's cases on these steps. It solves any further steps by itself."""
        level = load_pattern(case).level
        peak = LoadHistory(case.fatigue, case.loads).states.factors.max() if case.fatigue else 1.0
        log = Journal(done=[_at_peak(_scaled_step(step, level), float(peak)) for step in self.steps])
        analysis = Steps(case, None, log)
        try:
            *_, last = analysis
        except Exception as error:
            reached = max(map(_total_growth, analysis.result().steps), default=0.0)
            self._copy_warnings(log, reached)
            error.result = analysis.result()  # type: ignore[attr-defined]
            raise
        self._copy_warnings(log, _total_growth(last))
        return analysis.result()

    def _copy_warnings(self, log: Log, reached: float) -> None:
        """Give a run the warnings of the part of the path that it has covered."""
        for warning in self.path_warnings:
            # A run finds for itself whether a tip is closed, since a reversed load may open it.
            if warning.grown < reached and not warning.topic.startswith("closed"):
                log.warn(warning.message, warning.topic)


def solve_path(case: Case) -> SharedPath:
    """The path, as far as it can be solved. A run that gets further meets any failure by itself."""
    path = SharedPath()
    warnings_to_keep = 0
    with suppress(AnalysisError, InputError):
        for step in analyse(case, path):
            path.steps.append(_scaled_step(step, 1 / load_pattern(case).level))
            warnings_to_keep = len(path.path_warnings)
    del path.path_warnings[warnings_to_keep:]  # these are about how this case's life ended
    return path


def may_share_path(base: Case, keys: Iterable[str]) -> bool:
    """Whether runs that set these keys in `base` could have the same finite-element path."""
    if base.sif.source != "fem":
        return False
    return not all(key.lower().startswith(("crack", "body", "support", "mesh")) for key in keys)


def path_groups(cases: Mapping[int, Case]) -> list[PathGroup]:
    """The groups of runs that have the same path, and are large enough to gain by sharing it."""
    groups = defaultdict(list)
    for index, case in cases.items():
        if _can_share_path(case):
            groups[_path_fingerprint(case)].append(index)
    large_groups = [indices for indices in groups.values() if len(indices) >= _MIN_GROUP_SIZE]
    return [PathGroup(_path_case(cases[indices[0]]), indices) for indices in large_groups]


def _can_share_path(case: Case) -> bool:
    has_own_criterion = case.growth is not None and callable(case.growth.criterion)
    if case.sif.source != "fem" or not case.cracks or isinstance(case.body, SurfaceCrackBody) or has_own_criterion:
        return False
    if case.regions:  # each region's limits and law would have to be shared too
        return False
    if is_orthotropic(case.material):  # its toughnesses steer the path as well as end it
        return False
    if case.has_contact or not (is_proportional(case) and load_pattern(case).level > 0):
        return False
    return case.fatigue is None or (_path_exponent(case) is not None and _opens_as_written(case))


def _path_fingerprint(case: Case) -> str:
    """A fingerprint of all that the path depends on."""
    structure = case.material.E, case.material.nu, case.body, case.cracks, case.supports, case.mesh
    law = (_path_exponent(case), case.fatigue.equivalent) if case.fatigue else None
    return fingerprint([*structure, load_pattern(case).distribution, case.sif, case.growth, law])


def _path_case(case: Case) -> Case:
    """The case with nothing to stop or slow its crack."""
    fatigue = None
    if case.fatigue is not None:
        law = {"law": "paris", "C": 1.0, "m": _path_exponent(case), "R": 0, "equivalent": case.fatigue.equivalent}
        units = {"rate_unit": "mm/cycle", "k_unit": "MPa*m^0.5"}
        fatigue = type(case.fatigue).parse(law | units)
    unbreakable = replace(case.material, toughness=None, yield_stress=None)
    return replace(case, material=unbreakable, fatigue=fatigue)


def _path_exponent(case: Case) -> float | None:
    """A Paris exponent that gives the case's own path, if there is one."""
    fatigue = case.fatigue
    assert fatigue is not None
    if _tips_are_alike(case):
        return _ANY_EXPONENT
    is_modified = fatigue.threshold or fatigue.interaction or fatigue.overloads
    return fatigue.m if fatigue.law in ("paris", "walker") and not is_modified else None


def _opens_as_written(case: Case) -> bool:
    """Whether the history leaves the path as the loads alone would make it: its reversals only close the crack."""
    assert case.fatigue is not None
    if len(channels_of(case.loads, case.supports)) > 1:
        return False
    factors = LoadHistory(case.fatigue, case.loads).states.factors
    lowest = min([factors.min(), *(overload.valley or 0 for overload in case.fatigue.overloads)])
    has_pins = any(load.pin is not None for load in case.expanded.loads)
    return bool(lowest >= 0 or (_tips_are_alike(case) and not has_pins and -factors.min() <= factors.max()))


def _tips_are_alike(case: Case) -> bool:
    """A specimen's two tips are, unless the loads on its faces may favour one."""
    is_symmetric = isinstance(case.body, ParametricBody) and not any(map(is_uneven_on_faces, case.loads))
    return is_symmetric or len(case.layout.tips) == 1


def _total_growth(step: Step) -> float:
    return sum(tip.grown for tip in step.tips)


def _scaled_step(step: Step, factor: float) -> Step:
    """The step's geometry, with the K of a load `factor` times as large."""
    tips = tuple(_scaled_tip(tip, factor) for tip in step.tips)
    load_case_k = None if step.load_case_k is None else factor * step.load_case_k
    measured = _at_peak(step, factor)
    outputs: dict[str, Any] = {"energy": measured.energy, "mouth_opening": measured.mouth_opening}
    return Step(a=step.a, tips=tips, unknowns=step.unknowns, load_case_k=load_case_k, **outputs)


def _at_peak(step: Step, factor: float) -> Step:
    """With its energy and opening at this load factor. A life finds K there by itself."""
    energy = None if step.energy is None else factor**2 * step.energy
    opening = None if step.mouth_opening is None else factor * step.mouth_opening
    return replace(step, energy=energy, mouth_opening=opening)


def _scaled_tip(tip: Tip, factor: float) -> Tip:
    values = dict(vars(tip))
    for name, value in values.items():
        if name.startswith(("K", "T")) and value is not None:  # every K, and the T-stress
            values[name] = factor * value
    return Tip(**values)
