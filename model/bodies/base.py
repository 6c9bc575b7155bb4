"""What all bodies share."""

from collections.abc import Sequence
from typing import ClassVar

from ..crack import Crack
from ..errors import InputError
from ..fields import Checked, description
from ..loads import TIMING_KEYS, Load, Support


@description
class Body(Checked):
    """The shape and dimensions of a part. `kind` is its name in a case file."""

    kind: ClassVar[str]


@description
class ParametricBody(Body):
    """A body with one crack given by its sizes, loads given by their magnitudes, and supports of its own."""

    crack_keys: ClassVar[tuple[str, ...]] = ("a",)
    optional_crack_keys: ClassVar[tuple[str, ...]] = ()
    load_keys: ClassVar[tuple[str, ...]]

    def check_fit(self, cracks: Sequence[Crack], loads: Sequence[Load], supports: Sequence[Support]) -> None:
        """Raise an `InputError` if these cracks, loads or supports don't suit the body."""
        if len(cracks) != 1:
            raise InputError("crack", f"a {self.kind} takes one [[crack]], not {len(cracks)}")
        if supports:
            raise InputError("support", f"a {self.kind} brings its own supports")
        given = cracks[0].given()
        self._refuse_other_keys("crack[1]", given, self.crack_keys + self.optional_crack_keys)
        for key in self.crack_keys:
            if key not in given:
                raise InputError(f"crack[1].{key}", "is missing")
        for number, load in enumerate(loads, 1):
            self._refuse_other_keys(f"load[{number}]", load.given() - TIMING_KEYS, self.load_keys)
            if isinstance(load.force, tuple):
                raise InputError(f"load[{number}].force", f"on a {self.kind} it is one number, not a vector")

    def _refuse_other_keys(self, table: str, given: set[str], known: tuple[str, ...]) -> None:
        if others := given - set(known):
            cause = f"doesn't apply to a {self.kind}, which takes {', '.join(known)}"
            raise InputError(f"{table}.{min(others)}", cause)
