"""Loads and supports as the user describes them."""

from collections.abc import Callable, Iterable, Set
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

from .annotations import OptionalNumber, OptionalPair, Parsed, Point, Quantity, Rows
from .errors import InputError
from .fields import Checked, Parser, choice, declare, description, flag, list_of, number, or_callable, pair, point, text
from .material import Material

MAX_PROFILE_ROWS = 10_000
TIMING_KEYS = frozenset({"steady", "channel"})
"""The keys that say how a load varies in time. Any load takes them."""

Profile = tuple[tuple[float, float], ...]
"""Rows of a distance in mm and a value, to be joined by straight lines."""

_PointOrName: TypeAlias = Parsed[Point | str | None, Iterable[Quantity] | str | None]
_EdgeOrName: TypeAlias = Parsed[tuple[Point, Point] | str | None, Rows | str | None]
_StressProfile: TypeAlias = Parsed[Profile | Callable | None, Rows | Callable | None]
_NumberOrProfile: TypeAlias = Parsed[float | Profile | Callable | None, Quantity | Rows | Callable | None]


def _or_name(parse: Parser) -> Parser:
    """What `parse` takes, or the name of a point, an edge or a hole."""
    return lambda value: value if isinstance(value, str) else parse(value)


def _is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def _channel_name(value: Any) -> str:
    name = text(value).strip()
    if not name:
        raise InputError("", "is empty; give the name of a history")
    return name


def _pin(value: Any) -> str | Point:
    return point(value) if _is_list(value) else text(value)


def _force(value: Any) -> float | Point:
    return pair("force")(value) if _is_list(value) else number("force")(value)


def profile(kind: str) -> Parser:
    """Rows of `[distance, value]`, to be joined by straight lines."""

    def row(value: Any) -> tuple[float, float]:
        distance, level = list_of(lambda item: item, 2, 2)(value)
        return number("length")(distance), number(kind)(level)

    def parse(value: Any) -> Profile:
        rows = list_of(row, 2, MAX_PROFILE_ROWS)(value)
        if any(after[0] <= before[0] for before, after in pairwise(rows)):
            raise InputError("", "the distances in the first column must rise")
        return rows

    return parse


def _number_or_profile(kind: str) -> Parser:
    """One number, rows, or the user's own function."""
    return or_callable(lambda value: profile(kind)(value) if _is_list(value) else number(kind)(value))


