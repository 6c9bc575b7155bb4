"""How studies scale: two cores beside one, Dask beside the default, and 10,000 handbook lives beside one path.

    python benchmarks/speed/study.py [--repeats N]

Every time is that of a whole process, with its start and its workers'. Run it on an idle machine.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import sysconfig
import tempfile
import time
from functools import partial
from pathlib import Path

CASES = Path(__file__).parents[2] / "tests" / "cases"
COMMAND = Path(sysconfig.get_path("scripts")) / "crackfront"

SCATTER = """
[study]
samples = 10000
[study.scatter]
"fatigue.C" = { distribution = "lognormal", median = 1e-10, sigma = 0.3 }
"fatigue.m" = { distribution = "normal", mean = 3, std = 0.05 }
"load.tension" = { distribution = "normal", mean = 60, std = 4 }
"crack.a" = { distribution = "weibull", shape = 6, scale = 9 }
"material.toughness" = { distribution = "normal", mean = 34, std = 2 }
"""
SCRIPT = """
import sys
from scipy import stats
import crackfront as cf
scatter = {"fatigue.C": stats.lognorm(0.3, scale=1e-10), "fatigue.m": stats.norm(3, 0.05),
           "load.tension": stats.norm(60, 4), "crack.a": stats.weibull_min(6, scale=9),
           "material.toughness": stats.norm(34, 2)}
print(cf.Study(cf.read_case(sys.argv[1]), scatter=scatter, samples=10000).run().percentiles())
"""


def timed(*command: object, cores: int = 2) -> tuple[float, str]:
    """Where the system allows it, the process and its workers are held to so many cores."""
    pin_to_cores = None
    if hasattr(os, "sched_setaffinity"):
        pin_to_cores = partial(os.sched_setaffinity, 0, sorted(os.sched_getaffinity(0))[:cores])
    start = time.perf_counter()
    done = subprocess.run(
        list(map(str, command)), stdout=subprocess.PIPE, text=True, check=True, preexec_fn=pin_to_cores
    )
    return time.perf_counter() - start, done.stdout


def numbers(output: str) -> list:
    return [(run["parameters"], run["result"]["steps"]) for run in json.loads(output)["runs"]]


def on_dask(case: Path, scratch: Path) -> tuple[float, str]:
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": scratch}
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=2, **options) as cluster:
        return timed(COMMAND, "run", case, "--json", "--scheduler", cluster.scheduler_address)


def paths(scratch: Path, repeats: int) -> None:
    cracks = [[[x, 0], [x, 25.4]] for x in range(-176, -152)]
    case = scratch / "paths.toml"
    case.write_text((CASES / "speed-path.toml").read_text() + f'[study]\nvary = {{ "crack.points" = {cracks} }}\n')
    pairs = [[timed(COMMAND, "run", case, "--json", "--jobs", n, cores=n) for n in (1, 2)] for _ in range(repeats)]
    one, two = (statistics.median(seconds for seconds, _ in column) for column in zip(*pairs))
    print(f"24 paths: {one:.2f} s on one core, {two:.2f} s on two: {one / two:.2f} times as fast (goal: 1.7 or more)")
    seconds, output = on_dask(case, scratch)
    same = numbers(output) == numbers(pairs[0][0][1]) == numbers(pairs[0][1][1])
    print(f"On a Dask worker with two threads: {seconds:.2f} s, with {'the same' if same else 'OTHER'} numbers")


def lives(scratch: Path, repeats: int) -> None:
    case = scratch / "lives.toml"
    case.write_text((CASES / "paris.toml").read_text() + SCATTER)
    commands = {
        "path": (COMMAND, "run", CASES / "speed-path.toml", "--json"),
        "a case file": (COMMAND, "run", case, "--json"),
        "a script with scipy.stats": (sys.executable, "-c", SCRIPT, CASES / "paris.toml"),
    }
    rounds = [{name: timed(*command)[0] for name, command in commands.items()} for _ in range(repeats)]
    medians = {name: statistics.median(each[name] for each in rounds) for name in commands}
    path = medians.pop("path")
    print(f"One speed-path run: {path:.2f} s")
    for name, seconds in medians.items():
        print(f"10,000 lives from {name}: {seconds:.2f} s, or {seconds / path:.1f} runs (goal: 5 or less)")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3, help="the median of so many is shown")
    repeats = parser.parse_args().repeats
    with tempfile.TemporaryDirectory() as folder:
        lives(Path(folder), repeats)
        paths(Path(folder), repeats)
