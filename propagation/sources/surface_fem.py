"""K of a growing surface crack from 3D finite elements: solved at a few shapes near its path, and interpolated."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from ...fem.sif.front import FRONT_POSITIONS
from ...fem.solid.accuracy import VERIFIED_RANGES
from ...fem.solid.solution import SolidSolution
from ...fem.solid.solver import solve_solid
from ...handbook.formula import CrackSizes, ValidRange
from ...handbook.round_bar import forman_shivakumar
from ...handbook.surface_factors import newman_raju
from ...handbook.through_cracks import root_pi_a
from ...model.bodies.solids import RoundBar
from ...model.bodies.welds import WeldJoint
from ...model.errors import InputError
from ...model.load_cases import LoadCases
from ...model.loads import Load
from ...model.material import Material
from ...model.part import Part
from ...model.profiles import PROFILE_KEYS
from ...model.settings import Sif
from ..record import Field, Log, Step
from .front_k import front_of
from .kriging import Kriging

MAX_SOLVES = 24
"""A life is to cost no more than about 30 solves."""
LATTICE = 0.01
"""Shapes are solved on a lattice of this spacing, so that the runs of a study share them."""
UNKNOWN = 0.12
"""The kriging deviation above which the path ahead is a guess, not worth solving on. Chosen by trial."""
PATH_POINTS = 200
"""The error is estimated at this many points of a path, at least."""
NEIGHBOURS = 3
"""How rough K is at a point is judged from this many of the nearest solved shapes."""

_RATIOS = {
    "a/c": lambda body, sizes: sizes.a / sizes.c,
    "a/t": lambda body, sizes: sizes.a / body.depth,
    "a/D": lambda body, sizes: sizes.a / body.depth,
    "2c/W": lambda body, sizes: 2 * sizes.c / body.width,
}


def _check_solvable(part: Part) -> None:
    if isinstance(part.body, WeldJoint):
        raise InputError("sif.source", "a weld-joint has no 3D mesh; give source = 'handbook' under [sif]")
    for index, load in enumerate(part.loads, 1):
        profiles = sorted(load.given().intersection(PROFILE_KEYS))
        if profiles:
            cause = "on a surface crack, it needs source = 'handbook' under [sif]"
            raise InputError(f"load[{index}].{profiles[0]}", cause)


def _stresses(loads: Sequence[Load]) -> np.ndarray:
    return np.array([sum(load.tension or 0.0 for load in loads), sum(load.bending or 0.0 for load in loads)])


def _solve(material: Material, body: Any, sif: Sif, a: float, c: float) -> SolidSolution:
    return solve_solid(material, body, a, c, sif.refine, sif.tolerance)


def _by_method(solution: SolidSolution, sif: Sif) -> np.ndarray:
    return solution.K_extrapolation if sif.method == "extrapolation" else solution.K


@lru_cache(maxsize=2048)
def unit_k(nu: float, body: Any, sif: Sif, a: float, c: float) -> tuple[np.ndarray, dict[str, str]]:
    """K per unit load, which doesn't depend on E, and the solver's warnings."""
    solution = _solve(Material(E=200_000, nu=nu), body, sif, a, c)
    return _by_method(solution, sif), solution.warnings


def solve_once(part: Part, sif: Sif, log: Log) -> Step:
    """K along the front of the crack as the user gave it."""
    _check_solvable(part)
    body: Any = part.body
    a, c = part.cracks[0].a, part.cracks[0].c
    stresses = _stresses(part.loads)
    assert a and c
    solution = _solve(part.material, body, sif, a, c)
    for topic, message in solution.warnings.items():
        log.warn(message, topic)
    front = front_of(
        body, a, c, FRONT_POSITIONS, stresses @ _by_method(solution, sif), stresses @ solution.K_extrapolation
    )
    return Step(a=a, c=c, front=front, unknowns=solution.unknowns, field=solution.field(*stresses))


def _smooth_form(K: np.ndarray) -> np.ndarray:
    """What varies gently with the shape: the logarithm of K in tension, and K in bending over it."""
    return np.array([np.log(K[0]), K[1] / K[0]])


class _LazyField:
    """A `Field` that is solved only if someone looks at it."""

    def __init__(self, make: Callable[[], Field]) -> None:
        self._make = make

    @cached_property
    def _field(self) -> Field:
        return self._make()

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._field, name)


class InterpolatedK:
    """A formula's K, corrected by kriging of its error at the shapes solved so far."""

    name = "the 3D mesh"
    places = FRONT_POSITIONS

    def __init__(self, part: Part, sif: Sif) -> None:
        _check_solvable(part)
        self.part = part
        self.sif = sif
        self.body: Any = part.body
        self.is_bar = isinstance(part.body, RoundBar)
        ranges = VERIFIED_RANGES[part.body.kind]
        self.limits = tuple(ValidRange(name, *ranges[name], ratio) for name, ratio in _RATIOS.items() if name in ranges)
        self.solved: list[tuple[float, float]] = []
        self.error = 0.0
        """Of K on the last path: the largest estimate along it, or the error of one of the last two tests."""
        self.last_error = 0.0
        """The interpolant's error at the shape that was solved last."""
        self.is_checked = False
        """Whether `error` speaks for the whole of the last path."""
        self._test_errors: list[float] = []
        self._solved_k: list[np.ndarray] = []
        self._warnings: dict[str, str] = {}
        self._kriging = Kriging()
        self._solve_shape(part.cracks[0].a or 0.0, part.cracks[0].c or 0.0)

    def k(self, sizes: CrackSizes, loads: Sequence[Load], s: np.ndarray) -> np.ndarray:
        K = np.tensordot(self._interpolated_k(sizes), _stresses(loads), (1, 0))
        return K.T if s is FRONT_POSITIONS else np.array([np.interp(s, FRONT_POSITIONS, row) for row in K]).T

    def warn(self, a: float, c: float, log: Log) -> None:
        for topic, message in self._warnings.items():
            log.warn(message, topic)

    def until_unknown(self, steps: Iterable[Step]) -> list[Step]:
        """The steps up to the first whose K is a guess."""
        path = []
        for step in steps:
            path.append(step)
            point = self._coordinates(CrackSizes(np.array([step.a]), np.array([step.c])))
            if self._kriging.deviation(point)[0] > UNKNOWN:
                break
        return path

    def improve(self, path: Sequence[Step], tolerance: float) -> bool:
        """Solve one more shape near `path`, unless its error is within `tolerance` by estimate and by two tests.

        Until the whole path is roughly known, it marches along it instead.
        """
        points = self._points_along(path)
        deviations = self._kriging.deviation(points)
        is_marching = deviations.max() > UNKNOWN
        estimates = deviations * self._roughness(points)
        self.error = float(max([estimates.max(), *self._test_errors[-2:]]))
        self.is_checked = not is_marching
        is_accurate = self.is_checked and len(self._test_errors) >= 2 and self.error <= tolerance
        if is_accurate or len(self.solved) >= MAX_SOLVES:
            return False
        order = np.flatnonzero(deviations > UNKNOWN) if is_marching else np.argsort(-estimates)
        shape = next((shape for shape in map(self._on_lattice, points[order]) if shape not in self.solved), None)
        if shape is None:
            return False
        self.last_error = self._solve_shape(*shape)
        self._test_errors = [] if is_marching else [*self._test_errors, self.last_error]
        return True

    def _points_along(self, path: Sequence[Step]) -> np.ndarray:
        corners = self._coordinates(CrackSizes(*np.array([(step.a, step.c) for step in path]).T))
        along = np.linspace(0, len(corners) - 1, max(PATH_POINTS, len(corners)))
        return np.array([np.interp(along, np.arange(len(corners)), column) for column in corners.T]).T

    def _roughness(self, points: np.ndarray) -> np.ndarray:
        """K's relative error per unit deviation, as leaving out each of the nearest solved shapes shows."""
        left_out = self._kriging.leave_one_out_errors().reshape(-1, 2, len(FRONT_POSITIONS))
        at_shapes = []
        for (log_error, ratio_error), K in zip(left_out, self._solved_k):
            error = K * log_error + [0 * K[0], K[0] * ratio_error]
            at_shapes.append(self._relative_error(error, K))
        nearest = self._kriging.neighbours(points, NEIGHBOURS)
        return np.maximum(np.array(at_shapes)[nearest].max(axis=1), 1e-6)

    def _solve_shape(self, a: float, c: float) -> float:
        """Solve this shape, and give the interpolant's error there before it joins the fit."""
        sizes = CrackSizes(np.array([a]), np.array([c]))
        K, warnings = unit_k(self.part.material.nu, self.body, self.sif, a, c)
        self._warnings = warnings | self._warnings
        error = self._relative_error(K - self._interpolated_k(sizes)[0], K)
        self._kriging.add(
            self._coordinates(sizes)[0], (_smooth_form(K) - _smooth_form(self._formula_k(sizes)[0])).ravel()
        )
        self.solved.append((a, c))
        self._solved_k.append(K)
        return error

    def _relative_error(self, error: np.ndarray, K: np.ndarray) -> float:
        """An error in K per unit load as a share of the front's highest K, in the worst load case."""
        groups = [_stresses(case.loads) for case in LoadCases(self.part.loads).cases]
        errors = [np.abs(one @ error).max() / np.abs(one @ K).max() for one in groups if one.any()]
        return float(max(errors, default=0))

    def field(self, a: float, c: float, loading: Sequence[tuple[float, Sequence[Load]]]) -> Any:
        stresses = sum(weight * _stresses(loads) for weight, loads in loading)
        return _LazyField(lambda: _solve(self.part.material, self.body, self.sif, a, c).field(*np.asarray(stresses)))

    def _interpolated_k(self, sizes: CrackSizes) -> np.ndarray:
        """K per unit tension and bending: (cracks, 2, places)."""
        K = self._formula_k(sizes)
        if self.solved:
            change = self._kriging(self._coordinates(sizes)).reshape(K.shape)
            K[:, 1] += K[:, 0] * change[:, 1]
            K *= np.exp(change[:, :1])
        return K

    def _formula_k(self, sizes: CrackSizes) -> np.ndarray:
        """A formula's K, which carries the steep trends."""
        a, c, body = sizes.a[:, None], sizes.c[:, None], self.body
        if self.is_bar:
            factors = np.array(forman_shivakumar(a, body.depth)) * np.ones(len(FRONT_POSITIONS))
        else:
            factors = np.array(newman_raju(a, c, body.thickness, body.width, 90 * FRONT_POSITIONS))
        return np.moveaxis(factors * root_pi_a(a), 0, 1)

    def _coordinates(self, sizes: CrackSizes) -> np.ndarray:
        """Depth and shape, stretched so that K is about as smooth everywhere."""
        ratio = sizes.a / sizes.c
        depth = np.log(sizes.a / np.maximum(self.body.depth - sizes.a, 1e-9 * self.body.depth))
        return np.array([depth, 2 * ratio if self.is_bar else np.log(ratio)]).T

    def _on_lattice(self, point: np.ndarray) -> tuple[float, float]:
        """The nearest shape on the lattice that is no farther outside the solver's range than the first crack."""
        depth, shape = (np.round(point / LATTICE) * LATTICE).tolist()
        ratios = {"depth": 1 / (1 + math.exp(-depth)), "a/c": shape / 2 if self.is_bar else math.exp(shape)}
        first = CrackSizes(*self.solved[0])
        widest = math.inf
        for limit in self.limits:
            at_start = limit.ratio(self.body, first)
            if limit.name == "2c/W":
                widest = max(limit.high, at_start) * self.body.width / 2
            else:
                key = "a/c" if limit.name == "a/c" else "depth"
                low, high = min(limit.low, at_start), max(limit.high, at_start)
                ratios[key] = min(max(ratios[key], low), high)
        a = ratios["depth"] * self.body.depth
        c = a / ratios["a/c"] if ratios["a/c"] else math.inf
        return a, min(c, widest)
