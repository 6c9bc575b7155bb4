"""The keywords of `fit_law`, for type checkers. A test keeps them the same as the keys of `Fatigue`."""

from collections.abc import Callable, Iterable
from typing import Any, TypedDict

from ...model.annotations import Quantity


class FitKeywords(TypedDict, total=False):
    law: str | Callable
    rate_unit: str
    k_unit: str
    R: Quantity | Iterable[Quantity] | None
    C: Quantity | None
    m: Quantity | None
    C_A: Quantity | None
    m_A: Quantity | None
    C_B: Quantity | None
    m_B: Quantity | None
    gamma: Quantity | None
    Kc: Quantity | None
    n: Quantity | None
    p: Quantity | None
    q: Quantity | None
    alpha: Quantity | None
    stress_over_flow: Quantity | None
    DK0: Quantity | None
    DK1: Quantity | None
    Cth_plus: Quantity | None
    Cth_minus: Quantity | None
    a0: Quantity | None
    table: Any
    threshold: Quantity | None
    compression: str | None
    history: Any
    block: Any
    column: Any
    equivalent: str | None
    overload: Any
    interaction: Any
