"""The two ways in which meshing a plate fails: an attempt goes wrong, or the mesh would be too large."""

import numpy as np

from ...model.errors import InputError

MAX_NODES = 110_000
"""Corner nodes. Each brings 18 unknowns, which makes two million."""


class MeshFailure(Exception):
    """This attempt failed. Another may succeed, with elements of `sizes` at `points` if those are known."""

    def __init__(self, cause: str, points: np.ndarray | None = None, sizes: np.ndarray | None = None) -> None:
        super().__init__(cause)
        self.points = points
        self.sizes = sizes


def too_large_error() -> InputError:
    cause = "the mesh would pass the limit of two million unknowns; lower it, or leave out small holes and corners"
    return InputError("sif.refine", cause)
