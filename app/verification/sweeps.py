"""The cracks at which `verify` compares a source of K with FEM: a formula's own, or a user's case at other sizes."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, cast

import numpy as np

from ...handbook.entry import Formula, Sizes
from ...model.bodies.solids import RoundBar, Solid
from ...model.bodies.specimens import CrackedHole
from ...model.errors import InputError
from ...model.part import Part
from ...model.tables.k_table import KTable
from ...propagation.sources.k_curve import Course
from ...propagation.sources.user_k import Interpolated, call_function
from .table_rows import MOST_ROWS, chosen_rows, odd_rows, skipped_message, thinned

Source = Formula | KTable | Callable

POINTS = 8
"""How many sizes of a formula or a function are compared by default."""


@dataclass(frozen=True)
class Sample:
    """One crack, and how to get the source's two values of K for it: the second is NaN if it gives one alone.

    `outside` holds the source's complaints of its range.
    """

    source: str
    part: Part
    a: float
    K: Callable[[], Sequence[Any]]
    ratio: tuple[str, float]
    outside: tuple[str, ...] = ()

    @property
    def series(self) -> str:
        """What tells this crack's curve from the others of a sweep."""
        body, crack, loads = self.part.body, self.part.cracks[0], self.part.loads
        words = [" + ".join(sorted({key for load in loads for key in load.given()} - _NOT_MAGNITUDES))]
        if len(loads) == 1 and loads[0].angle:
            words[0] += f" at {loads[0].angle:g}°"
        if crack.angle:
            words.append(f"crack at {crack.angle:g}°")
        if isinstance(body, CrackedHole):
            words.append("one crack" if body.cracks == 1 else "two cracks")
        if crack.c and not isinstance(body, RoundBar):
            words.append(f"a/c = {(crack.a or self.a) / crack.c:.3g}")
        return ", ".join(filter(None, words))

    @property
    def about(self) -> str:
        return ", ".join(filter(None, (self.part.body.kind, self.series)))


@dataclass(frozen=True)
class Sweep:
    """One source's cracks. `skipped` counts the rows of a table that are left out."""

    samples: list[Sample]
    warnings: list[str] = field(default_factory=list)
    skipped: int = 0


_NOT_MAGNITUDES = {"at", "along", "pin", "angle", "steady", "traction_end"}


def sample(source: Source, part: Part, a: float) -> Sample:
    """The source at a part whose crack has the size `a`."""
    body, crack = part.body, part.cracks[0]
    ratio = "a", a
    if isinstance(body, Solid):
        ratio = "a/D" if isinstance(body, RoundBar) else "a/t", (crack.a or a) / body.depth
    if isinstance(source, Formula):
        source.check_part(part)
        sizes, first = Sizes.of(part), source.limits[0]
        ratio = ratio if isinstance(body, Solid) else (first.name, float(first.of(body, sizes)))
        K = partial(_formula_k, source, part)
        return Sample(source.full_name, part, a, K, ratio, tuple(source.outside(body, sizes).values()))
    if isinstance(source, KTable):
        table = Interpolated(source, part)
        table.check_covers(a)
        count = 2 if source.KII and not isinstance(body, Solid) else 1
        return Sample(table.name, part, a, lambda: (*table(np.asarray(a), part.loads)[:count], math.nan)[:2], ratio)
    name = f"the function {getattr(source, '__name__', type(source).__name__)}"
    arguments = (a, crack.c) if crack.c else (a,)
    return Sample(name, part, a, partial(call_function, source, *arguments, missing=math.nan), ratio)


def _formula_k(formula: Formula, part: Part) -> Sequence[Any]:
    """A 2D formula that has no K_II even on the parts that check it is for mode I: its zero claims nothing."""

    def K(part: Part) -> Sequence[Any]:
        return formula.total(part.body, Sizes.of(part), part.loads)

    first, second = K(part)
    claimed = isinstance(part.body, Solid) or second != 0 or any(K(own)[1] != 0 for own in formula.sweep(1))
    return first, second if claimed else math.nan


def own_sweep(formula: Formula, points: int | None) -> Sweep:
    return Sweep([sample(formula, part, part.cracks[0].a or 0.0) for part in formula.sweep(points or POINTS)])


def case_sweep(source: Source, case: Part | Callable, sizes: Sequence[float] | None, points: int | None) -> Sweep:
    """The source on the user's case, at `sizes` or else at about `points` sizes of our choice."""
    if isinstance(case, Part):
        if len(case.cracks) > 1:
            cause = f"has {len(case.cracks)} cracks, and a size doesn't say which of them grow"
            raise InputError("case", f"{cause}; from Python, give a function that makes the case for a size")
    elif sizes is None and not (isinstance(source, KTable) and source.a):
        raise InputError("sizes", "is missing, and a function that makes cases doesn't tell which to use")
    if isinstance(source, KTable):
        sweep = _table_sweep(source, case, sizes, points)
    else:
        chosen = sizes or _default_sizes(cast(Part, case), points or POINTS)
        sweep = Sweep([sample(source, _at_size(case, a), a) for a in chosen])
    doubts = _placing_doubts(case, sweep.samples[0]) if isinstance(case, Part) else _size_doubts(source, sweep.samples)
    return replace(sweep, warnings=sweep.warnings + doubts)


