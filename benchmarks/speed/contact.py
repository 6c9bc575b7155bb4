"""The cost of a step with contact, beside that of the same plate without it.

python benchmarks/speed/contact.py
"""

import os
import time
import warnings
from collections.abc import Callable
from dataclasses import replace

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import crackfront as cf
from crackfront.propagation.sources.plate_fem import KEvaluator

REPEATS = 5
GROWING_STEPS = 12
MATERIAL = cf.Material(E=70_000, nu=0.33)
SQUARE = cf.Plate(outline=[[-100, -100], [100, -100], [100, 100], [-100, 100]], thickness=1)
LUG = cf.Plate(
    outline=[[-80, -25], [0, -25], cf.Corner(at=[0, 25], through=[25, 0]), [-80, 25]],
    holes=[cf.Hole(center=[0, 0], radius=10)],
    thickness=5,
)


def square(points: list, left: float, right: float, friction: float) -> cf.Case:
    """Under a stress along y that goes from `left` to `right`."""
    loads = [
        cf.Load(
            along=[[-100, 100 * side], [100, 100 * side]], traction=[0, side * left], traction_end=[0, side * right]
        )
        for side in (1, -1)
    ]
    cracks = [cf.Crack(points=points)]
    return cf.Case(material=MATERIAL, body=SQUARE, cracks=cracks, loads=loads, contact=cf.Contact(friction=friction))


CASES = {
    "open crack": square([[-8, -6], [8, 6]], 100, 100, 0.3),
    "partly closed": square([[-10, 0], [10, 0]], -100, 100, 0),
    "closed, sliding": square([[-8, -6], [8, 6]], -100, -100, 0.3),
    "wing cracks": square([[-7.3, -8], [-7.7, -7], [-8, -6], [8, 6], [7.7, 7], [7.3, 8]], -100, -100, 0.3),
    "neat pin": cf.Case(
        material=MATERIAL,
        body=LUG,
        cracks=[cf.Crack(points=[[0, 10], [0, 12]])],
        loads=[cf.Load(pin=[0, 0], force=[12_000, 0], clearance=0)],
        supports=[cf.Support(along=[[-80, -25], [-80, 25]], fix="xy")],
    ),
}


def step_seconds(case: cf.Case) -> float:
    """The least of a few, each from the mesh to K."""
    times = []
    for _ in range(REPEATS):
        start = time.process_time()
        KEvaluator(case, case.sif).first_step()
        times.append(time.process_time() - start)
    return min(times)


def growing_step_seconds(case: cf.Case) -> float:
    """The mean over some steps of growth, after the first step."""
    steps = cf.steps(replace(case, growth=cf.Growth(increment=0.5, max_steps=GROWING_STEPS)))
    next(steps)
    start = time.process_time()
    count = sum(1 for _ in steps)
    return (time.process_time() - start) / count


def compare(name: str, case: cf.Case, seconds: Callable[[cf.Case], float]) -> None:
    plain = replace(case, contact=None, loads=[replace(load, clearance=None) for load in case.loads])
    with_contact, without = seconds(case), seconds(plain)
    print(f"{name}: {1e3 * with_contact:.0f} ms, against {1e3 * without:.0f} ms: {with_contact / without:.1f} times")


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # without contact, the faces overlap
    for name, case in CASES.items():
        compare(name, case, step_seconds)
    for name in ("open crack", "partly closed", "neat pin"):  # the others don't grow without contact
        compare(f"{name}, growing", CASES[name], growing_step_seconds)
    law = {"law": "paris", "C": 1e-11, "m": 3, "rate_unit": "m/cycle", "k_unit": "MPa*m^0.5", "R": 0}
    interfering = [cf.Load(pin=[0, 0], force=[12_000, 0], clearance=-0.03)]
    compare(
        "interfering pin, in fatigue", replace(CASES["neat pin"], loads=interfering, fatigue=law), growing_step_seconds
    )
