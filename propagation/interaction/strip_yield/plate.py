"""The elastic plate around a Dugdale strip: its influence functions, and the contact problem that they set.

The crack is central, of half length c, and the strip reaches to d. Displacements are those of one face, in mm.
"""

import math

import numpy as np

from ....model.errors import AnalysisError

QUICK_PASSES = 15


def strip_end(c: float, level: float, width: float = math.inf) -> float:
    """Where the plastic zone ends under a stress of `level` times the yield stress (Dugdale 1960), in mm.

    The finite width is Newman's (1981). The result is infinite if the whole ligament yields.
    """
    if level >= 1:
        return math.inf
    secant = 1 / math.cos(math.pi / 2 * max(level, 0))
    if width == math.inf:
        return c * secant
    sine = math.sin(math.pi * c / width) * secant
    return width / math.pi * math.asin(sine) if sine < 1 and 2 * c < width else math.inf


def remote_influence(x: np.ndarray, d: float, width: float = math.inf) -> np.ndarray:
    """f(x): the opening under a unit remote stress, times E / (1 - η²), for |x| ≤ d < width / 2 (Newman 1981)."""
    return 2 * np.sqrt((d - x) * (d + x) / math.cos(math.pi * d / width))


def bar_influence(x: np.ndarray, edges: np.ndarray, d: float, width: float = math.inf) -> np.ndarray:
    """g(x, j): the opening under a unit pressure on bar j and its mirror image, times E / (1 - η²) (Newman 1981).

    Bar j lies between edges j and j + 1, in 0..d. There is a row for each x, and no x may lie on an edge.
    """
    x = x[:, None]
    root_x = np.sqrt((d - x) * (d + x))
    common = d + root_x / d * np.sqrt((d - edges) * (d + edges))
    product, near, far = x / d * edges, edges - x, edges + x
    # Each arccosh is written as a logarithm, whose square root then splits into a row and a column.
    primitive = near * np.log((common - product) / np.abs(near)) + far * np.log((common + product) / far)
    angles = np.arcsin(edges / d)
    primitive += 2 * root_x * angles
    scale: float | np.ndarray = 2 / math.pi
    if width < math.inf:
        finite = np.arcsin(np.minimum(np.sin(math.pi * edges / width) / math.sin(math.pi * d / width), 1))
        scale *= (finite[1:] - finite[:-1]) / (angles[1:] - angles[:-1]) / math.sqrt(math.cos(math.pi * d / width))
    return (primitive[:, 1:] - primitive[:, :-1]) * scale


def bar_stresses(
    compliance: np.ndarray, gap: np.ndarray, low: np.ndarray, high: np.ndarray, guess: np.ndarray, pivots: int
) -> tuple[np.ndarray, np.ndarray]:
    """The stresses between `low` and `high` that close `gap`, and each bar's state: -1 at `low`, 1 at `high`, else 0.

    `gap - compliance @ stress` is what is left open: zero between the limits, positive only at `high` and negative
    only at `low`. From the states in `guess`, every wrong bar is changed at once. That takes a few passes, but can
    cycle, so it gives way to a primal active-set method: one bar at a time, with the stresses kept within limits.
    """
    state, slack = guess.copy(), 1e-9 * float((high - low).max())
    allowed = slack * np.abs(compliance.diagonal())
    within = None
    for done in range(pivots):
        free = (state == 0).nonzero()[0]
        stress = np.where(state > 0, high, low)
        stress[free] = 0
        rows = compliance[free]
        try:
            stress[free] = np.linalg.solve(rows[:, free], gap[free] - rows @ stress)
        except np.linalg.LinAlgError:
            break
        left = gap - compliance @ stress
        if not math.isfinite(left.sum()):
            break
        over, under, held = stress > high + slack, stress < low - slack, state * left < -allowed
        past = (over | under).nonzero()[0]
        if not len(past) and not held.any():
            return stress, state
        if within is None:
            state[held], state[over], state[under] = 0, 1, -1
            if done >= QUICK_PASSES:
                within = np.clip(stress, low, high)
        elif len(past):
            room = (np.where(over, high, low) - within)[past] / (stress - within)[past]
            first = past[room.argmin()]
            within = within + room.min() * (stress - within)
            state[first] = 1 if over[first] else -1
        else:
            within = stress
            state[np.argmin(state * left / allowed)] = 0
    raise AnalysisError("the strip-yield model's contact iteration did not converge")
