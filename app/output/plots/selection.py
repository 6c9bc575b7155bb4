"""Which pictures a result has."""

from matplotlib.figure import Figure

from ..result_data import ResultData
from . import contact, field, geometry, growth, strip_yield, surface


def figures(result: ResultData) -> dict[str, Figure]:
    """The pictures that apply, by name, in the report's order."""
    steps = result.steps
    has_grown = len(steps) > 1
    has_front = any(step.front for step in steps)
    has_k = has_front or any(tip.KI is not None for step in steps for tip in step.tips)
    by_name = {}
    if has_grown and steps[0].tips:
        by_name["path"] = geometry.path_figure(result)
    if has_front:
        by_name |= surface.figures(result)
    if has_grown and has_k:
        by_name["k"] = growth.k_figure(result)
    if has_grown and steps[-1].cycles is not None:
        by_name["life"] = growth.life_figure(result)
    if sum(map(growth.has_rate, steps)) > 1:
        by_name["rate"] = growth.rate_figure(result)
    if "strip_yield" in result.details:
        by_name |= strip_yield.figures(result)
    if result.field is not None:
        by_name["mesh"] = field.mesh_figure(result, result.field)
        by_name["stress"] = field.stress_figure(result, result.field)
        if result.field.contact_pressure is not None and result.field.contact_pressure.any():
            by_name["contact"] = contact.pressure_figure(result, result.field)
    if result.sketch:
        by_name["case"] = geometry.case_figure(result.title, result.sketch)
    return by_name
