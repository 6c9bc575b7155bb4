"""Linear, isotropic elasticity, with the limits that end a crack's life."""

from .annotations import Number, OptionalNumber
from .fields import Checked, declare, description, number


@description
class Material(Checked):
    """A linear, isotropic, elastic material.

    Args:
        E: Young's modulus, in MPa.
        nu: Poisson's ratio, between -1 and 0.5.
        yield_stress: for plastic zones, retardation and the limit load, in MPa. Optional.
        toughness: the K that ends a fatigue life, in MPa√m. Optional.
        density: in kg/m³. Needed only for a `rotation` load.
        expansion: the coefficient of thermal expansion, per degree. Needed only for a `temperature` load.

    Example:
        >>> import crackfront as cf
        >>> cf.Material(E="70 GPa", nu=0.3, toughness=35).E
        70000.0
    """

    E: Number = declare(number("stress", above=0))
    nu: Number = declare(number(above=-1, below=0.5))
    yield_stress: OptionalNumber = declare(number("stress", above=0), default=None)
    toughness: OptionalNumber = declare(number("stress intensity", above=0), default=None)
    density: OptionalNumber = declare(number("density", above=0), default=None)
    expansion: OptionalNumber = declare(number(), default=None)
