"""Many constant-amplitude lives on one formula, integrated as one array.

Runs that differ only in their law's constants, strength, load level and first and last sizes share one curve of K.
Only the quadrature and the place of fracture are found here. The steps, the stop and the warnings come from the
ordinary life integration, and so does any life that arrests, reaches a boundary or has a rough integrand.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....model.bodies.solids import SurfaceCrackBody
from ....model.errors import AnalysisError, InputError
from ....model.material import is_orthotropic
from ....propagation.cycles.load_history import LoadHistory
from ....propagation.derived import with_derived
from ....propagation.laws.equations import TINY
from ....propagation.life.fatigue_crack import FatigueCrack
from ....propagation.life.integrator import NO_LIMITS, LifeIntegrator
from ....propagation.life.quadrature import ERROR, KRONROD, NODES
from ....propagation.record import Log, Step
from ....propagation.sources.equivalent import equivalent
from ....propagation.sources.k_curve import k_curve
from ....propagation.sources.straight_crack import StraightCrack
from ...case import Case
from ...result import Result
from ..load_scaling import is_proportional, load_pattern

_PANEL_EDGES = np.linspace(0, 1, 25)
"""The quadrature's panels, as shares of the range of log a. With fewer, more lives miss the tolerance."""
_QUADRATURE_TOLERANCE = 1e-6
"""On the relative error of the four-point rule, whose seven-point extension is the one used."""
_SEARCH_POINTS = np.linspace(0, 1, 65)
"""Where failure is first looked for, as shares of the range of log a."""
_BISECTIONS = 32
"""These narrow one interval of the search to 4e-12 of the range of log a."""
_OVERSHOOT = 1e-11
"""The last size is this share beyond the one found, so that the crack has failed there whatever the rounding."""


class _LifeEnd(NamedTuple):
    """The state at the start or at the end of a life."""

    cycles: float
    a: float
    KI: float
    KII: float
    rate: float


class _Member(NamedTuple):
    """One of the runs that share a curve of K."""

    run_index: int
    crack: FatigueCrack
    load_level: float


def can_vectorise(case: Case) -> bool:
    """Whether it is a 2D life by a formula, under constant amplitude and a built-in law."""
    fatigue = case.fatigue
    return (
        fatigue is not None
        and fatigue.R is not None
        and not (fatigue.overloads or fatigue.interaction or fatigue.table or callable(fatigue.law))
        and case.sif.source == "handbook"
        and not isinstance(case.body, SurfaceCrackBody)
        and (case.growth is None or case.growth.max_steps is None)
        and not is_orthotropic(case.material)
        and is_proportional(case)
    )


def vectorised_results(cases: Mapping[int, Case]) -> Iterator[tuple[int, Result]]:
    """The index and the result, with its first and last steps, of each case that can be done here."""
    for members in _groups_sharing_k(cases):
        with np.errstate(all="ignore"):
            ends = _LifeArray(members).integrate()
        for member, (first, last) in zip(members, ends):
            if math.isfinite(last.cycles):
                with suppress(InputError, AnalysisError):
                    if result := _result(member.crack, first, last):
                        yield member.run_index, result


def _groups_sharing_k(cases: Mapping[int, Case]) -> Iterable[list[_Member]]:
    groups = defaultdict(list)
    for index, case in cases.items():
        assert case.fatigue is not None
        with suppress(InputError):
            log = Log()
            curve = k_curve(case, case.sif, log)
            history = LoadHistory(case.fatigue, case.loads)
            source = StraightCrack(curve, history.states)
            crack = FatigueCrack(source, history, case, case.growth or NO_LIMITS, case.fatigue, log, keeps_steps=False)
            pattern = load_pattern(case)
            law, material = crack.laws[0], case.material
            same_k = (
                curve.name,
                curve.tip_lines,
                case.body,
                material.E,
                material.nu,
                pattern.distribution,
                case.fatigue.equivalent,
            )
            same_equations = law.kind, law.floor, material.yield_stress is None
            if pattern.level:
                groups[same_k, same_equations].append(_Member(index, crack, pattern.level))
    return groups.values()


def _column(values: Iterable[float | None]) -> np.ndarray:
    return np.array(list(values), float)[:, None]


