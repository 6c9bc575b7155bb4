"""Linear elasticity, isotropic or orthotropic, with the limits that end a crack's life."""

import cmath
import math

from .annotations import OptionalNumber, Parsed, Quantity
from .errors import InputError
from .fields import Checked, declare, description, number

ISOTROPIC_CONSTANTS = ("E", "nu")
ORTHOTROPIC_CONSTANTS = ("E1", "E2", "G12", "nu12")
MOST_ANISOTROPY = 1000
"""The largest ratio of two moduli. That of a carbon-fibre ply is about 30, so more is likely a slip of units."""

Constant = Parsed[float, Quantity | None]
"""An elastic constant, which a material of the other kind leaves out."""


@description
class Material(Checked):
    """A linear elastic material: isotropic with `E` and `nu`, or orthotropic with `E1`, `E2`, `G12` and `nu12`.

    Args:
        E: Young's modulus, in MPa.
        nu: Poisson's ratio, between -1 and 0.5.
        yield_stress: for plastic zones, retardation and the limit load, in MPa. Optional.
        toughness: the K that ends a fatigue life, in MPa√m. Optional.
        density: in kg/m³. Needed only for a `rotation` load.
        expansion: the coefficient of thermal expansion, per degree. Needed only for a `temperature` load.
        E1, E2: an orthotropic plate's Young's moduli along its axes 1 and 2, in MPa.
        G12: its shear modulus, in MPa.
        nu12: its contraction along axis 2 over its stretch along axis 1, under a stress along axis 1.
        angle: anticlockwise from x to axis 1, in degrees. Default: 0.
        toughness1, toughness2: in place of `toughness`, for a crack that runs along each axis, in MPa√m. Optional.
        expansion1, expansion2: in place of `expansion`, along each axis, per degree. Optional.

    Example:
        >>> import crackfront as cf
        >>> cf.Material(E="70 GPa", nu=0.3, toughness=35).E
        70000.0
        >>> cf.Material(E1="140 GPa", E2="10 GPa", G12="5 GPa", nu12=0.3, angle=30).E2
        10000.0
    """

    E: Constant = declare(number("stress", above=0), default=None)
    nu: Constant = declare(number(above=-1, below=0.5), default=None)
    yield_stress: OptionalNumber = declare(number("stress", above=0), default=None)
    toughness: OptionalNumber = declare(number("stress intensity", above=0), default=None)
    density: OptionalNumber = declare(number("density", above=0), default=None)
    expansion: OptionalNumber = declare(number(), default=None)
    E1: Constant = declare(number("stress", above=0), default=None)
    E2: Constant = declare(number("stress", above=0), default=None)
    G12: Constant = declare(number("stress", above=0), default=None)
    nu12: Constant = declare(number(), default=None)
    angle: OptionalNumber = declare(number("angle"), default=None)
    toughness1: OptionalNumber = declare(number("stress intensity", above=0), default=None)
    toughness2: OptionalNumber = declare(number("stress intensity", above=0), default=None)
    expansion1: OptionalNumber = declare(number(), default=None)
    expansion2: OptionalNumber = declare(number(), default=None)

    def check(self) -> None:
        """Raise an `InputError` unless the keys make up one stable material."""
        given = self.given()
        is_orthotropic = not given.isdisjoint(ORTHOTROPIC_CONSTANTS)
        foreign = ISOTROPIC_CONSTANTS if is_orthotropic else ("angle", *_by_axis("toughness"), *_by_axis("expansion"))
        for key in foreign:
            if key in given:
                raise InputError(key, "doesn't apply: give E and nu, or an orthotropic material's E1, E2, G12 and nu12")
        for key in ORTHOTROPIC_CONSTANTS if is_orthotropic else ISOTROPIC_CONSTANTS:
            if key not in given:
                raise InputError(key, "is missing")
        if is_orthotropic:
            self._check_stability()
            _check_pair("toughness", given)
            _check_pair("expansion", given)

    def _check_stability(self) -> None:
        moduli = {"E1": self.E1, "E2": self.E2, "G12": self.G12}
        least = min(moduli, key=moduli.__getitem__)
        if max(moduli.values()) > MOST_ANISOTROPY * moduli[least]:
            raise InputError(least, f"is over {MOST_ANISOTROPY} times less than another modulus; check their units")
        limit = math.sqrt(self.E1 / self.E2)
        if abs(self.nu12) >= limit:
            cause = f"must be within ±√(E1/E2) = ±{limit:.4g}, or the stiffness isn't positive definite"
            raise InputError("nu12", cause)


def is_orthotropic(material: Material) -> bool:
    return material.E1 is not None


def first_axis(material: Material) -> complex:
    """The unit vector along axis 1."""
    return cmath.rect(1, math.radians(material.angle or 0.0))


def expansions(material: Material) -> tuple[float, float]:
    """Along axes 1 and 2."""
    return material.expansion1 or material.expansion or 0.0, material.expansion2 or material.expansion or 0.0


def least_toughness(material: Material) -> float | None:
    """That of the weakest direction."""
    if material.toughness1 and material.toughness2:
        return min(material.toughness1, material.toughness2)
    return material.toughness


def _by_axis(key: str) -> tuple[str, str]:
    return f"{key}1", f"{key}2"


def _check_pair(key: str, given: set[str]) -> None:
    """A property is given once, or for both axes."""
    first, second = pair = _by_axis(key)
    if given.isdisjoint(pair):
        return
    if key in given:
        raise InputError(key, f"can't be given together with {first} or {second}")
    for own in pair:
        if own not in given:
            raise InputError(own, f"is missing: give both {first} and {second}, or one {key}")
