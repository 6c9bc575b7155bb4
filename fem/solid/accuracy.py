"""How accurate K is in 3D, over what range of shapes, and the warnings beyond it. See docs/solid-fem.md."""

import numpy as np

from ...model.bodies.solids import RoundBar, SurfaceCrackBody, SurfaceCrackPlate
from ...model.material import Material
from ..sif.front import FRONT_POSITIONS

ACCURACY = 0.006
"""The error of both methods on the default mesh, away from the surface and within the verified ranges."""
VERIFIED_RANGES = {
    "surface-crack-plate": {
        "a/c": (0.1, 2.0),
        "a/t": (0.05, 0.9),
        "2c/W": (0.0, 0.9),
        "length/max(a, 2c)": (0.5, np.inf),
        "nu": (0.0, 0.4),
    },
    "round-bar": {
        "a/c": (0.0, 1.2),
        "a/D": (0.1, 0.8),
        "notch_radius/diameter": (0.1, np.inf),
        "notch_depth/diameter": (0.0, 0.1),
        "length/diameter": (1.0, np.inf),
        "nu": (0.0, 0.4),
    },
}
"""Where K has been checked to be within ACCURACY; D is the cracked section's diameter."""
RANGE_ROUNDING = 1e-6
"""A ratio within this share of a range's end counts as on it."""
AWAY_FROM_SURFACE = FRONT_POSITIONS > 0.16
"""A mask of the reported positions from 1/6 of the half front on: 15° in a plate."""


def relative_k_difference(K: np.ndarray, reference: np.ndarray) -> float:
    """The largest difference away from the surface, over the largest reference K there of the same load."""
    largest_difference = abs(K - reference)[:, AWAY_FROM_SURFACE].max(axis=1)
    largest_k = abs(reference[:, AWAY_FROM_SURFACE]).max(axis=1)
    return float((largest_difference / largest_k).max())


def disagreement_warnings(K: np.ndarray, K_extrapolation: np.ndarray, a: float, c: float) -> dict[str, str]:
    """A message, under its topic, if the two methods differ by more than their accuracy."""
    disagreement = relative_k_difference(K_extrapolation, K)
    if disagreement <= ACCURACY:
        return {}
    return {
        "3D methods": f"at a = {a:.4g} mm, c = {c:.4g} mm, K by the domain integral and by extrapolation differ by "
        f"{disagreement:.1%}: raise sif.refine"
    }


def range_warnings(material: Material, body: SurfaceCrackBody, a: float, c: float) -> dict[str, str]:
    """A message, under its topic, for each ratio that is outside its verified range."""
    kind = RoundBar.kind if isinstance(body, RoundBar) else SurfaceCrackPlate.kind
    ratios = _ratios(material, body, a, c)
    warnings = {}
    for name, (low, high) in VERIFIED_RANGES[kind].items():
        if name in ratios and not low * (1 - RANGE_ROUNDING) <= ratios[name] <= high * (1 + RANGE_ROUNDING):
            warnings[f"3D {name}"] = (
                f"{name} = {ratios[name]:.3g} is outside {low:g} to {high:g}, where K by 3D finite elements is "
                f"verified to {ACCURACY:.1%}: check it with a larger sif.refine"
            )
    return warnings


def _ratios(material: Material, body: SurfaceCrackBody, a: float, c: float) -> dict[str, float]:
    """The ratios that have a verified range, by name. A smooth bar has none for its notch."""
    ratios = {"a/c": a / c, "a/t": a / body.depth, "a/D": a / body.depth, "nu": material.nu}
    if isinstance(body, SurfaceCrackPlate):
        ratios["2c/W"] = 2 * c / body.width
        ratios["length/max(a, 2c)"] = body.length / max(a, 2 * c)
    if isinstance(body, RoundBar):
        sizes = {"notch_radius": body.notch_radius, "notch_depth": body.notch_depth, "length": body.length}
        ratios |= {f"{key}/diameter": size / body.diameter for key, size in sizes.items() if size}
    return ratios
