"""The shapes of Abaqus's and CalculiX's element types, and their *Element lines."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ...model.errors import InputError
from .abaqus_keywords import Keyword

FULL_LINE = 16  # numbers on a data line, after which an element must go on to the next

# The group is the number of nodes. Letters after it say how the element is integrated, which doesn't matter here.
_PLANE = re.compile(r"(?:CP[SE]G?|CG?AX|(?:DCC?|AC|COH)(?:2D|AX)|EMC2D|WARP2D|M3D|STRI|[DU]?S)([34689])")
_RIGID = re.compile(r"(?:R3D|SFM3D)([3468])")
_SOLID = re.compile(r"(?:(?:D?C|DCC|AC|EMC|COH|Q|F)3D|SC|CSS)(4|5|6|8|10|15|20|27)")
_TWO_NODES = re.compile(r"(?:B|PIPE)[23][13]|(?:T[23]D|RB?[23]D|RAX|DC1D|FRAME[23]D|CONN[23]D)2?|(?:[SM]G?AX|DSAX)1")
_THREE_NODES = re.compile(r"(?:B|PIPE)[23]2|(?:T[23]D|DC1D)3|(?:[SM]G?AX|DSAX)2")
_NO_MATERIAL = re.compile(r"MASS|ROTARYI|HEATCAP|SPRING|DASHPOT|GAP|DGAP|DCOUP|JOINT|ITT|CONN")

_PLANE_KINDS = {3: "triangle", 6: "triangle", 4: "quad", 8: "quad", 9: "quad"}
_SOLID_KINDS = {4: "tetra", 10: "tetra", 5: "pyramid", 6: "wedge", 15: "wedge"}


class ElementType(NamedTuple):
    kind: str
    """As in a `CellBlock`, or "" for springs, masses and the like, which draw nothing."""
    node_count: int = 0
    """0 if it isn't known."""
    may_have_more: bool = False
    """Whether other nodes may follow, such as a beam's for its orientation."""
    is_rigid: bool = False


def element_type(name: str) -> ElementType:
    if match := _PLANE.match(name) or _RIGID.match(name):
        count = int(match[1])
        return ElementType(_PLANE_KINDS[count], count, name.startswith(("COH", "CPEG")), match.re is _RIGID)
    if match := _SOLID.match(name):
        count = int(match[1])
        return ElementType(_SOLID_KINDS.get(count, "hexahedron"), count, name.startswith("COH"))
    if _NO_MATERIAL.match(name):
        return ElementType("")
    if _THREE_NODES.match(name):
        return ElementType("line", 3, may_have_more=True)
    if _TWO_NODES.match(name):
        return ElementType("line", 2, may_have_more=True)
    return ElementType(name)


def element_rows(keyword: Keyword, shape: ElementType) -> Iterator[tuple[str, list[str]]]:
    """Each element's number and nodes, in a `CellBlock`'s order."""
    fields: list[str] = []
    for row in keyword.rows():
        has_comma = not row[-1]
        while row and not row[-1]:
            row.pop()
        fields += row
        is_short = len(fields) <= shape.node_count if shape.node_count else len(row) >= FULL_LINE and has_comma
        may_go_on = has_comma or shape.node_count >= FULL_LINE - 1  # CalculiX needs no comma
        if not fields or (is_short and may_go_on):
            continue
        yield fields[0], _checked_nodes(fields, shape)
        fields = []
    if fields:
        yield fields[0], _checked_nodes(fields, shape)


def _checked_nodes(fields: list[str], shape: ElementType) -> list[str]:
    number, *nodes = fields
    count = shape.node_count or max(len(nodes), 1)
    if shape.kind and (len(nodes) < count or (len(nodes) > count and not shape.may_have_more)):
        raise InputError("", f"element {number} has {len(nodes)} nodes, and its type has {count}; mend one of them")
    if shape.kind == "line" and count == 3:
        return [nodes[0], nodes[2], nodes[1]]
    return nodes[:count]
