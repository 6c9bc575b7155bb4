"""One or two cracks at an open hole in a strip. K = F σ √(πa), with `a` from the hole's edge."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..model.bodies.specimens import CrackedHole
from ..model.loads import Load
from ..model.part import Part
from .entry import Formula, Limit, Pair, Sizes
from .through import long_enough, polynomial, root_pi_a, specimens


def bowie(body: CrackedHole, a: Any) -> Any:
    """Grandt's (1975) fits to Bowie's (1956) solution for an infinite plate, for a/r up to 10."""
    far, scale, shift = (0.6762, 0.8734, 0.3246) if body.cracks == 1 else (0.9439, 0.6865, 0.2772)
    return far + scale / (shift + a / body.radius)


def width_correction(body: CrackedHole, a: Any) -> Any:
    """Newman (1976), for 2r/W up to 0.5 and 2(r + a)/W up to 0.7."""
    r, n, width = body.radius, body.cracks, body.width
    return 1 / np.sqrt(math.cos(math.pi * r / width) * np.cos(np.pi / 2 * (2 * r + n * a) / (width - (2 - n) * a)))


def newman(body: CrackedHole, a: Any) -> Any:
    """Newman's (1976) fits, for a/r up to 10, with the width's correction."""
    terms = (0.707, -0.18, 6.55, -10.54, 6.85) if body.cracks == 1 else (1, -0.15, 3.46, -4.47, 3.52)
    return polynomial(body.radius / (body.radius + a), *terms) * width_correction(body, a)


def schijve(body: CrackedHole, a: Any) -> Any:
    """Schijve's (1983) fits, for any a/r, with the width's correction."""
    x = a / body.radius
    two = 1 + 1 / polynomial(x, 0.539, 1.93, 2) + 1 / (2 * (x + 1))
    share = np.sqrt((x + 2) / (2 * x + 2)) * (1 + 0.2 * x / (1 + x) ** 3) if body.cracks == 1 else 1
    return two * share * width_correction(body, a)


def _entry(name: str, source: str, factor: Callable, width: float, longest: float, *limits: Limit) -> Formula:
    """The entry is checked at a hole of radius 10 mm in a strip of `width`, with cracks up to `longest`."""

    def per_load(body: CrackedHole, sizes: Sizes, load: Load) -> Pair:
        return (load.tension or 0.0) * factor(body, sizes.a) * root_pi_a(sizes.a), np.zeros(np.shape(sizes.a))

    def sweep(points: int) -> Iterator[Part]:
        for cracks in (1, 2):
            body = CrackedHole(width=width, thickness=1, radius=10, cracks=cracks)
            yield from specimens(body, np.geomspace(0.5, longest, points), [Load(tension=100)])

    return Formula(
        kind=CrackedHole.kind,
        name=name,
        source=source,
        limits=(*limits, long_enough(2)),
        loads=("tension",),
        per_load=per_load,
        sweep=sweep,
    )


def _length(high: float) -> Limit:
    return Limit("a/r", 0, high, lambda body, sizes: sizes.a / body.radius)


def _reach(high: float) -> Limit:
    return Limit("2(r + a)/W", 0, high, lambda body, sizes: 2 * (body.radius + sizes.a) / body.width)


_HOLE = Limit("2r/W", 0, 0.5, lambda body, sizes: 2 * body.radius / body.width)

FORMULAE = (
    _entry(
        "schijve",
        "Schijve (1983), with Newman's (1976) width correction",
        schijve,
        100,
        25,
        _length(math.inf),
        _reach(0.7),
        _HOLE,
    ),
    _entry("newman", "Newman (1976)", newman, 100, 25, _length(10), _reach(0.7), _HOLE),
    _entry(
        "bowie",
        "Bowie (1956), as fitted by Grandt (1975), for an infinite plate",
        bowie,
        2200,
        100,
        _length(10),
        _reach(0.1),
    ),
)
