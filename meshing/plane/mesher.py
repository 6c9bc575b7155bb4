"""Mesh a cracked plate, from scratch or only round its tips."""

from contextlib import suppress

import numpy as np

from ...model.errors import AnalysisError
from ...model.geometry.layout import PlateLayout
from ...model.geometry.segments import format_point
from ...model.mesh import Mesh
from .errors import MeshFailure, check_size
from .far_field import FarField
from .features import plate_size_field
from .geo.mesher import mesh_by_gmsh
from .linear_mesh import LinearMesh, complete_mesh
from .pieces import KeptPart, cut_into_pieces
from .plate_mesh import PlateMesh, build_plate_mesh
from .rosette import fit_rosette
from .size_field import SizeField, SizeSources

ATTEMPTS = 6  # bounds the time that a plate takes to fail
RETRY_TURN = 0.37  # radians that the lattice turns for each attempt; any angle serves that doesn't divide 60°

# Chosen by trial: a far field costs a mesh and a factorisation, which the steps that reuse it must repay.
STEPS_AHEAD = 24  # the growth steps that a far field is made for
MIN_STEPS_AHEAD = 6  # it isn't made for fewer
MAX_LOOK_AHEAD = 1 / 8  # over the body's size
MIN_ELEMENTS_TO_KEEP = 400  # in the whole mesh, for one tip at refine = 1


class PlateMesher:
    """Meshes one plate as its cracks grow. A large mesh is remade only round the tips, for as long as that will do."""

    def __init__(self, refine: float = 1.0, settings: Mesh | None = None) -> None:
        self.refine = refine
        self.settings = settings or Mesh()
        self._far_field: FarField | None = None
        self._element_count = 0  # in the last mesh from scratch

    def mesh(self, layout: PlateLayout, increment: float = 0.0) -> PlateMesh:
        """`increment` is how far the tips are expected to move at each step from now on, in mm."""
        size_field = self.size_field(layout)
        with suppress(MeshFailure):
            if not (self._far_field and self._far_field.is_valid_for(layout, size_field)):
                self._far_field = self._new_far_field(layout, size_field, increment)
            if self._far_field:
                return _mesh_windows(self._far_field, layout, size_field)
        self._far_field = None
        mesh = _mesh_from_scratch(layout, size_field, self.settings.mesher)
        self._element_count = len(mesh.elements)
        return mesh

    def size_field(self, layout: PlateLayout) -> SizeField:
        """The rosettes, and the sizes that either mesher starts from."""
        check_size(self.settings.size, layout.boundary.area)
        rosettes = tuple(fit_rosette(layout, tip, self.refine, self.settings) for tip in layout.tips)
        return plate_size_field(layout, rosettes, self.refine, self.settings.size)

    def _new_far_field(self, layout: PlateLayout, size_field: SizeField, increment: float) -> FarField | None:
        """A far field for this step and those to come, if one would pay."""
        look_ahead = min(STEPS_AHEAD * increment, MAX_LOOK_AHEAD * layout.boundary.size)
        lasts = look_ahead > MIN_STEPS_AHEAD * increment
        # The unknowns round all windows are coupled, so several pay only in a much larger mesh.
        is_large = self._element_count > MIN_ELEMENTS_TO_KEEP * (len(size_field.rosettes) * self.refine) ** 2
        if not (lasts and is_large and self.settings.mesher == "graded"):
            return None
        field_ahead = plate_size_field(layout, size_field.rosettes, self.refine, self.settings.size, look_ahead)
        far_field = FarField(_graded_mesh(layout, field_ahead, attempt=0), layout, field_ahead)
        return far_field if far_field.is_valid_for(layout, size_field) else None


def _mesh_windows(far_field: FarField, layout: PlateLayout, size_field: SizeField) -> PlateMesh:
    pieces = cut_into_pieces(layout, size_field, far_field.kept_part(layout))
    linear = complete_mesh(far_field.linear_mesh, layout, pieces, size_field, layout.boundary.axis)
    return build_plate_mesh(linear, layout, size_field.rosettes, far_field)


def _mesh_from_scratch(layout: PlateLayout, size_field: SizeField, mesher: str) -> PlateMesh:
    """If an attempt fails, the next is finer where it failed, and places every other node differently."""
    for attempt in range(ATTEMPTS):
        try:
            linear = _MESHERS[mesher](layout, size_field, attempt)
            return build_plate_mesh(linear, layout, size_field.rosettes, None)
        except MeshFailure as failure:
            cause = str(failure)
            if failure.points is not None and failure.sizes is not None:
                cause += f" near {format_point(failure.points[0])}"
                size_field = size_field.with_sources(SizeSources(failure.points, failure.sizes))
    advice = "; try mesh.mesher = 'graded'" if mesher == "gmsh" else ""
    raise AnalysisError(f"the plate could not be meshed in {ATTEMPTS} attempts: {cause}{advice}")


def _graded_mesh(layout: PlateLayout, size_field: SizeField, attempt: int) -> LinearMesh:
    axis = layout.boundary.axis * np.exp(1j * RETRY_TURN * attempt)
    pieces = cut_into_pieces(layout, size_field, KeptPart())
    return complete_mesh(LinearMesh(), layout, pieces, size_field, axis)


_MESHERS = {"graded": _graded_mesh, "gmsh": mesh_by_gmsh}
