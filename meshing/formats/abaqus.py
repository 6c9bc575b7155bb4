"""Read an Abaqus or CalculiX deck: its parts, placed as its assembly's instances."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...model.errors import InputError
from . import abaqus_generation as generation
from .abaqus_keywords import Keyword, not_read, read_keywords, vectors
from .abaqus_scope import Budget, Scope, Sets
from .deck_text import DeckFiles, quoted
from .numbered import Element, Label, Numbering
from .record import MeshRecord

_READERS: dict[str, Callable[[Scope, Keyword], None]] = {
    "SYSTEM": Scope.read_system,
    "NODE": Scope.read_nodes,
    "ELEMENT": Scope.read_elements,
    "NSET": Scope.read_node_set,
    "ELSET": Scope.read_element_set,
    "SURFACE": Scope.read_surface,
    "NGEN": generation.generate_nodes,
    "NFILL": generation.fill_nodes,
    "NCOPY": generation.copy_nodes,
    "ELGEN": generation.generate_elements,
    "ELCOPY": generation.copy_elements,
}
# Any keyword that is in none of these tables leaves the geometry alone.
_REFUSED = {"NMAP", "IMPORT", "SYMMETRICMODELGENERATION", "PARAMETERSHAPEVARIATION"}
_WARNINGS = {
    "MODELCHANGE": "*Model Change is not followed, so elements that a step removes are in the part.",
    "IMPERFECTION": "*Imperfection is not applied to the nodes.",
    "ENRICHMENT": "a crack that *Enrichment describes is not read; give it as a [[crack]].",
}
_AXISYMMETRIC = ("CAX", "CGAX", "DCAX", "ACAX")


def read_abaqus(path: Path) -> MeshRecord:
    files = DeckFiles(path)
    deck = _Deck()
    for keyword in read_keywords(files):
        try:
            deck.read(keyword)
        except InputError as error:
            raise keyword.line.error(error.cause) from None
    record = deck.record()
    record.warnings += dict.fromkeys(files.warnings + deck.warnings)
    return record


class _Deck:
    """An instance joins the model when it ends, with its name before its numbers and its sets' names."""

    def __init__(self) -> None:
        self.model = self.scope = Scope(Budget())
        self.parts: dict[str, Scope] = {}
        self.instances: dict[str, list[Label]] = {}
        """The elements of each, by its name as spelt."""
        self.part_elements: dict[str, list[Label]] = {}
        self.short_names: dict[str, str] = {}
        """The name within its instance, for each set that has the instance's name before it."""
        self.open_instance: Keyword | None = None
        self.warnings: list[str] = []

    def read(self, keyword: Keyword) -> None:
        name = keyword.name
        if name in _READERS:
            _READERS[name](self.scope, keyword)
        elif name in _REFUSED:
            raise not_read(f"*{name}")
        elif name in _WARNINGS:
            self.warnings.append(_WARNINGS[name])
        elif name in ("PART", "ENDPART", "ASSEMBLY", "INSTANCE", "ENDINSTANCE", "ENDASSEMBLY"):
            self._change_scope(keyword)
        elif name.startswith(("NODE", "ELEMENT")) and "=" in name:
            raise InputError("", "a comma is missing after the keyword")
        if name == "ELEMENT" and keyword.option("TYPE").upper().startswith(_AXISYMMETRIC):
            self.warnings.append("its elements are axisymmetric, but their section is taken as a flat plate.")

    def _change_scope(self, keyword: Keyword) -> None:
        self._end_instance()
        self.scope = self.model
        if keyword.name == "PART":
            name = keyword.option("NAME", "Part")
            if name.upper() in self.parts:
                raise InputError("", f"there are two parts called {quoted(name)}")
            self.scope = self.parts[name.upper()] = Scope(self.model.budget, name)
        elif keyword.name == "INSTANCE":
            keyword.refuse_options("LIBRARY", "INSTANCE")
            part = keyword.option("PART")
            if part.upper() not in self.parts:
                raise InputError("", f"the part {quoted(part)} is not defined before its instance")
            self.scope = Scope(self.model.budget, self.parts[part.upper()].name)
            _copy_into(self.scope, self.parts[part.upper()], "")
            self.open_instance = keyword

    def _end_instance(self) -> None:
        """It is shifted first, and then turned."""
        if not (keyword := self.open_instance):
            return
        self.open_instance = None
        shift, turn = keyword.two_rows()
        if any(shift[3:]):
            raise InputError(
                "", "an instance's first data line is its shift, of three numbers; put 0, 0, 0 before a turn"
            )
        mesh = self.scope.mesh
        if keyword.data:
            points = np.array(list(mesh.nodes.values())).reshape(-1, 3) + vectors(shift, 1)
            for label, point in zip(list(mesh.nodes), generation.turn_of(turn).place(points).tolist()):
                mesh.move(label, point)
        self._add_instance(keyword.option("NAME"), self.scope)

    def _add_instance(self, name: str, scope: Scope) -> None:
        if name.upper() in map(str.upper, self.instances):
            raise InputError("", f"there are two instances called {quoted(name)}")
        _copy_into(self.model, scope, name)
        self.instances[name] = [_within(name.upper(), label) for label in scope.mesh.elements]
        self.part_elements.setdefault(scope.name, []).extend(self.instances[name])
        own_names = [named.name for named in (*scope.node_sets.values(), *scope.element_sets.values())]
        self.short_names |= {f"{name}.{own}": own for own in [*own_names, *scope.surfaces]}

    def record(self) -> MeshRecord:
        self._end_instance()
        if not self.instances:  # a part that was exported alone
            for part in self.parts.values():
                self._add_instance(part.name, part)
        model = self.model
        if not model.mesh.nodes:
            raise InputError("", "can't be read as a mesh: it has no *Node lines, as an Abaqus deck would")
        self._leave_out_rigid()
        numbering = Numbering(model.mesh)
        record = numbering.record()
        record.node_sets = {named.name: numbering.nodes(named.members) for named in model.node_sets.values()}
        record.cell_sets = {named.name: numbering.cells(named.members) for named in model.element_sets.values()}
        taken = {*model.node_sets, *model.element_sets}
        for name, faces in model.surfaces.items():
            if name and name.upper() not in taken:
                record.cell_sets[name] = numbering.blocks(_sides(faces, model.mesh.elements))
        self._add_short_names(record)
        record.parts = {name: numbering.cells(labels) for name, labels in (self.part_elements | self.instances).items()}
        return record

    def _leave_out_rigid(self) -> None:
        """Rigid faces beside other elements are tools, such as a punch."""
        elements, rigid = self.model.mesh.elements, self.model.rigid
        if rigid and any(element.kind != "line" for label, element in elements.items() if label not in rigid):
            for label in rigid:
                del elements[label]
            self.warnings.append("its rigid and surface elements are left out of the part.")

    def _add_short_names(self, record: MeshRecord) -> None:
        """A set of an instance also goes by its own name, if no other instance nor the assembly has that."""
        names = {*record.node_sets, *record.cell_sets}
        uses = Counter(self.short_names.get(name, name).upper() for name in {n.upper(): n for n in names}.values())
        unique = {name: own for name, own in self.short_names.items() if uses[own.upper()] == 1}
        nodes, cells = record.node_sets, record.cell_sets
        record.node_sets = {own: nodes[name] for name, own in unique.items() if name in nodes} | nodes
        record.cell_sets = {own: cells[name] for name, own in unique.items() if name in cells} | cells


