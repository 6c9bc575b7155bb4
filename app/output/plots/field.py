"""Pictures of one finite-element solution: its mesh, and the stress on the deformed body."""

import math
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection, PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from ....propagation.record import first_highest
from ..fields import FieldArrays
from ..polylines import front_line, mirror_images, tip_paths, to_complex
from ..result_data import ResultData
from .box import Box
from .faces import Faces, crack_plane_faces, oblique_faces, plate_faces
from .figures import default_style, new_figure
from .geometry import BODY_COLOUR, EDGE_COLOUR, PATH_COLOUR
from .panels import body_panels, set_limits, view_of

# All chosen by eye.
_CLOSE_UP_ELEMENTS = 48
"""The mesh's close-up reaches to this many of the elements nearest the tip."""
_CLOSE_UP_CRACK_SIZES, _CLOSE_UP_BODY_SHARE = 2.5, 0.15
"""The stress's close-up spans the smaller of these."""
_FRONT_MARGIN = 0.7
"""A solid's close-up shows this many crack depths beyond the front."""
_DRAWN_DISPLACEMENT = 0.05
"""The largest displacement as drawn, as a share of what is in view."""
_COLOUR_BAR_INCHES = 0.9


class Panel(NamedTuple):
    axes: Axes
    faces: Faces
    caption: str


@default_style()
def mesh_figure(result: ResultData, field: FieldArrays) -> Figure:
    """The whole mesh, and a close-up of the leading tip or of the front."""
    if _is_solid(field):
        figure, whole, close_up = _solid_panels(result, field, deformed=False)
    else:
        figure, whole, close_up = _plate_mesh_panels(result, field)
    _draw_mesh(whole, linewidth=0.3)
    _draw_mesh(close_up, linewidth=0.45)
    cracks = _crack_lines(result, field.step)
    _draw_cracks(close_up.axes, cracks)
    if not _is_solid(field):
        _draw_cracks(whole.axes, cracks)
        nodes = np.unique(close_up.faces.polygons)
        close_up.axes.plot(nodes.real, nodes.imag, ".", color=EDGE_COLOUR, markersize=2.5)
    return figure


@default_style()
def stress_figure(result: ResultData, field: FieldArrays) -> Figure:
    """Von Mises stress on the deformed body, and a close-up of the leading tip or of the front."""
    if _is_solid(field):
        figure, whole, close_up = _solid_panels(result, field, deformed=True)
    else:
        figure, whole, close_up = _deformed_plate_panels(result, field)
    top = _top_of_colour_scale(whole.faces, close_up.faces, field.von_mises)
    if not (result.steps[0].tips or result.steps[0].front):  # with no crack, the peak is what matters
        top = min(float(field.von_mises.max()), 2 * top)
    _draw_stress(whole, field.von_mises, top)
    colours = _draw_stress(close_up, field.von_mises, top)
    if _is_solid(field):  # colour alone doesn't show a solid's shape
        _draw_faces(whole, facecolors="none", edgecolors=(1, 1, 1, 0.3), linewidths=0.3)
    both_axes = [whole.axes, close_up.axes]
    figure.colorbar(colours, ax=both_axes, extend="max", shrink=0.75, aspect=28, label="von Mises stress (MPa)")
    return figure


def _is_solid(field: FieldArrays) -> bool:
    return field.nodes.shape[1] == 3


def _crack_lines(result: ResultData, step: int) -> list[np.ndarray]:
    """The cracks as they are at this step. Of a front, that is the modelled half."""
    if result.steps[step].front:
        front = front_line(result.steps[step])
        return [np.sort(np.abs(front.real) + 1j * front.imag)] if len(front) > 2 else []
    paths = tip_paths(result.steps[: step + 1])
    return [*map(to_complex, result.sketch.get("cracks", [])), *paths, *mirror_images(paths, result.sketch)]


def _step_prefix(result: ResultData, field: FieldArrays) -> str:
    return f"Step {field.step}: " if len(result.steps) > 1 else ""


def _close_up_caption(result: ResultData) -> str:
    return "At the tip" if result.steps[0].tips else "At the hot spot"


def _leading_tip(result: ResultData, field: FieldArrays) -> complex:
    """With no crack, the hot spot stands for it, or else the highest stress."""
    step = result.steps[field.step]
    tips = step.tips
    if step.hot_spot_x is not None and step.hot_spot_y is not None:
        return complex(step.hot_spot_x, step.hot_spot_y)
    if not tips:
        return complex(*field.nodes[field.von_mises.argmax()])
    leading = tips[first_highest([math.hypot(tip.KI or 0, tip.KII or 0) for tip in tips])]
    return complex(leading.x, leading.y)


def _plate_mesh_panels(result: ResultData, field: FieldArrays) -> tuple[Figure, Panel, Panel]:
    faces = plate_faces(field.nodes, field.elements)
    tip = _leading_tip(result, field)
    distances = np.sort(np.abs(faces.polygons.mean(axis=1) - tip))
    span = 2 * distances[:_CLOSE_UP_ELEMENTS][-1]
    whole_view = Box.around(faces.points).padded(0.02)
    figure, (whole_axes, close_axes) = body_panels(result.title, whole_view, Box.centred(tip, span, span))
    whole = Panel(whole_axes, faces, f"{_step_prefix(result, field)}{len(field.elements):,} elements")
    return figure, whole, Panel(close_axes, faces.within(view_of(close_axes)), _close_up_caption(result))


