"""The seeded parts of invariances.py: every 2D specimen and symmetric plates, with cracks straight or nearly so."""

import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

import crackfront as cf
from crackfront.handbook.catalogue import formulae
from crackfront.handbook.formula import Formula
from crackfront.model.part import Part

SPECIMENS = (
    "edge-crack",
    "sen",
    "arcan",
    "centre-crack",
    "double-edge-crack",
    "cracked-hole",
    "compact-tension",
    "single-edge-bend",
    "six-hole-plate",
)
PLATES = ("one edge crack", "two tips", "facing cracks", "cracks in line", "parallel cracks", "cracks at a hole")
SHAPES = SPECIMENS + PLATES

BENDS = (1e-10, 1e-3)  # rad: from rounding to what a drawing could show
NEAREST = 1e-3  # of a segment's length: how near to its end a new point may be
SHORTEST = 1e-6  # of the plate's size: ten times the shortest segment that a crack may have


@dataclass(frozen=True)
class Trial:
    """A case with no growth, how far its first crack is to grow, and the specimen whose formulae hold for it."""

    name: str
    case: cf.Case
    advance: float
    specimen: cf.Case | None = None


@dataclass(frozen=True)
class FormulaRange:
    """A row of the validation page: a formula, and the parts with its shortest and its longest crack."""

    formula: Formula
    first: Part
    last: Part

    def covers(self, part: Part) -> bool:
        crack, shortest, longest = part.cracks[0], self.first.cracks[0], self.last.cracks[0]
        alike = (part.body, part.loads, crack.angle) == (self.first.body, self.first.loads, shortest.angle)
        return alike and shortest.a <= crack.a <= longest.a


@cache
def formula_ranges(kind: str) -> list[FormulaRange]:
    found = []
    for formula in formulae([kind]):
        ends = list(formula.sweep(2))
        found += [FormulaRange(formula, first, last) for first, last in zip(ends[::2], ends[1::2])]
    return found


def random_trial(seed: int) -> Trial:
    """Seeds go through the shapes in turn, and every second round has nearly straight cracks."""
    rng = np.random.default_rng(seed)
    rounds, index = divmod(seed, len(SHAPES))
    shape = SHAPES[index]
    trial = _specimen(rng, shape) if shape in SPECIMENS else _symmetric_plate(rng, shape)
    return _nearly_straight(rng, trial) if rounds % 2 else trial


def log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def as_plate(case: cf.Case) -> cf.Case:
    plate = case.expanded
    return replace(case, body=plate.body, cracks=plate.cracks, loads=plate.loads, supports=plate.supports)


def with_point(rng: np.random.Generator, plate: cf.Case, bend: float) -> cf.Case:
    """With one more point on each crack's longest segment, where the crack turns by `bend` rad. The ends stay."""
    corners = np.array([corner.at for corner in plate.body.outline])
    size = math.hypot(*np.ptp(corners, axis=0))
    cracks = []
    for crack in plate.cracks:
        points = [complex(*point) for point in crack.points]
        index = int(np.argmax(np.abs(np.diff(points))))
        chord = points[index + 1] - points[index]
        share = log_uniform(rng, max(NEAREST, SHORTEST * size / abs(chord)), 0.1)
        share = rng.choice([share, 1 - share, rng.uniform(0.1, 0.9)], p=[0.15, 0.35, 0.5])  # most tips are last
        aside = rng.choice([-1, 1]) * bend * share * (1 - share)
        points.insert(index + 1, points[index] + chord * complex(share, aside))
        cracks.append(cf.Crack(points=[(z.real, z.imag) for z in points]))
    return replace(plate, cracks=cracks)


def _material(rng: np.random.Generator) -> cf.Material:
    """With no toughness or yield stress, so that only the crack's size ends a life."""
    return cf.Material(E=log_uniform(rng, 1e3, 3e5), nu=rng.uniform(0.1, 0.45))


def _advance(rng: np.random.Generator, a: float, room: float) -> float:
    """Far enough for several steps, and short of the ligament's end, where steps are many and add little life."""
    return rng.uniform(0.2, 0.5) * min(room, 2 * a)


