"""For a run's report: the first crack's K by the case's formula, table or function, beside FEM's."""

from typing import Any

from ...handbook.formula import Formula
from ...model.bodies.welds import WeldJoint
from ...model.errors import InputError
from ...model.settings import Sif
from ...propagation.record import Step
from ..case import Case
from .fem_reference import FemReference
from .resizing import crack_size
from .samples import sample_of, source_of
from .scoring import compare
from .sweeps import SampleSweep


def cross_check(case: Case, step: Step) -> dict[str, Any] | None:
    """A "note" and the "columns" of a table, or None if the case can't be solved both ways.

    `step` is the run's first, which spares a solve where it holds FEM's K under the case's own loads.
    """
    if not case.cracks:
        return None
    ran_on_mesh = case.sif.source == "fem"
    fem = FemReference(case.sif if ran_on_mesh else Sif())
    try:
        source = source_of(case)
        sample = sample_of(source, case, crack_size(case))
        if ran_on_mesh and case.fatigue is None and not isinstance(case.body, WeldJoint):
            fem.reuse(case, step)
        verification = compare([SampleSweep([sample])], fem)
    except InputError:
        return None
    rows = verification.rows
    if not rows:
        return {"note": f"The check failed: {' '.join(verification.warnings)}", "columns": {}}

    if isinstance(source, Formula):
        source_column = "formula"
        description = f"{sample.source_name} ({source.source}; {source.valid})"
    else:
        source_column = "yours"
        description = sample.source_name
    at_tip = f", at tip {rows[0].tip}," if rows[0].tip else ""
    heading = f"The first crack{at_tip} by {description}."
    columns = {
        "": [row.quantity for row in rows],
        f"{source_column}\nMPa√m": [row.K for row in rows],
        "FEM\nMPa√m": [row.K_fem for row in rows],
        "difference\n%": [round(row.difference, 2) for row in rows],
    }
    return {"note": " ".join([heading, *verification.warnings]), "columns": columns}
