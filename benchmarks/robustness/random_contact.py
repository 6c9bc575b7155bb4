"""Grow seeded random plates with contact and regions to their end, and check their first K under rigid motions.

    python benchmarks/robustness/random_contact.py [COUNT] [--first SEED] [--jobs N] [--steps N]

They are those of random_plates.py, under loads that press on some or all of their cracks. Two in three have friction,
half have a region, and a round hole may have a pin.
"""

import argparse
import cmath
import os
import sys
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
from invariant_changes import Variant, moved_rigidly
from random_plates import random_case

import crackfront as cf

K_LIMIT = 5e-3
"""How far K may move with the plate, over the largest K that the plate has with or without contact."""


def contact_case(seed: int) -> cf.Case:
    rng = np.random.default_rng([seed, 2])
    case = random_case(seed)
    corners = np.array([complex(*corner.at) for corner in case.body.outline])
    width = abs(corners[1] - corners[0])
    up = np.sign(corners[3] - corners[0])

    def pair(z: complex) -> list[float]:
        return [z.real, z.imag]

    # Bending and compression, which balance by themselves.
    left, right = rng.uniform(-300, 0), rng.uniform(-200, 100)
    loads = list(case.loads)
    for edge, outward in ((corners[[3, 2]], up), (corners[[0, 1]], -up)):
        along = list(map(pair, edge))
        loads.append(cf.Load(along=along, traction=pair(left * outward), traction_end=pair(right * outward)))
    round_holes = [hole for hole in case.body.holes if hole.radius]
    if round_holes and case.supports:
        hole = round_holes[0]
        force = cmath.rect(200 * hole.radius, rng.uniform(0, 2 * np.pi))
        clearance = hole.radius * rng.choice([0, 1, -1]) * rng.uniform(0, 300) / case.material.E
        loads.append(
            cf.Load(
                pin=hole.center, force=pair(force), clearance=np.clip(clearance, *hole.radius * np.array([-0.1, 0.1]))
            )
        )
    regions = []
    if rng.integers(2):
        centre = corners.mean() + width * complex(*rng.uniform(-0.2, 0.2, 2))
        outline = centre + width * rng.uniform(0.1, 0.3) * np.exp(2j * np.pi * (np.arange(4) / 4 + rng.random()))
        material = cf.Material(E=case.material.E * 3 ** rng.uniform(-1, 1), nu=rng.uniform(0.2, 0.4))
        regions.append(cf.Region(outline=list(map(pair, outline)), material=material, thickness=rng.choice([1, 2])))
    friction = rng.choice([0, 0.3, rng.uniform(0, 1)])
    return replace(case, loads=loads, regions=regions, contact=cf.Contact(friction=friction))


def first_k(case: cf.Case) -> list[cf.Tip]:
    return list(cf.run(replace(case, growth=None)).steps[0].tips)


def moved_k_error(case: cf.Case, seed: int) -> float:
    """After a turn, a shift and perhaps a mirror."""
    rng = np.random.default_rng([seed, 3])
    shift = complex(*case.body.outline[0].at) * rng.normal()
    motion = Variant(case, cmath.rect(1, rng.uniform(0, 2 * np.pi)), shift, mirrored=bool(rng.integers(2)))
    if any(hole.radii for hole in case.body.holes):  # an ellipse's angle isn't carried along
        motion = Variant(case, shift=shift)
    moved = moved_rigidly(motion)
    before = np.array([complex(tip.KI, tip.KII) for tip in first_k(case)])
    after = np.array([motion.original_k(tip) for tip in first_k(moved.case)])
    overlapping = [complex(tip.KI, tip.KII) for tip in first_k(replace(case, contact=None))]
    return float(np.abs(after - before).max() / np.abs([*before, *overlapping]).max())


def grow(seed: int, most_steps: int | None) -> dict:
    """`problem` is empty if all went well."""
    warnings.simplefilter("ignore")
    row = {"seed": seed, "stop": "", "steps": 0, "moved": 0.0, "problem": "", "untrusted": False}
    try:
        case = contact_case(seed)
        row["moved"] = moved_k_error(case, seed)
        result = cf.run(replace(case, growth=replace(case.growth, max_steps=most_steps)))
        row |= {"stop": result.stop, "steps": len(result.steps)}
        row["untrusted"] = any("not to be trusted" in warning for warning in result.warnings)
        if result.stop not in ("boundary", "arrest") and not most_steps:
            row["problem"] = f"stopped at {result.stop}"
        if row["moved"] > K_LIMIT:
            row["problem"] = "K changes as the plate is moved"
    except Exception as error:
        row["problem"] = f"{type(error).__name__}: {error}"
    return row


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("count", nargs="?", type=int, default=200)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--steps", type=int, help="stop each plate after so many steps")
    args = parser.parse_args()
    rows = []
    with ProcessPoolExecutor(args.jobs) as pool:
        for row in pool.map(partial(grow, most_steps=args.steps), range(args.first, args.first + args.count)):
            rows.append(row)
            if row["problem"] or row["untrusted"]:
                print(row, flush=True)
    good = [row for row in rows if not row["problem"]]
    print(f"{len(good)} of {len(rows)} have no problem: {dict(Counter(row['stop'] for row in good))}")
    print(f"{sum(row['steps'] for row in rows)} steps; {sum(row['untrusted'] for row in rows)} plates warn of their K")
    moved = [row["moved"] for row in rows]
    print(f"K's change as a plate is moved: median {np.median(moved):.3%}, greatest {max(moved):.3%}")
    return len(good) < len(rows)


if __name__ == "__main__":
    sys.exit(main())
