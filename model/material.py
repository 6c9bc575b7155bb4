"""Linear, isotropic elasticity, with the limits that end a crack's life."""

from .annotations import Number, OptionalNumber
from .fields import Checked, declare, description, number


@description
class Material(Checked):
    """`E` and `yield_stress` are in MPa, `toughness` in MPa√m, `density` in kg/m³ and `expansion` per degree."""

    E: Number = declare(number("stress", above=0))
    nu: Number = declare(number(above=-1, below=0.5))
    yield_stress: OptionalNumber = declare(number("stress", above=0), default=None)
    toughness: OptionalNumber = declare(number("stress intensity", above=0), default=None)
    density: OptionalNumber = declare(number("density", above=0), default=None)
    expansion: OptionalNumber = declare(number(), default=None)
