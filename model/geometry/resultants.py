"""The tractions that stand for an edge's total force and moment."""

import numpy as np


def tractions_of_totals(force: complex, moment: float, z: np.ndarray, ds: np.ndarray) -> np.ndarray:
    """At the points `z` of an edge, each of which stands for a length `ds`. The moment is about their centroid.

    The force is spread evenly, and the moment as in a bolt group: across the arm, and in proportion to it. On a
    straight edge that is a beam's bending stress, and round a circle an even shear.
    """
    arms = z - np.average(z, weights=ds)
    polar_moment = (np.abs(arms) ** 2 * ds).sum()
    return force / ds.sum() + moment / polar_moment * 1j * arms
