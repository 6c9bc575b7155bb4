"""The answers that can be compared between runs of one case on different meshes and steps."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...result import Result

_PATH_INTERVALS = 400
"""Paths are compared at the ends of this many equal lengths, so as not to miss their largest distance."""
_MAX_END_SPREAD = 0.1
"""Paths whose ends lie further apart than this share of their length get a warning: they may differ in kind."""
_NEGLIGIBLE_ADVANCE = 1e-6
"""A tip that advances by less than this share of its path has stood still, and gives its spline no new point."""


@dataclass(frozen=True)
class ComparedQuantity:
    """`values` has a row for each run, and a column for each of the `components`, or for each station of a path."""

    name: str
    unit: str
    values: np.ndarray
    scale: float
    """What an error is a share of."""
    components: tuple[str, ...] = ()
    depends_on_step: bool = True
    stations: np.ndarray | None = None
    normals: np.ndarray | None = None
    """A path's values are distances from its stations along these, all as complex numbers."""

    @property
    def is_path(self) -> bool:
        return self.stations is not None


def compared_quantities(results: Sequence[Result], warnings: list[str]) -> Iterator[ComparedQuantity]:
    """The first result is the case as given, and the last the finest. Runs that differ in kind add to `warnings`."""
    first_step = results[0].steps[0]
    is_meshed = bool(first_step.unknowns)
    if is_meshed:
        yield from _first_k(results)
    if any(len(result.steps) < 2 for result in results):
        return
    stops = sorted({result.stop for result in results})
    if len(stops) > 1:
        warnings.append(f"The runs end for different reasons ({', '.join(stops)}): the case is near a tipping point.")
    if is_meshed:
        for tip in range(len(first_step.tips)):
            yield from _path_and_end(results, tip, warnings)
    if first_step.front or not is_meshed:
        yield from _final_sizes(results, is_a_prescribed=set(stops) <= {"final-size", "max-steps"})
    if results[0].steps[-1].cycles is not None and "arrest" not in stops:
        yield _scalar("life", "cycles", np.array([result.steps[-1].cycles for result in results]))


def _scalar(name: str, unit: str, values: np.ndarray, depends_on_step: bool = True) -> ComparedQuantity:
    scale = float(np.abs(values).max())
    return ComparedQuantity(name, unit, values[:, None], scale, (name,), depends_on_step)


def _tip_suffix(result: Result, tip: int) -> str:
    return f" of tip {tip + 1}" if len(result.steps[0].tips) > 1 else ""


def _first_k(results: Sequence[Result]) -> Iterator[ComparedQuantity]:
    """K before any growth: at each tip, or at a front's deepest and surface points."""
    steps = [result.steps[0] for result in results]
    for tip in range(len(steps[0].tips)):
        values = np.array([(step.tips[tip].KI, step.tips[tip].KII) for step in steps], float)
        scale = float(np.hypot(*values[-1]))
        suffix = _tip_suffix(results[0], tip)
        components = (f"KI{suffix}", f"KII{suffix}")
        yield ComparedQuantity(f"K{suffix}", "MPa√m", values, scale, components, depends_on_step=False)
    if steps[0].hot_spot_stress is not None:
        stresses = np.array([step.hot_spot_stress for step in steps], float)
        yield _scalar("hot-spot stress", "MPa", stresses, depends_on_step=False)
    if steps[0].front:
        for name, pick in (("K deepest", min), ("K surface", max)):
            points = [pick(step.front, key=lambda point: abs(point.x)) for step in steps]
            yield _scalar(name, "MPa√m", np.array([point.KI for point in points]), depends_on_step=False)


def _final_sizes(results: Sequence[Result], is_a_prescribed: bool) -> Iterator[ComparedQuantity]:
    names = ("c",) if is_a_prescribed else ("a", "c")
    for name in names:
        sizes = np.array([getattr(result.steps[-1], name) for result in results], float)
        if np.isfinite(sizes).all():
            yield _scalar(f"final {name}", "mm", sizes)


def _path_and_end(results: Sequence[Result], tip: int, warnings: list[str]) -> Iterator[ComparedQuantity]:
    suffix = _tip_suffix(results[0], tip)
    paths = [np.array([complex(step.tips[tip].x, step.tips[tip].y) for step in result.steps]) for result in results]
    arc_lengths = [np.append(0, np.cumsum(np.abs(np.diff(path)))) for path in paths]
    shortest = min(lengths[-1] for lengths in arc_lengths)
    longest = max(lengths[-1] for lengths in arc_lengths)
    if shortest > 0:
        yield _path_offsets(f"path{suffix}", paths, arc_lengths, shortest)
    if longest > 0:
        ends = np.array([path[-1] for path in paths])
        apart = np.abs(ends - ends[-1]).max()
        if apart > _MAX_END_SPREAD * longest:
            warnings.append(f"The paths{suffix} end up to {apart:.3g} mm apart. Refine the case before you trust it.")
        components = (f"final x{suffix}", f"final y{suffix}")
        yield ComparedQuantity(f"end{suffix}", "mm", np.column_stack([ends.real, ends.imag]), longest, components)


def _path_offsets(name: str, paths: list[np.ndarray], arc_lengths: list[np.ndarray], length: float) -> ComparedQuantity:
    """Each path's distance across the finest one, after equal lengths of growth up to `length`."""
    along = np.linspace(0, length, _PATH_INTERVALS + 1)
    # The case as given is judged as the polyline that it is. In the others, the chords' sag would hide the order.
    as_given = np.interp(along, arc_lengths[0], paths[0])
    refined = [_spline(lengths, path)(along) for lengths, path in zip(arc_lengths[1:], paths[1:])]
    points = np.array([as_given, *refined])
    finest = points[-1]
    normals = 1j * np.exp(1j * np.angle(np.gradient(finest)))
    offsets = ((points - finest) / normals).real
    return ComparedQuantity(name, "mm", offsets, length, stations=finest, normals=normals)


def _spline(arc_lengths: np.ndarray, path: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
    from scipy.interpolate import CubicSpline

    has_moved = np.append(True, np.diff(arc_lengths) > _NEGLIGIBLE_ADVANCE * arc_lengths[-1])
    return CubicSpline(arc_lengths[has_moved], path[has_moved])
