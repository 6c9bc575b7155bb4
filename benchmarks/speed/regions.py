"""The cost of a step with regions, beside that of a plain step, for each unknown.

python benchmarks/speed/regions.py
"""

import os
import time
from dataclasses import replace

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import crackfront as cf
from crackfront.propagation.sources.plate_fem import KEvaluator

REPEATS = 7
STEEL = cf.Material(E=210_000, nu=0.3)
PLAIN = cf.Case(
    material=cf.Material(E=70_000, nu=0.33),
    body=cf.Plate(outline=[[0, -150], [100, -150], [100, 150], [0, 150]], thickness=2),
    cracks=[cf.Crack(points=[[0, 0], [30, 0]])],
    loads=[cf.Load(along=[[0, y], [100, y]], pressure=-100) for y in (150, -150)],
)
REGIONS = {
    "pad": cf.Region(outline=[[40, -100], [60, -100], [60, 100], [40, 100]], thickness=6),
    "cut inclusion": cf.Region(outline={"center": [20, 3], "radius": 15}, material=STEEL),
    "interface": cf.Region(outline=[[0, -150], [100, -150], [100, 0], [0, 0]], material=STEEL),
}


def cost(case: cf.Case) -> tuple[float, int]:
    """The least seconds of a few steps, each from the mesh to K; and the unknowns."""
    times = []
    for _ in range(REPEATS):
        start = time.process_time()
        unknowns = KEvaluator(case, case.sif).first_step().unknowns
        times.append(time.process_time() - start)
    return min(times), unknowns


if __name__ == "__main__":
    plain = [cost(replace(PLAIN, sif={"refine": refine})) for refine in (1, 1.2, 1.4, 1.7, 2)]
    for name, region in REGIONS.items():
        seconds, unknowns = cost(replace(PLAIN, regions=[region]))
        plain_seconds, plain_unknowns = min(plain, key=lambda own: abs(own[1] - unknowns))
        ratio = seconds / unknowns / (plain_seconds / plain_unknowns)
        print(f"{name}: {1e3 * seconds:.0f} ms for {unknowns} unknowns, {ratio:.2f} times a plain {plain_unknowns}")
