"""The formula for a surface crack at a weld's toe."""

from typing import Any

import numpy as np

from ..model.bodies.welds import WeldJoint
from .formula import CrackSizes, ValidRange
from .surface_cracks import BOTH_ENDS, plate_formula, plate_limits, plate_sweep
from .surface_plate import PLATE, newman_raju_of_body
from .weld_factors import SURFACE_DEPTH, toe_magnification

JOINT = WeldJoint(joint="cruciform", width=PLATE.width, thickness=PLATE.thickness, attachment_thickness=8, leg=6)
"""The formula is checked on this."""


def _maddox_magnification(body: WeldJoint, sizes: CrackSizes, phi: Any) -> tuple[Any, Any]:
    """M_k in tension and in bending, at the surface (phi = 0) or at the deepest point."""
    depth = np.where(phi == 0, np.minimum(SURFACE_DEPTH, sizes.a), sizes.a)
    return toe_magnification(depth / body.thickness, body.footprint / body.thickness)


def _is_t_joint_in_bending(part: Any) -> bool:
    return part.body.joint == "T" and any(load.bending for load in part.loads)


FORMULAE = (
    plate_formula(
        newman_raju_of_body,
        BOTH_ENDS,
        magnification=_maddox_magnification,
        kind=JOINT.kind,
        name="newman-raju-maddox",
        source="Newman and Raju 1981, times the 2D M_k of Maddox and Andrews as in BS 7910",
        limits=(*plate_limits(a_over_c=(0, 2)), ValidRange("weld_angle", 45, 45, lambda body, sizes: body.weld_angle)),
        sweep=plate_sweep(JOINT, a_over_c=(0.2, 0.5)),
        caveat="The M_k fits suit a cruciform joint. For a T-joint in bending they are about 10% below finite "
        "elements; formula = 'newman-raju' with a toe_radius uses the joint's own stresses.",
        needs_caveat=_is_t_joint_in_bending,
    ),
)