def _specimen(rng: np.random.Generator, kind: str) -> Trial:
    """Any size of crack in one of the parts that the formulae were swept on."""
    ranges = formula_ranges(kind)
    if ranges:
        chosen = ranges[rng.integers(len(ranges))]
        body, loads, crack = chosen.first.body, chosen.first.loads, chosen.first.cracks[0]
        crack = replace(crack, a=rng.uniform(crack.a, chosen.last.cracks[0].a))
    else:
        body, loads = cf.SixHolePlate(), [cf.Load(force=5000)]
        crack = cf.Crack(a=rng.uniform(10, 50), offset=rng.choice([0, rng.uniform(-160, 160)]))
    case = cf.Case(material=_material(rng), body=body, cracks=[crack], loads=loads)
    return Trial(kind, case, _advance(rng, crack.a, body.largest_a(crack) - crack.a), case)


def _symmetric_plate(rng: np.random.Generator, shape: str) -> Trial:
    """Drawn from x = -1 to 1, as its own mirror image in y = 0. Half are their own image in x = 0 too."""
    scale, height = log_uniform(rng, 5, 500), rng.uniform(1, 3)
    both_ways = rng.random() < 0.5
    a, radius, apart = rng.uniform(0.1, 0.35), rng.uniform(0.1, 0.25), rng.uniform(0.1, 0.3)
    # The first crack leads, and not for long: one that lags far behind is closed, and then its size ends no life.
    other = a if both_ways else a * rng.uniform(0.85, 1)
    cracks, room = {
        "one edge crack": ([(-1, -1 + 2 * a)], 2 - 2 * a),
        "two tips": ([(-other, a)], 1 - a),
        "facing cracks": ([(-1, -1 + a), (1, 1 - other)], a),
        "cracks in line": ([(-0.5 - a / 2, -0.5 + a / 2), (0.5 - other / 2, 0.5 + other / 2)], 0.5 - a / 2),
        "parallel cracks": ([(-1 + y, -1 + 2 * a + y) for y in (1j * apart, -1j * apart)], 0.5),
        "cracks at a hole": ([(radius, radius + a), (-radius, -radius - other)], 1 - radius - a),
    }[shape]
    holes = [(0j, radius)] if shape == "cracks at a hole" else []
    if rng.random() < 0.7:
        centre, size = complex(rng.uniform(0.25, 0.7), rng.uniform(0.6, 0.75)), rng.uniform(0.05, 0.18)
        centres = [centre, -centre] if both_ways else [centre]
        holes += [(z, size) for one in centres for z in (one, one.conjugate())]

    def at(z: complex) -> tuple[float, float]:
        return scale * z.real, scale * z.imag

    corners = [at(complex(x, y * height)) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
    bottom, right, top, left = ((corners[i], corners[(i + 1) % 4]) for i in range(4))
    loads = [cf.Load(along=top, traction=(0, 100)), cf.Load(along=bottom, traction=(0, -100))]
    if rng.random() < 0.3:
        side = rng.uniform(-50, 50)
        loads += [cf.Load(along=right, traction=(side, 0)), cf.Load(along=left, traction=(-side, 0))]
    if rng.random() < 0.2:
        loads.append(cf.Load(crack_pressure=rng.uniform(10, 100)))
    body = cf.Plate(
        outline=corners,
        holes=[cf.Hole(center=at(z), radius=scale * size) for z, size in holes],
        thickness=1,
        plane=rng.choice(["stress", "strain"]),
    )
    lines = [cf.Crack(points=list(map(at, ends))) for ends in cracks]
    case = cf.Case(material=_material(rng), body=body, cracks=lines, loads=loads)
    return Trial(f"symmetric plate, {shape}", case, scale * _advance(rng, a, room))


def _nearly_straight(rng: np.random.Generator, trial: Trial) -> Trial:
    """A bend changes a mode I crack's K_I by its square, so the formulae still hold. In mixed mode they don't."""
    case, bend = trial.case, log_uniform(rng, *BENDS)
    mixed = case.cracks[0].angle or any(load.angle for load in case.loads)
    name = f"{trial.name}, bent by {bend:.1e} rad"
    return Trial(name, with_point(rng, as_plate(case), bend), trial.advance, None if mixed else trial.specimen)
