"""The whole plate: the modelled part's edges, but for those on a mirror plane, and their images."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..bodies.plate import Plate
from ..geometry.boundary import Boundary
from ..geometry.curves import Curve, Loop
from ..geometry.outline import Hole
from ..geometry.similarity import Similarity
from .planes import Mirrors

Chain = list[Curve]
"""Curves that follow each other, with the material on their left."""


def image_name(name: str, sector: int) -> str:
    """What an edge is called in the image with this number, from 1."""
    return f"{name} (image {sector})"


def whole_plate(plate: Plate, boundary: Boundary, mirrors: Mirrors, names: Mapping[str, list[int]]) -> Plate:
    """`names` has the modelled part's curves that each name stands for. They keep it, and their images don't."""
    curves = [
        replace(curve, names=tuple(name for name, named in names.items() if index in named))
        for index, curve in enumerate(boundary.curves)
    ]
    chains = _outline_chains(curves, boundary, mirrors)
    holes = [
        [curves[index] for index in np.flatnonzero(boundary.loop_of == loop)] for loop in range(1, len(boundary.loops))
    ]
    images = list(enumerate(mirrors.symmetry.images, 1))
    chains += [_image_of(chain, image, sector) for sector, image in images for chain in chains]
    holes += [_image_of(hole, image, sector) for sector, image in images for hole in holes]

    # The notches in a mirror plane close into holes.
    outline, *closed = sorted(_closed_loops(chains), key=lambda loop: -loop.area)
    hole_loops = [*(Loop(tuple(hole)) for hole in holes), *closed]
    return replace(plate, outline=outline, holes=[Hole(outline=loop) for loop in hole_loops])


def _outline_chains(curves: list[Curve], boundary: Boundary, mirrors: Mirrors) -> list[Chain]:
    """The stretches of the outline that run from a plane to a plane, with their ends put exactly on them."""
    chains = []
    for before, first_plane in mirrors.plane_of.items():
        chain, index = [], int(boundary.next_curve[before])
        while index not in mirrors.plane_of:
            chain.append(curves[index])
            index = int(boundary.next_curve[index])
        if chain:
            chain[0] = _with_ends(chain[0], first_plane.projection(chain[0].at(0.0)), chain[0].at(1.0))
            chain[-1] = _with_ends(chain[-1], chain[-1].at(0.0), mirrors.plane_of[index].projection(chain[-1].at(1.0)))
            chains.append(chain)
    return chains


def _with_ends(curve: Curve, start: complex, end: complex) -> Curve:
    before = complex(curve.at(0.0)), complex(curve.at(1.0))
    return curve if before == (start, end) else curve.mapped(Similarity.between(before, (complex(start), complex(end))))


def _image_of(chain: Chain, image: Similarity, sector: int) -> Chain:
    mapped = [
        replace(curve.mapped(image), names=tuple(image_name(name, sector) for name in curve.names)) for curve in chain
    ]
    return [curve.reversed() for curve in mapped[::-1]] if image.reflects else mapped


def _closed_loops(chains: list[Chain]) -> list[Loop]:
    starts = np.array([chain[0].at(0.0) for chain in chains])
    following = {index: int(np.abs(starts - chain[-1].at(1.0)).argmin()) for index, chain in enumerate(chains)}
    loops = []
    while following:
        index = min(following)
        curves: Chain = []
        while index in following:
            curves += chains[index]
            index = following.pop(index)
        loops.append(Loop(tuple(curves)))
    return loops
