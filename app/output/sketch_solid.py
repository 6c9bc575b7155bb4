"""The sketch of a body with a surface crack: its cracked section, and a view from the side with the loads."""

import math
from typing import Any

import numpy as np

from ...model.bodies.solids import RoundBar
from ...model.bodies.welds import WeldJoint
from ...model.part import Part
from .sketch import load_label, rows


def solid_sketch(part: Part) -> dict[str, Any]:
    """In both views y is the depth. The side view's x is the loads' axis, with the crack at zero."""
    body: Any = part.body
    a, c, depth = part.cracks[0].a, part.cracks[0].c, body.depth
    if isinstance(body, RoundBar):
        section, profile = 0.5j * depth * (1 - np.exp(2j * np.pi * np.arange(120) / 120)), _bar(body)
    else:
        section = np.array([-1, 1, 1, -1]) * body.width / 2 + np.array([0, 0, 1j, 1j]) * depth
        profile = (
            _weld(body) if isinstance(body, WeldJoint) else _both_faces(np.array([-0.5, 0.5]) * body.length, depth)
        )
    x, y = body.front_points(a, c, np.linspace(0, 1, 37))
    side = {"loops": [rows(profile, depth)], "cracks": [[[0.0, 0.0], [0.0, a]]], "loads": _loads(part, profile)}
    return {"loops": [rows(section, depth)], "cracks": [rows(whole_front(x + 1j * y), 0)], "side": side}


def whole_front(front: np.ndarray) -> np.ndarray:
    """From the points of a front, or of half of one, the whole front from left to right."""
    half = np.unique(np.abs(front.real) + 1j * front.imag)
    return np.r_[-half[::-1].conj(), half]


def _both_faces(top: np.ndarray, depth: float) -> np.ndarray:
    return np.r_[top, top[::-1].conj() + 1j * depth]


def _bar(bar: RoundBar) -> np.ndarray:
    radius, deep = bar.notch_radius or 0.0, bar.notch_depth or 0.0
    x = np.sin(np.linspace(-np.pi / 2, np.pi / 2, 41)) * bar.notch_width / 2
    notch = x + 1j * (np.sqrt(np.maximum(radius**2 - x**2, 0)) - radius)
    ends = np.array([-bar.length, x[0] * 2, x[-1] * 2, bar.length]) / 2 - 1j * deep
    return _both_faces(np.r_[ends[:2], notch, ends[2:]], bar.depth)


def _weld(joint: WeldJoint) -> np.ndarray:
    """The plate and the attachment are cut off, and the toe is drawn sharp."""
    rise, far = joint.leg * math.tan(math.radians(joint.weld_angle)), joint.footprint
    reach, height = 3 * joint.thickness + far / 2, rise + joint.thickness
    left = np.array([-reach, 0, joint.leg - 1j * rise, joint.leg - 1j * height])
    top = np.r_[left, far - left[::-1].conj()]
    return _both_faces(top, joint.depth) if joint.joint == "cruciform" else np.r_[top, top[[-1, 0]] + 1j * joint.depth]


def _loads(part: Part, profile: np.ndarray) -> list[dict[str, Any]]:
    y = profile.imag[profile.real == profile.real.min()]
    outward, share = np.repeat([-1.0, 1.0], 5), np.tile(np.linspace(0, 1, 5), 2)
    at = np.where(outward < 0, profile.real.min(), profile.real.max()) + 1j * (y.min() + share * np.ptp(y))
    found = []
    for load in part.loads:
        arrows = outward * ((load.tension or 0) + (load.bending or 0) * (1 - 2 * share))
        drawn = {"at": rows(at, np.ptp(y)), "outward": rows(outward, 1), "arrows": rows(arrows, 0)}
        found.append({"label": load_label(load), "kind": "stress"} | drawn)
    return found
