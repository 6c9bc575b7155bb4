"""One value of a source's K beside FEM's, and the curves that such values form."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class KComparison:
    """One K of one crack, by a source and by FEM. The fields are the columns of verify.csv.

    Attributes:
        source: the name of the formula, table or function.
        series: the loads and the shape, which tell this curve from the source's others.
        quantity: "KI" or "KII"; for a surface crack, "deepest" or "surface".
        a: the crack's size, in mm.
        ratio: what the sweep varies, such as "a/W" or "a".
        x: the value of that.
        K: the source's K, in MPa√m.
        K_fem: FEM's K, in MPa√m.
        difference: in percent of FEM's K, or of a quarter of that crack's other K if that is more.
        in_range: whether the crack is within the source's valid range.
        tip: the tip's number, from 1, where the part has several.
    """

    source: str
    series: str
    quantity: str
    a: float
    ratio: str
    x: float
    K: float
    K_fem: float
    difference: float
    in_range: bool
    tip: int | None = None

    @property
    def label(self) -> str:
        """Which K this is, such as "KII, tip 2"."""
        return f"{self.quantity}, tip {self.tip}" if self.tip else self.quantity

    @property
    def at(self) -> str:
        """Where in the sweep this is, such as "a/W = 0.3"."""
        figures = 5 if self.ratio == "a" else 3  # a size must be exact enough to find a table's row by
        remark = "" if self.in_range else " (out of range)"
        return f"{self.ratio} = {self.x:.{figures}g}{remark}"


def curves(rows: Iterable[KComparison]) -> list[list[KComparison]]:
    """The rows, grouped by source, series, quantity and tip."""
    groups: dict[tuple[str, str, str], list[KComparison]] = {}
    for row in rows:
        groups.setdefault((row.source, row.series, row.label), []).append(row)
    return list(groups.values())
