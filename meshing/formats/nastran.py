"""Read a Nastran deck. Its sets are its properties, which go by their numbers."""

import re
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...model.errors import InputError
from .deck_text import DeckFiles, padded, quoted, real, whole
from .frames import Frame, from_cylindrical, from_spherical, normal_to, unit
from .nastran_cards import SMALL_FIELD, Card, read_cards
from .numbered import Element, Label, NumberedMesh, Numbering
from .record import MeshRecord

MAX_CHAIN = 100  # coordinate systems, each given in the one before; far more than decks have

_SHAPES = {
    ("line", 2): "CBAR CBEAM CROD CTUBE",
    ("triangle", 3): "CTRIA3 CTRIAR CTRIA1 CTRIA2 CTRMEM CTRPLT CPLSTS3 CPLSTN3",
    ("triangle", 6): "CTRIA6 CPLSTS6 CPLSTN6",
    ("quad", 4): "CQUAD4 CQUADR CQUAD1 CQUAD2 CQDMEM CQDMEM1 CQDMEM2 CQDPLT CSHEAR CPLSTS4 CPLSTN4",
    ("quad", 8): "CQUAD8 CQUAD CQUAD9 CPLSTS8 CPLSTN8",
    ("tetra", 10): "CTETRA",
    ("pyramid", 13): "CPYRAM CPYRA",
    ("wedge", 15): "CPENTA",
    ("hexahedron", 20): "CHEXA",
}
_ELEMENTS = {name: shape for shape, names in _SHAPES.items() for name in names.split()}
_SYSTEM = re.compile(r"CORD[12][RCS]")
# Other elements with an area or a volume, and cards that make or move grids.
_REFUSED = re.compile(r"CTR|CQ|CTPSTN|CHEX|CIHEX|CWEDGE|CIS2D|CRAC|CIF|CGEN|GRID[BG]|EGRID")


def read_nastran(path: Path) -> MeshRecord:
    files = DeckFiles(path)
    deck = _Deck()
    for card in read_cards(files):
        try:
            deck.read(card)
        except InputError as error:
            raise card.line.error(f"{quoted(card.name)}: {error.cause}") from None
    record = deck.record()
    record.warnings += files.warnings
    return record


class _System(NamedTuple):
    kind: str
    """R, C or S."""
    frame: Frame

    def place(self, given: np.ndarray) -> np.ndarray:
        if self.kind == "C":
            given = from_cylindrical(given.tolist())
        elif self.kind == "S":
            radius, from_pole, azimuth = given
            given = from_spherical(radius, azimuth, 90 - from_pole)
        return self.frame.place(given)


class _Deck:
    """Cards come in any order, so grids are placed only when all are read."""

    def __init__(self) -> None:
        self.mesh = NumberedMesh()
        self.properties: dict[int, list[Label]] = defaultdict(list)
        self.grid_systems: dict[int, int | None] = {}
        self.default_system = 0
        self.definitions: dict[int, tuple[Card, list[str]]] = {}
        self.systems = {0: _System("R", Frame.shift(np.zeros(3)))}
        self.widest_coordinate = 0

    def read(self, card: Card) -> None:
        if card.name == "GRID":
            self._read_grid(card)
        elif card.name == "GRDSET":
            self.default_system = whole(padded(card.fields, 2)[1], 0)
        elif card.name in _ELEMENTS:
            self._read_element(card)
        elif _SYSTEM.fullmatch(card.name):
            self._read_system(card)
        elif (name := card.name.partition(" ")[0]) in _ELEMENTS or name == "GRID" or _SYSTEM.fullmatch(name):
            raise InputError("", "its fields are out of their columns; give each 8 columns, or put commas between")
        elif _REFUSED.match(card.name):
            raise InputError("", "this card is not read, and could change the part; export CQUAD4 or CTRIA3 shells")
        else:
            return
        if not card.is_in_order:
            raise InputError("", "the continuation after it has another card's mark; put each after its own card")

    def _read_grid(self, card: Card) -> None:
        number, system, x, y, z = padded(card.fields, 5)
        label, position = whole(number), (real(x), real(y), real(z))
        if len(card.fields) < 5 and card.mark.lstrip("+* "):
            raise InputError("", "its continuation is missing; put it on the next line")
        system_number = whole(system) if system else None
        is_new_place = self.mesh.nodes.setdefault(label, position) != position
        if is_new_place or self.grid_systems.setdefault(label, system_number) != system_number:
            raise InputError("", f"grid {label} is defined twice; give each grid its own number")
        self.widest_coordinate = max(self.widest_coordinate, len(x), len(y), len(z))

    def _read_element(self, card: Card) -> None:
        kind, count = _ELEMENTS[card.name]
        number, group, *nodes = padded(card.fields, 2 + count)
        label = whole(number)
        element = Element(kind, tuple(whole(node, 0) for node in nodes))
        if kind == "line":  # some programs number their lines apart from their shells
            label = -label
        self.mesh.add_element(label, element)
        if group.isdecimal():
            self.properties[whole(group)].append(label)

    def _read_system(self, card: Card) -> None:
        """A CORD1x card may define two."""
        by_grids = card.name.startswith("CORD1")
        if not by_grids and len(card.fields) <= 8:
            raise InputError("", "its continuation is missing; put it on the next line")
        fields = padded(card.fields, 11)
        for definition in (fields[:4], fields[4:8]) if by_grids else (fields,):
            if any(definition):
                number = whole(definition[0])
                if self.definitions.setdefault(number, (card, definition))[1] != definition:
                    raise InputError("", f"coordinate system {number} is defined twice")

    def _system(self, number: int, depth: int) -> _System:
        if number in self.systems:
            return self.systems[number]
        if number not in self.definitions:
            raise InputError("", f"coordinate system {number} is not defined by a CORD1 or CORD2 card")
        card, fields = self.definitions[number]
        try:
            if depth > MAX_CHAIN:
                raise InputError("", f"coordinate system {number} is defined by way of itself")
            if card.name.startswith("CORD1"):
                origin, on_z, in_xz = (self._position(whole(grid), depth + 1) for grid in fields[1:])
            else:
                reference = self._system(whole(fields[1], 0), depth + 1)
                origin, on_z, in_xz = map(reference.place, np.reshape([real(text) for text in fields[2:]], (3, 3)))
            z = unit(on_z - origin)
            y = normal_to(z, in_xz - origin)
        except InputError as error:
            raise (error if error.key else card.line.error(error.cause)) from None
        self.systems[number] = _System(card.name[-1], Frame(origin, np.array([np.cross(y, z), y, z])))
        return self.systems[number]

    def _system_of(self, grid: int) -> int:
        own = self.grid_systems[grid]
        return self.default_system if own is None else own

    def _position(self, grid: int, depth: int = 0) -> np.ndarray:
        given = self.mesh.position(grid)
        return self._system(self._system_of(grid), depth).place(given)

    def record(self) -> MeshRecord:
        if not self.mesh.nodes:
            raise InputError("", "can't be read as a mesh: it has no GRID cards, as a Nastran deck would")
        placed = {grid: self._position(grid) for grid in self.grid_systems if self._system_of(grid)}
        for grid, position in placed.items():
            self.mesh.move(grid, position)
        numbering = Numbering(self.mesh)
        record = numbering.record()
        record.cell_sets = {str(number): numbering.cells(labels) for number, labels in self.properties.items()}
        if self.widest_coordinate <= SMALL_FIELD:
            record.max_digits = SMALL_FIELD - len("-.")
        return record
