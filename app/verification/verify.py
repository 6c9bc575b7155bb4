"""Check a formula, a table or a function of K against finite elements."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from ...handbook.catalogue import KINDS, formulae, select
from ...handbook.formula import Formula
from ...model.annotations import Keys, Quantity
from ...model.errors import InputError
from ...model.fields import length, list_of, short_repr, under_key, whole_number
from ...model.part import Part
from ...model.settings import Sif
from ...model.tables.k_table import KTable
from ..case_file import read_case
from .fem_reference import FemReference
from .resizing import CaseOrMaker
from .result import Verification
from .samples import CheckedSource, source_of
from .scoring import compare
from .sweeps import SampleSweep, case_sweep, formula_sweep

MAX_POINTS = 1000
"""Each size is a solve, so more than this is taken for a slip."""

MAX_TIPS = 400
"""Two for each of the most cracks that a part may have."""


def verify(
    source: CheckedSource | str | PathLike[str] | Keys | Iterable[Iterable[Quantity]] | Part | None = None,
    case: Part | str | PathLike[str] | Callable[[float], Part] | None = None,
    *,
    sizes: Iterable[Quantity] | None = None,
    points: int | None = None,
    refine: float = 1.0,
    tip: int | None = None,
) -> Verification:
    """Compare a source of K with finite elements, over a range of crack sizes.

    Args:
        source: a formula or its name; a kind of body, for all its formulae; a table or its file; or a function from
            the crack's size in mm to K in MPa√m. By default the case's own, or with no case every formula.
        case: a case, its file, or a function from a size in mm to a case. A formula needs none: by default it is
            compared on its own specimens. A case may also be the only argument.
        sizes: the crack sizes to compare, in mm. They need a case. By default `points` sizes are chosen.
        points: how many sizes to choose. By default 8, or a table's rows up to 100.
        refine: divides the element sizes; by default 1. The case's own `sif` doesn't set the mesh.
        tip: the tip to compare, counted from 1. By default the most open over the sweep.

    Returns:
        The comparison. Print it, or use its `worst` (in percent), `warnings`, `table()`, `figures()` and `save()`.

    Example:
        >>> import crackfront as cf
        >>> check = cf.verify("centre-crack/secant", points=2)
        >>> [row.x for row in check.rows]  # 2a/W
        [0.05, 0.8]
        >>> check.worst < 1
        True
    """
    if isinstance(source, Part) and case is None:
        source, case = None, source
    if points is not None:
        with under_key("points"):
            points = whole_number(1, MAX_POINTS)(points)
    if tip is not None:
        with under_key("tip"):
            tip = whole_number(1, MAX_TIPS)(tip)
    sizes_in_mm = None
    if sizes is not None:
        with under_key("sizes"):
            sizes_in_mm = sorted(set(list_of(length, 1, MAX_POINTS)(sizes)))
    fem = FemReference(Sif(refine=refine))
    if isinstance(case, str | PathLike):
        case = read_case(Path(case))
    if not (case is None or isinstance(case, Part) or callable(case)):
        raise InputError("case", f"expected a Case, its file, or a function that makes one, not {short_repr(case)}")

    sources = _sources_named(source, case)
    verification = compare([_sweep(checked, case, sizes_in_mm, points) for checked in sources], fem, tip)
    if isinstance(sources[0], KTable) and (reading := sources[0].reading):
        notes, warnings = (reading.note, *verification.notes), (*reading.warnings, *verification.warnings)
        verification = replace(verification, notes=notes, warnings=warnings)
    if any("sif." in warning for warning in verification.warnings):
        advice = "In verify the mesh is set by --refine, or refine=, and not by the case's [sif]."
        return replace(verification, notes=(*verification.notes, advice))
    return verification


def _sources_named(source: Any, case: CaseOrMaker | None) -> Sequence[CheckedSource]:
    """The formulae, the table or the function that the argument `source` stands for."""
    if source is None and case is not None:
        return [_default_source(case)]
    if callable(source):
        return [source]
    with under_key("source"):
        is_formula_name = isinstance(source, str) and not Path(source).suffix
        if source is not None and not is_formula_name:
            return [KTable.parse(source)]
        kinds = (case.body.kind,) if isinstance(case, Part) else KINDS
        if not formulae(kinds):
            raise InputError("", f"the handbook has no formula for a {kinds[0]}")
        return select(source or "all", kinds)


def _default_source(case: CaseOrMaker) -> CheckedSource:
    if not isinstance(case, Part):
        raise InputError("source", "is missing")
    try:
        return source_of(case)
    except InputError as error:
        cause = error.cause.split(";")[0]  # without its advice to use FEM, which is for a run
        raise InputError("source", f"name a table or a function to check: {cause}") from None


def _sweep(
    source: CheckedSource, case: CaseOrMaker | None, sizes: list[float] | None, points: int | None
) -> SampleSweep:
    if case is not None:
        return case_sweep(source, case, sizes, points)
    if isinstance(source, Formula) and sizes is None:
        return formula_sweep(source, points)
    raise InputError("case", "is missing; a table, a function or chosen sizes need a case to be compared on")
