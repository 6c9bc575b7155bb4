"""A source of K at one crack: the same questions answered for a formula, a table and a function."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...handbook.catalogue import formula_for
from ...handbook.formula import CrackSizes, Formula
from ...model.bodies.solids import RoundBar, SurfaceCrackBody
from ...model.bodies.strips import CrackedHole
from ...model.errors import InputError
from ...model.loads import TIMING_KEYS
from ...model.part import Part
from ...model.settings import Sif
from ...model.tables.k_table import KTable
from ...propagation.sources.user_k import InterpolatedTable, call_function

CheckedSource = Formula | KTable | Callable
"""A source of K that can be compared with FEM."""

_NOT_MAGNITUDES = {"at", "along", "pin", "angle", *TIMING_KEYS, "traction_end"}
"""The keys of a load that don't name its kind."""


class Abscissa(NamedTuple):
    """What a sweep varies, such as a/W, and its value at one crack."""

    name: str
    value: float


@dataclass(frozen=True)
class Sample:
    """One crack of size `a`, at which the source called `source_name` is to be compared."""

    source_name: str
    part: Part
    a: float
    evaluate: Callable[[], Sequence[Any]]
    """Gives the source's two values of K. The second is NaN if the source has only one."""
    abscissa: Abscissa
    range_warnings: tuple[str, ...] = ()

    @property
    def is_surface_crack(self) -> bool:
        return isinstance(self.part.body, SurfaceCrackBody)

    @property
    def series(self) -> str:
        """The loads and the shape, which tell this crack's curve from the others of a sweep."""
        body, crack, loads = self.part.body, self.part.cracks[0], self.part.loads
        load_keys = {key for load in loads for key in load.given()}
        loading = " + ".join(sorted(load_keys - _NOT_MAGNITUDES))
        if len(loads) == 1 and loads[0].angle:
            loading += f" at {loads[0].angle:g}°"
        words = [loading]
        if crack.angle:
            words.append(f"crack at {crack.angle:g}°")
        if isinstance(body, CrackedHole):
            words.append("one crack" if body.cracks == 1 else "two cracks")
        if crack.c and not isinstance(body, RoundBar):
            words.append(f"a/c = {(crack.a or self.a) / crack.c:.3g}")
        return ", ".join(filter(None, words))

    @property
    def description(self) -> str:
        """The kind of body and the series."""
        return ", ".join(filter(None, (self.part.body.kind, self.series)))


def source_of(case: Part) -> CheckedSource:
    """The case's own function or table, or else its formula."""
    if case.has_contact:
        raise InputError("contact", "can't be verified: a formula, a table or a function knows of no contact")
    sif = getattr(case, "sif", Sif())
    if callable(sif.source):
        return sif.source
    return sif.table or formula_for(case, sif.formula)


def sample_of(source: CheckedSource, part: Part, a: float) -> Sample:
    """The source at a part whose crack has the size `a`."""
    if isinstance(source, Formula):
        return _formula_sample(source, part, a)
    if isinstance(source, KTable):
        return _table_sample(source, part, a)
    return _function_sample(source, part, a)


def _formula_sample(formula: Formula, part: Part, a: float) -> Sample:
    formula.check_part(part)
    sizes = CrackSizes.of(part)
    if isinstance(part.body, SurfaceCrackBody):
        abscissa = _default_abscissa(part, a)
    else:
        size_range = formula.limits[0]
        abscissa = Abscissa(size_range.name, float(size_range.ratio(part.body, sizes)))
    range_warnings = tuple(formula.range_warnings(part.body, sizes).values())
    return Sample(formula.full_name, part, a, partial(_formula_k, formula, part), abscissa, range_warnings)


def _formula_k(formula: Formula, part: Part) -> Sequence[Any]:
    """The formula's two values of K. A mode I formula's K_II of zero is no claim, and so becomes NaN."""

    def k_of(cracked: Part) -> Sequence[Any]:
        return formula.total_k(cracked.body, CrackSizes.of(cracked), cracked.loads)

    first, second = k_of(part)
    if isinstance(part.body, SurfaceCrackBody) or second != 0:
        return first, second
    has_mode_two = any(k_of(specimen)[1] != 0 for specimen in formula.sweep(1))
    return first, (second if has_mode_two else math.nan)


def _table_sample(table: KTable, part: Part, a: float) -> Sample:
    interpolated = InterpolatedTable(table, part)
    interpolated.check_covers(a)
    has_mode_two = table.KII and not isinstance(part.body, SurfaceCrackBody)

    def evaluate() -> Sequence[Any]:
        KI, KII = interpolated(np.asarray(a), part.loads)
        return KI, (KII if has_mode_two else math.nan)

    return Sample(interpolated.name, part, a, evaluate, _default_abscissa(part, a))


def _function_sample(function: Callable, part: Part, a: float) -> Sample:
    name = getattr(function, "__name__", type(function).__name__)
    c = part.cracks[0].c
    arguments = (a, c) if c else (a,)
    evaluate = partial(call_function, function, *arguments, missing=math.nan)
    return Sample(f"the function {name}", part, a, evaluate, _default_abscissa(part, a))


def _default_abscissa(part: Part, a: float) -> Abscissa:
    """A surface crack's relative depth, or a through crack's size."""
    if not isinstance(part.body, SurfaceCrackBody):
        return Abscissa("a", a)
    name = "a/D" if isinstance(part.body, RoundBar) else "a/t"
    depth = part.cracks[0].a or a
    return Abscissa(name, depth / part.body.depth)
