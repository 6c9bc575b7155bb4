"""A whole life with 3D finite elements as its source of K, over one solve of its first crack. The goal is 30.

python benchmarks/speed/surface_life.py
"""

import math
import statistics
import time
from dataclasses import replace

import crackfront as cf
from crackfront.app.running import quiet_run
from crackfront.propagation.sources.surface_fem import unit_k

GOAL = 30
PLATE = cf.SurfaceCrackPlate(width=100, length=200, thickness=10)
SMOOTH = cf.RoundBar(diameter=10, length=50)
NOTCHED = replace(SMOOTH, notch_radius=1, notch_depth=1)
PARIS = cf.Fatigue(law="paris", C=1e-10, m=3, rate_unit="m/cycle", k_unit="MPa*m^0.5", R=0.2)
CRACKS = {
    "plate, tension": (PLATE, 1, 5, "tension"),
    "plate, bending": (PLATE, 1, 1, "bending"),
    "smooth bar, tension": (SMOOTH, 1, math.inf, "tension"),
    "notched bar, bending": (NOTCHED, 0.8, 0.8, "bending"),
}


def timed(case: cf.Case) -> tuple[float, cf.Result]:
    unit_k.cache_clear()
    start = time.perf_counter()
    result = quiet_run(case)
    return time.perf_counter() - start, result


def main() -> None:
    print("Each life runs to the end of the mesh's range, where a solve costs two or three of the first crack's.")
    print(f"{'':22}{'one solve':>10}{'life':>9}{'ratio':>7}{'solves':>8}{'checked error':>15}")
    for name, (body, a, c, load) in CRACKS.items():
        once = cf.Case(material={"E": 210_000, "nu": 0.3}, body=body, cracks=[{"a": a, "c": c}], loads=[{load: 100}])
        one = statistics.median(timed(once)[0] for _ in range(3))
        whole, result = timed(replace(once, fatigue=PARIS))
        fit = result.details["interpolation"]
        verdict = "" if whole <= GOAL * one else f"  over the goal of {GOAL}"
        print(f"{name:22}{one:8.2f} s{whole:7.1f} s{whole / one:7.1f}{fit['solves']:8}{fit['error']:15.2%}{verdict}")


if __name__ == "__main__":
    main()