def _deformed_plate_panels(result: ResultData, field: FieldArrays) -> tuple[Figure, Panel, Panel]:
    """The tip stays in its place. The close-up has its own magnification, so that a small crack is seen to open."""
    nodes = to_complex(field.nodes)
    tip = _leading_tip(result, field)
    distances = np.abs(nodes - tip)
    displacements = field.displacements - field.displacements[np.argmin(distances)]
    body_size = Box.around(nodes).size
    cracks = _crack_lines(result, field.step)
    crack_size = Box.around(np.concatenate(cracks)).size if cracks else body_size
    span = min(_CLOSE_UP_CRACK_SIZES * crack_size, _CLOSE_UP_BODY_SHARE * body_size)

    scale = _magnification(displacements, body_size)
    faces = plate_faces(field.nodes + scale * displacements, field.elements)
    whole_view = Box.around(faces.points).padded(0.02)
    figure, (whole_axes, close_axes) = body_panels(result.title, whole_view, Box.centred(tip, span, span))
    figure.set_figwidth(figure.get_figwidth() + _COLOUR_BAR_INCHES)
    whole = Panel(whole_axes, faces, f"{_step_prefix(result, field)}displacements × {scale:g}")

    close_view = view_of(close_axes)
    close_scale = _magnification(displacements[distances < close_view.size / 2], span)
    close_faces = plate_faces(field.nodes + close_scale * displacements, field.elements).within(close_view)
    return figure, whole, Panel(close_axes, close_faces, f"{_close_up_caption(result)}, × {close_scale:g}")


def _solid_panels(result: ResultData, field: FieldArrays, deformed: bool) -> tuple[Figure, Panel, Panel]:
    """The modelled quarter seen from a corner, and its cracked section near the front."""
    figure, (whole_axes, close_axes) = new_figure(result.title, 1, 2, (10, 4.6))

    scale = _magnification(field.displacements, np.ptp(field.nodes, axis=0).max() / 2) if deformed else 0
    quarter = oblique_faces(field.nodes + scale * field.displacements, field.elements)
    set_limits(whole_axes, Box.around(quarter.polygons).padded(0.02))
    whole_axes.set_axis_off()
    detail = f"displacements × {scale:g}" if deformed else f"{len(field.elements):,} elements"
    whole = Panel(whole_axes, quarter, f"{_step_prefix(result, field)}a quarter of the body, {detail}")

    section = crack_plane_faces(field.nodes, field.elements)
    far_corner = Box.around(section.polygons).high
    front = front_line(result.steps[field.step])
    margin = _FRONT_MARGIN * front.imag.max()
    right = min(np.abs(front.real).max() + margin, far_corner.real)
    bottom = min(front.imag.max() + margin, far_corner.imag)
    close_axes.set(xlim=(0, right), ylim=(bottom, 0), aspect="equal", xlabel="x (mm)", ylabel="depth (mm)")
    close_axes.grid(False)
    return figure, whole, Panel(close_axes, section.within(view_of(close_axes)), "The cracked section")


def _magnification(displacements: np.ndarray, view_size: float) -> float:
    """The factor to draw displacements with, rounded down to 1, 2 or 5 times a power of ten."""
    largest = np.linalg.norm(displacements, axis=1).max()
    exact = _DRAWN_DISPLACEMENT * view_size / (largest or view_size)
    power = 10.0 ** math.floor(math.log10(exact))
    return max(digit for digit in (1, 2, 5) if digit * power <= exact * (1 + 1e-9)) * power


def _top_of_colour_scale(whole: Faces, close_up: Faces, stress: np.ndarray) -> float:
    """Stress is unbounded at a tip, so the scale is cut off. These quantiles, chosen by eye, keep both panels clear."""
    most_of_body = _area_quantile(whole, stress, 0.99)
    most_of_close_up = min(_area_quantile(close_up, stress, 0.98), 3 * _area_quantile(close_up, stress, 0.8))
    twice_the_median = 2 * _area_quantile(close_up, stress, 0.5)
    return max(most_of_body, most_of_close_up, twice_the_median) or 1.0


def _area_quantile(faces: Faces, values: np.ndarray, share: float) -> float:
    """The value that this share of the area stays under, so that the many tiny elements at a tip hardly count."""
    first, second, third = faces.points[faces.triangles].T
    areas = np.abs(((second - first) * (third - first).conj()).imag)
    return float(np.quantile(values[faces.triangles].mean(axis=1), share, weights=areas, method="inverted_cdf"))


def _draw_faces(panel: Panel, **style: Any) -> None:
    z = panel.faces.polygons
    panel.axes.add_collection(PolyCollection(list(np.stack([z.real, z.imag], axis=-1)), **style))


def _draw_mesh(panel: Panel, linewidth: float) -> None:
    shades = np.outer(panel.faces.brightness, to_rgb(BODY_COLOUR))
    _draw_faces(panel, facecolors=shades, edgecolors=EDGE_COLOUR, linewidths=linewidth)
    panel.axes.set_title(panel.caption.capitalize(), fontsize=10)


def _draw_cracks(axes: Axes, cracks: list[np.ndarray]) -> None:
    for crack in cracks:
        axes.plot(crack.real, crack.imag, color=PATH_COLOUR, linewidth=1.3)


def _draw_stress(panel: Panel, stress: np.ndarray, top: float) -> Collection:
    mesh = Triangulation(panel.faces.points.real, panel.faces.points.imag, panel.faces.triangles)
    panel.axes.set_title(panel.caption.capitalize(), fontsize=10)
    return panel.axes.tripcolor(mesh, stress, shading="gouraud", cmap="viridis", vmin=0, vmax=top)
