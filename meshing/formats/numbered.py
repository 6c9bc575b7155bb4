"""A mesh as a deck builds it up, with nodes and elements that go by their numbers."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...model.errors import InputError
from .record import CellBlock, MeshRecord

MAX_ITEMS = 3_000_000
"""Of nodes, elements and members of sets that a deck may generate or copy: about what 100 MB could list."""

Label = int | tuple[str, int]
"""A node's or an element's number, with its instance's name if it is in one."""

Position = tuple[float, float, float]


class Element(NamedTuple):
    """A kind of `CellBlock`, and its nodes in that order. A mid-side node that is left out is 0."""

    kind: str
    nodes: tuple[Label, ...]


@dataclass
class NumberedMesh:
    nodes: dict[Label, Position] = field(default_factory=dict)
    written: dict[Label, Position] = field(default_factory=dict)
    """The numbers that the deck gave, for the nodes that have been moved since."""
    elements: dict[Label, Element] = field(default_factory=dict)

    def add_element(self, label: Label, element: Element) -> None:
        if self.elements.setdefault(label, element) != element:
            raise InputError("", f"element {spell(label)} is defined twice; give each element its own number")

    def position(self, label: Label) -> np.ndarray:
        if label not in self.nodes:
            raise InputError("", f"node {spell(label)} is not defined")
        return np.array(self.nodes[label])

    def move(self, label: Label, position: Iterable[float]) -> None:
        self.written.setdefault(label, self.nodes[label])
        x, y, z = position
        self.nodes[label] = x, y, z


class Numbering:
    """Turns a finished mesh's labels into a record's rows."""

    def __init__(self, mesh: NumberedMesh) -> None:
        self._mesh = mesh
        self._rows = {label: row for row, label in enumerate(mesh.nodes)}

    def record(self) -> MeshRecord:
        mesh = self._mesh
        points = np.array(list(mesh.nodes.values())).reshape(-1, 3)
        written = np.array(list((mesh.nodes | mesh.written).values())).reshape(-1, 3)
        return MeshRecord(points, self.blocks(mesh.elements.values()), written=written)

    def nodes(self, labels: Iterable[Label]) -> np.ndarray:
        """Sets may hold numbers that no node has, as when they are generated over gaps."""
        return np.array([self._rows[label] for label in labels if label in self._rows], dtype=int)

    def cells(self, labels: Iterable[Label]) -> list[CellBlock]:
        elements = self._mesh.elements
        return self.blocks(elements[label] for label in labels if label in elements)

    def blocks(self, elements: Iterable[Element]) -> list[CellBlock]:
        rows = defaultdict(list)
        for element in elements:
            nodes = _completed(element) if 0 in element.nodes and 0 not in self._rows else element.nodes
            try:
                rows[element.kind, len(nodes)].append([self._rows[node] for node in nodes])
            except KeyError as error:
                cause = f"an element has node {spell(error.args[0])}, which is not defined; is a file left out?"
                raise InputError("", cause) from None
        return [CellBlock(kind, np.array(cells, dtype=int)) for (kind, _), cells in rows.items()]


def _completed(element: Element) -> tuple[Label, ...]:
    """A side without its mid-side node is straight, so the side's first corner can stand in."""
    corner_count = {"triangle": 3, "quad": 4}.get(element.kind)
    if corner_count is None:
        return tuple(node for node in element.nodes if node) or element.nodes
    corners = element.nodes[:corner_count]
    middles = element.nodes[corner_count:]
    if not any(middles):
        return corners
    return corners + tuple(middle or corner for middle, corner in zip(middles, corners))


def spell(label: Label) -> str:
    return str(label) if isinstance(label, int) else f"{label[0]}.{label[1]}"
