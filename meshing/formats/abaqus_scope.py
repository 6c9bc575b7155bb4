"""An Abaqus part, instance or whole model, and the keywords that list its nodes, elements and sets."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from ...model.errors import InputError
from .abaqus_elements import element_rows, element_type
from .abaqus_keywords import Keyword, not_read, vectors, wholes
from .deck_text import padded, quoted, real, whole
from .frames import Frame, from_cylindrical, from_spherical, normal_to, unit
from .numbered import MAX_ITEMS, Element, Label, NumberedMesh


class Budget:
    """Counts what a deck generates or copies, since one short line can ask for any amount."""

    def __init__(self) -> None:
        self._left = MAX_ITEMS

    def spend(self, count: int) -> None:
        self._left -= max(count, 0)
        if self._left < 0:
            raise InputError("", f"generates more nodes, elements and set members than the limit of {MAX_ITEMS:,}")


@dataclass
class NamedSet:
    name: str
    """As first spelt."""
    members: dict[Label, None] = field(default_factory=dict)
    is_sorted: bool = True

    def add(self, labels: Iterable[Label]) -> None:
        self.members.update(dict.fromkeys(labels))


class Sets(dict[str, NamedSet]):
    """By their names in capitals. A set that is named again is added to."""

    def named(self, name: str) -> NamedSet:
        """A blank name gives a set that isn't kept."""
        return self.setdefault(name.upper(), NamedSet(name)) if name else NamedSet("")

    def existing(self, name: str) -> NamedSet:
        if name.upper() not in self:
            raise InputError("", f"the set {quoted(name)} is not defined before this line")
        return self[name.upper()]


@dataclass
class Scope:
    budget: Budget
    name: str = ""
    mesh: NumberedMesh = field(default_factory=NumberedMesh)
    node_sets: Sets = field(default_factory=Sets)
    element_sets: Sets = field(default_factory=Sets)
    surfaces: dict[str, list[tuple[Label, str]]] = field(default_factory=dict)
    """The elements of each, with the name of the face."""
    rigid: set[Label] = field(default_factory=set)
    system: Frame | None = None

    def read_system(self, keyword: Keyword) -> None:
        rows = [row for row in keyword.rows() if any(row)]
        if not rows:
            self.system = None
            return
        origin, on_x = vectors(rows[0], 2)
        if not any(rows[0][3:]):
            self.system = Frame.shift(origin)
            return
        z = normal_to(on_x - origin, vectors(rows[1], 1)[0] - origin) if len(rows) > 1 else np.array([0.0, 0, 1])
        y = normal_to(z, on_x - origin)
        self.system = Frame(origin, np.array([unit(np.cross(y, z)), y, z]))

    def read_nodes(self, keyword: Keyword) -> None:
        kind = keyword.option("SYSTEM", "R").upper()
        if kind not in ("R", "C", "S"):
            raise not_read(f"*NODE, SYSTEM={kind}")
        members = self.node_sets.named(keyword.option("NSET", "")).members
        for row in filter(any, keyword.rows()):
            number, x, y, z = padded(row, 4)
            label = whole(number)
            given = self.mesh.nodes[label] = real(x), real(y), real(z)
            self.mesh.written.pop(label, None)
            members[label] = None
            if kind != "R":
                self.mesh.move(label, from_cylindrical(given) if kind == "C" else from_spherical(*given))
            if self.system:
                self.mesh.move(label, self.system.place(self.mesh.position(label)))

    def read_elements(self, keyword: Keyword) -> None:
        keyword.refuse_options("OFFSET", "SOLIDELEMENTNUMBERING", "FILE")
        shape = element_type(keyword.option("TYPE").upper())
        members = self.element_sets.named(keyword.option("ELSET", "")).members
        for number, nodes in element_rows(keyword, shape) if shape.kind else ():
            label = whole(number)
            self.mesh.add_element(label, Element(shape.kind, tuple(map(_label, nodes))))
            members[label] = None
            if shape.is_rigid:
                self.rigid.add(label)

    def read_node_set(self, keyword: Keyword) -> None:
        target = self.node_sets.named(keyword.option("NSET"))
        target.is_sorted &= "UNSORTED" not in keyword.options
        if "ELSET" in keyword.options:
            labels = self._members(keyword.option("ELSET"), self.element_sets, keyword.option("INSTANCE", ""))
            elements = self.mesh.elements
            target.add(node for label in labels if label in elements for node in elements[label].nodes)
        self._read_members(keyword, self.node_sets, target)

    def read_element_set(self, keyword: Keyword) -> None:
        self._read_members(keyword, self.element_sets, self.element_sets.named(keyword.option("ELSET")))

    def read_surface(self, keyword: Keyword) -> None:
        """A surface only lends its name to edges, so one that we can't follow is left without it."""
        if keyword.option("TYPE", "ELEMENT").upper() != "ELEMENT" or keyword.options.keys() & {"COMBINE", "CROP"}:
            return
        rows = [padded(row, 2) for row in keyword.rows()]
        if all(face and (entry.upper() in self.element_sets or _is_label(entry)) for entry, face in rows):
            faces = [(label, face.upper()) for entry, face in rows for label in self._members(entry, self.element_sets)]
            self.surfaces.setdefault(keyword.option("NAME", ""), []).extend(faces)

    def _read_members(self, keyword: Keyword, sets: Sets, target: NamedSet) -> None:
        instance = keyword.option("INSTANCE", "").upper()
        for row in filter(any, keyword.rows()):
            if "GENERATE" in keyword.options:
                first, last, step = wholes(row, None, None, 1)
                step = step or 1
                self.budget.spend((last - first) // step)
                numbers = range(first, last + (1 if step > 0 else -1), step)
                target.add((instance, number) if instance else number for number in numbers)
            else:
                for entry in filter(None, row):
                    target.add(self._members(entry, sets, instance))

    def _members(self, entry: str, sets: Sets, instance: str = "") -> list[Label]:
        """Of a set, or the one node or element that `entry` numbers."""
        in_instance = f"{instance}.{entry}" if instance else entry
        if _is_label(entry) and (entry.isdecimal() or in_instance.upper() not in sets):
            return [_label(in_instance)]
        members = sets.existing(in_instance if in_instance.upper() in sets else entry).members
        self.budget.spend(len(members))
        return list(members)


def _is_label(entry: str) -> bool:
    return entry.rpartition(".")[2].isdecimal()


def _label(entry: str) -> Label:
    """A number, or an instance's name and a number as in Plate-1.12."""
    if "." not in entry:
        return whole(entry, 0)
    instance, _, number = entry.rpartition(".")
    return whole(entry) if instance.isdecimal() else (instance.upper(), whole(number))
