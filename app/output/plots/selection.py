"""Which pictures a result has."""

from matplotlib.figure import Figure

from ..result_data import ResultData
from . import geometry as plots_geometry
from . import growth as plots_growth


def figures(result: ResultData) -> dict[str, Figure]:
    steps, found = result.steps, {}
    grew = len(steps) > 1
    if grew and steps[0].tips:
        found["path"] = plots_geometry.path_figure(result)
    if any(step.front for step in steps):
        from . import surface as plots_surface

        found |= plots_surface.figures(result)
    if grew and any(step.front or any(tip.KI is not None for tip in step.tips) for step in steps):
        found["k"] = plots_growth.k_figure(result)
    if grew and steps[-1].cycles is not None:
        found["life"] = plots_growth.life_figure(result)
    if sum(map(plots_growth.has_rate, steps)) > 1:
        found["rate"] = plots_growth.rate_figure(result)
    if "strip_yield" in result.details:
        from .strip_yield import figures as strip_yield_figures

        found |= strip_yield_figures(result)
    if result.field is not None:
        from . import field as plots_field

        found |= plots_field.figures(result, result.field)
    if result.sketch:
        found["case"] = plots_geometry.case_figure(result.title, result.sketch)
    return found