def _table_sweep(table: KTable, case: Part | Callable, sizes: Sequence[float] | None, points: int | None) -> Sweep:
    """At `sizes`, or at the table's own rows, with an account of each row that is left out."""
    rows = Interpolated(table, case).sizes.tolist() if isinstance(case, Part) else list(table.a or ())
    if sizes:
        samples = [sample(table, _at_size(case, a), a) for a in sizes]
        rows = rows or Interpolated(table, samples[0].part).sizes.tolist()
        asked = np.isclose(np.array(rows)[:, None], sizes, rtol=1e-6, atol=0).any(axis=1)
        skipped = {"not among the sizes asked for": np.array(rows)[~asked].tolist()}
    else:
        samples, skipped = _row_samples(table, case, rows, points)
    name, count = samples[0].source, sum(map(len, skipped.values()))
    warnings = [skipped_message(name, len(rows), skipped, odd_rows(table, rows))] if count else []
    if not sizes and (remark := Interpolated(table, samples[0].part).remark(samples[0].a, samples[-1].a)):
        warnings.append(f"The score is that of the rows alone. {remark}")
    if table.KII and isinstance(samples[0].part.body, Solid):
        warnings.append(f"The column KII of {name} is not compared: a surface crack is checked in mode I.")
    return Sweep(samples, warnings, count)


def _row_samples(
    table: KTable, case: Part | Callable, rows: list[float], points: int | None
) -> tuple[list[Sample], dict[str, list[float]]]:
    """The rows to check, and the sizes of the others by the reason."""
    smallest, largest = _room(case) if isinstance(case, Part) else (0.0, math.inf)
    fitting = [a for a in rows if smallest < a < largest]
    if not fitting:
        raise InputError("source", f"has no size between {smallest:g} and {largest:g} mm, where the crack fits")
    chosen = thinned(fitting, points) if points else chosen_rows(fitting, odd_rows(table, rows))
    parts, refusals = {}, {}
    for a in chosen:
        try:
            parts[a] = _at_size(case, a)
        except InputError as error:
            refusals[a] = error
    if not parts:
        raise refusals[chosen[0]]
    limit = f"as points = {points}" if points else f"past the default of {MOST_ROWS}, which --points or points= raises"
    room = f"{smallest:g} < a{f' < {largest:g}' if largest < math.inf else ''} mm"
    skipped = {
        limit: sorted(set(fitting) - set(chosen)),
        f"where the crack doesn't fit (it needs {room})": sorted(set(rows) - set(fitting)),
        f"where the case can't be made ({next(iter(refusals.values()), '')})": list(refusals),
    }
    return [sample(table, part, a) for a, part in parts.items()], skipped


def _placing_doubts(case: Part, first: Sample) -> list[str]:
    """How the crack was read as the user typed it. The solves, of the crack as it was placed, can't tell."""
    if isinstance(case.body, Solid):
        return []
    return [warning for warning in case.layout.warnings if warning not in first.part.layout.warnings]


def _size_doubts(source: Source, samples: Sequence[Sample]) -> list[str]:
    """A function that makes cases may mean something else by a size than the specimen does, such as 2a."""
    for one in samples:
        made = one.part.cracks[0].a
        if made and not math.isclose(made, one.a, rel_tol=1e-6) and not isinstance(source, Formula):
            return [f"For the size {one.a:g} mm, at which {one.source} is read, the case has a = {made:g} mm."]
    return []


def size_of(part: Part) -> float:
    return part.cracks[0].a or Course.of(part).a0


def resized(part: Part, a: float) -> Part:
    """With the crack at another size: a surface crack keeps its shape, and a plate's tips move straight."""
    crack = part.cracks[0]
    if crack.a is not None:
        crack = replace(crack, a=a, c=crack.c and crack.c * a / crack.a)
    else:
        smallest, largest = _room(part)
        if not smallest < a < largest:
            raise InputError("sizes", f"this crack can take sizes between {smallest:g} and {largest:g} mm, not {a:g}")
        # The placed points: a mouth that was typed a little off its edge would become a tip of a shorter crack.
        points = [(z.real, z.imag) for z in part.layout.cracks[0].points.tolist()]
        for (_, end), ray in zip(part.layout.tips, Course.of(part).rays):
            points[end] = ray.at(a)
        crack = replace(crack, points=tuple(points))
    return Part(material=part.material, body=part.body, cracks=(crack,), loads=part.loads, supports=part.supports)


def _room(part: Part) -> tuple[float, float]:
    """The sizes between which the crack can be resized."""
    body, crack = part.body, part.cracks[0]
    if isinstance(body, Solid) and crack.a and crack.c:
        return 0.0, min(body.depth, getattr(body, "width", math.inf) / 2 * crack.a / crack.c)
    course = Course.of(part)
    if crack.points is None or len(crack.points) == 2:
        return 0.0, course.edge
    ends = [part.layout.behind(tip) for tip in part.layout.tips]
    return course.a0 - min(abs(end[0] - end[1]) for end in ends), course.edge


def _default_sizes(part: Part, points: int) -> list[float]:
    (_, largest), a0 = _room(part), size_of(part)
    final_a = getattr(getattr(part, "growth", None), "final_a", None)
    last = min(final_a, 0.95 * largest) if final_a else 0.8 * largest
    return np.linspace(a0, last, points).tolist() if last > a0 else [a0]


def _at_size(case: Part | Callable, a: float) -> Part:
    part = resized(case, a) if isinstance(case, Part) else case(a)
    if not isinstance(part, Part):
        raise InputError("case", f"returned a {type(part).__name__} for a = {a:g} mm, not a Case")
    return part
