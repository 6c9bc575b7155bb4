"""The report's slider: the body as SVG, and each step's cracks and numbers for slider.js to show."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

import numpy as np

from ....propagation.record import Step
from ..plots.box import Box
from ..polylines import front_line, mirror_images, tip_paths, to_complex, whole_front
from ..result_data import ResultData
from ..tables import short_table, with_units
from ..terminal import cell_text, evenly_spaced_indices

_MAX_FRAMES = 2000
"""More than a slider has pixels, and it bounds the page's size."""
_FAINT_FRONTS = 12
"""So many of a surface crack's fronts are always in view. Chosen by eye, as are the next three."""
_CLOSE_UP_BELOW = 0.6
"""Cracks that span less than this share of the body get a close-up."""
_CLOSE_UP_MARGIN = 0.12
"""Around the cracks, as a share of their size."""
_WHOLE_MARGIN = 0.04
"""Around the body, as a share of its size."""
_SVG_UNITS = 1000
"""Across the close-up, so that one decimal is finer than a pixel."""


@dataclass(frozen=True)
class _SvgCoordinates:
    """Centred on the cracks and in their own scale, since a browser draws in single precision."""

    cracks: Box
    y_runs_down: bool

    def transform(self, z: np.ndarray) -> np.ndarray:
        scaled = (z - self.cracks.centre) * _SVG_UNITS / self.cracks.size
        return scaled if self.y_runs_down else scaled.conj()

    def point_texts(self, z: np.ndarray) -> list[str]:
        return [f"{point.real:.1f},{point.imag:.1f}" for point in self.transform(z)]

    def path(self, css_class: str, polylines: Sequence[np.ndarray] = (), closed: bool = False) -> str:
        end = "Z" if closed else ""
        commands = "".join(f"M{' '.join(self.point_texts(z))}{end}" for z in polylines)
        return f'<path class="{css_class}" d="{commands}"/>'

    def svg(self, view: Box, label: str, drawing: str) -> str:
        box = Box.around(self.transform(np.array([view.low, view.high])))
        view_box = f"{box.low.real:.1f} {box.low.imag:.1f} {box.width:.1f} {box.height:.1f}"
        return f'<svg viewBox="{view_box}" role="img" aria-label="{label}">{drawing}</svg>'


def slider_html(result: ResultData) -> str:
    """Nothing, if the crack didn't grow. A frame holds a point of each tip's path, or a whole front."""
    if len(result.steps) < 2:
        return ""
    indices = evenly_spaced_indices(len(result.steps), _MAX_FRAMES)
    steps = [result.steps[index] for index in indices]
    is_solid = bool(steps[0].front)
    first_cracks = [to_complex(crack) for crack in result.sketch.get("cracks", [])]
    loops = [to_complex(loop) for loop in result.sketch.get("loops", [])]
    if is_solid:
        lines = [whole_front(front_line(step)) for step in steps]
        faint_lines = [lines[index] for index in evenly_spaced_indices(len(lines), _FAINT_FRONTS)]
    else:
        paths = tip_paths(steps)
        lines = faint_lines = paths + mirror_images(paths, result.sketch)

    close_up = Box.around(np.concatenate(first_cracks + lines)).padded(_CLOSE_UP_MARGIN)
    whole = Box.around(loops[0]).padded(_WHOLE_MARGIN) if loops else close_up
    coordinates = _SvgCoordinates(close_up, y_runs_down=is_solid)
    drawing = coordinates.path("body", loops, closed=True)
    drawing += coordinates.path("whole", faint_lines) + coordinates.path("first", first_cracks)
    drawing += coordinates.path("grown") + coordinates.path("tips")  # which slider.js fills
    views = coordinates.svg(whole, "The whole body", drawing)
    if close_up.size < _CLOSE_UP_BELOW * whole.size:
        views += coordinates.svg(close_up, "The cracks, close up", drawing)

    head, rows = _readout(steps)
    lines_key = "fronts" if is_solid else "tracks"
    data = {"steps": indices, "rows": rows, lines_key: [coordinates.point_texts(line) for line in lines]}
    last = len(steps) - 1
    return f"""<div class="views">{views}</div>
<label class="slider"><output id="step"></output>
<input id="slider" type="range" min="0" max="{last}" value="{last}" aria-label="Step"></label>
<div class="scroll"><table><thead><tr>{head}</tr></thead><tbody id="readout"></tbody></table></div>
<script id="growth" type="application/json">{json.dumps(data, separators=(",", ":"))}</script>"""


def _readout(steps: Sequence[Step]) -> tuple[str, list[list[list[str]]]]:
    """The table under the slider: its head as HTML, and for each frame the cells of each of its rows."""
    table = short_table(steps)
    frame_of_row = table.pop("step")
    rows: list[list[list[str]]] = [[] for _ in steps]
    for row, frame in enumerate(frame_of_row):
        rows[frame].append([cell_text(column[row]) for column in table.values()])
    head = "".join(f"<th>{escape(heading)}</th>" for heading in with_units(table, "{} ({})"))
    return head, rows
