"""Strip-yield closure: a whole run beside our own finite-element path, and spectra beside py-fatigue.

    python benchmarks/speed/strip_yield.py [--peer-python PYTHON] [--history FILE ...]

py-fatigue is warm, has no interaction, and is timed on its integration alone. Our cycles are those of the life:
the strip is solved per step of growth, not per cycle, so a faster crack gives fewer cycles a second.
"""

import argparse
import statistics
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from cycles import CASES, peer_speed, timed

import crackfront as cf


def process_time(name):
    command = [Path(sys.executable).with_name("crackfront"), "run", CASES / f"{name}.toml", "--json"]
    start = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start


def spectra(files):
    """The first is py-fatigue's own load block. The others are on the steel of strip-yield.toml."""
    steel, overloads = (cf.read_case(CASES / f"{name}.toml") for name in ("strip-yield", "willenborg"))
    closure = replace(overloads.fatigue, interaction=steel.fatigue.interaction)
    yield "one overload in 1000 cycles", replace(overloads, fatigue=closure)
    amplitudes = np.random.default_rng(0).rayleigh(0.12, 5000)
    histories = {
        "5000 random cycles": np.column_stack([0.4 - amplitudes, 0.4 + amplitudes]).ravel(),
        "stepped blocks": [0, 1] * 100_000 + [0, 0.8] * 100_000,
    }
    for name, history in (histories | {file.name: file for file in files}).items():
        yield name, replace(steel, fatigue=replace(steel.fatigue, R=None, history=history))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--peer-python", default=sys.executable, help="a Python that has py-fatigue")
    parser.add_argument("--history", type=Path, nargs="*", default=[], help="more load histories to time")
    args = parser.parse_args()

    pairs = [(process_time("strip-yield"), process_time("speed-path")) for _ in range(5)]
    strip, path = map(statistics.median, zip(*pairs))
    print(f"whole process: strip-yield {strip:.2f} s, speed-path {path:.2f} s. Ratio: {path / strip:.1f} (goal 1)")

    theirs = peer_speed(args.peer_python)
    print(f"py-fatigue: {theirs / 1e6:.2f} million cycles a second")
    for name, case in spectra(args.history):
        for faster in (1, 10):
            cycles, seconds = timed(replace(case, fatigue=replace(case.fatigue, C=faster * case.fatigue.C)), 2)
            label = name + (f", {faster} times the rate" if faster > 1 else "")
            print(f"{label}: {cycles:,.0f} cycles in {seconds:.2f} s. Ratio: {cycles / seconds / theirs:.1f} (goal 1)")


if __name__ == "__main__":
    main()
