"""Mesh and solve surface cracks over the whole verified ranges: every corner, then seeded random shapes.

    python benchmarks/robustness/random_solids.py [--count 40] [--seed 1] [--refine 1.5]

A shape fails if it raises, warns or, with --refine, moves by more than the stated accuracy on the finer mesh.
"""

import argparse
import math
import random
import sys
from itertools import product

import crackfront as cf
from crackfront.fem.solid.accuracy import ACCURACY, relative_k_difference
from crackfront.fem.solid.solver import solve_solid


def plate(aspect, depth, width_share=0.2, length_share=2.0, nu=0.3):
    """a/c, a/t, 2c/W, and the length over the larger of width and thickness."""
    a = 10 * depth
    width = 2 * a / aspect / width_share
    body = cf.SurfaceCrackPlate(width=width, length=length_share * max(width, 10), thickness=10)
    return cf.Material(E=210000, nu=nu), body, a, a / aspect


def bar(aspect, depth, notch=math.inf, notch_depth=0.1, length=5.0, nu=0.3):
    """a/c, a/D, and the notch's radius and depth and the bar's length over the outer diameter."""
    groove = {"notch_radius": 10 * notch, "notch_depth": 10 * notch_depth} if notch < math.inf else {}
    body = cf.RoundBar(diameter=10, length=10 * length, **groove)
    a = depth * body.depth
    return cf.Material(E=210000, nu=nu), body, a, a / aspect if aspect else math.inf


def corners():
    yield from ((plate, ratios) for ratios in product((0.1, 2), (0.05, 0.9), (0.02, 0.9)))
    yield from ((bar, ratios) for ratios in product((0, 1.2), (0.1, 0.8), (0.1, 0.7, math.inf)))


def random_shapes(count, seed):
    uniform = random.Random(seed).uniform

    def spread(low, high):
        return low * (high / low) ** uniform(0, 1)

    for index in range(count):
        nu = uniform(0, 0.4)
        if index % 2:
            notch = math.inf if uniform(0, 1) < 0.3 else spread(0.1, 2)
            yield bar, (uniform(0, 1.2), uniform(0.1, 0.8), notch, uniform(0.02, 0.1), spread(1, 10), nu)
        else:
            yield plate, (spread(0.1, 2), uniform(0.05, 0.9), uniform(0.02, 0.9), spread(0.5, 5), nu)


def check(shape, refine=None):
    """The unknowns, the two methods' difference, the change on a finer mesh (or 0), and what went wrong."""
    solution = solve_solid(*shape)
    change = relative_k_difference(solution.K, solve_solid(*shape, refine).K) if refine else 0.0
    faults = list(solution.warnings.values()) + ["K moved too much"] * (not change <= ACCURACY)
    return solution.unknowns, relative_k_difference(solution.K_extrapolation, solution.K), change, faults


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--count", type=int, default=40, help="random shapes, after the corners")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--refine", type=float, help="solve each shape again on this finer mesh")
    args = parser.parse_args()
    rows = []
    for make, ratios in [*corners(), *random_shapes(args.count, args.seed)]:
        try:
            rows.append(check(make(*ratios), args.refine))
        except (cf.AnalysisError, cf.InputError) as error:
            rows.append((0, 0.0, 0.0, [str(error)]))
        unknowns, gap, change, faults = rows[-1]
        name = f"{make.__name__}({', '.join(f'{ratio:.3g}' for ratio in ratios)})"
        refined = f", refined {change:.2%}" if args.refine else ""
        print(f"{name:44} {unknowns:6} unknowns, methods {gap:.2%}{refined}", *faults, flush=True)
    _, gaps, changes, faults = zip(*rows)
    failed = sum(map(bool, faults))
    refined = f"; refining moves K by at most {max(changes):.2%}" if args.refine else ""
    print(f"{len(rows) - failed} of {len(rows)} shapes hold; the methods differ by at most {max(gaps):.2%}{refined}")
    sys.exit(failed > 0)


if __name__ == "__main__":
    main()
