"""Many constant-amplitude lives on one formula, integrated as one array.

Runs that differ only in their law, strength, load level and first and last sizes share one curve of K. Only the
quadrature and the place of fracture are found here. The steps, the stop and the warnings are the fatigue engine's,
and so is any life that arrests, reaches a boundary or has a rough integrand.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ....model.errors import AnalysisError, InputError
from ....propagation.laws.equations import TINY
from ....propagation.life.engine import NO_LIMITS, Life
from ....propagation.life.fatigue_crack import FatigueCrack, extremes
from ....propagation.life.plane import CurveSource
from ....propagation.life.smooth_growth import ERROR, KRONROD, NODES
from ....propagation.record import Log, Step
from ....propagation.sources.k_curve import k_curve
from ...case import Case
from ...result import Result
from ..keys import load_pattern

Point = list[float]
"""The cycles, a, K_I, K_II and da/dN."""

_PANELS = np.linspace(0, 1, 25)
_SEARCH = np.linspace(0, 1, 65)
_TOLERANCE = 1e-6
"""On the four-point rule, whose seven-point extension is the one used."""


def results(cases: Sequence[Case]) -> Iterator[tuple[int, Result]]:
    """The index and the result, with its first and last steps, of each case that can be done here."""
    groups = defaultdict(list)
    for index, case in enumerate(cases):
        assert case.fatigue is not None
        with suppress(InputError):
            log = Log()
            curve = k_curve(case, case.sif, log)
            source = CurveSource(curve, case.fatigue)
            crack = FatigueCrack(source, case, case.growth or NO_LIMITS, case.fatigue, log, spaced=False)
            level, pattern = load_pattern(case)
            law, strength = crack.laws[0], case.material.yield_stress
            alike = curve.name, curve.rays, case.body, case.material.E, case.material.nu, pattern, source.form
            if level:
                groups[alike, law.kind, law.floor, strength is None].append((index, crack, level))
    for group in groups.values():
        indices, cracks, levels = zip(*group)
        with np.errstate(all="ignore"):
            found = _integrate(cracks, np.array(levels)[:, None] / levels[0])
        for index, crack, (first, last) in zip(indices, cracks, found):
            with suppress(InputError, AnalysisError):
                if math.isfinite(last[0]) and (result := _result(crack, first, last)):
                    yield index, result


def _integrate(cracks: Sequence[FatigueCrack], levels: np.ndarray) -> list[list[Point]]:
    """Each life's two ends, with not-a-number for cycles if it is unusual. `levels` are relative to the first's."""
    source, laws = cracks[0].source, [crack.laws[0] for crack in cracks]
    assert isinstance(source, CurveSource)
    rows = [
        (c.first_a, c.growth.final_a or math.inf, c.toughness, c.part.material.yield_stress or 0, c.fatigue.R)
        for c in cracks
    ]
    first, final, toughness, strength, R = np.array(rows).T[:, :, None]
    law = replace(
        laws[0],
        constants=tuple(np.array([law.constants for law in laws]).T[:, :, None]),
        threshold=np.array([[law.threshold] for law in laws]),  # type: ignore[arg-type]
    )

    def cycle(a: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return extremes(levels * source.k(a.reshape(1, -1))[0].reshape(a.shape), 0.0, 1.0, R)

    def holds(a: np.ndarray) -> np.ndarray:
        whole = cycle(a)[0] < toughness
        if strength[0]:
            whole &= source.collapse(a.reshape(1, -1)).reshape(a.shape) * strength / strength[0] > levels
        return whole

    sizes = first * (np.minimum(final, source.curve.a_max) / first) ** _SEARCH
    whole = holds(sizes)
    broken = np.where(whole.all(axis=1), -1, whole.argmin(axis=1))[:, None]
    low, last = np.take_along_axis(sizes, broken - 1, 1), np.take_along_axis(sizes, broken, 1)
    for _ in range(32 if (broken > 0).any() else 0):
        middle = (low + last) / 2
        beyond = ~holds(middle)
        low, last = np.where(beyond, low, middle), np.where(beyond, middle, last)
    last = np.where(broken < 0, final, last * (1 + 1e-11))
    edges = first * (last / first) ** _PANELS
    widths = np.diff(edges)[:, :, None]
    a = (edges[:, :-1, None] + widths * NODES).reshape(len(cracks), -1)
    rates = law(*cycle(a), a)
    slowness = widths / rates.reshape(len(cracks), -1, len(NODES))
    cycles = (slowness * KRONROD).sum(axis=2).sum(axis=1)
    smooth = np.abs(slowness @ ERROR).sum(axis=1) < _TOLERANCE * cycles
    usual = smooth & (rates > TINY).all(axis=1) & ((broken != 0) & (last < source.curve.a_max))[:, 0]
    ends = np.hstack([first, last])
    counts = np.column_stack([np.zeros(len(cracks)), np.where(usual, cycles, np.nan)])
    return np.dstack([counts, ends, *(levels * k for k in source.curve.k(ends)), rates[:, [0, -1]]]).tolist()


def _result(crack: FatigueCrack, first: Point, last: Point) -> Result | None:
    """Let the engine describe both ends, without working out K and the rate again."""
    source, log, steps = crack.source, crack.log, list[Step]()
    assert isinstance(source, CurveSource)
    known: list[np.ndarray] = []
    source.curve = replace(
        source.curve, evaluate=lambda a, loads: (known[0].reshape(a.shape), known[1].reshape(a.shape))
    )
    for cycles, a, *k, rate in (first, last):
        crack.cycles, known[:] = cycles, map(np.array, k)
        crack.state = crack.lengths = np.array([a])
        if steps:
            reached = a == crack.growth.final_a
            end = crack.size_ends(crack.state[:, None])[0] if reached else crack.broken_by(*crack.fatigue.span)
            if end is None:
                return None
            Life(crack).finish(end)
        steps.append(crack.step({"rates": np.array([rate])})[0])
    return Result(steps=tuple(steps), stop=log.stop, reason=log.reason, warnings=log.warnings, details=log.details)
