"""Solve a cracked plate."""

import numpy as np

from ...meshing.plane.mesher import PlateMesher
from ...model.bodies.plate import Plate
from ...model.geometry.layout import Layout
from ...model.part import Part
from ..sif.tip import intensity
from .equilibrium import Equilibrium
from .loading import Loading
from .restraint import restrain
from .solution import PlateSolution
from .triangles import Elasticity, Space


class PlateSolver:
    """Solves one part, with its cracks as each layout has them."""

    def __init__(self, part: Part, refine: float = 1.0) -> None:
        self.part, self.refine = part.expanded, refine
        assert isinstance(self.part.body, Plate)
        self.plate = self.part.body
        self.law = Elasticity.of(part.material, self.plate.plane)
        stiffening = 1.5 if self.law.nu > 0.8 else 1.0  # plane strain nearly keeps the volume, and elements lock
        self.mesher, self.equilibrium = PlateMesher(refine * stiffening), Equilibrium(self.law)
        self.loading = self._loading(True, False)
        self.steady = self._loading(True)

    def _loading(self, *steady: bool) -> Loading:
        loads = tuple(pair for pair in zip(self.part.loads, self.part.layout.loads) if pair[0].is_steady in steady)
        return Loading(loads, self.part.material, self.plate.thickness)

    def solve(self, layout: Layout, stride: float = 0.0) -> PlateSolution:
        mesh = self.mesher.mesh(layout, stride)
        space = Space(mesh)
        restraint = restrain(space, layout, self.part.supports)
        loadings = {"loads": self.loading} | ({"steady loads": self.steady} if self.steady.loads else {})
        forces = [
            restraint.balanced(loading.outer_forces(space), space, self.plate.thickness, what)
            + loading.inner_forces(space, self.law).view(float)
            for what, loading in loadings.items()
        ]
        held = np.zeros((len(forces[0]), len(forces)))
        held[restraint.fixed, 0] = restraint.values
        fields = self.equilibrium.solve(space, np.transpose(forces), held, restraint)
        fields = np.ascontiguousarray(restraint.without_drift(fields).T).view(complex)
        tips, *steady = (
            {web.rosette.tip: intensity(space, web, u, self.law, loading) for web in mesh.webs}
            for u, loading in zip(fields, loadings.values())
        )
        plane = self.plate.plane
        return PlateSolution(layout, space, restraint, self.law, self.loading, fields[0], plane, tips, dict(*steady))


def solve_plate(part: Part, refine: float = 1.0) -> PlateSolution:
    return PlateSolver(part, refine).solve(part.layout)
