"""Check a formula, a table or a function of K against finite elements."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from ...handbook.catalogue import HOMES, formula_for, formulae, select
from ...handbook.entry import Formula
from ...model.bodies.welds import WeldJoint
from ...model.errors import InputError
from ...model.fields import length, many, shown, under, whole
from ...model.part import Part
from ...model.settings import Sif
from ...model.tables.k_table import KTable
from ...propagation.record import Step
from ..case import Case
from .comparison import Verification
from .fem_answers import Fem
from .scoring import compare
from .sweeps import Source, Sweep, case_sweep, own_sweep, sample, size_of

MAX_POINTS = 1000
MAX_TIPS = 400
"""Two for each of the most cracks that a part may have."""


def verify(
    source: Any = None,
    case: Part | str | PathLike | Callable[[float], Part] | None = None,
    *,
    sizes: Iterable[float | str] | None = None,
    points: int | None = None,
    refine: float = 1.0,
    tip: int | None = None,
) -> Verification:
    """Sweep a source of K beside FEM.

    `source` is a formula or its name, a kind of body (all its formulae), a table or its path, or a function of the
    crack's size. Left out, it is the case's own, or with no case every formula. `case` is a case, its file, or a
    function from a size to a case; a formula needs none. `sizes`, or else `points` sizes, are compared: by
    default 8, or a table's rows up to 100. `tip` counts from 1; by default it is the most open over the sweep.
    """
    if isinstance(source, Part) and case is None:
        source, case = None, source
    with under("points"):
        points = None if points is None else whole(1, MAX_POINTS)(points)
    with under("tip"):
        tip = None if tip is None else whole(1, MAX_TIPS)(tip)
    with under("sizes"):
        chosen = None if sizes is None else sorted(set(many(length, 1, MAX_POINTS)(sizes)))
    fem = Fem(Sif(refine=refine))
    if isinstance(case, str | PathLike):
        from ..case_file import read_case

        case = read_case(Path(case))
    if not (case is None or isinstance(case, Part) or callable(case)):
        raise InputError("case", f"expected a Case, its file, or a function that makes one, not {shown(case)}")
    sweeps: list[Sweep] = []
    for one in _sources(source, case):
        if case is not None:
            sweeps.append(case_sweep(one, case, chosen, points))
        elif isinstance(one, Formula) and chosen is None:
            sweeps.append(own_sweep(one, points))
        else:
            raise InputError("case", "is missing; a table, a function or chosen sizes need a case to be compared on")
    found = compare(sweeps, fem, tip)
    if any("sif." in warning for warning in found.warnings):
        advice = "In verify the mesh is set by --refine, or refine=, and not by the case's [sif]."
        return replace(found, notes=(*found.notes, advice))
    return found


def cross_check(case: Case, step: Step) -> dict[str, Any] | None:
    """For a report: the first crack's K by the case's formula, table or function, and by FEM, if both can be had.

    `step` is the run's first, which spares a solve where it holds FEM's K under the case's own loads.
    """
    fem = Fem(case.sif if case.sif.source == "fem" else Sif())
    try:
        source = _own_source(case)
        first = sample(source, case, size_of(case))
        if case.sif.source == "fem" and case.fatigue is None and not isinstance(case.body, WeldJoint):
            fem.remember(case, step)
        found = compare([Sweep([first])], fem)
    except InputError:
        return None
    if not found.rows:
        return {"note": f"The check failed: {' '.join(found.warnings)}", "columns": {}}
    about = f"{first.source} ({source.source}; {source.valid})" if isinstance(source, Formula) else first.source
    columns = {
        "": [row.quantity for row in found.rows],
        f"{'formula' if isinstance(source, Formula) else 'yours'}\nMPa√m": [row.K for row in found.rows],
        "FEM\nMPa√m": [row.K_fem for row in found.rows],
        "difference\n%": [round(row.difference, 2) for row in found.rows],
    }
    tip = found.rows[0].tip
    heading = f"The first crack{f', at tip {tip},' if tip else ''} by {about}."
    return {"note": " ".join([heading, *found.warnings]), "columns": columns}


def _own_source(case: Part) -> Source:
    sif = getattr(case, "sif", Sif())
    return sif.source if callable(sif.source) else sif.table or formula_for(case, sif.formula)


def _sources(source: Any, case: Any) -> Sequence[Source]:
    if source is None and case is not None:
        if not isinstance(case, Part):
            raise InputError("source", "is missing")
        try:
            return [_own_source(case)]
        except InputError as error:
            raise InputError("source", f"name a table or a function to check: {error.cause.split(';')[0]}") from None
    if callable(source):
        return [source]
    with under("source"):
        if source is not None and not (isinstance(source, str) and not Path(source).suffix):
            return [KTable.parse(source)]
        kinds = [case.body.kind] if isinstance(case, Part) else list(HOMES)
        if not formulae(kinds):
            raise InputError("", f"the handbook has no formula for a {kinds[0]}")
        return select(source or "all", kinds)
