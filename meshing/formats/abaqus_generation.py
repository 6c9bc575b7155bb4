"""The keywords by which a hand-written Abaqus deck generates nodes and elements from others."""

import math
from itertools import product

import numpy as np

from ...model.errors import InputError
from .abaqus_keywords import Keyword, not_read, vectors, wholes
from .abaqus_scope import NamedSet, Scope
from .deck_text import padded, real, whole
from .frames import Frame, normal_to, unit
from .numbered import Element, Label

UNEQUAL_RADII = 1e-3  # relative, at the two ends of an arc; it allows for coordinates typed to four figures


def generate_nodes(scope: Scope, keyword: Keyword) -> None:
    """*Ngen: evenly along a line or an arc."""
    line, system = keyword.option("LINE", "L").upper(), keyword.option("SYSTEM", "RC").upper()
    if line not in ("L", "C") or (line == "C" and system != "RC"):
        raise not_read(f"*NGEN, LINE={line}, SYSTEM={system}")
    target = scope.node_sets.named(keyword.option("NSET", ""))
    for row in keyword.rows():
        first, last, step, centre_node = wholes(row, None, None, 1, 0)
        count, remainder = divmod(last - first, step or 1)
        if count < 1 or remainder:
            raise InputError("", f"steps of {step} don't lead from node {first} to node {last}")
        scope.budget.spend(count)
        start, end = scope.mesh.position(first), scope.mesh.position(last)
        shares = np.linspace(0, 1, count + 1)[:, None]
        if line == "C":
            centre, normal = vectors(row[4:], 2)
            if scope.system:
                centre, normal = scope.system.place(centre), normal @ scope.system.axes
            points = _arc(start, end, scope.mesh.position(centre_node) if centre_node else centre, normal, shares)
        else:
            points = start + shares * (end - start)
        labels = [first + index * (step or 1) for index in range(count + 1)]
        _add_nodes(scope, labels[1:-1], points[1:-1])
        target.add(labels)


