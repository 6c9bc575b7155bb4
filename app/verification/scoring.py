"""Set a source's K beside FEM's over a sweep: at which tip, how far apart, and what to doubt."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...model.bodies.solids import Solid
from ...model.errors import AnalysisError, InputError
from ...model.geometry.segments import place
from ...propagation.record import Log, first_highest
from ..output.terminal import progress_bar
from .comparison import Row, Verification
from .fem_answers import Answer, Fem
from .sweeps import Sample, Sweep

NOISE = 0.005
"""A K_II below this share of the larger K counts as none: a few times the default mesh's error."""

SLIDING = 0.05
"""A K_II above this share of K_I turns a crack by over 5 degrees. A run with a formula warns at the same."""

LEAD = 0.01
"""How much more open another tip may be, as a share of K, before the user is told: well above the mesh's error."""

_PLACE = re.compile(r"\[[-+.e\d]+, [-+.e\d]+\]")


@dataclass(frozen=True)
class Compared:
    """One crack: the source's two values of K, of which the second may be NaN, and FEM's at each tip."""

    sample: Sample
    K: tuple[float, float]
    fem: Answer

    @property
    def openness(self) -> np.ndarray:
        """1 for the tip of the highest K_I, less each other's shortfall. That is over |K|, since K_I can be noise."""
        opening = self.fem.K[:, 0]
        return 1 - (opening.max() - opening) / (np.abs(self.fem.K).max() or 1)


def compare(sweeps: Sequence[Sweep], fem: Fem, tip: int | None = None) -> Verification:
    """`tip` counts from 1. Without it, each sweep is compared at the tip that is the most open on average."""
    samples = [one for sweep in sweeps for one in sweep.samples]
    if tip is not None:
        for sample in samples:
            _check_tip(sample, tip)
    log = Log()
    compared = _solved(samples, fem, log)
    rows: list[Row] = []
    notes: list[str] = []
    failed = len(samples) - len(compared)
    for group in _with_the_same_tips(compared):
        index = tip - 1 if tip else first_highest(np.mean([one.openness for one in group], axis=0).tolist())
        for one in group:
            try:
                rows += _rows(one, index)
            except AnalysisError as error:
                failed += 1
                log.warn(_not_compared(one.sample, error))
        if len(group[0].fem.K) > 1:
            notes.append(_tip_note(group[0].sample, index, picked=bool(tip)))
        doubts = [*_sliding_doubts(group, index), *([] if tip else _tip_doubts(group, index))]
        for message in doubts:
            log.warn(message)
    for message in (*_solver_warnings(compared), *(message for sweep in sweeps for message in sweep.warnings)):
        log.warn(message)
    skipped = sum(sweep.skipped for sweep in sweeps)
    return Verification(tuple(rows), tuple(log.warnings), failed, skipped, tuple(dict.fromkeys(notes)))


def _check_tip(one: Sample, tip: int) -> None:
    if isinstance(one.part.body, Solid):
        raise InputError("tip", "doesn't apply to a surface crack, which is compared at its deepest and surface points")
    if tip > (count := len(one.part.layout.tips)):
        tips = "only one tip" if count == 1 else f"tips 1 to {count}"
        raise InputError("tip", f"is {tip}, but the {one.part.body.kind} at a = {one.a:g} mm has {tips}")


def _solved(samples: Sequence[Sample], fem: Fem, log: Log) -> list[Compared]:
    """A crack that fails leaves the others. If FEM refuses every one, the case is at fault."""
    compared, refusals = [], []
    with progress_bar(len(samples), "cracks") as progress:
        for one in samples:
            try:
                first, second = map(float, one.K())
                if not math.isfinite(first) or math.isinf(second):
                    raise AnalysisError("its K is not a finite number")
                if not np.isfinite((answer := fem(one.part)).K).all():
                    raise AnalysisError("FEM's K is not a finite number")
                compared.append(Compared(one, (first, second), answer))
            except (AnalysisError, InputError) as error:
                refusals += [error] if isinstance(error, InputError) else []
                log.warn(_not_compared(one, error))
            for message in one.outside:
                log.warn(message, message.partition(", but")[0])
            progress.update()
    if refusals and not compared:
        raise refusals[0]
    return compared


def _not_compared(one: Sample, error: Exception) -> str:
    return f"{one.source} wasn't compared at a = {one.a:g} mm: {error}"


