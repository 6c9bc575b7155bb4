"""Contact between a crack's faces, and between a pin and its hole."""

from collections.abc import Sequence

from ..annotations import Parsed, Quantity
from ..errors import InputError
from ..fields import Checked, declare, description, number
from ..geometry.layout import PlateLayout
from ..loads import Load

MAX_FRICTION = 2.0
"""Above that of any rough fracture surface. The higher it is, the likelier that Coulomb's law has several solutions."""
MAX_CLEARANCE = 0.1
"""Over the hole's diameter. The gap is taken to first order in this."""


@description
class Contact(Checked):
    """Keeps the faces of a 2D model's cracks from passing through each other. Where they touch, they stick or slide.

    Args:
        friction: Coulomb's coefficient between the faces, 0 to 2. Default: 0. The loads rise together from zero.

    Example:
        >>> import crackfront as cf
        >>> cf.Contact(friction=0.3).friction
        0.3
    """

    friction: Parsed[float, Quantity] = declare(number(at_least=0, at_most=MAX_FRICTION), default=0.0)


def check_clearances(loads: Sequence[Load], layout: PlateLayout) -> None:
    """Raise an `InputError` unless each hole has one pin, of nearly its own size."""
    first_on_hole: dict[complex, Load] = {}
    for index, (load, where) in enumerate(zip(loads, layout.loads), 1):
        if load.pin is None or where.point is None:
            continue
        key = f"load[{index}].clearance"
        if load.clearance != first_on_hole.setdefault(where.point, load).clearance:
            raise InputError(key, "differs from that of another load on this hole, which has only one pin")
        diameter = 2 * abs(where.ends[0] - where.point)
        if abs(load.clearance or 0.0) > MAX_CLEARANCE * diameter:
            cause = f"{load.clearance:g} mm is more than {MAX_CLEARANCE:.0%} of the hole's diameter, {diameter:g} mm"
            raise InputError(key, f"{cause}. It is the hole's diameter less the pin's")
