"""Cycles a second of the cycle-by-cycle loop, beside py-fatigue, and the time of a life by quadrature.

    python benchmarks/speed/cycles.py [--peer-python PYTHON]

Both programs are warm. Ours applies every cycle of tests/cases/willenborg.toml, with retardation and a finite width.
py-fatigue applies the same block with neither, and is timed on its integration alone.
"""

import argparse
import subprocess
import sys
import time
import tracemalloc
from dataclasses import replace
from pathlib import Path

import crackfront as cf
from crackfront.app.running import quiet_run
from crackfront.propagation.interaction import cycle_stepper

CASES = Path(__file__).parents[2] / "tests" / "cases"
PEER = """
import time
import numpy as np
import py_fatigue as pf
from py_fatigue.damage.crack_growth import get_crack_growth

ranges = np.tile([90.0] + [60.0] * 999, 2000)
cycles = pf.CycleCount(count_cycle=np.ones(len(ranges)), stress_range=ranges, mean_stress=ranges / 2, unit="MPa")
law = pf.ParisCurve(slope=3, intercept=2.5e-10 / 1e3**1.5, unit_string="MPa √mm")
speeds = []
for _ in range(4):
    start = time.process_time()
    result = get_crack_growth(cycles, law, pf.geometry.InfiniteSurface(initial_depth=9.0))
    speeds.append(result.final_cycles / (time.process_time() - start))
print(max(speeds[1:]))
"""


def with_constant(case, C):
    return replace(case, fatigue=replace(case.fatigue, C=C))


def timed(case, repeats=1):
    """The life, and the least CPU time that it took."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        cycles = quiet_run(case, described=False).steps[-1].cycles
        times.append(time.process_time() - start)
    return cycles, min(times)


def peak_memory(case):
    tracemalloc.start()
    timed(case)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def peer_speed(python: str) -> float:
    """py-fatigue's cycles a second."""
    peer = subprocess.run([python, "-c", PEER], capture_output=True, text=True)
    if peer.returncode:
        sys.exit(f"py-fatigue didn't run; give --peer-python. {peer.stderr.strip().splitlines()[-1]}")
    return float(peer.stdout.split()[-1])


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--peer-python", default=sys.executable, help="a Python that has py-fatigue")
    args = parser.parse_args()

    paris = cf.read_case(CASES / "paris.toml")
    for C in (1e-10, 1e-16):
        cycles, seconds = timed(with_constant(paris, C), 20)
        print(f"constant amplitude, {cycles:,.0f} cycles: {1e3 * seconds:.1f} ms")

    short = cf.read_case(CASES / "willenborg.toml")
    long = with_constant(short, 2.5e-13)
    timed(short)
    cycles, seconds = timed(long, 3)
    print(f"Willenborg, leaping over like blocks (the default), {cycles:,.0f} cycles: {seconds:.2f} s")
    cycle_stepper.MIN_JUMP_TURNS = 10**15
    cycles, seconds = timed(long, 3)
    speed = cycles / seconds
    print(f"Willenborg, every cycle, {cycles:,.0f} cycles: {seconds:.2f} s, {speed / 1e6:.1f} million a second")
    print(f"peak memory of the life: {peak_memory(short):.2f} MiB, and {peak_memory(long):.2f} MiB for the long one")

    theirs = peer_speed(args.peer_python)
    print(f"py-fatigue: {theirs / 1e6:.2f} million a second. Ratio, every cycle: {speed / theirs:.1f} (goal 10)")


if __name__ == "__main__":
    main()