def _with_the_same_tips(compared: Sequence[Compared]) -> list[list[Compared]]:
    """Each source's cracks, set apart where a tip's number would mean another tip."""
    groups: dict[tuple, list[Compared]] = {}
    for one in compared:
        part = one.sample.part
        groups.setdefault((one.sample.source, isinstance(part.body, Solid) or part.layout.tips), []).append(one)
    return list(groups.values())


def _rows(one: Compared, index: int) -> Iterator[Row]:
    sample, reference = one.sample, one.fem.K[index].tolist()
    names = ("deepest", "surface") if isinstance(sample.part.body, Solid) else ("KI", "KII")
    number = index + 1 if len(one.fem.K) > 1 else None
    larger = max(map(abs, reference))
    if not larger:
        raise AnalysisError("FEM's K is zero")
    for name, K, K_fem in zip(names, one.K, reference):
        if math.isnan(K) or (name == "KII" and max(abs(K), abs(K_fem)) < NOISE * larger):
            continue
        # A K that passes through zero has no relative error of its own, and noise has no sign.
        sign = -1 if name == "KII" and K_fem < -NOISE * larger else 1
        difference = 100 * sign * (K - K_fem) / max(abs(K_fem), larger / 4)
        where = sample.source, sample.series, name, sample.a, *sample.ratio
        yield Row(*where, K, K_fem, difference, not sample.outside, number)


def _tip_note(one: Sample, index: int, picked: bool) -> str:
    layout = one.part.layout
    position = f"at {place(layout.position(layout.tips[index]))} when a = {one.a:g} mm"
    why = "" if picked else " On average no other is more open; --tip N, or tip=N, picks another."
    return f"The {one.part.body.kind} is compared at tip {index + 1} of {len(layout.tips)}, {position}.{why}"


def _tip_doubts(group: Sequence[Compared], index: int) -> Iterator[str]:
    worst = min(group, key=lambda one: one.openness[index])
    if worst.openness[index] < 1 - LEAD:
        opening = worst.fem.K[:, 0]
        other = first_highest(worst.openness.tolist())
        yield (
            f"Tip {index + 1} is compared throughout, but at a = {worst.sample.a:g} mm tip {other + 1} has the higher "
            f"K_I: {opening[other]:.4g} against {opening[index]:.4g} MPa√m."
        )


def _sliding_doubts(group: Sequence[Compared], index: int) -> Iterator[str]:
    """Where K_II matters: that the source has none, or has it with the other sign."""
    source, planar = group[0].sample.source, not isinstance(group[0].sample.part.body, Solid)
    sliding = [one for one in group if planar and abs(one.fem.K[index, 1]) > SLIDING * abs(one.fem.K[index, 0])]
    if unscored := [one for one in sliding if math.isnan(one.K[1])]:
        worst = max(unscored, key=lambda one: abs(one.fem.K[index, 1]) / np.hypot(*one.fem.K[index]))
        KI, KII = worst.fem.K[index]
        yield (
            f"K_II is not scored, since {source} gives K_I alone. But at a = {worst.sample.a:g} mm FEM has "
            f"K_II = {KII:.4g} beside K_I = {KI:.4g} MPa√m, which would turn the crack."
        )
    elif sliding and all(one.K[1] * one.fem.K[index, 1] < 0 for one in sliding):
        yield (
            f"K_II by {source} has the opposite sign to FEM's. It may be that of a mirror tip, or follow another "
            "convention: here a positive K_II turns the crack clockwise."
        )


def _solver_warnings(compared: Sequence[Compared]) -> Iterator[str]:
    """Every solve's warnings, with its size. Only those that differ in nothing but a position are merged."""
    several = len({one.sample.about for one in compared}) > 1
    alike: dict[tuple[str, str], dict[float, str]] = {}
    for one in compared:
        for message in one.fem.warnings:
            key = f" ({one.sample.about})" if several else "", _PLACE.sub("", message)
            alike.setdefault(key, {}).setdefault(one.sample.a, message)
    for (about, _), by_size in alike.items():
        first, *others = by_size
        likewise = f" (Likewise at a = {', '.join(f'{a:g}' for a in others)} mm.)" if others else ""
        yield f"FEM at a = {first:g} mm{about}: {by_size[first]}{likewise}"
