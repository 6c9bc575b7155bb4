"""Complex points as the pairs of reals that libraries take."""

import numpy as np


def xy(z: np.ndarray) -> np.ndarray:
    """The points with x and y along a new last axis. It shares its memory with a contiguous `z`."""
    return np.ascontiguousarray(z).view(float).reshape(*z.shape, 2)
