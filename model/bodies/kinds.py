"""Every kind of body, and the choice of one by its `kind`."""

from collections.abc import Mapping
from typing import Any

from ..errors import InputError
from ..fields import match_name, short_repr, text, under_key
from .base import Body
from .bending import CompactTension, SingleEdgeBend, SixHolePlate
from .inclined import SEN, Arcan
from .plate import Plate
from .solids import RoundBar, SurfaceCrackPlate
from .strips import CentreCrack, CrackedHole, DoubleEdgeCrack, EdgeCrack
from .welds import WeldJoint

_BODIES: tuple[type[Body], ...] = (
    Plate,
    SixHolePlate,
    SEN,
    Arcan,
    EdgeCrack,
    CentreCrack,
    DoubleEdgeCrack,
    CompactTension,
    SingleEdgeBend,
    CrackedHole,
    WeldJoint,
    SurfaceCrackPlate,
    RoundBar,
)
KINDS = {body.kind: body for body in _BODIES}


def body_class(kind: str) -> type[Body]:
    """The class of this kind of body, however the user spelt it."""
    return KINDS[match_name(kind, KINDS, "kind")]


def parse_body(value: Any) -> Body:
    """A body itself, or one built from a table of its `kind` and its dimensions."""
    if isinstance(value, Body):
        return value
    if not isinstance(value, Mapping):
        raise InputError("", f"expected a table of keys, not {short_repr(value)}")
    dimensions = dict(value)
    with under_key("kind"):
        key = next((key for key in dimensions if str(key).lower() == "kind"), None)
        if key is None:
            raise InputError("", f"is missing; choose from: {', '.join(KINDS)}")
        body = body_class(text(dimensions.pop(key)))
    return body.parse(dimensions)
