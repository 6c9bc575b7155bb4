"""The formulae for a surface crack in a plate.

Each function passes a body and a crack to its equation in `surface_factors.py`. It returns F in tension and in bending,
or None for bending if the source has none.
"""

from typing import Any

import numpy as np

from ..model.bodies.solids import SurfaceCrackPlate
from . import surface_factors
from .formula import CrackSizes
from .surface_cracks import BOTH_ENDS, WHOLE_FRONT, plate_formula, plate_limits, plate_sweep

PLATE = SurfaceCrackPlate(width=200, length=400, thickness=10)
"""The formulae are checked on this."""


def newman_raju_of_body(body: Any, sizes: CrackSizes, phi: Any) -> tuple[Any, Any]:
    return surface_factors.newman_raju(sizes.a, sizes.c, body.thickness, body.width, phi)


def _newman_1973(body: Any, sizes: CrackSizes, phi: Any) -> tuple[Any, None]:
    return surface_factors.newman_1973(sizes.a, sizes.c, body.thickness, body.width, phi), None


def _peng(body: Any, sizes: CrackSizes, phi: Any) -> tuple[Any, None]:
    surface, deepest = surface_factors.peng(sizes.a, sizes.c, body.thickness, body.width)
    return np.where(phi == 0, surface, deepest), None


def _yamada_hirt(body: Any, sizes: CrackSizes, phi: Any) -> tuple[Any, None]:
    surface, deepest = surface_factors.yamada_hirt(sizes.a, sizes.c, body.thickness)
    return np.where(phi == 0, surface, deepest), None


FORMULAE = (
    plate_formula(
        newman_raju_of_body,
        WHOLE_FRONT,
        kind=PLATE.kind,
        name="newman-raju",
        source="Newman and Raju 1981, 1984",
        limits=plate_limits(a_over_c=(0, 2)),
        sweep=plate_sweep(PLATE, a_over_c=(0.2, 0.5, 1, 2)),
    ),
    plate_formula(
        _newman_1973,
        WHOLE_FRONT,
        kind=PLATE.kind,
        name="newman-1973",
        has_bending=False,
        source="Newman 1973, as in Boljanović 2012, Eqs. 3-9",
        limits=plate_limits(a_over_c=(0.02, 1)),
        sweep=plate_sweep(PLATE, a_over_c=(0.2, 0.5, 1)),
    ),
    plate_formula(
        _peng,
        BOTH_ENDS,
        kind=PLATE.kind,
        name="peng",
        has_bending=False,
        caveat="At the deepest point, Peng's Eq. 4 is below finite elements: by up to a quarter for long, deep cracks.",
        source="Peng, Tong, Zhao and Xiao 2011, Eqs. 4 and 5",
        limits=plate_limits(a_over_c=(0.2, 1)),
        sweep=plate_sweep(PLATE, a_over_c=(0.2, 0.5, 1)),
    ),
    plate_formula(
        _yamada_hirt,
        BOTH_ENDS,
        kind=PLATE.kind,
        name="yamada-hirt",
        has_bending=False,
        source="Yamada and Hirt 1982: a reconstruction from Peng et al. 2011, section 4",
        limits=plate_limits(a_over_c=(0, 0.6)),
        sweep=plate_sweep(PLATE, a_over_c=(0.2, 0.5)),
        caveat="The yamada-hirt formula is a reconstruction. For deep cracks it is as low as half of finite elements.",
    ),
)
