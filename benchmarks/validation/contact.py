"""Contact of faces and pins, beside closed forms and an independent solver."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import crackfront as cf

ROOT_PI_A = math.sqrt(math.pi * 0.010)
E, NU = 71_000, 0.33
HEAD = """## Contact

On the default mesh. K is in MPa√m, and pressures in MPa. The hp solver is NGSolve with elements of order 4 or more,
graded towards each tip, and with exact contact at Lobatto points.

| Case | Source | Its value | Ours | Difference |
|---|---|---|---|---|
"""


def first_step(body: cf.Plate, crack: list, loads: list[cf.Load], **more: object) -> cf.Step:
    cracks = [cf.Crack(points=crack)] if crack else []
    return next(cf.steps(cf.Case(material=cf.Material(E=E, nu=NU), body=body, cracks=cracks, loads=loads, **more)))


def last_k(step: cf.Step) -> complex:
    return complex(step.tips[-1].KI, step.tips[-1].KII)


def bent(left: float, right: float, height: float, stresses: tuple, crack: list, friction: float) -> complex:
    """K in a rectangle whose stress along y varies linearly from side to side."""
    body = cf.Plate(outline=[[left, -height], [right, -height], [right, height], [left, height]], thickness=1)
    loads = [
        cf.Load(
            along=[[left, side * height], [right, side * height]],
            traction=[0, side * stresses[0]],
            traction_end=[0, side * stresses[1]],
        )
        for side in (1, -1)
    ]
    return last_k(first_step(body, crack, loads, contact=cf.Contact(friction=friction)))


def pin_pressure(force: float, clearance: float) -> float:
    """The highest, on a hole of radius 10 mm in a wide plate of unit thickness."""
    outline = [[-1000, -1000], [1000, -1000], [1000, 1000], [-1000, 1000]]
    body = cf.Plate(outline=outline, holes=[cf.Hole(center=[0, 0], radius=10)], thickness=1)
    pin = cf.Load(pin=[0, 0], force=[force, 0], clearance=clearance)
    step = first_step(body, [], [pin, cf.Load(along=[outline[3], outline[0]], force=[-force, 0])])
    return float(np.max(step.field.contact_pressure))


def lug_k() -> complex:
    outline = [[-80, -25], [0, -25], cf.Corner(at=[0, 25], through=[25, 0]), [-80, 25]]
    body = cf.Plate(outline=outline, holes=[cf.Hole(center=[0, 0], radius=10)], thickness=5)
    pin = cf.Load(pin=[0, 0], force=[12_000, 0], clearance=0)
    support = cf.Support(along=[[-80, -25], [-80, 25]], fix="xy")
    return last_k(first_step(body, [[0, 10], [0, 12]], [pin], supports=[support]))


def comparisons() -> Iterator[tuple[str, str, complex, complex]]:
    sliding = bent(-2000, 2000, 2000, (-100, -100), [[-8, -6], [8, 6]], 0.3)
    yield "Shut and sliding, μ = 0.3", "(τ - μ p) √(π a)", -1j * (48 - 0.3 * 64) * ROOT_PI_A, sliding
    partly = bent(-2000, 2000, 2000, (-2000, 2000), [[-10, 0], [10, 0]], 0)
    yield "Partly shut in bending", "Bowie and Freese (1976)", (2 / 3) ** 1.5 * 10 * ROOT_PI_A + 0j, partly
    for friction, k in ((0, 9.733 + 4.447j), (0.5, 10.353 + 6.678j)):
        propped = bent(0, 100, 150, (-100, 400), [[0, -15], [40, 15]], friction)
        yield f"Edge crack propped open by its mouth, μ = {friction}", "hp solver", k, propped
    yield "Cracked lug with a neat pin", "hp solver", 12.747 - 0.701j, lug_k()
    yield "Pressure of an interference of 0.02 mm", "Lamé", 0.01 * E / (10 * (1 + NU)), pin_pressure(0, -0.02)
    hertz = math.sqrt(600 * E * 0.25 / 10**2 / math.pi)
    yield "Peak pressure with a clearance of 0.5 mm", "Hertz, for a short arc", hertz, pin_pressure(600, 0.5)


def figure(value: complex) -> str:
    if isinstance(value, complex):
        return ", ".join(f"{round(part, 3) + 0.0:.3f}" for part in (value.real, value.imag))
    return f"{value:.1f}"


def section(data: Path | None, out: Path) -> str:
    rows = [
        f"| {name} | {source} | {figure(theirs)} | {figure(ours)} | {abs(ours / theirs - 1):.2%} |"
        for name, source, theirs, ours in comparisons()
    ]
    return HEAD + "\n".join(rows)


if __name__ == "__main__":
    print(section(None, Path()))
