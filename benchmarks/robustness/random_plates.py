"""Grow seeded random plates to their end, and count those that fail.

    python benchmarks/robustness/random_plates.py [COUNT] [--first SEED] [--jobs N] [--accuracy]

Plates come in any size, place and turn, with up to six holes and three cracks under mixed loads. Four in five have
a crack aimed at trouble: past the rim of a hole, at another tip, at another crack, or along an edge.
"""

import argparse
import cmath
import os
import sys
import time
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

import crackfront as cf
from crackfront.fem.plane.quadrature import TriangleQuadrature
from crackfront.propagation.sources.k_checks import AGREEMENT, disagreement

KINDS = ("free", "graze", "approach", "meet", "parallel")
HOLE_SHAPES = ("circle", "ellipse", "polygon")


def random_case(seed: int) -> cf.Case:
    rng = np.random.default_rng(seed)
    while True:  # a draw whose holes and cracks collide is refused, and drawn again
        try:
            return _draw(rng, KINDS[seed % len(KINDS)])
        except cf.InputError:
            continue


def _draw(rng: np.random.Generator, kind: str) -> cf.Case:
    """Drawn one unit wide and centred, then scaled, turned and moved."""
    scale = 10 ** rng.uniform(-1, 4)
    half_height = 0.5 * 10 ** rng.uniform(-0.3, 0.4)
    turn = cmath.rect(1, rng.uniform(0, 2 * np.pi) * rng.integers(2))
    origin = complex(*rng.normal(size=2)) * scale * 10 ** rng.uniform(-1, 2)

    def at(z: complex) -> list[float]:
        z = origin + scale * turn * z
        return [z.real, z.imag]

    def vector(z: complex) -> list[float]:
        return [(turn * z).real, (turn * z).imag]

    def inside() -> complex:
        return complex(rng.uniform(-0.45, 0.45), half_height * rng.uniform(-0.9, 0.9))

    def hole(centre: complex, radius: float, shape: str) -> cf.Hole:
        if shape == "ellipse":
            radii = [scale * radius, scale * radius * rng.uniform(0.15, 1)]
            return cf.Hole(center=at(centre), radii=radii, angle=rng.uniform(0, 180))
        if shape == "polygon":
            sides = rng.integers(3, 7)
            corners = centre + radius * np.exp(2j * np.pi * (np.arange(sides) / sides + rng.random()))
            fillet = scale * radius * rng.choice([0, 0.2])
            return cf.Hole(outline=[cf.Corner(at=at(z), fillet=fillet) for z in corners])
        return cf.Hole(center=at(centre), radius=scale * radius)

    y, radius = half_height * rng.uniform(-0.5, 0.5), rng.uniform(0.03, 0.12)
    mouth = complex(-0.5, y)
    cracks, holes = [[mouth, mouth + rng.uniform(0.05, 0.25)]], []
    if kind == "graze":
        holes.append(hole(complex(rng.uniform(-0.1, 0.2), y + radius * rng.uniform(0.9, 2.5)), radius, "circle"))
    elif kind == "approach":
        other = complex(0.5, y + rng.choice([0, 1]) * 10 ** rng.uniform(-3, -1))
        cracks.append([other, other - rng.uniform(0.05, 0.25)])
    elif kind == "meet":
        middle, arm = complex(rng.uniform(-0.1, 0.2), y), cmath.rect(rng.uniform(0.1, 0.25), rng.uniform(0.3, 2.8))
        cracks.append([middle - arm, middle + arm])
    elif kind == "parallel":
        start = complex(rng.uniform(-0.3, 0), half_height - 10 ** rng.uniform(-2.3, -1))
        cracks = [[start, start + cmath.rect(rng.uniform(0.05, 0.3), rng.normal(0, 0.02))]]
    else:
        cracks = []
    while len(cracks) < rng.integers(1, 4):
        start, direction = inside(), cmath.rect(1, rng.uniform(0, 2 * np.pi))
        starts_at = ("edge", "hole", "inside", "inside")[rng.integers(4)]
        if starts_at == "edge":
            start, direction = complex(-0.5, start.imag), cmath.rect(1, rng.uniform(-1.2, 1.2))
        elif starts_at == "hole" and len(holes) < 6:
            holes.append(hole(start, radius, "circle"))
            start += radius * direction
        turns = np.cumsum(rng.normal(0, 0.4, rng.integers(1, 4)))
        cracks.append([start, *start + np.cumsum(direction * np.exp(1j * turns) * 10 ** rng.uniform(-2, -0.8))])
    for _ in range(rng.integers(0, 7 - len(holes))):
        holes.append(hole(inside(), 10 ** rng.uniform(-2, -0.9), HOLE_SHAPES[rng.integers(3)]))

    corners = [
        complex(-0.5, -half_height),
        complex(0.5, -half_height),
        complex(0.5, half_height),
        complex(-0.5, half_height),
    ]
    bottom, right, top, left = ([at(corners[i]), at(corners[(i + 1) % 4])] for i in range(4))
    unevenness = 1.0 if kind == "free" else rng.choice([0, 0.3])
    pull = 100j * (1 + unevenness * rng.uniform(-0.8, 0.8, 2))
    shear = 40 * unevenness * rng.normal()
    side = unevenness * rng.normal(0, 40)
    loads = [cf.Load(along=top, traction=vector(pull[0] + shear), traction_end=vector(pull[1] + shear))]
    supports = []
    if rng.integers(2):
        supports.append(cf.Support(along=bottom, fix="xy"))
        loads.append(cf.Load(at=at(corners[2]), force=vector(side * scale * 0.1)))
    else:
        loads.append(
            cf.Load(along=bottom[::-1], traction=vector(-pull[0] - shear), traction_end=vector(-pull[1] - shear))
        )
        loads.append(cf.Load(along=right, traction=vector(side + 1j * shear)))
        loads.append(cf.Load(along=left, traction=vector(-side - 1j * shear)))
    if rng.random() < 0.2:
        loads.append(cf.Load(crack_pressure=rng.uniform(0, 100)))
    return cf.Case(
        material=cf.Material(E=10 ** rng.uniform(3, 5.5), nu=rng.uniform(0.1, 0.45)),
        body=cf.Plate(outline=list(map(at, corners)), holes=holes, thickness=1, plane=rng.choice(["stress", "strain"])),
        cracks=[cf.Crack(points=list(map(at, points))) for points in cracks],
        loads=loads,
        supports=supports,
        growth=cf.Growth(
            criterion=rng.choice(["mts", "mts", "merr", "sed"]),
            increment=scale * rng.uniform(0.01, 0.05) if rng.random() < 0.3 else None,
        ),
    )


