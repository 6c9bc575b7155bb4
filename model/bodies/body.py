"""What all bodies share, and the choice of one by its `kind`."""

from collections.abc import Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Any, ClassVar

from ..errors import InputError
from ..fields import Checked, description, match, shown, text, under

if TYPE_CHECKING:
    from ..part import Part

KINDS = {
    "plate": "plate.Plate",
    "six-hole-plate": "specimens.SixHolePlate",
    "sen": "specimens.SEN",
    "arcan": "specimens.Arcan",
    "edge-crack": "specimens.EdgeCrack",
    "centre-crack": "specimens.CentreCrack",
    "double-edge-crack": "specimens.DoubleEdgeCrack",
    "compact-tension": "specimens.CompactTension",
    "single-edge-bend": "specimens.SingleEdgeBend",
    "cracked-hole": "specimens.CrackedHole",
    "weld-joint": "welds.WeldJoint",
    "surface-crack-plate": "solids.SurfaceCrackPlate",
    "round-bar": "solids.RoundBar",
}


def body_class(kind: str) -> "type[Body]":
    module, name = KINDS[match(kind, KINDS, "kind")].split(".")
    return getattr(import_module(f".{module}", __package__), name)


@description
class Body(Checked):
    kind: ClassVar[str]

    def check_part(self, part: "Part") -> None:
        """Raise an `InputError` if the part's cracks, loads or supports don't suit this body."""
        raise NotImplementedError


def parse_body(value: Any) -> Body:
    if isinstance(value, Body):
        return value
    if not isinstance(value, Mapping):
        raise InputError("", f"expected a table of keys, not {shown(value)}")
    dimensions = dict(value)
    with under("kind"):
        key = next((key for key in dimensions if str(key).lower() == "kind"), None)
        if key is None:
            raise InputError("", f"is missing; choose from: {', '.join(KINDS)}")
        body = body_class(text(dimensions.pop(key)))
    return body.parse(dimensions)


@description
class NamedBody(Body):
    """A body with one crack given by its sizes, and loads given by their magnitudes."""

    crack_keys: ClassVar[tuple[str, ...]] = ("a",)
    optional_crack_keys: ClassVar[tuple[str, ...]] = ()
    load_keys: ClassVar[tuple[str, ...]]

    def check_part(self, part: "Part") -> None:
        if len(part.cracks) != 1:
            raise InputError("crack", f"a {self.kind} takes one [[crack]], not {len(part.cracks)}")
        if part.supports:
            raise InputError("support", f"a {self.kind} brings its own supports")
        given = part.cracks[0].given()
        self._refuse_others("crack[1]", given, self.crack_keys + self.optional_crack_keys)
        for key in self.crack_keys:
            if key not in given:
                raise InputError(f"crack[1].{key}", "is missing")
        for index, load in enumerate(part.loads, 1):
            self._refuse_others(f"load[{index}]", load.given() - {"steady"}, self.load_keys)
            if isinstance(load.force, tuple):
                raise InputError(f"load[{index}].force", f"on a {self.kind} it is one number, not a vector")

    def _refuse_others(self, table: str, given: set[str], known: tuple[str, ...]) -> None:
        for key in sorted(given - set(known)):
            raise InputError(f"{table}.{key}", f"doesn't apply to a {self.kind}, which takes {', '.join(known)}")
