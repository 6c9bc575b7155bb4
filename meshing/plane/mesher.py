"""Mesh a cracked plate in six-node triangles."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ...model.errors import AnalysisError
from ...model.geometry.layout import PlateLayout
from ...model.geometry.segments import format_point
from . import checks
from .edges import Edges
from .far_field import FarField
from .pieces import Kept, cut_into_pieces
from .rosette import Rosette, rosette
from .sizing import Sizing, plate_sizing
from .skeleton import Skeleton, filled
from .topology import Sides, side_nodes
from .triangulation import MeshFailure

ATTEMPTS = 6
STEPS_AHEAD = 24


@dataclass(frozen=True)
class Web:
    """A rosette's elements, and its edges on the crack from the outside in: their left faces, then their right."""

    rosette: Rosette
    elements: np.ndarray
    faces: np.ndarray


@dataclass(frozen=True)
class PlateMesh:
    """Edges are rows of first, middle and last node, with the material on their left."""

    z: np.ndarray
    elements: np.ndarray
    rim: np.ndarray
    """The edges on the boundary, which cover the stretches of `rim_edges`."""
    rim_edges: Edges
    faces: np.ndarray
    """The edges of both faces of the cracks: `faces[1]` lies against `faces[0]`, and runs the other way."""
    webs: tuple[Web, ...]
    far: FarField | None
    """If the mesh has one, its triangles are the first elements."""


class PlateMesher:
    """Meshes one plate as its cracks grow. A large mesh is remade only round the tips, for as long as that will do."""

    def __init__(self, refine: float = 1.0) -> None:
        self.refine = refine
        self._far: FarField | None = None
        self._elements = 0

    def mesh(self, layout: PlateLayout, stride: float = 0.0) -> PlateMesh:
        """`stride` is how far the tips are expected to move at each step from now on."""
        rosettes = tuple(rosette(layout, tip, self.refine) for tip in layout.tips)
        sizing = plate_sizing(layout, rosettes, self.refine)
        with suppress(MeshFailure):
            if self._far and self._far.suits(layout, sizing):
                return self._within_windows(self._far, layout, sizing)
            self._far, horizon = None, min(STEPS_AHEAD * stride, layout.boundary.size / 8)
            # The unknowns round all windows are coupled, so several pay only in a much larger mesh.
            if horizon > 6 * stride and self._elements > 400 * (len(rosettes) * self.refine) ** 2:
                wide = plate_sizing(layout, rosettes, self.refine, horizon)
                self._far = FarField(_skeleton(layout, wide, layout.boundary.axis), layout, wide)
                if self._far.suits(layout, sizing):
                    return self._within_windows(self._far, layout, sizing)
        self._far = None
        mesh = _from_scratch(layout, sizing)
        self._elements = len(mesh.elements)
        return mesh

    def _within_windows(self, far: FarField, layout: PlateLayout, sizing: Sizing) -> PlateMesh:
        pieces = cut_into_pieces(layout, sizing, far.kept(layout))
        skeleton = filled(far.skeleton, layout, pieces, sizing, layout.boundary.axis)
        return _finished(skeleton, layout, sizing.rosettes, far)


def _skeleton(layout: PlateLayout, sizing: Sizing, axis: complex) -> Skeleton:
    return filled(Skeleton(), layout, cut_into_pieces(layout, sizing, Kept()), sizing, axis)


def _from_scratch(layout: PlateLayout, sizing: Sizing) -> PlateMesh:
    """If an attempt fails, the next is finer where it failed, and places every other node differently."""
    for attempt in range(ATTEMPTS):
        try:
            skeleton = _skeleton(layout, sizing, layout.boundary.axis * np.exp(0.37j * attempt))
            return _finished(skeleton, layout, sizing.rosettes, None)
        except MeshFailure as failure:
            cause = str(failure)
            if failure.places is not None and failure.sizes is not None:
                cause += f" near {format_point(failure.places[0])}"
                sizing = sizing.with_sources((failure.places, failure.sizes))
    raise AnalysisError(f"the plate could not be meshed in {ATTEMPTS} attempts: {cause}")


def _finished(
    skeleton: Skeleton, layout: PlateLayout, rosettes: tuple[Rosette, ...], far: FarField | None
) -> PlateMesh:
    """Fill the rosettes, open the cracks, put the mid-side nodes in their places, and check the result."""
    z, triangles, edges, ends, middle = skeleton.z, skeleton.triangles, skeleton.edges, skeleton.ends, skeleton.middle
    on_rim = edges.curve < len(layout.boundary.curves)
    cracks, spans = [ends[~on_rim]], []
    for web, ring in zip(rosettes, skeleton.rings):
        inner = web.points[web.sectors :]
        number = np.append(ring, len(z) + np.arange(len(inner)))
        spans.append(len(triangles) + np.arange(len(web.triangles)))
        z, triangles = np.append(z, inner), np.concatenate([triangles, number[web.triangles]])
        cracks.append(np.transpose([number[: -1 : web.sectors], number[web.sectors :: web.sectors]]))
    sides = Sides(triangles)
    rim, left = sides.find(*ends[on_rim].T), sides.find(*np.concatenate(cracks).T)
    right = sides.twin[left]
    if (left < 0).any() or (right < 0).any():
        raise MeshFailure("a crack lies outside the material")
    sides.cut(left)
    elements = sides.quadratic()

    nodes = np.empty(elements.max() + 1, complex)
    nodes[elements] = np.c_[z[triangles], (z[triangles] + z[triangles[:, [1, 2, 0]]]) / 2]
    rim, faces = side_nodes(elements, rim), np.array([side_nodes(elements, left), side_nodes(elements, right)])
    nodes[rim[:, 1]] = middle[on_rim]
    nodes[faces[:, : len(cracks[0]), 1]] = middle[~on_rim]
    owners = [edges.curve[~on_rim] - len(layout.boundary.curves)]
    owners += [np.full(len(spoke), web.tip[0]) for web, spoke in zip(rosettes, cracks[1:])]
    checks.check_unfolded(nodes[elements])
    checks.check_free_edges(nodes, elements, rim, faces)
    checks.check_cracks_open(nodes, faces, np.concatenate(owners), layout)
    checks.check_area(nodes, elements, rim, layout)
    webs = []
    for web, span, web_faces in zip(rosettes, spans, np.split(faces, np.cumsum([*map(len, cracks)]), 1)[1:]):
        core = elements[span[-web.sectors :]]
        nodes[core[:, [3, 5]]] = web.centre + (nodes[core[:, [1, 2]]] - web.centre) / 4
        webs.append(Web(web, span, web_faces))
    return PlateMesh(nodes, elements, rim, edges[on_rim], faces, tuple(webs), far)
