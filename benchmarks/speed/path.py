"""Forty steps through the six-hole beam: the whole process beside a peer, each phase's time, and error against time.

    python benchmarks/speed/path.py [--peer SCRIPT]

The peer is a plain gmsh, scikit-fem and SuperLU script that takes the case file's path.
"""

import argparse
import cProfile
import os
import pstats
import statistics
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import crackfront as cf
from crackfront.fem.plane.solver import PlateSolver

CASE = Path(__file__).parents[2] / "tests" / "cases" / "speed-path.toml"
PHASES = {
    "meshing": ("meshing/plane/mesher.py", "mesh"),
    "element matrices": ("fem/plane/stiffness.py", "element_stiffness"),
    "assembly and factorising": ("fem/plane/equilibrium.py", "factorise"),
    "solving": ("fem/plane/equilibrium.py", "solve"),
    "K and T": ("fem/sif/tip.py", "tip_intensity"),
}


def measure_process(*command) -> tuple[float, float]:
    """Seconds and peak MiB."""
    start = time.perf_counter()
    child = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    assert status == 0, command
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def whole_process(peer: Path | None) -> None:
    ours = [measure_process(Path(sys.executable).with_name("crackfront"), "run", CASE, "--json") for _ in range(5)]
    seconds, memory = map(statistics.median, zip(*ours))
    imports = measure_process(sys.executable, "-c", "import gmsh, crackfront.propagation.paths.tracker")[0]
    print(f"Whole process: {seconds:.2f} s, of which imports {imports:.2f} s; {memory:.0f} MiB")
    if peer:
        theirs, memory = measure_process(sys.executable, peer, CASE)
        print(f"Peer: {theirs:.2f} s, {memory:.0f} MiB. We are {theirs / seconds:.1f} times as fast")


def phases(case: cf.Case) -> None:
    with cProfile.Profile() as profile:
        cf.run(case)
    stats = pstats.Stats(profile)
    spent = {
        phase: sum(row[3] for (file, _, name), row in stats.stats.items() if file.endswith(home) and name == function)
        for phase, (home, function) in PHASES.items()
    }
    spent["assembly and factorising"] -= spent["element matrices"]
    spent["the rest"] = stats.total_tt - sum(spent.values())
    for phase, seconds in spent.items():
        print(f"{phase:26}{seconds:6.2f} s {seconds / stats.total_tt:4.0%}")


def error_against_time(case: cf.Case) -> None:
    print("refine  unknowns  seconds  greatest error in K, against refine = 4 at every tenth step")
    for refine in (0.5, 0.7, 1, 1.5, 2):
        start = time.perf_counter()
        fields = [step.field for step in cf.steps(replace(case, sif=cf.Sif(refine=refine)))][::10]
        seconds = time.perf_counter() - start
        error = max(
            abs(field.tips[0, -1].interaction / PlateSolver(case, 4).solve(field.layout).tips[0, -1].interaction - 1)
            for field in fields
        )
        print(f"{refine:6g}{fields[-1].unknowns:10}{seconds:9.2f}  {error:.4%}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--peer", type=Path)
    whole_process(parser.parse_args().peer)
    case = cf.read_case(CASE)
    cf.run(replace(case, growth=None))
    phases(case)
    error_against_time(case)