def _within(instance: str, label: Label) -> Label:
    return (instance, label) if instance and isinstance(label, int) else label


def _copy_into(target: Scope, source: Scope, instance: str) -> None:
    """Without an `instance`, numbers and names stay as they are."""
    key, prefix = instance.upper(), f"{instance}." if instance else ""
    mesh = source.mesh
    if not instance:  # each instance is copied twice, and counted once
        members = sum(len(named.members) for named in (*source.node_sets.values(), *source.element_sets.values()))
        target.budget.spend(len(mesh.nodes) + len(mesh.elements) + members)
    target.mesh.nodes |= {_within(key, label): point for label, point in mesh.nodes.items()}
    target.mesh.written |= {_within(key, label): point for label, point in mesh.written.items()}
    for label, (kind, nodes) in mesh.elements.items():
        own = tuple(_within(key, node) if node in mesh.nodes or node else 0 for node in nodes) if key else nodes
        target.mesh.elements[_within(key, label)] = Element(kind, own)
    target.rigid |= {_within(key, label) for label in source.rigid}
    _copy_sets(target.node_sets, source.node_sets, key, prefix)
    _copy_sets(target.element_sets, source.element_sets, key, prefix)
    for name, faces in source.surfaces.items():
        target.surfaces[prefix + name] = [(_within(key, label), face) for label, face in faces]


def _copy_sets(target: Sets, source: Sets, key: str, prefix: str) -> None:
    for named in source.values():
        name = prefix + named.name
        target[name.upper()] = replace(named, name=name, members={_within(key, label): None for label in named.members})


def _sides(faces: list[tuple[Label, str]], elements: dict[Label, Element]) -> list[Element]:
    """As lines. A plane element's sides are S1 and on, and a shell's E1 and on."""
    lines = []
    for label, face in faces:
        kind, nodes = elements.get(label, Element("", ()))
        count = {"triangle": 3, "quad": 4}.get(kind, 0)
        for side in range(count):
            if face in (f"S{side + 1}", f"E{side + 1}"):
                middle = nodes[count + side : count + side + 1]
                lines.append(Element("line", (nodes[side], nodes[(side + 1) % count], *middle)))
    return lines
