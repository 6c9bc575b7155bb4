"""One surface crack by 3D finite elements, as a whole process, beside NGSolve on the same plate.

    python benchmarks/speed/surface.py PATH/TO/ngsolve3d.py [--repeats 5]

The peer uses cubic tetrahedra, refined towards the front, on all cores. The two programs take turns.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

CASE = Path(__file__).parents[2] / "tests" / "cases" / "speed-surface.toml"
PEER_ARGUMENTS = ["plate", "3", "6", "12", "48", "32", "3"]
CONVERGED = {45: 8.102, 90: 8.976}
"""K by the peer with quartic elements."""
SPEED_GOAL, MEMORY_GOAL = 2, 400


def measure(command):
    """The output, the wall time, the CPU time and the peak memory in MiB."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{' '.join(map(str, command))} failed")
    memory = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return output, time.perf_counter() - start, usage.ru_utime + usage.ru_stime, memory


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("peer", type=Path, help="the NGSolve script")
    parser.add_argument("--repeats", type=int, default=5)
    args = parser.parse_args()
    commands = {
        "crackfront": [Path(sys.executable).with_name("crackfront"), "run", CASE, "--json"],
        "NGSolve": [sys.executable, args.peer, *PEER_ARGUMENTS],
    }
    ours, theirs = zip(*([measure(command) for command in commands.values()] for _ in range(args.repeats)))
    for name, runs in zip(commands, (ours, theirs)):
        _, wall, cpu, memory = zip(*runs)
        print(f"{name}: {statistics.median(wall):.2f} s, {statistics.median(cpu):.2f} s of CPU, {max(memory):.0f} MiB")
    front = json.loads(ours[0][0])["steps"][0]["front"]
    for phi, K in CONVERGED.items():
        point = min(front, key=lambda point: abs(point["phi"] - phi))
        print(f"K at {phi} degrees: {point['KI']:.3f}, {point['KI'] / K - 1:+.2%} from the converged value")
    ratio = statistics.median(peer[1] / run[1] for run, peer in zip(ours, theirs))
    print(f"ratio {ratio:.1f} (goal {SPEED_GOAL}), in {max(run[3] for run in ours):.0f} MiB (goal {MEMORY_GOAL})")


if __name__ == "__main__":
    main()
