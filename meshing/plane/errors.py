"""The two ways in which meshing a plate fails: an attempt goes wrong, or the mesh would be too large."""

import math

import numpy as np

from ...model.errors import InputError

MAX_NODES = 110_000
"""Corner nodes. Each brings 18 unknowns, which makes two million."""
NODES_PER_SQUARE = 3
"""Corner nodes in a square whose side is the longest that any element may have: about the fewest that we make."""


class MeshFailure(Exception):
    """This attempt failed. Another may succeed, with elements of `sizes` at `points` if those are known."""

    def __init__(self, cause: str, points: np.ndarray | None = None, sizes: np.ndarray | None = None) -> None:
        super().__init__(cause)
        self.points = points
        self.sizes = sizes


def too_large_error() -> InputError:
    cause = (
        f"the mesh would pass the limit of {MAX_NODES:,} corner nodes (two million unknowns, if cubic); "
        "lower it, choose a coarser [mesh], or leave out small holes and corners"
    )
    return InputError("sif.refine", cause)


def check_size(size: float | None, area: float) -> None:
    """Refuse at once a largest element that would need too many."""
    smallest = math.sqrt(NODES_PER_SQUARE * area / MAX_NODES)
    if size and size < smallest:
        cause = (
            f"{size:g} mm would pass the limit of {MAX_NODES:,} corner nodes; this body needs over {smallest:.2g} mm"
        )
        raise InputError("mesh.size", cause)
