"""A weld's toe by 2D finite elements: the stress through the uncracked plate, and M_k of a cracked one."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ...handbook.through import STEEL
from ...model.bodies.coupon import rectangle
from ...model.bodies.plate import Plate
from ...model.bodies.welds import WeldJoint
from ...model.crack import Crack
from ...model.errors import InputError
from ...model.geometry.outline import Corner
from ...model.loads import Load
from ...model.part import Part
from ...model.settings import Sif
from ..record import Log

NOMINAL = ("tension", "bending")


def cross_section(joint: WeldJoint, load_key: str, a: float | None = None, attached: bool = True) -> Part:
    """The joint under 1 MPa, in plane strain. The cracked face is y = 0, and the sharp toe is the origin."""
    t, far_toe = joint.thickness, -joint.footprint
    arm = 3 * t + joint.toe_setback
    left, right = far_toe - arm, arm
    corners = [Corner(at=point) for point in rectangle(left, right, -t, 0)]
    if attached:
        rise = joint.leg * math.tan(math.radians(joint.weld_angle))
        top = rise + joint.footprint
        half = [(0, 0), (-joint.leg, rise), (-joint.leg, top)]
        points = half + [(far_toe - x, y) for x, y in reversed(half)]
        radius = joint.toe_radius or 0
        upper = [Corner(at=(x, y), fillet=0 if y else radius) for x, y in points]
        lower = [replace(corner, at=(corner.at[0], -t - corner.at[1])) for corner in reversed(upper)]
        corners = [corners[0], *(lower if joint.joint == "cruciform" else ()), *corners[1:3], *upper, corners[3]]
    back = -1 if load_key == "bending" else 1
    return Part(
        material=STEEL,
        body=Plate(outline=tuple(corners), thickness=1, plane="strain"),
        cracks=() if a is None else (Crack(points=((joint.toe_setback, 0), (joint.toe_setback, -a))),),
        loads=tuple(
            Load(along=((x, 0), (x, -t)), traction=(side, 0), traction_end=(side * back, 0))
            for x, side in ((left, -1), (right, 1))
        ),
    )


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
    turns, radius = np.radians(np.linspace(0, joint.weld_angle, 46)), joint.toe_radius
    arc = np.array([joint.toe_setback - radius * np.sin(turns), radius * (1 - np.cos(turns))]).T
    x, y = arc[solutions[0].stress_at(arc)[:, 0].argmax()]
    depths = joint.thickness * np.linspace(0, 1, 201) ** 3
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
            loads.append(Load(stress_profile=rows, steady=load.is_steady))
        if load.stress_profile is not None or load.residual_stress is not None:
            loads.append(replace(load, tension=None, bending=None))
    return Part(material=part.material, body=joint.plate, cracks=part.cracks, loads=tuple(loads))


@lru_cache(maxsize=256)
def fem_magnification(joint: WeldJoint, load_key: str, a: float, refine: float = 1.0) -> float:
    """M_k by its definition: K_I of an edge crack at the toe, over that in the plate without the attachment."""
    from ..paths.path import grow_path

    parts = (cross_section(joint, load_key, a, attached) for attached in (True, False))
    welded, plain = (next(grow_path(part, Sif(refine=refine), None, Log())).tips[0].KI for part in parts)
    assert welded is not None and plain is not None
    return welded / plain
