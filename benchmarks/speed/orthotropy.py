"""The cost of a step of an orthotropic path, beside that of an isotropic one with about as many unknowns.

python benchmarks/speed/orthotropy.py
"""

import os
import time
import warnings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

import crackfront as cf

REPEATS = 3
GLASS = {"E1": 30_000, "E2": 15_000, "G12": 6000, "nu12": 0.3, "angle": 30}
"""Mild enough for its mesh to be the isotropic one."""
PLAIN = {"E": 70_000, "nu": 0.3}


def step_cost(material: dict, refine: float) -> tuple[float, float]:
    """The mean seconds and unknowns of a step."""
    case = cf.Case(
        material=material,
        body=cf.SEN(width=50, thickness=5),
        cracks=[cf.Crack(a=15)],
        loads=[cf.Load(force=8000, angle=30)],
        sif=cf.Sif(refine=refine),
        growth=cf.Growth(increment=0.5, max_steps=10),
    )
    start = time.process_time()
    unknowns = [step.unknowns for step in cf.steps(case)]
    return (time.process_time() - start) / len(unknowns), float(np.mean(unknowns))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for refine in (1, 1.5):
        ours, plain = (min(step_cost(material, refine) for _ in range(REPEATS)) for material in (GLASS, PLAIN))
        print(
            f"refine = {refine}: {1e3 * ours[0]:.0f} ms for {ours[1]:.0f} unknowns, against {1e3 * plain[0]:.0f} ms "
            f"for {plain[1]:.0f}: {ours[0] / plain[0]:.2f} times"
        )