@description
class Load(Checked):
    """One load. Loads add.

    Every argument is optional. A `Plate` takes `at` + `force`, `pin` + `force`, `along` + `traction`, `along` +
    `pressure`, `along` + `force` or `moment` or both, `rotation` + `at`, or one of `crack_pressure`, `body_force`,
    `temperature` and `residual_stress`. On a crack, it takes `at` + `wedge_force`.
    Any other body says which it takes. A profile is rows of `[distance in mm, value]`, joined by straight lines.

    Args:
        at: the point `[x, y]` of a force or the centre of a rotation, in mm; or the name of a drawing's point.
        force: in N. On a `Plate` it is `[fx, fy]`, and on a specimen one number. With `along`, it is the edge's total.
        along: an edge, as two points in mm or as a name, such as "outline". For a profile, two points that give its
            origin and direction.
        moment: the total on the edge, in N·mm, anticlockwise about the edge's centroid.
        grip: "pinned" makes the loaded edge rigid, and "clamped" also keeps it from turning. On a strip specimen, it
            holds both ends. By default the edge is free to deform.
        traction: the stress `[tx, ty]` on the edge, in MPa; or a function of arrays `x, y` that returns tx and ty.
        traction_end: the traction at the edge's second point, in MPa, if it varies linearly.
        pressure: normal to the edge and positive into the material, in MPa.
        pin: a round hole, as its name or as any point `[x, y]` in it, in mm. `force` acts on half of the hole, as a
            cosine bearing pressure.
        clearance: makes the pin a rigid, frictionless body in real contact: the hole's diameter less the pin's, in
            mm. 0 is a neat fit, and a negative one interferes.
        crack_pressure: on every face of every crack, in MPa: a number, a profile, or a function of arrays `x, y`.
        wedge_force: each of two opposite forces that push a crack's faces apart at the point `at`, in N.
        body_force: `[fx, fy]`, in N/mm³.
        rotation: the speed about `at`, in rpm.
        temperature: the change from the stress-free state, in degrees: a number, a profile, or a function of arrays
            `x, y`.
        residual_stress: the uncracked body's stress, in MPa: a profile, or a function of `x, y` that returns xx, yy
            and xy. For a surface crack, as `stress_profile`.
        stress_profile: for a surface crack, the uncracked stress against depth, in MPa: a profile or a function.
        tension: the stress on the gross section, in MPa.
        bending: the outer fibre's stress on the gross section, in MPa. Positive bending opens the crack.
        angle: on `SEN` and `Arcan`, the angle of `force` from the y axis, in degrees. 0 by default.
        steady: whether the load stays constant in fatigue. By default only `residual_stress` does.
        channel: in fatigue, the name of the history that scales the load, where there are several.

    Example:
        >>> import crackfront as cf
        >>> cf.Load(force="5 kN").force
        5000.0
        >>> top_edge = cf.Load(along=[[0, 100], [50, 100]], traction=[0, 80])
    """

    at: _PointOrName = declare(_or_name(point), default=None)
    force: Parsed[float | Point | None, Quantity | Iterable[Quantity] | None] = declare(_force, default=None)
    along: _EdgeOrName = declare(_or_name(list_of(point, 2, 2)), default=None)
    traction: Parsed[Point | Callable | None, Iterable[Quantity] | Callable | None] = declare(
        or_callable(pair("stress")), default=None
    )
    traction_end: OptionalPair = declare(pair("stress"), default=None)
    pressure: OptionalNumber = declare(number("stress"), default=None)
    pin: _PointOrName = declare(_pin, default=None)
    crack_pressure: _NumberOrProfile = declare(_number_or_profile("stress"), default=None)
    wedge_force: OptionalNumber = declare(number("force"), default=None)
    body_force: OptionalPair = declare(pair("force density"), default=None)
    rotation: OptionalNumber = declare(number("speed"), default=None)
    temperature: _NumberOrProfile = declare(_number_or_profile(""), default=None)
    residual_stress: _StressProfile = declare(or_callable(profile("stress")), default=None)
    stress_profile: _StressProfile = declare(or_callable(profile("stress")), default=None)
    tension: OptionalNumber = declare(number("stress"), default=None)
    bending: OptionalNumber = declare(number("stress"), default=None)
    angle: OptionalNumber = declare(number("angle"), default=None)
    steady: bool | None = declare(flag, default=None)
    channel: str | None = declare(_channel_name, default=None)
    moment: OptionalNumber = declare(number("moment"), default=None)
    grip: str | None = declare(choice("pinned", "clamped"), default=None)
    clearance: OptionalNumber = declare(number("length"), default=None)

    def check(self) -> None:
        if not self.given() - TIMING_KEYS - {"at", "along", "pin", "clearance", "angle", "grip"}:
            raise InputError("", "has no magnitude, such as force, traction or tension")
        if self.grip == "clamped" and (self.moment or self.bending):
            cause = "would go straight into a clamped grip, which can't turn; use grip = 'pinned'"
            raise InputError("moment" if self.moment else "bending", cause)
        if self.steady and self.channel:
            raise InputError("channel", "can't be given for a steady load, which no history scales")

    @property
    def is_steady(self) -> bool:
        """Whether the load stays constant in fatigue. By default, only residual stress with no channel does."""
        if self.steady is not None:
            return self.steady
        return self.residual_stress is not None and self.channel is None


