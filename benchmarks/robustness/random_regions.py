"""Grow cracks in seeded random plates with regions: each must reach a physical stop, and keep K when it is turned.

Usage: python benchmarks/robustness/random_regions.py [FIRST_SEED [COUNT]]
"""

import cmath
import sys
import time
import warnings

import numpy as np

import crackfront as cf

PHYSICAL_STOPS = {"final-size", "boundary", "arrest", "out-of-range"}
"""The last is that of a crack which turns to run along a border."""
INVARIANCE = 2e-3
"""Twice the default mesh's error in K."""


def random_case(seed, turn=0.0, shift=0j):
    """A holed strip with an edge crack, and up to three regions. Corners on a grid make many outlines coincide."""
    random = np.random.default_rng(seed)

    def at(x, y):
        z = complex(x, y) * cmath.rect(1, turn) + shift
        return [z.real, z.imag]

    def outline():
        if random.random() < 0.5:
            centre = at(random.uniform(15, 90), random.uniform(-25, 25))
            return {"center": centre, "radii": random.uniform(6, 30, 2), "angle": 30 + np.degrees(turn)}
        left, right = 10 * np.sort(random.choice(np.arange(2, 12), 2, replace=False))
        low, high = -20 * random.integers(1, 6), 20 * random.integers(1, 6)
        return [at(left, low), at(right, low), at(right, high), at(left, high)]

    def section():
        if random.random() < 0.4:
            return {"thickness": 2 * 3 ** random.uniform(-1, 1)}
        return {"material": {"E": 70000 * 4 ** random.uniform(-1, 1), "nu": random.uniform(0.15, 0.4)}}

    hole = {"center": at(random.uniform(35, 75), random.choice([-1, 1]) * random.uniform(14, 40)), "radius": 7}
    y = random.uniform(-5, 5)
    pull = 9000j * cmath.rect(1, turn)
    return cf.Case(
        material={"E": 70000, "nu": 0.33},
        body=cf.Plate(outline=[at(0, -80), at(100, -80), at(100, 80), at(0, 80)], holes=[hole], thickness=2),
        regions=[{"outline": outline()} | section() for _ in range(random.integers(1, 4))],
        cracks=[{"points": [at(0, y), at(random.uniform(8, 17), y + random.uniform(-2, 2))]}],
        loads=[{"along": [at(0, 80), at(100, 80)], "force": [pull.real, pull.imag]}],
        supports=[{"along": [at(0, -80), at(100, -80)], "fix": "normal"}],
        growth={"final_a": 50},
    )


def first_k(case):
    tip = next(cf.steps(case)).tips[0]
    return complex(tip.KI, tip.KII)


def main(first=0, count=200):
    warnings.simplefilter("ignore")
    failures = 0
    for seed in range(first, first + count):
        start = time.process_time()
        try:
            case = random_case(seed)
            change = abs(first_k(random_case(seed, 1 + seed, 900 - 400j)) / first_k(case) - 1)
            result = cf.run(case)
        except (cf.InputError, cf.AnalysisError) as error:
            failures += 1
            print(f"{seed}: FAILED: {error}", flush=True)
            continue
        failures += result.stop not in PHYSICAL_STOPS or change > INVARIANCE
        seconds = time.process_time() - start
        line = f"{seed}: {result.stop}, {len(result.steps)} steps, {seconds:.1f} s; turned, K changes by {change:.1e}"
        print(line, *(f"  {warning[:110]}" for warning in result.warnings), sep="\n", flush=True)
    print(f"{failures} of {count} failed")
    return failures


if __name__ == "__main__":
    sys.exit(bool(main(*map(int, sys.argv[1:]))))
