"""Maps of the plane that keep shapes: shifts, turns, scalings and reflections."""

from typing import Any, NamedTuple, Self


class Similarity(NamedTuple):
    """z → `factor` z + `shift`, with z conjugated first if it `reflects`. Points and vectors may be arrays."""

    factor: complex = 1
    shift: complex = 0
    reflects: bool = False

    @classmethod
    def about(cls, centre: complex, factor: complex, reflects: bool = False) -> Self:
        """The one that leaves `centre` where it is."""
        return cls(factor, centre - cls(factor, 0, reflects).vector(centre), reflects)

    @classmethod
    def between(cls, before: tuple[complex, complex], after: tuple[complex, complex]) -> Self:
        """The one that takes two points to two others, without reflecting."""
        factor = (after[1] - after[0]) / (before[1] - before[0])
        return cls(factor, after[0] - factor * before[0])

    def point(self, z: Any) -> Any:
        return self.vector(z) + self.shift

    def vector(self, v: Any) -> Any:
        return self.factor * (v.conjugate() if self.reflects else v)

    def source(self, z: Any) -> Any:
        """The point that is mapped to `z`."""
        unturned = (z - self.shift) / self.factor
        return unturned.conjugate() if self.reflects else unturned