@description
class Support(Checked):
    """A point or an edge of a `Plate` that is held. Loads that balance need no support.

    Args:
        at: the point `[x, y]`, in mm, or the name of a drawing's point.
        along: in place of `at`, an edge: two points in mm, or a name.
        fix: the directions that are held: "x", "y" or "xy". On straight edges also "normal", a roller; or
            "symmetry", a mirror plane, on which a crack may lie. K is then the whole body's.
        displacement: where they are held, `[ux, uy]` in mm. Zero by default. It cycles in fatigue. A roller follows
            the part of it that is normal to the edge. It may be a function of arrays `x, y` that returns ux and uy,
            of which only the held directions are used.
        channel: the name of the history that scales the displacement, where there are several.

    Example:
        >>> import crackfront as cf
        >>> cf.Support(along=[[0, 0], [50, 0]], fix="y").displacement
        (0.0, 0.0)
    """

    at: _PointOrName = declare(_or_name(point), default=None)
    along: _EdgeOrName = declare(_or_name(list_of(point, 2, 2)), default=None)
    fix: str = declare(choice("x", "y", "xy", "normal", "symmetry"))
    displacement: Parsed[Point | Callable, Iterable[Quantity] | Callable] = declare(
        or_callable(pair("length")), default=(0.0, 0.0)
    )
    channel: str | None = declare(_channel_name, default=None)

    def check(self) -> None:
        if (self.at is None) == (self.along is None):
            raise InputError("", "a support takes either at or along")
        if self.channel and not self.moves:
            raise InputError("channel", "has nothing to scale, since the support has no displacement")
        if self.fix == "symmetry" and self.moves:
            raise InputError("displacement", "a mirror plane can't move; displace the edge that is opposite it")
        if not self.directions and self.along is None:
            raise InputError("at", f"fix = '{self.fix}' needs an edge; give along")
        for axis, value in zip("xy", () if callable(self.displacement) else self.displacement):
            if value and self.directions and axis not in self.fix:
                raise InputError("displacement", f"moves in {axis}, but fix = '{self.fix}' leaves {axis} free")

    @property
    def moves(self) -> bool:
        """Whether it prescribes a displacement other than zero."""
        return callable(self.displacement) or any(self.displacement)

    @property
    def directions(self) -> tuple[complex, ...]:
        """Those that are held, as complex numbers; none if they depend on the edge."""
        return {"x": (1,), "y": (1j,), "xy": (1, 1j)}.get(self.fix, ())


def is_uneven_on_faces(load: Load) -> bool:
    """Whether it is a wedge force, or a pressure that varies along the cracks. No specimen's formula covers those."""
    return load.wedge_force is not None or not isinstance(load.crack_pressure, float | None)


class _LoadKind(NamedTuple):
    """The keys that a kind of load needs, and those that it may have as well."""

    required: Set[str]
    optional: Set[str] = frozenset()


_PLATE_LOAD_KINDS = (
    _LoadKind({"at", "force"}),
    _LoadKind({"pin", "force"}, optional={"clearance"}),
    _LoadKind({"along", "traction"}, optional={"traction_end", "grip"}),
    _LoadKind({"along", "pressure"}, optional={"grip"}),
    _LoadKind({"along", "force"}, optional={"moment", "grip"}),
    _LoadKind({"along", "moment"}, optional={"grip"}),
    _LoadKind({"crack_pressure"}, optional={"along"}),
    _LoadKind({"at", "wedge_force"}),
    _LoadKind({"body_force"}),
    _LoadKind({"rotation", "at"}),
    _LoadKind({"temperature"}, optional={"along"}),
    _LoadKind({"residual_stress"}, optional={"along"}),
)


def check_plate_load(load: Load, material: Material) -> None:
    """Raise an `InputError` unless the load's keys make up one kind of load on a plate of this material."""
    given = load.given() - TIMING_KEYS
    if not any(kind.required <= given <= kind.required | kind.optional for kind in _PLATE_LOAD_KINDS):
        kinds = "; ".join(" + ".join(sorted(kind.required)) for kind in _PLATE_LOAD_KINDS)
        raise InputError("", f"a plate takes no load made of {' + '.join(sorted(given))}. It takes: {kinds}")
    if load.force is not None and not isinstance(load.force, tuple):
        raise InputError("force", "on a plate it is a vector, [fx, fy]")
    if callable(load.traction) and load.traction_end is not None:
        raise InputError("traction_end", "can't be given with a function, which says how the traction varies")
    if load.crack_pressure is not None and load.along is not None and not isinstance(load.crack_pressure, tuple):
        raise InputError("along", "only gives a profile its origin and direction; crack_pressure acts on every crack")
    if isinstance(load.along, str) and given & {"traction_end", "temperature", "residual_stress", "crack_pressure"}:
        raise InputError("along", "a load that varies needs two points, which say where it starts and ends")
    if isinstance(load.along, tuple) and load.along[0] == load.along[1]:
        raise InputError("along", "its two points are the same")
    if load.rotation is not None and isinstance(load.at, str):
        raise InputError("at", "the centre of a rotation is a point, [x, y]")
    if load.rotation is not None and material.density is None:
        raise InputError("rotation", "needs material.density")
    if load.temperature is not None and material.expansion is None and material.expansion1 is None:
        raise InputError("temperature", "needs material.expansion")
