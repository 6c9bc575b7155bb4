"""The C(T) and SE(B) specimens. Each function gives the F of K = F σ √(πa), from x = a/W."""

from typing import Any

import numpy as np

from ..model.bodies.bending import CompactTension, SingleEdgeBend
from .formula import ValidRange
from .through_cracks import a_over_width, mode_one_formula, polynomial


def compact_tension(x: Any) -> Any:
    """ASTM E399's C(T) (Srawley 1976), for x from 0.2, with σ = P/(BW)."""
    return (2 + x) * polynomial(x, 0.886, 4.64, -13.32, 14.72, -5.6) / ((1 - x) ** 1.5 * np.sqrt(np.pi * x))


def single_edge_bend(x: Any) -> Any:
    """ASTM E399's SE(B) (Srawley 1976), for any x and a span S = 4W, with σ = 3PS/(2BW²)."""
    return (1.99 - x * (1 - x) * polynomial(x, 2.15, -3.93, 2.7)) / (np.sqrt(np.pi) * (1 + 2 * x) * (1 - x) ** 1.5)


def single_edge_bend_polynomial(x: Any) -> Any:
    """Brown and Srawley (1966), for x up to 0.6 and a span S = 4W, with σ = 3PS/(2BW²)."""
    return polynomial(x, 1.93, -3.07, 14.53, -25.11, 25.80) / np.sqrt(np.pi)


_ASTM = "ASTM E399, from Srawley (1976)"
_BEAM = SingleEdgeBend(width=50, thickness=25)
# The ratio is rounded, so that a span typed to a few figures still counts as 4W.
_STANDARD_SPAN = ValidRange("S/W", 4, 4, lambda body, sizes: round(body.full_span / body.width, 2))

FORMULAE = (
    mode_one_formula(
        CompactTension(width=50, thickness=25),
        name="astm",
        source=_ASTM,
        factors={"force": compact_tension},
        limits=(a_over_width(low=0.2, high=1),),
    ),
    mode_one_formula(
        _BEAM,
        name="astm",
        source=_ASTM,
        factors={"force": single_edge_bend},
        limits=(a_over_width(high=1), _STANDARD_SPAN),
    ),
    mode_one_formula(
        _BEAM,
        name="polynomial",
        source="Brown and Srawley (1966)",
        factors={"force": single_edge_bend_polynomial},
        limits=(a_over_width(high=0.6), _STANDARD_SPAN),
    ),
)
