"""How K is found, and how far the crack grows."""

from collections.abc import Callable
from typing import Any

from .annotations import Number, OptionalNumber
from .errors import InputError
from .fields import Checked, choice, declare, description, length, number, or_callable, text, whole

MAX_STEPS = 20_000


def _k_table(value: Any) -> Any:
    from .tables.k_table import KTable

    return KTable.parse(value)


@description
class Sif(Checked):
    """The source of K: "fem", "handbook", "table" or the user's own function of the crack's size.

    `refine` divides every element size; `tolerance` refines until K's estimated relative error is that small.
    """

    source: str | Callable = declare(or_callable(choice("fem", "handbook", "table")), default="fem")
    method: str = declare(choice("interaction", "extrapolation"), default="interaction")
    refine: Number = declare(number(at_least=0.5, at_most=16), default=1.0)
    tolerance: OptionalNumber = declare(number(at_least=1e-4, below=1), default=None)
    formula: str | None = declare(text, default=None)
    table: Any = declare(_k_table, default=None)

    def check(self) -> None:
        owners = {"method": "fem", "refine": "fem", "tolerance": "fem", "formula": "handbook", "table": "table"}
        for key in sorted(self.given() - {"source"}):
            if self.source != owners[key]:
                raise InputError(key, f"applies only with source = '{owners[key]}'")
        if self.source == "table" and self.table is None:
            raise InputError("table", "is missing")


@description
class Growth(Checked):
    """`criterion` is "mts", "merr", "sed" or a function from a `Tip` to its kink angle in degrees.

    Without an `increment`, steps adapt, and `refine` divides them.
    """

    criterion: str | Callable = declare(or_callable(choice("mts", "merr", "sed")), default="mts")
    increment: OptionalNumber = declare(length, default=None)
    max_steps: int | None = declare(whole(0, MAX_STEPS), default=None)
    final_a: OptionalNumber = declare(length, default=None)
    refine: Number = declare(number(at_least=0.25, at_most=64), default=1.0)
