"""The cracks at which `verify` compares a source of K with FEM: a formula's own, or a user's case at other sizes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...handbook.formula import Formula
from ...model.bodies.solids import SurfaceCrackBody
from ...model.errors import InputError
from ...model.part import Part
from ...model.tables.k_table import KTable
from ...propagation.sources.user_k import InterpolatedTable
from .resizing import CaseOrMaker, SizeBounds, default_sizes, part_at_size, size_bounds
from .samples import CheckedSource, Sample, sample_of
from .table_rows import MOST_ROWS, SkippedRows, default_rows, evenly_spread, outlying_rows, skipped_message

DEFAULT_POINTS = 8
"""How many sizes of a formula or a function are compared by default: enough to show a trend in a few seconds."""

SIZE_TOLERANCE = 1e-6
"""Two sizes are the same if they differ by less than this share, which allows for rounding in their units."""


@dataclass(frozen=True)
class SampleSweep:
    """One source's cracks. `skipped` counts the rows of a table that are left out."""

    samples: list[Sample]
    warnings: list[str] = field(default_factory=list)
    skipped: int = 0


def formula_sweep(formula: Formula, points: int | None) -> SampleSweep:
    """The formula on its own specimens, over its range."""
    parts = formula.sweep(points or DEFAULT_POINTS)
    return SampleSweep([sample_of(formula, part, part.cracks[0].a or 0.0) for part in parts])


def case_sweep(
    source: CheckedSource, case: CaseOrMaker, sizes: Sequence[float] | None, points: int | None
) -> SampleSweep:
    """The source on the user's case, at `sizes` or else at about `points` sizes of our choice."""
    if isinstance(case, Part) and len(case.cracks) > 1:
        cause = f"has {len(case.cracks)} cracks, and a size doesn't say which of them grow"
        raise InputError("case", f"{cause}; from Python, give a function that makes the case for a size")
    source_has_sizes = isinstance(source, KTable) and source.a
    if sizes is None and not isinstance(case, Part) and not source_has_sizes:
        raise InputError("sizes", "is missing, and a function that makes cases doesn't tell which to use")

    if isinstance(source, KTable):
        sweep = _table_sweep(source, case, sizes, points)
    else:
        if not sizes:
            assert isinstance(case, Part)
            sizes = default_sizes(case, points or DEFAULT_POINTS)
        sweep = SampleSweep(_samples_at(source, case, sizes))

    if isinstance(case, Part):
        warnings = _placement_warnings(case, sweep.samples[0])
    else:
        warnings = _size_mismatch_warnings(source, sweep.samples)
    return replace(sweep, warnings=sweep.warnings + warnings)


def _samples_at(source: CheckedSource, case: CaseOrMaker, sizes: Sequence[float]) -> list[Sample]:
    return [sample_of(source, part_at_size(case, a), a) for a in sizes]


def _table_sweep(table: KTable, case: CaseOrMaker, sizes: Sequence[float] | None, points: int | None) -> SampleSweep:
    """At `sizes`, or at the table's own rows, with an account of each row that is left out."""
    rows = InterpolatedTable(table, case).sizes.tolist() if isinstance(case, Part) else list(table.a or ())
    if sizes:
        samples = _samples_at(table, case, sizes)
        if not rows:  # a table against a/W has no sizes until a case gives the width
            rows = InterpolatedTable(table, samples[0].part).sizes.tolist()
        skipped = _rows_not_asked_for(rows, sizes)
    else:
        samples, skipped = _row_samples(table, case, rows, points)

    first, last = samples[0], samples[-1]
    skipped_count = sum(map(len, skipped.values()))
    warnings = []
    if skipped_count:
        warnings.append(skipped_message(first.source_name, len(rows), skipped, outlying_rows(table, rows)))
    if not sizes:
        interpolation_warning = InterpolatedTable(table, first.part).warning_between(first.a, last.a)
        if interpolation_warning:
            warnings.append(f"The score is that of the rows alone. {interpolation_warning}")
    if table.KII and first.is_surface_crack:
        warnings.append(f"The column KII of {first.source_name} is not compared: a surface crack is checked in mode I.")
    return SampleSweep(samples, warnings, skipped_count)


def _rows_not_asked_for(rows: list[float], sizes: Sequence[float]) -> SkippedRows:
    row_sizes = np.array(rows)
    is_asked_for = np.isclose(row_sizes[:, None], sizes, rtol=SIZE_TOLERANCE, atol=0).any(axis=1)
    return {"not among the sizes asked for": row_sizes[~is_asked_for].tolist()}


def _row_samples(
    table: KTable, case: CaseOrMaker, rows: list[float], points: int | None
) -> tuple[list[Sample], SkippedRows]:
    """A sample for each row that is to be checked, and the rows that aren't."""
    smallest, largest = size_bounds(case) if isinstance(case, Part) else SizeBounds(0.0, math.inf)
    fitting = [a for a in rows if smallest < a < largest]
    if not fitting:
        raise InputError("source", f"has no size between {smallest:g} and {largest:g} mm, where the crack fits")
    if points:
        chosen = evenly_spread(fitting, points)
        why_not_chosen = f"as points = {points}"
    else:
        chosen = default_rows(fitting, outlying_rows(table, rows))
        why_not_chosen = f"past the default of {MOST_ROWS}, which --points or points= raises"

    parts: dict[float, Part] = {}
    errors: dict[float, InputError] = {}
    for a in chosen:
        try:
            parts[a] = part_at_size(case, a)
        except InputError as error:
            errors[a] = error
    if not parts:
        raise errors[chosen[0]]

    upper_bound = f" < {largest:g}" if largest < math.inf else ""
    first_error = next(iter(errors.values()), "")
    skipped = {
        why_not_chosen: sorted(set(fitting) - set(chosen)),
        f"where the crack doesn't fit (it needs {smallest:g} < a{upper_bound} mm)": sorted(set(rows) - set(fitting)),
        f"where the case can't be made ({first_error})": list(errors),
    }
    return [sample_of(table, part, a) for a, part in parts.items()], skipped


def _placement_warnings(case: Part, first: Sample) -> list[str]:
    """The warnings about the crack as the user typed it. The solves see it as it was placed, and so miss them."""
    if isinstance(case.body, SurfaceCrackBody):
        return []
    return [warning for warning in case.layout.warnings if warning not in first.part.layout.warnings]


def _size_mismatch_warnings(source: CheckedSource, samples: Sequence[Sample]) -> list[str]:
    """A function that makes cases may mean something else by a size than the specimen does, such as 2a."""
    if isinstance(source, Formula):  # it reads the size from the case itself
        return []
    for sample in samples:
        case_a = sample.part.cracks[0].a
        if case_a and not math.isclose(case_a, sample.a, rel_tol=SIZE_TOLERANCE):
            asked = f"For the size {sample.a:g} mm, at which {sample.source_name} is read"
            return [f"{asked}, the case has a = {case_a:g} mm."]
    return []
