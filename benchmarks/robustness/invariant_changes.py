"""The changes to a case that theory says leave K and the life alone, or scale them in a known way."""

import cmath
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any

import numpy as np
from seeded_parts import as_plate, log_uniform, with_point

import crackfront as cf

POINTS = ("at", "center", "along", "points", "pin")
VECTORS = ("force", "traction", "traction_end")
LENGTHS = ("width", "thickness", "length", "span", "radius", "fillet", "a", "offset")
LENGTHS += ("grip_width", "notch_radius", "hole_radius", "hole_offset", "hole_heights")
STRESSES = ("E", "tension", "bending", "crack_pressure", "traction", "traction_end")

# In mm, N and MPa, from the inch and the pound-force as defined (NIST SP 811), and not from the product's own table.
UNITS = (
    (POINTS + LENGTHS, {"in": 25.4, "ft": 304.8, "m": 1e3, "cm": 10.0}),
    (("force",), {"lbf": 4.4482216152605, "kip": 4448.2216152605, "kN": 1e3}),
    (STRESSES, {"psi": 6.894757293168e-3, "ksi": 6.894757293168, "GPa": 1e3, "Pa": 1e-6}),
)
FINEST = 3  # finer meshes and steps cost more than all the other changes together


@dataclass(frozen=True)
class Variant:
    """A changed case. A point z of the first case is now at `shift + factor * z`, after any mirroring in y = 0."""

    case: cf.Case
    factor: complex = 1
    shift: complex = 0
    mirrored: bool = False
    growth_refine: float = 1

    @property
    def scale(self) -> float:
        return abs(self.factor)

    def moved_point(self, z: complex) -> complex:
        return self.shift + self.factor * (z.conjugate() if self.mirrored else z)

    def original_k(self, tip: cf.Tip) -> complex:
        """K_I + i K_II as the first case should have it: K goes with √size, and K_II changes sign in a mirror."""
        return complex(tip.KI, -tip.KII if self.mirrored else tip.KII) / math.sqrt(self.scale)


def sif_refine(rng: np.random.Generator, case: cf.Case) -> Variant:
    return Variant(replace(case, sif=cf.Sif(refine=log_uniform(rng, 1, FINEST))))


def growth_refine(rng: np.random.Generator, case: cf.Case) -> Variant:
    return Variant(case, growth_refine=log_uniform(rng, 1, FINEST))


def units(rng: np.random.Generator, case: cf.Case) -> Variant:
    rules = {}
    for keys, sizes in UNITS:
        unit = rng.choice(list(sizes))
        rules |= dict.fromkeys(keys, _each_number(lambda x, unit=unit, size=sizes[unit]: f"{x / size!r} {unit}"))
    return Variant(_rewritten(case, rules))


def size(rng: np.random.Generator, case: cf.Case) -> Variant:
    """At the same stresses."""
    scale = log_uniform(rng, 1e-2, 1e2)
    rules = dict.fromkeys(POINTS + LENGTHS, _each_number(lambda x: x * scale))
    rules["force"] = _each_number(lambda x: x * scale**2)
    return Variant(_rewritten(case, rules), factor=scale)


def shift(rng: np.random.Generator, case: cf.Case) -> Variant:
    plate = as_plate(case)
    reach = max(math.hypot(*corner.at) for corner in plate.body.outline)
    return moved_rigidly(Variant(plate, shift=complex(*rng.normal(size=2)) * reach * log_uniform(rng, 0.1, 100)))


def turn(rng: np.random.Generator, case: cf.Case) -> Variant:
    """By any angle, or by right angles as rounding leaves them."""
    angle = rng.uniform(0, 2 * math.pi) if rng.random() < 0.7 else rng.integers(1, 4) * math.pi / 2
    return moved_rigidly(Variant(_on_reactions(as_plate(case)), factor=cmath.rect(1, angle)))


def mirror(rng: np.random.Generator, case: cf.Case) -> Variant:
    """In either axis."""
    return moved_rigidly(Variant(as_plate(case), factor=int(rng.choice([-1, 1])), mirrored=True))


def crack_order(rng: np.random.Generator, case: cf.Case) -> Variant | None:
    plate = as_plate(case)
    return Variant(replace(plate, cracks=plate.cracks[::-1])) if len(plate.cracks) > 1 else None


def point_order(rng: np.random.Generator, case: cf.Case) -> Variant:
    """Cracks and holes are listed backwards, and the outline from any corner in either direction."""
    plate = as_plate(case)
    corners = plate.body.outline[:: rng.choice([-1, 1])]
    start = rng.integers(len(corners))
    body = replace(plate.body, outline=corners[start:] + corners[:start], holes=plate.body.holes[::-1])
    return Variant(replace(plate, body=body, cracks=[cf.Crack(points=crack.points[::-1]) for crack in plate.cracks]))


def extra_point(rng: np.random.Generator, case: cf.Case) -> Variant:
    return Variant(with_point(rng, as_plate(case), bend=0))


CHANGES = (sif_refine, growth_refine, units, size, shift, turn, mirror, crack_order, point_order, extra_point)


def _on_reactions(plate: cf.Case) -> cf.Case:
    """A roller can't be turned, so a beam's supports give way to their reactions: half of its central load each."""
    if not plate.supports:
        return plate
    (load,) = plate.loads
    reactions = [cf.Load(at=support.at, force=np.multiply(load.force, -0.5)) for support in plate.supports]
    return replace(plate, loads=[load, *reactions], supports=())


def moved_rigidly(motion: Variant) -> Variant:
    """With its case carried through the rigid motion that it describes."""
    rules = dict.fromkeys(POINTS, _each_pair(motion.moved_point))
    rules |= dict.fromkeys(VECTORS, _each_pair(replace(motion, shift=0).moved_point))
    return replace(motion, case=_rewritten(motion.case, rules))


def _rewritten(item: Any, rules: Mapping[str, Callable]) -> Any:
    """A case, or any part of one, with the value of each key passed through that key's rule."""
    if isinstance(item, tuple):
        return tuple(_rewritten(one, rules) for one in item)
    if not is_dataclass(item):
        return item
    values = {field.name: value for field in fields(item) if (value := getattr(item, field.name)) is not None}
    return replace(item, **{key: rules[key](v) if key in rules else _rewritten(v, rules) for key, v in values.items()})


def _each_number(change: Callable[[float], Any]) -> Callable:
    def rule(value: Any) -> Any:
        return tuple(map(rule, value)) if isinstance(value, tuple) else change(value)

    return rule


def _each_pair(change: Callable[[complex], complex]) -> Callable:
    def rule(value: tuple) -> tuple:
        if isinstance(value[0], tuple):
            return tuple(map(rule, value))
        z = change(complex(*value))
        return z.real, z.imag

    return rule
