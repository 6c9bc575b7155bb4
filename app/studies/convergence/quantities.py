"""The answers that can be compared between runs of one case on different meshes and steps."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...result import Result

STATIONS = 400


@dataclass(frozen=True)
class Quantity:
    """`values` has a row for each run, and a column for each of the `parts`, or for each station of a path."""

    name: str
    unit: str
    values: np.ndarray
    scale: float
    """What an error is a share of."""
    parts: tuple[str, ...] = ()
    grows: bool = True
    """Whether it can depend on the growth step."""
    stations: np.ndarray | None = None
    normals: np.ndarray | None = None
    """A path's values are distances from its stations along these, all as complex numbers."""


def quantities(results: Sequence[Result], warnings: list[str]) -> Iterator[Quantity]:
    """What doesn't compare is left out, with a warning. The last result is the finest."""
    yield from _first_k(results)
    if any(len(result.steps) < 2 for result in results):
        return
    tips, stops = results[0].steps[0].tips, sorted({result.stop for result in results})
    if len(stops) > 1:
        warnings.append(f"The runs end for different reasons ({', '.join(stops)}): the case is near a tipping point.")
    for tip in range(len(tips)) if results[0].steps[0].unknowns else ():
        yield from _path(results, tip, f" of tip {tip + 1}" * (len(tips) > 1), warnings)
    last = [result.steps[-1] for result in results]
    for size in ("a", "c") if results[0].steps[0].front or not results[0].steps[0].unknowns else ():
        sizes = np.array([getattr(step, size) for step in last], float)
        if np.isfinite(sizes).all() and not (size == "a" and set(stops) <= {"final-size", "max-steps"}):
            yield _number(f"final {size}", "mm", sizes)
    if last[0].cycles is not None and "arrest" not in stops:
        yield _number("life", "cycles", np.array([step.cycles for step in last]))


def _number(name: str, unit: str, values: np.ndarray, grows: bool = True) -> Quantity:
    return Quantity(name, unit, values[:, None], float(np.abs(values).max()), (name,), grows)


def _first_k(results: Sequence[Result]) -> Iterator[Quantity]:
    steps = [result.steps[0] for result in results]
    if not steps[0].unknowns:
        return
    for tip in range(len(steps[0].tips)):
        values = np.array([(step.tips[tip].KI, step.tips[tip].KII) for step in steps], float)
        which = f" of tip {tip + 1}" * (len(steps[0].tips) > 1)
        yield Quantity(f"K{which}", "MPa√m", values, float(np.hypot(*values[-1])), (f"KI{which}", f"KII{which}"), False)
    for name, pick in (("K deepest", min), ("K surface", max)) if steps[0].front else ():
        values = np.array([pick(step.front, key=lambda point: abs(point.x)).KI for step in steps])
        yield _number(name, "MPa√m", values, grows=False)


def _path(results: Sequence[Result], tip: int, which: str, warnings: list[str]) -> Iterator[Quantity]:
    """Paths are compared after equal lengths of growth, across the finest one, as far as all of them go."""
    tracks = [np.array([complex(step.tips[tip].x, step.tips[tip].y) for step in each.steps]) for each in results]
    lengths = [np.append(0, np.cumsum(np.abs(np.diff(track)))) for track in tracks]
    common, longest = min(length[-1] for length in lengths), max(length[-1] for length in lengths)
    if common > 0:
        along = np.linspace(0, common, STATIONS + 1)
        # The case as given is judged as the polyline that it is. In the others, the chords' sag would hide the order.
        curves = [_smooth(length, track)(along) for length, track in zip(lengths[1:], tracks[1:])]
        points = np.array([np.interp(along, lengths[0], tracks[0]), *curves])
        normals = 1j * np.exp(1j * np.angle(np.gradient(points[-1])))
        offsets = ((points - points[-1]) / normals).real
        yield Quantity(f"path{which}", "mm", offsets, common, stations=points[-1], normals=normals)
    if longest > 0:
        ends = np.array([track[-1] for track in tracks])
        if (apart := np.abs(ends - ends[-1]).max()) > 0.1 * longest:
            warnings.append(f"The paths{which} end up to {apart:.3g} mm apart. Refine the case before you trust it.")
        parts = (f"final x{which}", f"final y{which}")
        yield Quantity(f"end{which}", "mm", np.column_stack([ends.real, ends.imag]), longest, parts)


def _smooth(lengths: np.ndarray, track: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
    from scipy.interpolate import CubicSpline

    moved = np.append(True, np.diff(lengths) > 1e-6 * lengths[-1])
    return CubicSpline(lengths[moved], track[moved])
