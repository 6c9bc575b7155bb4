"""A weld's toe by 2D finite elements: the stress through the uncracked plate, and M_k of a cracked one."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ...handbook.through_cracks import STEEL
from ...model.bodies.plate import Plate
from ...model.bodies.specimen import rectangle
from ...model.bodies.welds import WeldJoint
from ...model.crack import Crack
from ...model.errors import InputError
from ...model.geometry.outline import Corner
from ...model.loads import Load
from ...model.part import Part
from ...model.settings import Sif

NOMINAL = ("tension", "bending")
ARM = 3
"""The plate runs this many thicknesses past each toe, by which the weld's disturbance has died out."""
TOE_SAMPLES = 46
"""A degree apart on a weld of 45 degrees."""
RELATIVE_DEPTHS = np.linspace(0, 1, 201) ** 3
"""Crowded towards the toe, where the stress falls steeply."""


def cross_section(joint: WeldJoint, load_key: str, a: float | None = None, attached: bool = True) -> Part:
    """The joint under 1 MPa, in plane strain. The cracked face is y = 0, and the sharp toe is the origin."""
    t, far_toe = joint.thickness, -joint.footprint
    arm = ARM * t + joint.toe_setback
    left, right = far_toe - arm, arm
    corners = [Corner(at=point) for point in rectangle(left, right, -t, 0)]
    if attached:
        corners = _with_attachment(corners, joint)
    back_stress = -1 if load_key == "bending" else 1
    return Part(
        material=STEEL,
        body=Plate(outline=tuple(corners), thickness=1, plane="strain"),
        cracks=() if a is None else (Crack(points=((joint.toe_setback, 0), (joint.toe_setback, -a))),),
        loads=tuple(
            Load(along=((x, 0), (x, -t)), traction=(side, 0), traction_end=(side * back_stress, 0))
            for x, side in ((left, -1), (right, 1))
        ),
    )


def _with_attachment(corners: list[Corner], joint: WeldJoint) -> list[Corner]:
    """The plate's four corners, with those of the welds and of the attachment on one face or both."""
    rise = joint.leg * math.tan(math.radians(joint.weld_angle))
    near_side = [(0, 0), (-joint.leg, rise), (-joint.leg, rise + joint.footprint)]
    far_side = [(-joint.footprint - x, y) for x, y in reversed(near_side)]
    radius = joint.toe_radius or 0
    upper = [Corner(at=(x, y), fillet=0 if y else radius) for x, y in near_side + far_side]
    lower = []
    if joint.joint == "cruciform":
        lower = [replace(corner, at=(corner.at[0], -joint.thickness - corner.at[1])) for corner in reversed(upper)]
    return [corners[0], *lower, *corners[1:3], *upper, corners[3]]


@lru_cache(maxsize=64)
def toe_stresses(joint: WeldJoint, refine: float = 2.0) -> tuple[np.ndarray, np.ndarray]:
    """Depths, and the normal stress at each per MPa of tension and of bending, (2, n), in the uncracked joint.

    The section starts on the toe's rounding, where the stress along the plate peaks in tension.
    """
    from ...fem.plane.solver import solve_plate

    if joint.toe_radius is None:
        cause = "is missing: F_G needs the stress at the toe, which at a sharp one is infinite; 1 mm is usual"
        raise InputError("body.toe_radius", cause)
    solutions = [solve_plate(cross_section(joint, key), refine) for key in NOMINAL]
    turns = np.radians(np.linspace(0, joint.weld_angle, TOE_SAMPLES))
    radius = joint.toe_radius
    arc = np.array([joint.toe_setback - radius * np.sin(turns), radius * (1 - np.cos(turns))]).T
    x, y = arc[solutions[0].stress_at(arc)[:, 0].argmax()]
    depths = joint.thickness * RELATIVE_DEPTHS
    line = np.array([np.full(len(depths), x), y - depths]).T
    return depths, np.array([solution.stress_at(line)[:, 0] for solution in solutions])


def as_plate(part: Part) -> Part:
    """The plate without its attachment, under the stresses that the attachment causes at its toe."""
    joint = part.body
    assert isinstance(joint, WeldJoint)
    loads = []
    for load in part.loads:
        if load.tension is not None or load.bending is not None:
            depths, unit = toe_stresses(joint)
            rows = np.array([depths, [load.tension or 0, load.bending or 0] @ unit]).T.tolist()
            loads.append(Load(stress_profile=rows, steady=load.is_steady, channel=load.channel))
        if load.stress_profile is not None or load.residual_stress is not None:
            loads.append(replace(load, tension=None, bending=None))
    return Part(material=part.material, body=joint.plate, cracks=part.cracks, loads=tuple(loads))


@lru_cache(maxsize=256)
def fem_magnification(joint: WeldJoint, load_key: str, a: float, refine: float = 1.0) -> float:
    """M_k by its definition: K_I of an edge crack at the toe, over that in the plate without the attachment."""
    from .plate_fem import KEvaluator

    parts = (cross_section(joint, load_key, a, attached) for attached in (True, False))
    welded, plain = (KEvaluator(part, Sif(refine=refine)).first_step().tips[0].KI for part in parts)
    assert welded is not None and plain is not None
    return welded / plain
