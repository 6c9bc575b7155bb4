"""Time and memory for ten times the steps, the holes and the history. Each figure is a whole process.

python benchmarks/speed/scaling.py
"""

import math
import sys
import tempfile
from pathlib import Path

import numpy as np
from path import CASE, measure_process


def steps(count: int, folder: Path) -> str:
    return CASE.read_text().replace("2.5\nmax_steps = 40", f"{100 / count}\nmax_steps = {count}")


def holes(count: int, folder: Path) -> str:
    side = math.ceil(math.sqrt(count))
    grid = ", ".join(f"{{ center = [{20 + i % side * 10}, {5 + i // side * 10}], radius = 2 }}" for i in range(count))
    size = 10 * side + 20
    outline = [[0, 0], [size, 0], [size, size], [0, size]]
    return f"""
        material = {{ E = 70000, nu = 0.3 }}
        body = {{ kind = "plate", thickness = 1, outline = {outline}, holes = [{grid}] }}
        crack = [{{ points = [[0, 20], [10, 20]] }}]
        load = [{{ along = [[0, {size}], [{size}, {size}]], traction = [0, 100] }}]
        support = [{{ along = [[0, 0], [{size}, 0]], fix = "xy" }}]
        growth = {{ increment = 0.5, max_steps = 5 }}"""


def history(count: int, folder: Path) -> str:
    np.savetxt(folder / "overload-block.txt", np.random.default_rng(0).random(count), "%.4f")
    return CASE.with_name("willenborg.toml").read_text()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        case = Path(name) / "case.toml"
        for make, counts in ((steps, (40, 400)), (holes, (50, 500)), (history, (50_000, 500_000))):
            figures = []
            for count in counts[:1] + counts:  # the first run fills caches
                case.write_text(make(count, case.parent))
                figures.append(measure_process(Path(sys.executable).with_name("crackfront"), "run", case, "--json"))
            (t0, m0), (t1, m1) = figures[1:]  # seconds and MiB
            print(f"{make.__name__} {counts}: {t0:.1f} s to {t1:.1f} s ({t1 / t0:.1f} times), {m0:.0f} to {m1:.0f} MiB")
