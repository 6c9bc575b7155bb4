"""Pictures of one finite-element solution: its mesh, and the stress on the deformed body."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from ....propagation.record import first_highest
from ..fields import FieldArrays
from ..result_data import ResultData
from ..sketch import points
from .faces import Faces, crack_plane, oblique, plate_faces
from .figures import new_figure
from .geometry import EDGE, MATERIAL, PATH, whole_and_close
from .views import Box, tip_tracks

_CLOSE_UP_ELEMENTS = 48
_DEFORMATION = 0.05
"""The largest displacement as drawn, as a share of what is in view."""


@dataclass(frozen=True)
class Panel:
    axes: Axes
    faces: Faces
    caption: str


def figures(result: ResultData, field: FieldArrays) -> dict[str, Figure]:
    solid = field.nodes.shape[1] == 3
    mesh, panels = _solid_panels(result, field, deformed=False) if solid else _mesh_panels(result, field)
    for panel in panels:
        _draw_mesh(panel, 0.3 if panel is panels[0] else 0.45)
        if not solid or panel is panels[-1]:
            for crack in _cracks(result, field.step):
                panel.axes.plot(crack.real, crack.imag, color=PATH, linewidth=1.3)
    if not solid:
        nodes = np.unique(panels[-1].faces.polygons)
        panels[-1].axes.plot(nodes.real, nodes.imag, ".", color=EDGE, markersize=2.5)
    stress, panels = _solid_panels(result, field, deformed=True) if solid else _stress_panels(result, field)
    whole, near = (partial(_percentile, panel.faces, field.von_mises) for panel in panels)
    top = max(whole(0.99), min(near(0.98), 3 * near(0.8)), 2 * near(0.5))
    for panel in panels:
        colours = _draw_stress(panel, field.von_mises, top or 1.0)
    if solid:  # colour alone doesn't show a solid's shape
        panels[0].axes.add_collection(
            _outlines(panels[0], facecolors="none", edgecolors=(1, 1, 1, 0.3), linewidths=0.3)
        )
    axes = [panel.axes for panel in panels]
    stress.colorbar(colours, ax=axes, extend="max", shrink=0.75, aspect=28, label="von Mises stress (MPa)")
    return {"mesh": mesh, "stress": stress}


def _cracks(result: ResultData, step: int) -> list[np.ndarray]:
    if front := result.steps[step].front:
        x, y = np.array([(point.x, point.y) for point in front]).T
        return [np.sort(np.abs(x) + 1j * y)] if len(front) > 2 else []
    return [*map(points, result.sketch.get("cracks", [])), *tip_tracks(result.steps[: step + 1])]


def _when(result: ResultData, field: FieldArrays) -> str:
    return f"Step {field.step}: " if len(result.steps) > 1 else ""


def _leading_tip(result: ResultData, field: FieldArrays) -> complex:
    tips = result.steps[field.step].tips
    tip = tips[first_highest([math.hypot(tip.KI or 0, tip.KII or 0) for tip in tips])]
    return complex(tip.x, tip.y)


def _mesh_panels(result: ResultData, field: FieldArrays) -> tuple[Figure, list[Panel]]:
    faces, tip = plate_faces(field.nodes, field.elements), _leading_tip(result, field)
    reach = np.sort(np.abs(faces.polygons.mean(axis=1) - tip))[:_CLOSE_UP_ELEMENTS][-1]
    close = Box.centred(tip, 2 * reach, 2 * reach)
    figure, (whole, near) = whole_and_close(result.title, Box.around(faces.z).padded(0.02), close)
    caption = f"{_when(result, field)}{len(field.elements):,} elements"
    return figure, [Panel(whole, faces, caption), Panel(near, faces.within(_view(near)), "At the tip")]


def _stress_panels(result: ResultData, field: FieldArrays) -> tuple[Figure, list[Panel]]:
    """The close-up has its own magnification, so that a small crack is seen to open."""
    z, tip = points(field.nodes), _leading_tip(result, field)
    relative = field.displacements - field.displacements[np.argmin(np.abs(z - tip))]
    scale = _magnification(relative, Box.around(z).size)
    whole = plate_faces(field.nodes + scale * relative, field.elements)
    span = min(2.5 * Box.around(np.concatenate(_cracks(result, field.step))).size, 0.15 * Box.around(z).size)
    figure, axes = whole_and_close(result.title, Box.around(whole.z).padded(0.02), Box.centred(tip, span, span))
    figure.set_figwidth(figure.get_figwidth() + 0.9)
    in_view = np.abs(z - tip) < _view(axes[1]).size / 2
    near_scale = _magnification(relative[in_view], span)
    near = plate_faces(field.nodes + near_scale * relative, field.elements).within(_view(axes[1]))
    caption = f"{_when(result, field)}displacements × {scale:g}"
    return figure, [Panel(axes[0], whole, caption), Panel(axes[1], near, f"At the tip, × {near_scale:g}")]


def _solid_panels(result: ResultData, field: FieldArrays, deformed: bool) -> tuple[Figure, list[Panel]]:
    """The modelled quarter seen from a corner, and its cracked section near the front."""
    figure, (whole, near) = new_figure(result.title, 1, 2, (10, 4.6))
    scale = _magnification(field.displacements, np.ptp(field.nodes, axis=0).max() / 2) if deformed else 0
    quarter, section = oblique(field.nodes + scale * field.displacements, field.elements), crack_plane(field)
    front = np.array([complex(abs(point.x), point.y) for point in result.steps[field.step].front])
    body, reach = Box.around(section.polygons), 0.7 * front.imag.max()
    right, bottom = min(front.real.max() + reach, body.high.real), min(front.imag.max() + reach, body.high.imag)
    near.set(xlim=(0, right), ylim=(bottom, 0), aspect="equal", xlabel="x (mm)", ylabel="depth (mm)")
    near.grid(False)
    box = Box.around(quarter.polygons).padded(0.02)
    whole.set(xlim=(box.low.real, box.high.real), ylim=(box.low.imag, box.high.imag), aspect="equal")
    whole.set_axis_off()
    what = f"displacements × {scale:g}" if deformed else f"{len(field.elements):,} elements"
    caption = f"{_when(result, field)}a quarter of the body, {what}"
    return figure, [Panel(whole, quarter, caption), Panel(near, section.within(_view(near)), "The cracked section")]


def _view(axes: Axes) -> Box:
    return Box.around(np.array(axes.get_xlim()) + 1j * np.array(axes.get_ylim()))


def _magnification(displacements: np.ndarray, size: float) -> float:
    """1, 2 or 5 times a power of ten."""
    exact = _DEFORMATION * size / (np.linalg.norm(displacements, axis=1).max() or size)
    power = 10.0 ** math.floor(math.log10(exact))
    return max(digit for digit in (1, 2, 5) if digit * power <= exact * (1 + 1e-9)) * power


def _percentile(faces: Faces, values: np.ndarray, share: float) -> float:
    """The value that this share of the area stays under; the crowd of tiny elements at a tip hardly counts."""
    corners = faces.z[faces.triangles]
    area = np.abs(((corners[:, 1] - corners[:, 0]) * (corners[:, 2] - corners[:, 0]).conj()).imag)
    return float(np.quantile(values[faces.triangles].mean(axis=1), share, weights=area, method="inverted_cdf"))


def _outlines(panel: Panel, **style: Any) -> PolyCollection:
    z = panel.faces.polygons
    return PolyCollection(list(np.stack([z.real, z.imag], axis=-1)), **style)


def _draw_mesh(panel: Panel, width: float) -> None:
    shades = np.outer(panel.faces.light, [int(MATERIAL[i : i + 2], 16) / 255 for i in (1, 3, 5)])
    panel.axes.add_collection(_outlines(panel, facecolors=shades, edgecolors=EDGE, linewidths=width))
    panel.axes.set_title(panel.caption.capitalize(), fontsize=10)


def _draw_stress(panel: Panel, stress: np.ndarray, top: float) -> Any:
    mesh = Triangulation(panel.faces.z.real, panel.faces.z.imag, panel.faces.triangles)
    panel.axes.set_title(panel.caption.capitalize(), fontsize=10)
    return panel.axes.tripcolor(mesh, stress, shading="gouraud", cmap="viridis", vmin=0, vmax=top)
