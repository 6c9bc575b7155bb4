"""Finite-element solutions as VTU files, and the series of them that ParaView opens."""

import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from ...propagation.record import Field, Step

_STRESS_COMPONENTS = {2: ("xx", "yy", "xy"), 3: ("xx", "yy", "zz", "xy", "yz", "xz")}
_MIN_PICTURED_CLEARANCE = 0.15
"""As a share of the tip's path. Chosen by eye: less shows a later step, but more of its mesh is in the ligament."""


@dataclass(frozen=True, eq=False, repr=False)
class FieldArrays:
    """The arrays of one step's `Field`, without the solver that made them."""

    step: int
    nodes: np.ndarray
    elements: np.ndarray
    cell_type: str
    displacements: np.ndarray
    stress: np.ndarray
    von_mises: np.ndarray
    contact_pressure: np.ndarray | None = None

    @classmethod
    def from_field(cls, step: int, field: Field) -> Self:
        arrays = field.nodes, field.elements, field.cell_type, field.displacements, field.stress, field.von_mises
        return cls(step, *arrays, getattr(field, "contact_pressure", None))


def is_worth_picturing(step: Step) -> bool:
    """False if a tip is about to break through: a sliver of ligament then holds all the stress and all the mesh."""
    return all(
        tip.clearance >= _MIN_PICTURED_CLEARANCE * tip.grown
        for tip in step.tips
        if tip.KI is not None and tip.clearance is not None
    )


def file_name(step: int) -> str:
    return f"fields/step-{step:05d}.vtu"


def vtu_bytes(field: Field) -> bytes:
    """A field as a VTU file. Stresses are named scalars, since ParaView would take xx, yy, xy for a vector."""
    import meshio

    dimension = field.nodes.shape[1]
    to_3d = ((0, 0), (0, 3 - dimension))
    point_data = {"displacement": np.pad(field.displacements, to_3d), "von_mises": field.von_mises}
    point_data |= {f"stress_{name}": column for name, column in zip(_STRESS_COMPONENTS[dimension], field.stress.T)}
    if (pressure := getattr(field, "contact_pressure", None)) is not None:
        point_data["contact_pressure"] = pressure
    regions = getattr(field, "regions", None)
    cell_data = {"region": [regions]} if regions is not None and regions.any() else {}
    axes = getattr(field, "material_axes", None)
    if axes is not None and axes.any():
        cell_data["material_axis_1"] = [np.pad(axes, to_3d)]
    mesh = meshio.Mesh(np.pad(field.nodes, to_3d), [(field.cell_type, field.elements)], point_data, cell_data)
    with tempfile.TemporaryDirectory() as folder:  # meshio writes only to a path
        file = Path(folder, "field.vtu")
        meshio.vtu.write(file, mesh)
        return file.read_bytes()


def pvd_text(steps: Iterable[int]) -> str:
    """The series of these steps' files, with the step's number as its time."""
    rows = "".join(f'    <DataSet timestep="{step}" part="0" file="{file_name(step)}"/>\n' for step in steps)
    head = '<?xml version="1.0"?>\n<VTKFile type="Collection" version="0.1">\n'
    return f"{head}  <Collection>\n{rows}  </Collection>\n</VTKFile>\n"


def read_pictured_field(folder: Path, steps: Sequence[Step]) -> FieldArrays | None:
    """The last field in a results folder that is worth a picture, if there is one that can be read."""
    for index in reversed(range(len(steps))):
        file = folder / file_name(index)
        if is_worth_picturing(steps[index]) and file.is_file():
            try:
                return _read_vtu(index, file)
            except Exception:  # meshio has no one error for a damaged file, and the numbers don't depend on it
                return None
    return None


def _read_vtu(step: int, file: Path) -> FieldArrays:
    import meshio

    mesh = meshio.vtu.read(file)
    point_data = mesh.point_data
    dimension = 3 if "stress_zz" in point_data else 2
    return FieldArrays(
        step=step,
        nodes=mesh.points[:, :dimension],
        elements=mesh.cells[0].data,
        cell_type=mesh.cells[0].type,
        displacements=point_data["displacement"][:, :dimension],
        stress=np.column_stack([point_data[f"stress_{name}"] for name in _STRESS_COMPONENTS[dimension]]),
        von_mises=point_data["von_mises"],
        contact_pressure=point_data.get("contact_pressure"),
    )
