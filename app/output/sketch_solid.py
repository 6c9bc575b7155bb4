"""The sketch of a body with a surface crack: its cracked section, and a view from the side with the loads.

In both views y is the depth. The side view's x is the loads' axis, with the crack at zero.
"""

import math
from typing import Any

import numpy as np

from ...model.bodies.solids import RoundBar
from ...model.bodies.welds import WeldJoint
from ...model.part import Part
from .load_labels import load_label
from .polylines import to_rows, whole_front

# Enough points for each curve to look smooth.
_CIRCLE_POINTS = 120
_NOTCH_POINTS = 41
_HALF_FRONT_POINTS = 37
_ARROWS_PER_END = 5


def solid_sketch(part: Part) -> dict[str, Any]:
    body: Any = part.body
    crack = part.cracks[0]
    x, y = body.front_points(crack.a, crack.c, np.linspace(0, 1, _HALF_FRONT_POINTS))
    side_outline = _side_outline(body)
    side = {
        "loops": [to_rows(side_outline, body.depth)],
        "cracks": [[[0.0, 0.0], [0.0, crack.a]]],
        "loads": _end_loads(part, side_outline),
    }
    return {
        "loops": [to_rows(_section_outline(body), body.depth)],
        "cracks": [to_rows(whole_front(x + 1j * y))],
        "side": side,
    }


def _section_outline(body: Any) -> np.ndarray:
    if isinstance(body, RoundBar):
        return 0.5j * body.depth * (1 - np.exp(2j * np.pi * np.arange(_CIRCLE_POINTS) / _CIRCLE_POINTS))
    return np.array([-1, 1, 1, -1]) * body.width / 2 + np.array([0, 0, 1j, 1j]) * body.depth


def _side_outline(body: Any) -> np.ndarray:
    if isinstance(body, RoundBar):
        return _bar_outline(body)
    if isinstance(body, WeldJoint):
        return _weld_outline(body)
    return _with_mirrored_face(np.array([-0.5, 0.5]) * body.length, body.depth)


def _with_mirrored_face(top: np.ndarray, depth: float) -> np.ndarray:
    """The outline of a body whose bottom face mirrors its top."""
    return np.r_[top, top[::-1].conj() + 1j * depth]


def _bar_outline(bar: RoundBar) -> np.ndarray:
    radius = bar.notch_radius or 0.0
    notch_depth = bar.notch_depth or 0.0
    x = np.sin(np.linspace(-np.pi / 2, np.pi / 2, _NOTCH_POINTS)) * bar.notch_width / 2
    notch = x + 1j * (np.sqrt(np.maximum(radius**2 - x**2, 0)) - radius)
    corners = np.array([-bar.length, x[0] * 2, x[-1] * 2, bar.length]) / 2 - 1j * notch_depth
    return _with_mirrored_face(np.r_[corners[:2], notch, corners[2:]], bar.depth)


def _weld_outline(joint: WeldJoint) -> np.ndarray:
    """The plate and the attachment are cut off, and the toe is drawn sharp."""
    weld_height = joint.leg * math.tan(math.radians(joint.weld_angle))
    plate_length = 3 * joint.thickness + joint.footprint / 2
    attachment_height = weld_height + joint.thickness
    left = np.array([-plate_length, 0, joint.leg - 1j * weld_height, joint.leg - 1j * attachment_height])
    top = np.r_[left, joint.footprint - left[::-1].conj()]
    if joint.joint == "cruciform":
        return _with_mirrored_face(top, joint.depth)
    return np.r_[top, top[[-1, 0]] + 1j * joint.depth]


def _end_loads(part: Part, outline: np.ndarray) -> list[dict[str, Any]]:
    """Each load's stress on the two ends of the side view."""
    left, right = outline.real.min(), outline.real.max()
    end_y = outline.imag[outline.real == left]
    height = np.ptp(end_y)
    outward = np.repeat([-1.0, 1.0], _ARROWS_PER_END)
    depth_fraction = np.tile(np.linspace(0, 1, _ARROWS_PER_END), 2)
    at = np.where(outward < 0, left, right) + 1j * (end_y.min() + depth_fraction * height)
    loads = []
    for load in part.loads:
        stress = (load.tension or 0) + (load.bending or 0) * (1 - 2 * depth_fraction)
        symbols = {"at": to_rows(at, height), "outward": to_rows(outward, 1), "arrows": to_rows(outward * stress)}
        loads.append({"label": load_label(load), "kind": "stress"} | symbols)
    return loads
