"""Loads and supports as the user describes them."""

from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any

from .annotations import OptionalNumber, OptionalPair, Pair, Point
from .errors import InputError
from .fields import Checked, Parser, choice, declare, description, flag, many, number, or_callable, pair, point, text

Profile = tuple[tuple[float, float], ...]


def _or_name(parse: Parser) -> Parser:
    return lambda value: value if isinstance(value, str) else parse(value)


def _is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def _force(value: Any) -> float | Point:
    return pair("force")(value) if _is_list(value) else number("force")(value)


def profile(kind: str) -> Parser:
    """Rows of `[distance, value]`, to be joined by straight lines."""

    def row(value: Any) -> tuple[float, float]:
        distance, level = many(lambda item: item, 2, 2)(value)
        return number("length")(distance), number(kind)(level)

    def parse(value: Any) -> Profile:
        rows = many(row, 2, 10_000)(value)
        if any(after[0] <= before[0] for before, after in pairwise(rows)):
            raise InputError("", "the distances in the first column must rise")
        return rows

    return parse


def _temperature(value: Any) -> float | Profile:
    return profile("")(value) if _is_list(value) else number()(value)


@description
class Load(Checked):
    """One load; docs/case-file.md lists the keys that go together. A `steady` one doesn't cycle in fatigue."""

    at: Point | str | None = declare(_or_name(point), default=None)
    force: float | Point | None = declare(_force, default=None)
    along: tuple[Point, Point] | str | None = declare(_or_name(many(point, 2, 2)), default=None)
    traction: OptionalPair = declare(pair("stress"), default=None)
    traction_end: OptionalPair = declare(pair("stress"), default=None)
    pressure: OptionalNumber = declare(number("stress"), default=None)
    pin: str | None = declare(text, default=None)
    crack_pressure: OptionalNumber = declare(number("stress"), default=None)
    body_force: OptionalPair = declare(pair("force density"), default=None)
    rotation: OptionalNumber = declare(number("speed"), default=None)
    temperature: float | Profile | Callable | None = declare(or_callable(_temperature), default=None)
    residual_stress: Profile | Callable | None = declare(or_callable(profile("stress")), default=None)
    stress_profile: Profile | Callable | None = declare(or_callable(profile("stress")), default=None)
    tension: OptionalNumber = declare(number("stress"), default=None)
    bending: OptionalNumber = declare(number("stress"), default=None)
    angle: OptionalNumber = declare(number("angle"), default=None)
    steady: bool | None = declare(flag, default=None)

    def check(self) -> None:
        if not self.given() - {"at", "along", "pin", "angle", "steady"}:
            raise InputError("", "has no magnitude, such as force, traction or tension")

    @property
    def is_steady(self) -> bool:
        """Residual stress is steady unless the user says otherwise, and every other load cycles."""
        return self.residual_stress is not None if self.steady is None else self.steady


@description
class Support(Checked):
    """Holds a point (`at`) or an edge (`along`) in the directions of `fix`, at zero or at `displacement`."""

    at: Point | str | None = declare(_or_name(point), default=None)
    along: tuple[Point, Point] | str | None = declare(_or_name(many(point, 2, 2)), default=None)
    fix: str = declare(choice("x", "y", "xy"))
    displacement: Pair = declare(pair("length"), default=(0.0, 0.0))

    def check(self) -> None:
        if (self.at is None) == (self.along is None):
            raise InputError("", "a support takes either at or along")
        for axis, value in zip("xy", self.displacement):
            if value and axis not in self.fix:
                raise InputError("displacement", f"moves in {axis}, but fix = '{self.fix}' leaves {axis} free")