def _arc(start: np.ndarray, end: np.ndarray, centre: np.ndarray, normal: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """Without a normal, it is the shorter way round."""
    first, last = start - centre, end - centre
    first_radius, last_radius = np.linalg.norm([first, last], axis=1)
    if abs(last_radius - first_radius) > UNEQUAL_RADII * first_radius:
        raise not_read("*NGEN on an arc whose ends are not equally far from its centre")
    x = unit(first)
    y = normal_to(normal if normal.any() else normal_to(first, last), x)
    angles = shares * (math.atan2(last @ y, last @ x) % math.tau or math.tau)
    radii = first_radius + shares * (last_radius - first_radius)
    return centre + radii * (np.cos(angles) * x + np.sin(angles) * y)


def fill_nodes(scope: Scope, keyword: Keyword) -> None:
    """*Nfill: on straight lines from each node of one set to its partner in another."""
    target = scope.node_sets.named(keyword.option("NSET", ""))
    for row in keyword.rows():
        starts, ends = (_numbers(scope.node_sets.existing(name)) for name in padded(row, 2))
        count, step = wholes(row[2:], None, 1)
        if count < 1 or not starts:
            raise InputError("", "*NFILL needs nodes to start from, and at least one interval")
        scope.budget.spend(count * len(starts))
        shares = _fill_shares(keyword, count)[:, None]
        for first, last in zip(starts, ends):
            start, end = scope.mesh.position(first), scope.mesh.position(last)
            labels = [first + index * (step or 1) for index in range(1, count)]
            _add_nodes(scope, labels, start + shares * (end - start))
            target.add([first, *labels, last])


def _fill_shares(keyword: Keyword, count: int) -> np.ndarray:
    """How far along its line each new node is. A bias is the ratio of one interval to the next."""
    keyword.refuse_options("SINGULAR")
    bias = real(keyword.option("BIAS", "1"))
    if bias <= 0:
        raise InputError("", "*NFILL's BIAS must be above 0")
    logarithms = -math.log(bias) * (np.arange(count) // (2 if "TWOSTEP" in keyword.options else 1))
    distances = np.cumsum(np.exp(logarithms - logarithms.max()))
    return distances[:-1] / distances[-1]


def copy_nodes(scope: Scope, keyword: Keyword) -> None:
    """*Ncopy: shifted once and then turned, or reflected."""
    keyword.refuse_options("POLE")
    if scope.system:
        raise not_read("*NCOPY under a *SYSTEM")
    old_set = scope.node_sets.existing(keyword.option("OLDSET"))
    old = _numbers(old_set)
    change, copies = whole(keyword.option("CHANGENUMBER")), whole(keyword.option("MULTIPLE", "1"))
    scope.budget.spend(copies * max(len(old), 1))
    target = scope.node_sets.named(keyword.option("NEWSET", ""))
    target.is_sorted &= old_set.is_sorted
    first, second = keyword.two_rows()
    points = np.array([scope.mesh.position(label) for label in old]).reshape(-1, 3)
    if "REFLECT" in keyword.options:
        motion = _reflection(keyword.option("REFLECT").upper(), first, second)
    else:
        points += vectors(first, 1)
        motion = turn_of(second)
    for copy in range(1, copies + 1):
        points = motion.place(points)
        labels = [label + copy * change for label in old]
        _add_nodes(scope, labels, points)
        target.add(labels)


def turn_of(row: list[str]) -> Frame:
    """From a data line of two points on the axis, and the angle."""
    a, b = vectors(row, 2)
    return Frame.turn(a, b, real(padded(row, 7)[6]))


def _reflection(kind: str, first: list[str], second: list[str]) -> Frame:
    a, b = vectors(first, 2)
    if kind == "LINE":
        return Frame.turn(a, b, 180)
    if kind == "POINT":
        return Frame(2 * a, -np.eye(3))
    if kind == "MIRROR":
        normal = normal_to(b - a, vectors(second, 1)[0] - a)
        return Frame(2 * (a @ normal) * normal, np.eye(3) - 2 * np.outer(normal, normal))
    raise not_read(f"*NCOPY, REFLECT={kind}")


def generate_elements(scope: Scope, keyword: Keyword) -> None:
    """*Elgen: rows, and layers of rows, from a master element."""
    target = scope.element_sets.named(keyword.option("ELSET", ""))
    for row in keyword.rows():
        master, *numbers = wholes(row, None, *[1] * 9)
        counts = [max(count, 1) for count in numbers[::3]]
        scope.budget.spend(math.prod(counts))
        for indices in product(*map(range, counts)):
            node_shift = sum(index * (step or 1) for index, step in zip(indices, numbers[1::3]))
            element_shift = sum(index * (step or 1) for index, step in zip(indices, numbers[2::3]))
            _copy_element(scope, master, element_shift, node_shift, target)


def copy_elements(scope: Scope, keyword: Keyword) -> None:
    """*Elcopy."""
    keyword.refuse_options("REFLECT")
    old = _numbers(scope.element_sets.existing(keyword.option("OLDSET")))
    scope.budget.spend(len(old))
    target = scope.element_sets.named(keyword.option("NEWSET", ""))
    element_shift, node_shift = whole(keyword.option("ELEMENTSHIFT")), whole(keyword.option("SHIFTNODES"))
    for label in old:
        _copy_element(scope, label, element_shift, node_shift, target)


def _copy_element(scope: Scope, label: int, element_shift: int, node_shift: int, target: NamedSet) -> None:
    if label not in scope.mesh.elements:
        raise InputError("", f"element {label} is not defined, or is of a type that is not read")
    kind, nodes = scope.mesh.elements[label]
    shifted = tuple(_number(node) + node_shift if node else 0 for node in nodes)
    scope.mesh.add_element(label + element_shift, Element(kind, shifted))
    target.add([label + element_shift])
    if label in scope.rigid:
        scope.rigid.add(label + element_shift)


def _add_nodes(scope: Scope, labels: list[int], points: np.ndarray) -> None:
    for label, (x, y, z) in zip(labels, points.tolist()):
        scope.mesh.nodes[label] = x, y, z


def _numbers(named: NamedSet) -> list[int]:
    numbers = list(map(_number, named.members))
    return sorted(numbers) if named.is_sorted else numbers


def _number(label: Label) -> int:
    if not isinstance(label, int):
        raise not_read("Generating from another instance's nodes or elements")
    return label