class _LifeArray:
    """The lives of one group. Every array has a row for each life, and K comes from the first life's source."""

    def __init__(self, members: Sequence[_Member]) -> None:
        cracks: list[FatigueCrack] = [member.crack for member in members]
        source = cracks[0].source
        assert isinstance(source, StraightCrack)
        self.source: StraightCrack = source
        self.form = cracks[0].fatigue.equivalent
        self.count = len(members)
        self.load_ratio = _column(member.load_level for member in members) / members[0].load_level
        self.first_a = _column(crack.first_a for crack in cracks)
        self.final_a = _column(crack.growth.final_a or math.inf for crack in cracks)
        self.toughness = _column(crack.toughness for crack in cracks)
        self.yield_stress = _column(crack.part.material.yield_stress or 0 for crack in cracks)
        self.R = _column(crack.fatigue.R for crack in cracks)
        laws = [crack.laws[0] for crack in cracks]
        self.law = replace(
            laws[0],
            constants=tuple(np.array([law.constants for law in laws]).T[:, :, None]),
            threshold=np.array([[law.threshold] for law in laws]),  # type: ignore[arg-type]
        )

    def integrate(self) -> list[tuple[_LifeEnd, _LifeEnd]]:
        """Each life's two ends. The last has not-a-number for its cycles if the life must be done alone."""
        last_a, fails_at_once = self._last_sizes()
        edges = self.first_a * (last_a / self.first_a) ** _PANEL_EDGES
        widths = np.diff(edges)[:, :, None]
        a = (edges[:, :-1, None] + widths * NODES).reshape(self.count, -1)
        rates = self.law(*self._k_extremes(a), a)
        integrand = widths / rates.reshape(self.count, -1, len(NODES))
        cycles = (integrand * KRONROD).sum(axis=2).sum(axis=1)

        is_smooth = np.abs(integrand @ ERROR).sum(axis=1) < _QUADRATURE_TOLERANCE * cycles
        keeps_growing = (rates > TINY).all(axis=1)
        stays_in_range = last_a[:, 0] < self.source.curve.a_max
        is_valid = is_smooth & keeps_growing & stays_in_range & ~fails_at_once

        end_cycles = np.column_stack([np.zeros(self.count), np.where(is_valid, cycles, np.nan)])
        end_sizes = np.hstack([self.first_a, last_a])
        KI, KII = (self.load_ratio * k for k in self._k(end_sizes))
        ends = np.dstack([end_cycles, end_sizes, KI, KII, rates[:, [0, -1]]]).tolist()
        return [(_LifeEnd(*first), _LifeEnd(*last)) for first, last in ends]

    def _last_sizes(self) -> tuple[np.ndarray, np.ndarray]:
        """The size at which each crack fails, or else its `final_a`; and whether it fails at its first size."""
        largest_a = np.minimum(self.final_a, self.source.curve.a_max)
        sizes = self.first_a * (largest_a / self.first_a) ** _SEARCH_POINTS
        intact = self._is_intact(sizes)
        first_failed = np.where(intact.all(axis=1), -1, intact.argmin(axis=1))[:, None]
        low = np.take_along_axis(sizes, first_failed - 1, 1)
        high = np.take_along_axis(sizes, first_failed, 1)
        if (first_failed > 0).any():
            for _ in range(_BISECTIONS):
                middle = (low + high) / 2
                failed = ~self._is_intact(middle)
                low = np.where(failed, low, middle)
                high = np.where(failed, middle, high)
        last_a = np.where(first_failed < 0, self.final_a, high * (1 + _OVERSHOOT))
        return last_a, first_failed[:, 0] == 0

    def _k_extremes(self, a: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """K_max and K_min."""
        KI, KII = self._k(a)
        # A crack that the loads as written don't open most is left to be done alone.
        is_usual = (KI > 0) & (self.R >= -1)
        k_max = np.where(is_usual, self.load_ratio * equivalent(KI, KII, self.form), np.nan)
        return k_max, self.R * k_max

    def _k(self, a: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        KI, KII = self.source.curve.k(a.ravel(), self.source.curve.part.loads)
        return KI.reshape(a.shape), KII.reshape(a.shape)

    def _is_intact(self, a: np.ndarray) -> np.ndarray:
        """Whether the crack neither fractures nor collapses its ligament at the peak load."""
        k_max, _ = self._k_extremes(a)
        intact = k_max < self.toughness
        if self.yield_stress[0]:
            collapse_factor = self.source.curve.limit_factor(np.minimum(a, self.source.curve.edge), None)
            intact &= collapse_factor * self.yield_stress / self.yield_stress[0] > self.load_ratio
        return intact


def _result(crack: FatigueCrack, first: _LifeEnd, last: _LifeEnd) -> Result | None:
    """Have the crack describe both ends, without working out K and the rate again. None if it wouldn't stop there."""
    source = crack.source
    assert isinstance(source, StraightCrack)
    current = first

    def known_k(a: np.ndarray, loads: object) -> tuple[np.ndarray, np.ndarray]:
        return np.array(current.KI).reshape(a.shape), np.array(current.KII).reshape(a.shape)

    source.curve = replace(source.curve, evaluate=known_k)
    _move_to(crack, first)
    first_step = _step(crack, first)

    current = last
    _move_to(crack, last)
    if last.a == crack.growth.final_a:
        limit = crack.size_limits(crack.state[:, None])[0]
    elif failure := crack.fracture():
        limit = failure
    else:
        return None
    LifeIntegrator(crack).finish(limit)
    steps = first_step, _step(crack, last)
    log = crack.log
    return Result(steps=steps, stop=log.stop, reason=log.reason, warnings=log.warnings, details=log.details)


def _move_to(crack: FatigueCrack, end: _LifeEnd) -> None:
    crack.cycles = end.cycles
    crack.state = crack.lengths = np.array([end.a])


def _step(crack: FatigueCrack, end: _LifeEnd) -> Step:
    step = LifeIntegrator(crack).step({"rates": np.array([end.rate])})
    return with_derived(step, crack.part, crack.fatigue.equivalent)
