"""How K is found, and how far the crack grows."""

from collections.abc import Callable
from os import PathLike

from .annotations import Keys, Number, OptionalNumber, Parsed, Quantity, Rows
from .errors import InputError
from .fields import Checked, choice, declare, description, length, number, or_callable, text, whole_number
from .tables.k_table import KTable

MAX_STEPS = 20_000

_SOURCE_OF_KEY = {
    "method": "fem",
    "refine": "fem",
    "tolerance": "fem",
    "length": "fem",
    "formula": "handbook",
    "table": "table",
}
"""The one source of K that each key of `Sif` applies to."""


@description
class Sif(Checked):
    """Where the stress intensity factors come from.

    Args:
        source: "fem" (the default), "handbook", "table", or your own function from the crack's size in mm to K in
            MPa√m.
        method: with "fem", the K that drives the crack: "interaction" (the default) or "extrapolation".
        refine: with "fem", divides every element size that `Mesh` doesn't give. 0.5 to 16; by default 1.
        tolerance: with "fem", refine until K's estimated relative error is this small, down to 0.0001. Optional.
        length: with "fem", the L in mm for which a tip on an interface reports K L^(iε). 1 by default.
        formula: with "handbook", the formula's name. By default, the first that suits the body.
        table: with "table", a file's path, a dict of columns, or rows of a in mm, K_I and optionally K_II in MPa√m.
            `{"file": path, "columns": {1: "a (in)", "FEM": "K"}}` says what a file's columns hold.

    Example:
        >>> import crackfront as cf
        >>> cf.Sif(refine=2).source
        'fem'
        >>> tabulated = cf.Sif(source="table", table=[[5, 14.2], [10, 21.0], [20, 34.3]])
    """

    source: str | Callable = declare(or_callable(choice("fem", "handbook", "table")), default="fem")
    method: str = declare(choice("interaction", "extrapolation"), default="interaction")
    refine: Number = declare(number(at_least=0.5, at_most=16), default=1.0)
    tolerance: OptionalNumber = declare(number(at_least=1e-4, below=1), default=None)
    formula: str | None = declare(text, default=None)
    table: Parsed[KTable | None, str | PathLike | Keys | Rows | None] = declare(KTable.parse, default=None)
    length: Number = declare(length, default=1.0)

    def check(self) -> None:
        for key in sorted(self.given() - {"source"}):
            if self.source != _SOURCE_OF_KEY[key]:
                raise InputError(key, f"applies only with source = '{_SOURCE_OF_KEY[key]}'")
        if self.source == "table" and self.table is None:
            raise InputError("table", "is missing")


@description
class Growth(Checked):
    """How the crack grows, and where it stops.

    Args:
        criterion: the direction of growth: "mts" (maximum tangential stress, the default), "merr" (maximum energy
            release rate), "sed" (minimum strain energy density), or your own function from a `Tip` to its kink angle
            in degrees, anticlockwise.
        increment: the fastest tip's advance in each step, in mm. By default, steps adapt.
        max_steps: stop after so many steps, at most 20,000. Optional.
        final_a: stop at this crack size, in mm. Optional.
        refine: divides adaptive steps. 0.25 to 64, and 1 by default.

    Example:
        >>> import crackfront as cf
        >>> cf.Growth(increment=0.5, final_a="1 in").final_a
        25.4
    """

    criterion: str | Callable = declare(or_callable(choice("mts", "merr", "sed")), default="mts")
    increment: OptionalNumber = declare(length, default=None)
    max_steps: Parsed[int | None, Quantity | None] = declare(whole_number(0, MAX_STEPS), default=None)
    final_a: OptionalNumber = declare(length, default=None)
    refine: Number = declare(number(at_least=0.25, at_most=64), default=1.0)
