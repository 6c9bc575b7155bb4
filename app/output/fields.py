"""Finite-element solutions as VTU files, and the series of them that ParaView opens."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...propagation.record import Field, Step

_COMPONENTS = {2: ("xx", "yy", "xy"), 3: ("xx", "yy", "zz", "xy", "yz", "xz")}


@dataclass(frozen=True, eq=False, repr=False)
class Snapshot:
    """The arrays of one step's `Field`, without the solver that made them."""

    step: int
    nodes: np.ndarray
    elements: np.ndarray
    cell_type: str
    displacements: np.ndarray
    stress: np.ndarray
    von_mises: np.ndarray

    @classmethod
    def of(cls, step: int, field: Field) -> "Snapshot":
        return cls(
            step, field.nodes, field.elements, field.cell_type, field.displacements, field.stress, field.von_mises
        )


def worth_picturing(step: Step) -> bool:
    """Not if a tip is about to break through: a sliver of ligament then holds all the stress and all the mesh."""
    return all(tip.KI is None or tip.clearance is None or tip.clearance >= 0.15 * tip.grown for tip in step.tips)


def file_name(step: int) -> str:
    return f"fields/step-{step:05d}.vtu"


def vtu(field: Field) -> bytes:
    """Stresses are named scalars: ParaView would take xx, yy, xy for a vector."""
    import tempfile

    import meshio

    size = field.nodes.shape[1]
    nodes, displacement = (np.pad(rows, ((0, 0), (0, 3 - size))) for rows in (field.nodes, field.displacements))
    data = {"displacement": displacement, "von_mises": field.von_mises}
    data |= {f"stress_{name}": column for name, column in zip(_COMPONENTS[size], field.stress.T)}
    with tempfile.TemporaryDirectory() as folder:  # meshio writes only to a path
        file = Path(folder, "field.vtu")
        meshio.vtu.write(file, meshio.Mesh(nodes, [(field.cell_type, field.elements)], data))
        return file.read_bytes()


def pvd(steps: Iterable[int]) -> str:
    """The series of these steps' files, with the step's number as its time."""
    rows = "".join(f'    <DataSet timestep="{step}" part="0" file="{file_name(step)}"/>\n' for step in steps)
    head = '<?xml version="1.0"?>\n<VTKFile type="Collection" version="0.1">\n'
    return f"{head}  <Collection>\n{rows}  </Collection>\n</VTKFile>\n"


def read_pictured(folder: Path, steps: Sequence[Step]) -> Snapshot | None:
    """The last field in a results folder that is worth a picture, if there is one that can be read."""
    for index in reversed(range(len(steps))):
        file = folder / file_name(index)
        if worth_picturing(steps[index]) and file.is_file():
            try:
                return _read(index, file)
            except Exception:  # meshio has no one error for a damaged file, and the numbers don't depend on it
                return None
    return None


def _read(step: int, file: Path) -> Snapshot:
    import meshio

    mesh = meshio.vtu.read(file)
    data, cells = mesh.point_data, mesh.cells[0]
    size = 3 if "stress_zz" in data else 2
    stress = np.column_stack([data[f"stress_{name}"] for name in _COMPONENTS[size]])
    nodes, displacements = mesh.points[:, :size], data["displacement"][:, :size]
    return Snapshot(step, nodes, cells.data, cells.type, displacements, stress, data["von_mises"])
