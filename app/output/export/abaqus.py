"""A complete Abaqus deck, which CalculiX runs too."""

from collections.abc import Iterable, Iterator

import numpy as np

from ....fem.elasticity import shear_modulus
from ....fem.outputs.nodal_model import Equation, NodalModel
from ....fem.plane.solution import PlateSolution
from ....model.material import Material, expansions, first_axis, is_orthotropic

# The format's own limits.
NODES_A_LINE = 16
TERMS_A_LINE = 4
LONGEST_HEADING = 80


def deck_text(solution: PlateSolution, thickness: float, heading: str) -> str:
    """`solution` is on six-node triangles. `heading` is one line of plain text."""
    model = NodalModel.of(solution, thickness)
    unit_node = len(solution.mesh.z) + 1
    lines = [
        "*HEADING",
        heading[:LONGEST_HEADING],
        "** In mm, N and MPa. Mid-side nodes may lie at the quarter points beside a tip.",
        *_mesh(solution),
        *_sets(solution),
        *_material(solution.sections[0].material, solution.plane, thickness, model.temperatures is not None),
        *_equations(model.equations, unit_node),
        *_step(model, unit_node),
    ]
    return "\n".join(lines) + "\n"


def _mesh(solution: PlateSolution) -> Iterator[str]:
    yield "*NODE, NSET=NALL"
    yield from (_row(number, x, y) for number, (x, y) in enumerate(solution.nodes.tolist(), 1))
    yield f"*ELEMENT, TYPE={'CPS6' if solution.plane == 'stress' else 'CPE6'}, ELSET=EALL"
    yield from (_row(number, *nodes) for number, nodes in enumerate((solution.elements + 1).tolist(), 1))


def _sets(solution: PlateSolution) -> Iterator[str]:
    mesh = solution.mesh
    sets = {f"TIP{number}": mesh.elements[one.elements[-1], :1] for number, one in enumerate(mesh.rosettes, 1)}
    sets |= {"LEFT_FACES": mesh.faces[0], "RIGHT_FACES": mesh.faces[1]}
    for name, nodes in sets.items():
        if nodes.size:
            yield f"*NSET, NSET={name}"
            yield from _wrapped(map(str, np.unique(nodes) + 1), NODES_A_LINE)


def _material(material: Material, plane: str, thickness: float, is_heated: bool) -> Iterator[str]:
    E, nu, expansion = material.E, material.nu, material.expansion or 0.0
    yield "*MATERIAL, NAME=PLATE"
    if plane == "strain":
        yield from ("*ELASTIC", _row(E, nu))
        if is_heated:
            yield from ("*EXPANSION", _row(expansion))
        yield from ("*SOLID SECTION, ELSET=EALL, MATERIAL=PLATE", _row(thickness))
        return
    if is_orthotropic(material):
        E1, E2, G12, nu12 = material.E1, material.E2, material.G12, material.nu12
    else:
        E1, E2, G12, nu12 = E, E, shear_modulus(E, nu), nu
    yield "** CalculiX solves plane stress as a layer of solids, which is plane stress only if the layer keeps its"
    yield "** thickness: hence the zeros. The constants out of the plane change nothing in Abaqus."
    yield from ("*ELASTIC, TYPE=ENGINEERING CONSTANTS", _row(E1, E2, E2, nu12, 0.0, 0.0, G12, G12), _row(G12))
    if is_heated:
        yield from ("*EXPANSION, TYPE=ORTHO", _row(*expansions(material), 0.0))
    axis = first_axis(material)
    yield from ("*ORIENTATION, NAME=AXES", _row(axis.real, axis.imag, 0.0, 0.0 - axis.imag, axis.real, 0.0))
    yield from ("*SOLID SECTION, ELSET=EALL, MATERIAL=PLATE, ORIENTATION=AXES", _row(thickness))


def _equations(equations: list[Equation], unit_node: int) -> Iterator[str]:
    if any(equation.constant for equation in equations):
        yield from ("** This node moves by 1, which gives the equations their constants.", "*NODE")
        yield _row(unit_node, 0.0, 0.0)
    if equations:
        yield from ("** Rollers on slanted edges, and rigid grips.", "*EQUATION")
    for unknown, others, constant in equations:
        terms = [_row(*_node_and_axis(unknown), 1.0)]
        terms += [_row(*_node_and_axis(other), -share) for other, share in others.items()]
        if constant:
            terms.append(_row(unit_node, 1, -constant))
        yield str(len(terms))
        yield from _wrapped(terms, TERMS_A_LINE)


def _step(model: NodalModel, unit_node: int) -> Iterator[str]:
    if model.temperatures is not None:
        yield from ("*INITIAL CONDITIONS, TYPE=TEMPERATURE", "NALL, 0.")
    yield from ("*STEP", "*STATIC")
    yield from _boundary("The supports.", model.prescribed)
    yield from _boundary("These only stop rigid motion, and carry no load.", model.datum)
    if any(equation.constant for equation in model.equations):
        yield from ("*BOUNDARY", _row(unit_node, 1, 1, 1.0))
    if model.forces.any():
        yield "** The loads, as consistent nodal forces. Residual stress acts as a traction on the cracks' faces."
        if model.temperatures is not None:
            yield "** They also make up for what the nodes' temperatures miss of the field."
        yield "*CLOAD"
        loaded = np.flatnonzero(model.forces).tolist()
        yield from (_row(*_node_and_axis(unknown), float(model.forces[unknown])) for unknown in loaded)
    if model.temperatures is not None:
        yield "*TEMPERATURE"
        yield from (_row(number, value) for number, value in enumerate(model.temperatures.tolist(), 1))
    yield from ("*NODE FILE", "U", "*EL FILE", "S", "*END STEP")


def _boundary(comment: str, displacements: dict[int, float]) -> Iterator[str]:
    if displacements:
        yield from (f"** {comment}", "*BOUNDARY")
    for unknown, value in sorted(displacements.items()):
        node, axis = _node_and_axis(unknown)
        yield _row(node, axis, axis, value)


def _node_and_axis(unknown: int) -> tuple[int, int]:
    return unknown // 2 + 1, unknown % 2 + 1


def _row(*values: float) -> str:
    """CalculiX reads 20 characters of each number."""
    return ", ".join(f"{value:.13g}" for value in values)


def _wrapped(items: Iterable[str], count: int) -> Iterator[str]:
    listed = list(items)
    for start in range(0, len(listed), count):
        yield ", ".join(listed[start : start + count])
