"""A life under a million rows in three channels: its time and memory, beside the same life under one channel.

python benchmarks/speed/channels.py [ROWS]
"""

import resource
import sys
import time
import warnings

import numpy as np

import crackfront as cf

LOADS = {"tension": 60, "bending": 80, "crack_pressure": 20}


def life(loads: list[cf.Load], history: object) -> None:
    start = time.perf_counter()
    case = cf.Case(
        material=cf.Material(E=200_000, nu=0.3),
        body=cf.EdgeCrack(width=100, thickness=5),
        cracks=[cf.Crack(a=10)],
        loads=loads,
        sif=cf.Sif(source="handbook"),
        growth=cf.Growth(final_a=40),
        fatigue=cf.Fatigue(law="paris", C=1e-12, m=3, rate_unit="m/cycle", k_unit="MPa*m^0.5", history=history),
    )
    cycles = cf.run(case).steps[-1].cycles
    peak_mib = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{cycles:,.0f} cycles in {time.perf_counter() - start:.1f} s; peak so far {peak_mib:.0f} MiB")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    rows = int(sys.argv[1]) if sys.argv[1:] else 1_000_000
    factors = np.random.default_rng(0).normal(0.3, 0.25, (len(LOADS), rows))
    print("Warming up: ", end="")
    life([cf.Load(tension=60)], factors[0, :100])
    print("One channel: ", end="")
    life([cf.Load(**{key: value}) for key, value in LOADS.items()], factors[0])
    print("Three channels: ", end="")
    life([cf.Load(**{key: value}, channel=key) for key, value in LOADS.items()], dict(zip(LOADS, factors)))
