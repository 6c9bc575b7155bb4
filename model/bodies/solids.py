"""Bodies with a surface crack.

In the crack's plane, x runs along the surface from the middle of the mouth, and y into the depth. A place on the
half front is a fraction `s`: 0 at the surface and 1 at the deepest point, in proportion to the parametric angle.
"""

import math
from collections.abc import Sequence
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .. import fields
from ..annotations import Number, OptionalNumber
from ..crack import Crack
from ..errors import InputError
from ..fields import declare, description, under_key
from ..loads import Load, Support
from .base import ParametricBody


@description
class SurfaceCrackBody(ParametricBody):
    """A body whose crack is part of an ellipse: `a` deep, with `c` as the other semi-axis."""

    crack_keys = ("a", "c")
    load_keys: ClassVar[tuple[str, ...]] = ("tension", "bending")

    @property
    def depth(self) -> float:
        """The cracked section's size in the direction of `a`."""
        raise NotImplementedError

    def check_fit(self, cracks: Sequence[Crack], loads: Sequence[Load], supports: Sequence[Support]) -> None:
        super().check_fit(cracks, loads, supports)
        crack = cracks[0]
        assert crack.a and crack.c
        with under_key("crack[1]"):
            self.check_crack(crack.a, crack.c)

    def check_crack(self, a: float, c: float) -> None:
        """Raise an `InputError` that names the dimension, if such a crack doesn't fit."""
        raise NotImplementedError

    def half_front_angle(self, a: float, c: float) -> float:
        """The parametric angle from the surface to the deepest point, in radians."""
        return math.pi / 2

    def front_angles(self, a: float, c: float, s: ArrayLike) -> np.ndarray | None:
        """The parametric angle in degrees, 90 at the deepest point. A straight front has none."""
        if math.isinf(c):
            return None
        return 90 - math.degrees(self.half_front_angle(a, c)) * (1 - np.asarray(s))

    def front_points(self, a: float, c: float, s: ArrayLike) -> np.ndarray:
        """Points of the front in mm, with x and y along the first axis."""
        from_deepest = self.half_front_angle(a, c) * (1 - np.asarray(s))
        return np.array([c * np.sin(from_deepest), a * np.sin(math.pi / 2 - from_deepest)])

    def front_normals(self, a: float, c: float, s: ArrayLike) -> np.ndarray:
        """Unit vectors in the direction of growth, with x and y along the first axis."""
        x, y = self.front_points(a, c, s)
        normal = np.array([x * (a / c) ** 2, y])
        return normal / np.hypot(*normal)


@description
class SurfaceCrackPlate(SurfaceCrackBody):
    """A plate with a semi-elliptical crack in the middle of one face.

    The crack takes `a`, its depth, and `c`, half its length on the surface. The loads are `tension`, `bending`,
    `stress_profile` and `residual_stress`. Positive bending puts the cracked face in tension.

    Args:
        width: along the crack's mouth, in mm.
        length: along the load, in mm.
        thickness: in mm.

    Example:
        >>> import crackfront as cf
        >>> case = cf.Case(
        ...     material=cf.Material(E="70 GPa", nu=0.3),
        ...     body=cf.SurfaceCrackPlate(width=100, length=200, thickness=10),
        ...     cracks=[cf.Crack(a=1, c=5)],
        ...     loads=[cf.Load(tension=150, bending=30)],
        ... )
    """

    kind = "surface-crack-plate"
    load_keys = ("tension", "bending", "stress_profile", "residual_stress")
    width: Number = declare(fields.length)
    length: Number = declare(fields.length)
    thickness: Number = declare(fields.length)

    @property
    def depth(self) -> float:
        return self.thickness

    def check_crack(self, a: float, c: float) -> None:
        if a >= self.thickness:
            raise InputError("a", f"the depth, {a:g} mm, must be less than the thickness, {self.thickness:g} mm")
        if 2 * c >= self.width:
            raise InputError(
                "c", f"the crack's length, 2c = {2 * c:g} mm, must be less than the width, {self.width:g} mm"
            )


@description
class RoundBar(SurfaceCrackBody):
    """A round bar, smooth or with a circumferential notch, with a surface crack at mid-length.

    The crack is part of an ellipse that is centred on the surface, at the notch's root if there is one. It takes `a`,
    its depth, and `c`, the other semi-axis; `c = math.inf` is a straight front. The loads are `tension` and `bending`,
    on the gross section.

    Args:
        diameter: the outer diameter, in mm.
        length: in mm.
        notch_radius: the radius of the notch's circular root, in mm. By default there is no notch.
        notch_depth: in mm, given with `notch_radius`. A notch deeper than its radius is a U, with flat flanks.

    Example:
        >>> import crackfront as cf
        >>> case = cf.Case(
        ...     material=cf.Material(E="70 GPa", nu=0.3),
        ...     body=cf.RoundBar(diameter=10, length=60, notch_radius=1, notch_depth=1),
        ...     cracks=[cf.Crack(a=1, c=2)],
        ...     loads=[cf.Load(tension=100)],
        ... )
    """

    kind = "round-bar"
    diameter: Number = declare(fields.length)
    length: Number = declare(fields.length)
    notch_radius: OptionalNumber = declare(fields.length, default=None)
    notch_depth: OptionalNumber = declare(fields.length, default=None)

    def check(self) -> None:
        if (self.notch_radius is None) != (self.notch_depth is None):
            missing = "notch_depth" if self.notch_radius else "notch_radius"
            raise InputError(missing, "is missing: a notch needs both notch_radius and notch_depth")
        if self.depth <= 0:
            cause = f"{self.notch_depth:g} mm must be less than half the diameter, {self.diameter / 2:g} mm"
            raise InputError("notch_depth", cause)
        if self.notch_width >= self.length:
            raise InputError("length", f"{self.length:g} mm must exceed the notch's width, {self.notch_width:g} mm")

    @property
    def depth(self) -> float:
        """The diameter of the cracked section."""
        return self.diameter - 2 * (self.notch_depth or 0)

    @property
    def notch_width(self) -> float:
        """The notch's opening along the bar, in mm."""
        radius = self.notch_radius or 0
        arc_depth = min(self.notch_depth or 0, radius)
        return 2 * math.sqrt(arc_depth * (2 * radius - arc_depth))

    def check_crack(self, a: float, c: float) -> None:
        if a >= self.depth:
            where = " at the notch's root (diameter - 2 notch_depth)" if self.notch_depth else ""
            raise InputError("a", f"the depth, {a:g} mm, must be less than the diameter{where}, {self.depth:g} mm")

    def surface_point(self, a: float, c: float) -> tuple[float, float]:
        """Where the front meets the bar's surface."""
        # The ellipse meets the circle x² = y (D - y) at a root of a quadratic, written so as to hold for c = inf.
        p = self.depth * a / (2 * c * c)
        y = a / (p + math.sqrt(p**2 + 1 - (a / c) ** 2))
        return math.sqrt(y * (self.depth - y)), y

    def half_front_angle(self, a: float, c: float) -> float:
        x, y = self.surface_point(a, c)
        return math.atan2(x / c, y / a)

    def front_points(self, a: float, c: float, s: ArrayLike) -> np.ndarray:
        if math.isinf(c):
            half_chord, _ = self.surface_point(a, c)
            return np.array([half_chord * (1 - np.asarray(s)), np.full(np.shape(s), float(a))])
        return super().front_points(a, c, s)
