"""The symbols of a sketch: arrows for its loads, and triangles for its supports."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from ..polylines import to_complex
from .figures import COLOURS, literal_label

_LOAD_COLOURS = (COLOURS[0], *COLOURS[2:6])  # the second is the crack path's
_SUPPORT_COLOUR = "#6b7684"

# Lengths as shares of the body's size, chosen by eye.
_LONGEST_ARROW = 0.09
_SHORTEST_ARROW = 1e-3
_SHEAR_ARROW_OFFSET = 0.012
_SUPPORT_HEIGHT = 0.022

_MIN_RELATIVE_LOAD = 0.4
"""A smaller load is drawn as if it were this share of the largest, so that its direction can still be seen."""
_TANGENT_COSINE = 0.1
"""A direction lies along an edge if its cosine with the normal is under this: within about 6 degrees."""


class Arrows(NamedTuple):
    """The arrows of one load."""

    tails: np.ndarray
    heads: np.ndarray


def load_arrows(loads: Sequence[Mapping[str, Any]], body_size: float) -> list[Arrows]:
    """The arrows of each of a sketch's loads. Forces share one scale, and stresses another."""
    largest: dict[str, float] = {}
    for load in loads:
        kind = load["kind"]
        largest[kind] = np.abs(to_complex(load["arrows"])).max(initial=largest.get(kind, 0.0))
    return [_arrows_outside_body(load, largest[load["kind"]], body_size) for load in loads]


def _arrows_outside_body(load: Mapping[str, Any], largest: float, body_size: float) -> Arrows:
    at, outward, vectors = (to_complex(load[key]) for key in ("at", "outward", "arrows"))
    magnitude = np.abs(vectors).max(initial=0)
    if magnitude:
        vectors *= body_size * _LONGEST_ARROW * max(magnitude / largest, _MIN_RELATIVE_LOAD) / magnitude
    normal_part = (vectors * outward.conj()).real
    is_shear = np.abs(normal_part) < _TANGENT_COSINE * np.abs(vectors) * np.abs(outward)
    if len(at) > 1 and is_shear.all():  # arrows along an edge would otherwise run into each other
        spacing = np.abs(np.diff(at)).min()
        vectors *= 0.8 * spacing / np.abs(vectors).max()
        at = at + _SHEAR_ARROW_OFFSET * body_size * outward - vectors / 2
    pushes = (normal_part < 0) & ~is_shear
    tails = np.where(pushes, at - vectors, at)
    is_visible = np.abs(vectors) > _SHORTEST_ARROW * body_size
    return Arrows(tails[is_visible], (tails + vectors)[is_visible])


def draw_loads(axes: Axes, loads: Sequence[Mapping[str, Any]], body_size: float) -> None:
    """Each load in a colour of its own, with an entry for the legend."""
    for index, (load, arrows) in enumerate(zip(loads, load_arrows(loads, body_size))):
        colour = _LOAD_COLOURS[index % len(_LOAD_COLOURS)]
        style = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 8, "lw": 1}
        for tail, head in zip(arrows.tails, arrows.heads):
            axes.annotate("", (head.real, head.imag), (tail.real, tail.imag), arrowprops=style)
            axes.update_datalim([(tail.real, tail.imag), (head.real, head.imag)])
        for edge in map(to_complex, load.get("rigid", [])):
            axes.plot(edge.real, edge.imag, color=colour, linewidth=3.5, solid_capstyle="butt")
        marker = r"$\rightarrow$" if len(arrows.tails) else ""
        axes.plot([], [], linestyle="", marker=marker, markersize=12, color=colour, label=literal_label(load["label"]))


def draw_support(axes: Axes, support: Mapping[str, Any], body_size: float) -> None:
    """Triangles with their apex on the body: filled where both directions are held, else open and along the one."""
    fix = support["fix"]
    fill = _SUPPORT_COLOUR if fix == "xy" else "white"
    triangle = np.array([0, 1 + 0.55j, 1 - 0.55j])
    for at, outward in zip(to_complex(support["at"]), to_complex(support["outward"])):
        axis = {"x": 1, "y": 1j}.get(fix, outward or 1j)
        away_from_body = axis if (outward / axis).real > _TANGENT_COSINE else -axis
        corners = at + _SUPPORT_HEIGHT * body_size * away_from_body * triangle
        axes.fill(corners.real, corners.imag, zorder=3, facecolor=fill, edgecolor=_SUPPORT_COLOUR, linewidth=0.9)
    marker = ">" if fix == "x" else "^"
    axes.plot([], [], marker, color=_SUPPORT_COLOUR, markerfacecolor=fill, label=support["label"])