def grow(seed: int, accuracy: bool = False) -> dict:
    """The stop and the worst figures of one plate. `problem` is empty if all went well."""
    warnings.simplefilter("ignore")  # they are read from the run instead
    case, start = random_case(seed), time.process_time()
    row = {"seed": seed, "stop": "", "steps": 0, "apart": 0.0, "error": 0.0, "problem": ""}
    try:
        run = cf.steps(case)
        for step in run:
            row["steps"] += 1
            row["apart"] = max(row["apart"], *map(disagreement, step.tips))
            if step.field is not None:
                if not (TriangleQuadrature(step.field.mesh.z[step.field.elements]).dx > 0).all():
                    row["problem"] = "an invalid element"
                if accuracy and row["steps"] % 10 == 1:
                    row["error"] = max(row["error"], _error(case, step.field))
        row["stop"] = run.stop
        if run.stop not in ("boundary", "arrest"):
            row["problem"] = f"stopped at {run.stop}"
        if row["apart"] > AGREEMENT and not any("extrapolation" in warning for warning in run.warnings):
            row["problem"] = "the methods disagree without a warning"
    except Exception as error:
        row["problem"] = f"{type(error).__name__}: {error}"
    return row | {"seconds": time.process_time() - start}


def _error(case: cf.Case, field) -> float:
    """Against a mesh twice as fine, as a share of the tip's K or, for a weak tip, of a fifth of the greatest."""
    from crackfront.fem.plane.solver import PlateSolver

    fine = {end: k.interaction for end, k in PlateSolver(case, 2).solve(field.layout).tips.items()}
    floor = max(map(abs, fine.values())) / 5
    return max(abs(field.tips[end].interaction - k) / max(abs(k), floor) for end, k in fine.items())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("count", nargs="?", type=int, default=500)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--accuracy", action="store_true", help="solve every tenth step again, twice as fine")
    args = parser.parse_args()
    rows = []
    with ProcessPoolExecutor(args.jobs) as pool:
        for row in pool.map(partial(grow, accuracy=args.accuracy), range(args.first, args.first + args.count)):
            rows.append(row)
            if row["problem"] or row["error"] > 1e-3 or row["apart"] > AGREEMENT or row["steps"] > 300:
                print(row, flush=True)
    good = [row for row in rows if not row["problem"]]
    print(f"{len(good)} of {len(rows)} reach a physical stop: {dict(Counter(row['stop'] for row in good))}")
    print(f"{sum(row['steps'] for row in rows)} steps, at most {max(row['steps'] for row in rows)} on one plate")
    print(f"{sum(row['apart'] > AGREEMENT for row in rows)} warn that the two methods differ by over {AGREEMENT:.1%}")
    if args.accuracy:
        errors = [row["error"] for row in rows]
        print(f"A plate's worst error in K: median {np.median(errors):.3%}, greatest {max(errors):.3%}")
    return len(good) < len(rows)


if __name__ == "__main__":
    sys.exit(main())
