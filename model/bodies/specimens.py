"""The named specimens. docs/specimens.md draws each, with its axes and its default dimensions."""

from .bending import CompactTension, SingleEdgeBend, SixHolePlate
from .inclined import SEN, Arcan
from .strips import CentreCrack, CrackedHole, DoubleEdgeCrack, EdgeCrack, Strip

__all__ = [
    "SEN",
    "Arcan",
    "CentreCrack",
    "CompactTension",
    "CrackedHole",
    "DoubleEdgeCrack",
    "EdgeCrack",
    "SingleEdgeBend",
    "SixHolePlate",
    "Strip",
]
