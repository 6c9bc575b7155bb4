"""Solve a plate for the stress on its edges. The mesh for K only needs the loads' resultants; this one follows them."""

from typing import NamedTuple

import numpy as np

from ...meshing.plane.mesher import PlateMesher
from ...meshing.plane.size_field import SizeField, SizeSources
from ...model.geometry.layout import PlateLayout
from ..plane.solution import PlateSolution
from ..plane.solver import PlateSolver
from .load_misfits import Misfits, jumps_in_traction, misfits_of_profiles

REFINE = 2.0
"""The default mesh is sized for K. This much finer, it gives the stress at a hole or a fillet to about 0.2%."""
FOLLOW = 3e-3
"""The share of a profile's range within which the mesh follows it: about the mesh's error elsewhere."""
SPLIT = np.array([1, 3, 5]) / 6
"""The middles of the parts into which a side is cut at each pass."""
SMALLEST = 2e-5
"""A side's least length, over the plate's size. What is still not followed then is a jump."""
AT_JUMP = 0.01
"""The size at the end of a loaded stretch, over that of the sides that the first mesh has there."""
ROUND_JUMP = 4
"""The stress within so many sides of a jump is the mesh's. Beyond them it is within 0.5%, by trial."""

# Bounds on the work. The extra elements take a second or two to solve.
MOST_PASSES = 16
MOST_EXTRA_ELEMENTS = 12_000
ELEMENTS_PER_SIDE = 6  # about what cutting one side adds
MOST_JUMPS = 40


class EdgeSolution(NamedTuple):
    solution: PlateSolution
    jumps: SizeSources
    """Where a load jumps, and the radius within which the stress is not to be used."""
    unresolved: Misfits
    """What the mesh had no room to follow."""


class _MesherWithSources(PlateMesher):
    sources: tuple[SizeSources, ...] = ()

    def size_field(self, layout: PlateLayout) -> SizeField:
        return super().size_field(layout).with_sources(*self.sources)


def solve_for_edges(solver: PlateSolver, layout: PlateLayout) -> EdgeSolution:
    """Refine the solver's mesh wherever a load varies faster than it, and then solve."""
    mesher = solver.mesher = _MesherWithSources(solver.mesher.refine, solver.mesher.settings)
    fineness = solver.refine / REFINE
    mesh = mesher.mesh(layout.whole)
    most_elements = len(mesh.elements) + MOST_EXTRA_ELEMENTS * fineness**2
    smallest = SMALLEST * layout.boundary.size / fineness

    ends = Misfits.joined(jumps_in_traction(mesh, loading, FOLLOW) for loading in solver.case_loadings)
    are_few = np.full(len(ends.z), len(ends.z) <= MOST_JUMPS)
    at_ends = SizeSources(ends.z[are_few], AT_JUMP * ends.length[are_few])
    mesher.sources = (at_ends,)

    for remaining in reversed(range(MOST_PASSES)):
        misfits = Misfits.joined(
            misfit
            for loading in solver.case_loadings
            for misfit in misfits_of_profiles(mesh, loading, solver.elasticity, FOLLOW / fineness**2)
        )
        coarse = misfits.where(misfits.length > smallest)
        has_room = len(mesh.elements) + ELEMENTS_PER_SIDE * len(coarse.z) <= most_elements
        if not (len(coarse.z) and has_room and remaining):
            break
        mesher.sources += (_split(coarse),)
        mesh = mesher.mesh(layout.whole)

    steps = misfits.where((misfits.length <= smallest) & misfits.strains)
    jumps = SizeSources(np.r_[at_ends.points, steps.z], ROUND_JUMP * np.r_[at_ends.sizes, steps.length])
    return EdgeSolution(solver.solve(layout), jumps, Misfits.joined([ends.where(~are_few), coarse]))


def _split(misfits: Misfits) -> SizeSources:
    points = misfits.z[:, None] + np.outer(misfits.chord, SPLIT - 0.5)
    return SizeSources(points.ravel(), np.repeat(misfits.length / len(SPLIT), len(SPLIT)))
