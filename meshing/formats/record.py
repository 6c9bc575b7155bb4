"""What every reader of a mesh hands on."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

SOLID_CORNERS = {"tetra": 4, "pyramid": 5, "wedge": 6, "hexahedron": 8}
KNOWN_KINDS = {"vertex", "line", "triangle", "quad", "polygon", *SOLID_CORNERS}


class CellBlock(NamedTuple):
    """Cells of one kind, as a row of nodes each: the corners, then those within each side in turn, then any others.

    A kind that isn't among KNOWN_KINDS is the file's own name for elements whose shape we don't know.
    """

    kind: str
    cells: np.ndarray

    @property
    def corner_count(self) -> int:
        """Of each cell, if they are 2D. It is 0 for any others, and for an empty block."""
        if not len(self.cells):
            return 0
        return {"triangle": 3, "quad": 4, "polygon": self.cells.shape[1]}.get(self.kind, 0)


CellSets = dict[str, list[CellBlock]]
"""The cells of each named set."""


@dataclass
class MeshRecord:
    """A mesh in its file's own unit. Nodes go by their row in `points`."""

    points: np.ndarray
    """A row of x, y and z for each node."""
    blocks: list[CellBlock]
    cell_sets: CellSets = field(default_factory=dict)
    node_sets: dict[str, np.ndarray] = field(default_factory=dict)
    parts: CellSets = field(default_factory=dict)
    """The cells of each part and instance."""
    written: np.ndarray | None = None
    """The nodes' numbers before any shift or turn, whose digits show the file's rounding."""
    max_digits: int = 17
    """The significant digits that every coordinate had room for."""
    warnings: list[str] = field(default_factory=list)
    """What the reader chose or left out. Each follows the file's name."""


def numbered_sets(blocks: list[CellBlock], numbers: list[np.ndarray], names: dict[tuple[int, int], str]) -> CellSets:
    """Sets from a group's number for each cell, where 0 is none. `names` go by a group's number and dimension."""
    sets: CellSets = {}
    for (kind, cells), groups in zip(blocks, numbers):
        dimension = 3 if kind in SOLID_CORNERS else {"vertex": 0, "line": 1}.get(kind, 2)
        for number in np.unique(groups[groups > 0]).astype(int).tolist():
            name = names.get((number, dimension), str(number))
            sets.setdefault(name, []).append(CellBlock(kind, cells[groups == number]))
    return sets
