"""A plate with no crack: its stresses and its hot spot."""

import math
from collections.abc import Iterator

from ..fem.outputs.compliance import strain_energy
from ..fem.outputs.edge_refinement import REFINE, solve_for_edges
from ..fem.outputs.hot_spot import find_hot_spot
from ..fem.plane.checks import solution_warnings
from ..fem.plane.solver import PlateSolver
from ..model.errors import InputError
from ..model.geometry.segments import format_point
from ..model.material import is_orthotropic
from ..model.part import Part
from ..model.settings import Sif
from .record import Log, Step

FIGURES = 6
"""The hot spot's place is given to so many figures of the plate's size: the rest is the mesh's."""


def solve_uncracked(part: Part, sif: Sif, log: Log) -> Iterator[Step]:
    """Yield the one step, and end the log."""
    solver = PlateSolver(part, REFINE * sif.refine)
    solved = solve_for_edges(solver, part.layout)
    solution = solved.solution
    for warning in part.layout.warnings:
        log.warn(warning)
    for topic, message in solution_warnings(solution):
        log.warn(message, topic)
    if any(map(is_orthotropic, part.materials)):
        log.warn("Stress peaks are sharp in an orthotropic material: the hot spot's can be 2% off. Vary sif.refine.")
    fields = {}
    try:
        spot = find_hot_spot(solved, solver.states, part.layout.symmetry)
    except InputError as error:
        log.end("done", f"There is no crack, and {error.cause}.")
    else:
        for warning in spot.warnings:
            log.warn(warning)
        decimals = FIGURES - math.ceil(math.log10(part.layout.boundary.size))
        z = complex(round(spot.z.real, decimals) + 0.0, round(spot.z.imag, decimals) + 0.0)
        fields = {"hot_spot_stress": spot.stress, "hot_spot_x": z.real, "hot_spot_y": z.imag}
        log.end("done", f"There is no crack. The hot spot is at {format_point(z)}, with {spot.stress:.4g} MPa.")
    energy = strain_energy(solution, solver.part, solver.plate.thickness)
    yield Step(energy=energy, unknowns=solution.unknowns, field=solution, **fields)  # type: ignore[arg-type]
