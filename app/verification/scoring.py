"""Compare a source's K with FEM's over a sweep: solve each crack, choose the tip, and find the differences."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ...model.errors import AnalysisError, InputError, message_of
from ...model.geometry.segments import format_point
from ...propagation.record import Log, first_highest
from ..output.progress import progress_bar
from .checks import SolvedSample, mode_two_warnings, solver_warnings, tip_warnings
from .comparison import KComparison
from .fem_reference import FemReference
from .result import Verification
from .samples import Sample
from .sweeps import SampleSweep

MODE_TWO_NOISE = 0.005
"""A K_II below this share of the larger K counts as none: a few times the default mesh's error."""

LEAST_DIVISOR = 0.25
"""A K that passes through zero has no relative error, so its divisor is at least this share of the crack's larger K."""


def compare(sweeps: Sequence[SampleSweep], fem: FemReference, tip: int | None = None) -> Verification:
    """`tip` counts from 1. Without it, each sweep is compared at the tip that is the most open on average."""
    samples = [sample for sweep in sweeps for sample in sweep.samples]
    if tip is not None:
        for sample in samples:
            _check_has_tip(sample, tip)
    log = Log()
    all_solved = _solve_all(samples, fem, log)
    failed = len(samples) - len(all_solved)

    rows: list[KComparison] = []
    notes: list[str] = []
    for group in _group_by_tips(all_solved):
        tip_index = tip - 1 if tip else _most_open_tip(group)
        for solved in group:
            try:
                rows += _comparisons(solved, tip_index)
            except AnalysisError as error:
                failed += 1
                log.warn(_failure_message(solved.sample, error))
        if len(group[0].fem.K) > 1:
            notes.append(_tip_note(group[0].sample, tip_index, is_users_choice=bool(tip)))
        for message in mode_two_warnings(group, tip_index):
            log.warn(message)
        if not tip:
            for message in tip_warnings(group, tip_index):
                log.warn(message)

    sweep_warnings = [message for sweep in sweeps for message in sweep.warnings]
    for message in (*solver_warnings(all_solved), *sweep_warnings):
        log.warn(message)
    return Verification(
        rows=tuple(rows),
        warnings=tuple(log.warnings),
        failed=failed,
        skipped=sum(sweep.skipped for sweep in sweeps),
        notes=tuple(dict.fromkeys(notes)),
    )


def _check_has_tip(sample: Sample, tip: int) -> None:
    if sample.is_surface_crack:
        raise InputError("tip", "doesn't apply to a surface crack, which is compared at its deepest and surface points")
    count = len(sample.part.layout.tips)
    if tip > count:
        tips = "only one tip" if count == 1 else f"tips 1 to {count}"
        raise InputError("tip", f"is {tip}, but the {sample.part.body.kind} at a = {sample.a:g} mm has {tips}")


def _solve_all(samples: Sequence[Sample], fem: FemReference, log: Log) -> list[SolvedSample]:
    """A crack that fails gets a warning, and the others go on. If none is left, an input error among them is raised."""
    all_solved, input_errors = [], []
    with progress_bar(len(samples), "cracks") as progress:
        for sample in samples:
            try:
                all_solved.append(_solve(sample, fem))
            except (AnalysisError, InputError) as error:
                if isinstance(error, InputError):
                    input_errors.append(error)
                log.warn(_failure_message(sample, error))
            for message in sample.range_warnings:
                topic = message.partition(", but")[0]  # the formula and its range, without this crack's value
                log.warn(message, topic)
            progress.update()
    if input_errors and not all_solved:
        raise input_errors[0]
    return all_solved


def _solve(sample: Sample, fem: FemReference) -> SolvedSample:
    first, second = map(float, sample.evaluate())
    if not math.isfinite(first) or math.isinf(second):
        raise AnalysisError("its K is not a finite number")
    reference = fem.solve(sample.part)
    if not np.isfinite(reference.K).all():
        raise AnalysisError("FEM's K is not a finite number")
    return SolvedSample(sample, (first, second), reference)


def _failure_message(sample: Sample, error: Exception) -> str:
    return f"{sample.source_name} wasn't compared at a = {sample.a:g} mm: {message_of(error)}"


def _group_by_tips(all_solved: Sequence[SolvedSample]) -> list[list[SolvedSample]]:
    """Groups of one source's cracks, within which a tip's number always means the same tip."""
    groups: dict[tuple, list[SolvedSample]] = {}
    for solved in all_solved:
        sample = solved.sample
        tips = None if sample.is_surface_crack else sample.part.layout.tips
        groups.setdefault((sample.source_name, tips), []).append(solved)
    return list(groups.values())


def _most_open_tip(group: Sequence[SolvedSample]) -> int:
    mean_opening = np.mean([solved.relative_opening for solved in group], axis=0)
    return first_highest(mean_opening.tolist())


def _comparisons(solved: SolvedSample, tip_index: int) -> Iterator[KComparison]:
    """One for each K that the source gives, unless it is a K_II that both sides put at noise."""
    sample = solved.sample
    reference = solved.fem.K[tip_index].tolist()
    larger = max(map(abs, reference))
    if not larger:
        raise AnalysisError("FEM's K is zero")
    noise = MODE_TWO_NOISE * larger
    quantities = ("deepest", "surface") if sample.is_surface_crack else ("KI", "KII")
    for quantity, K, K_fem in zip(quantities, solved.K, reference):
        is_mode_two = quantity == "KII"
        is_noise = is_mode_two and max(abs(K), abs(K_fem)) < noise
        if math.isnan(K) or is_noise:
            continue
        # A K_II that is too large has a positive difference, whichever its sign. Noise has no sign.
        sign = -1 if is_mode_two and K_fem < -noise else 1
        divisor = max(abs(K_fem), LEAST_DIVISOR * larger)
        yield KComparison(
            source=sample.source_name,
            series=sample.series,
            quantity=quantity,
            a=sample.a,
            ratio=sample.abscissa.name,
            x=sample.abscissa.value,
            K=K,
            K_fem=K_fem,
            difference=100 * sign * (K - K_fem) / divisor,
            in_range=not sample.range_warnings,
            tip=tip_index + 1 if len(solved.fem.K) > 1 else None,
        )


def _tip_note(sample: Sample, tip_index: int, is_users_choice: bool) -> str:
    layout = sample.part.layout
    which = f"tip {tip_index + 1} of {len(layout.tips)}"
    position = format_point(layout.position(layout.tips[tip_index]))
    note = f"The {sample.part.body.kind} is compared at {which}, at {position} when a = {sample.a:g} mm."
    if is_users_choice:
        return note
    return f"{note} On average no other is more open; --tip N, or tip=N, picks another."
