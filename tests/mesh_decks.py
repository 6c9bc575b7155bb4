"""Small meshes, written as decks."""

import numpy as np

from crackfront.meshing.drawings.reader import read_shapes

SQUARE = "*Node\n1, 0, 0\n2, 4, 0\n3, 4, 2\n4, 0, 2\n*Element, type=CPS4\n1, 1, 2, 3, 4\n"


def shapes(folder, text, *layers, name="part.inp"):
    (folder / name).write_text(text)
    return read_shapes(folder / name, layers)


def area(found):
    return abs(found["outline"].area) - sum(abs(hole.outline.area) for hole in found["holes"])


def bounds(found):
    z = found["outline"].polygon
    return [z.real.min(), z.imag.min(), z.real.max(), z.imag.max()]


def named_length(found, name):
    return sum(abs(curve.at(1.0) - curve.at(0.0)) for curve in found["outline"].curves if name in curve.names)


def deck(cells, element_type="CPS4"):
    """Cells are lists of nodes. A node is a complex point, or a point and a tag that keeps it apart from others."""
    numbers = {}
    rows = [[numbers.setdefault(node, len(numbers) + 1) for node in cell] for cell in cells]
    points = [complex(node[0] if isinstance(node, tuple) else node) for node in numbers]
    nodes = "".join(f"{number}, {z.real!r}, {z.imag!r}\n" for number, z in enumerate(points, 1))
    elements = "".join(f"{number}, {', '.join(map(str, row))}\n" for number, row in enumerate(rows, 1))
    return f"*Node\n{nodes}*Element, type={element_type}\n{elements}"


def grid(columns, rows):
    return [[complex(x, y) + corner for corner in (0, 1, 1 + 1j, 1j)] for x, y in np.ndindex(columns, rows)]
