"""The report's slider: the body as SVG, and each step's cracks and numbers for slider.js to show."""

import json
from html import escape

import numpy as np

from ..plots.views import Box, tip_tracks
from ..result_data import ResultData
from ..sketch import points
from ..sketch_solid import whole_front
from ..tables import short_table, with_units
from ..terminal import cell_text, spread

MOST_FRAMES = 2000


def slider_html(result: ResultData) -> str:
    """Nothing, if the crack didn't grow. A frame holds a point of each tip's path, or a whole front."""
    if len(result.steps) < 2:
        return ""
    chosen = spread(len(result.steps), MOST_FRAMES)
    steps, solid = [result.steps[index] for index in chosen], bool(result.steps[0].front)
    cracks = [points(crack) for crack in result.sketch.get("cracks", [])]
    loops = [points(loop) for loop in result.sketch.get("loops", [])]
    if solid:
        lines = [whole_front(np.array([complex(point.x, point.y) for point in step.front])) for step in steps]
    else:
        lines = tip_tracks(steps)
    close = Box.around(np.concatenate(cracks + lines)).padded(0.12)
    whole = Box.around(loops[0]).padded(0.04) if loops else close
    views = [whole, close] if close.size < 0.6 * whole.size else [whole]

    def on_screen(z: np.ndarray) -> np.ndarray:
        """About the cracks and in their own scale, since a browser draws in single precision. Depth runs down."""
        scaled = (z - close.centre) * 1000 / close.size
        return scaled if solid else scaled.conj()

    def pairs(z: np.ndarray) -> list[str]:
        return [f"{point.real:.1f},{point.imag:.1f}" for point in on_screen(z)]

    def path(style: str, polylines: list[np.ndarray], end: str = "") -> str:
        return f'<path class="{style}" d="{"".join("M" + " ".join(pairs(z)) + end for z in polylines)}"/>'

    faint = [lines[index] for index in spread(len(lines), 12)] if solid else lines
    drawing = (
        path("body", loops, "Z") + path("whole", faint) + path("first", cracks) + path("grown", []) + path("tips", [])
    )
    boxes = [Box.around(on_screen(np.array([view.low, view.high]))) for view in views]
    svgs = [
        f'<svg viewBox="{box.low.real:.1f} {box.low.imag:.1f} {box.width:.1f} {box.height:.1f}" role="img" '
        f'aria-label="{label}">{drawing}</svg>'
        for box, label in zip(boxes, ("The whole body", "The cracks, close up"))
    ]
    table = short_table(steps)
    frames = table.pop("step")
    rows: list[list[list[str]]] = [[] for _ in steps]
    for row, frame in enumerate(frames):
        rows[frame].append([cell_text(column[row]) for column in table.values()])
    data = {"steps": chosen, "rows": rows, "fronts" if solid else "tracks": [pairs(line) for line in lines]}
    head = "".join(f"<th>{escape(heading)}</th>" for heading in with_units(table, "{} ({})"))
    last = len(steps) - 1
    return f"""<div class="views">{"".join(svgs)}</div>
<label class="slider"><output id="step"></output>
<input id="slider" type="range" min="0" max="{last}" value="{last}" aria-label="Step"></label>
<div class="scroll"><table><thead><tr>{head}</tr></thead><tbody id="readout"></tbody></table></div>
<script id="growth" type="application/json">{json.dumps(data, separators=(",", ":"))}</script>"""
