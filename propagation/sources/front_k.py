"""K along the front of a surface crack of any size: what growth asks for, from a formula or a function."""

from collections.abc import Callable, Sequence
from typing import Any, Protocol

import numpy as np

from ...handbook import surface_plate, weld_joint
from ...handbook.catalogue import formula_for
from ...handbook.formula import CrackSizes, ValidRange
from ...handbook.surface_cracks import FrontFormula
from ...handbook.surface_weights import equivalent_tension
from ...model.bodies.solids import RoundBar, SurfaceCrackBody
from ...model.bodies.welds import WeldJoint
from ...model.errors import InputError
from ...model.fields import match_name, under_key
from ...model.loads import Load
from ...model.part import Part
from ...model.piecewise import PiecewiseLinear
from ...model.profiles import profiles_of
from ..record import Field, FrontPoint, Log
from .user_k import call_function, require_one_load_case
from .weld_toe import as_plate

SHALLOW = 0.3
"""The relative depth past which the rougher formulae get a warning."""
F_G_ERROR = 0.1
"""The share of K past which F_G's error gets a warning: about a third in a life."""


class FrontK(Protocol):
    """K along the front for any sizes, as a `KCurve` gives it at the tip of a straight crack."""

    name: str
    part: Part
    places: np.ndarray
    """Where it reports K, from 0 at the surface to 1 at the deepest point."""
    limits: tuple[ValidRange, ...]

    def k(self, sizes: CrackSizes, loads: Sequence[Load], s: np.ndarray) -> np.ndarray:
        """K in MPa√m, with a row for each place in `s` and a column for each crack in `sizes`."""

    def warn(self, a: float, c: float, log: Log) -> None:
        """Say so if K is not to be trusted for this crack."""

    def field(self, a: float, c: float, loading: Sequence[tuple[float, Sequence[Load]]]) -> Field | None:
        """The finite-element solution under the sum of some loads, each group times its weight, if there is one."""
        return None


class FormulaK(FrontK):
    """A formula of the handbook. `part` is what it is applied to, which for a weld may be a plain plate."""

    def __init__(self, part: Part, name: str | None) -> None:
        if isinstance(part.body, WeldJoint) and name is not None and _is_for_plates(name):
            part = as_plate(part)
        formula = formula_for(part, name)
        assert isinstance(formula, FrontFormula)
        self.part = part
        self.formula = formula
        self.name = f"the formula {formula.name}"
        self.places = np.array(formula.positions)
        self.limits = formula.limits

    def k(self, sizes: CrackSizes, loads: Sequence[Load], s: np.ndarray) -> np.ndarray:
        total = np.zeros((len(s), len(sizes.a)))
        for load in loads:
            total += self.formula.k_along_front(self.part.body, sizes, load, s[:, None])
        return total

    def warn(self, a: float, c: float, log: Log) -> None:
        body: Any = self.part.body
        keys = {key for load in self.part.loads for key in load.given() if getattr(load, key) != 0}
        if self.formula.caveat and self.formula.needs_caveat(self.part):
            log.warn(self.formula.caveat)
        for topic, message in self.formula.range_warnings(body, CrackSizes(a, c)).items():
            log.warn(message, f"range of {topic}")
        if a > SHALLOW * body.depth and keys.intersection(self.formula.gradient_loads):
            log.warn(
                f"F_G is for shallow cracks. Past a/t = {SHALLOW}, a stress that varies with depth can give a K that "
                "is 20% off, and far more as the crack deepens."
            )
        self._check_profiles(a, c, log)
        if a > SHALLOW * body.depth and isinstance(body, RoundBar):
            log.warn(
                f"Past a/D = {SHALLOW}, Forman and Shivakumar's K is below finite elements on the front that they "
                "assume: by about 10% at 0.35, and 30% near 0.5. Use source = 'fem'."
            )

    def _check_profiles(self, a: float, c: float, log: Log) -> None:
        body: Any = self.part.body
        profiles = [profile for load in self.part.loads for profile in profiles_of(load, body.depth)]
        if not all(profile.is_converged for profile in profiles):
            log.warn(
                "The profile's function changes too sharply for its samples to converge, so K may be off. "
                "Smooth it, or give it as rows."
            )
        if profiles and self.formula.gradient_loads:
            nominal = sum(abs(load.tension or 0) + abs(load.bending or 0) for load in self.part.loads)
            if any(_gradient_factor_is_off(profile, body, a, c, nominal) for profile in profiles):
                log.warn(
                    f"F_G takes the surface's own stress at the surface point, and here its K is over {F_G_ERROR:.0%} "
                    "from that of the weight functions, which formula = 'newman-raju' uses."
                )


def _gradient_factor_is_off(profile: PiecewiseLinear, body: Any, a: float, c: float, nominal: float) -> bool:
    by_weights = equivalent_tension(profile, a, c, body.thickness, body.width, 0.0)
    return bool(abs(profile(0.0) - by_weights) > F_G_ERROR * max(abs(by_weights), nominal))


def _is_for_plates(name: str) -> bool:
    kinds = {entry.name: entry.kind for entry in weld_joint.FORMULAE + surface_plate.FORMULAE}
    with under_key("sif.formula"):
        return kinds[match_name(name.rpartition("/")[2], kinds, "formula")] != WeldJoint.kind


def front_of(
    body: SurfaceCrackBody, a: float, c: float, s: np.ndarray, K: np.ndarray, extrapolated: np.ndarray | None = None
) -> tuple[FrontPoint, ...]:
    """The points at the places `s`, with their K."""
    x, y = body.front_points(a, c, s)
    columns = body.front_angles(a, c, s), x, y, K, extrapolated
    values = [[None] * len(s) if column is None else column.tolist() for column in columns]
    return tuple(FrontPoint(*row) for row in zip(*values))


class FunctionK(FrontK):
    """The user's `function(a, c)`, which gives K at the deepest point and at the surface under the loads as given."""

    name = "your K function"
    places = np.array([0.0, 1.0])
    limits: tuple[ValidRange, ...] = ()

    def __init__(self, part: Part, function: Callable) -> None:
        require_one_load_case(part)
        self.part = part
        self.function = function

    def k(self, sizes: CrackSizes, loads: Sequence[Load], s: np.ndarray) -> np.ndarray:
        pairs = zip(sizes.a.tolist(), sizes.c.tolist())
        at_depth, at_surface = np.array([call_function(self.function, *pair, missing=np.nan) for pair in pairs]).T
        if np.isnan(at_surface).any():
            raise InputError("sif.source", "for a surface crack, it must return K at the deepest point and the surface")
        return np.array([at_depth if place == 1 else at_surface for place in s])

    def warn(self, a: float, c: float, log: Log) -> None:
        """The function's range is the user's to keep."""
