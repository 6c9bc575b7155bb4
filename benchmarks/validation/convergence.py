"""Is `converge` honest? Compare its error bars with the true errors, on cases whose answers are known."""

import math
import sys
import tomllib
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy.special import ellipe, ellipk

import crackfront as cf

CASES = Path(__file__).parents[2] / "tests" / "cases"
STRESS = 100.0
PARIS = {"law": "paris", "C": 1e-11, "m": 3, "R": 0, "rate_unit": "m/cycle", "k_unit": "MPa*m^0.5"}


@dataclass(frozen=True)
class Known:
    """`answers` are by estimate's name. `doubt` is their own error, as a share, or in mm for a path."""

    name: str
    case: Any
    answers: dict[str, Any]
    doubt: float
    levels: int = 4


def k_of(a: float) -> float:
    return STRESS * math.sqrt(math.pi * a / 1000)


def huge_plate(*cracks: list, left: float = -1e4, **tables: Any) -> Any:
    """20 m of plate in tension, whose edges change the K of a 2 mm crack by less than a millionth."""
    low, high = [[left, -1e4], [1e4, -1e4]], [[1e4, 1e4], [left, 1e4]]
    return cf.Case(
        material=cf.Material(E=70e3, nu=0.3),
        body=cf.Plate(outline=low + high, thickness=1),
        cracks=[cf.Crack(points=points) for points in cracks],
        loads=[cf.Load(along=low, traction=[0, -STRESS]), cf.Load(along=high, traction=[0, STRESS])],
        **tables,
    )


def slanted(degrees: float, **tables: Any) -> Known:
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    case = huge_plate([[-cos, -sin], [cos, sin]], **tables)
    return Known(f"Crack at {degrees:g}°", case, {"K of tip 2": (k_of(1) * cos**2, k_of(1) * sin * cos)}, 1e-7)


def two_collinear(near: float, far: float) -> Known:
    """Willmore's solution, by elliptic integrals."""
    m = 1 - (near / far) ** 2
    inner = k_of(near) * (far**2 * ellipe(m) / ellipk(m) - near**2) / (near * math.sqrt(far**2 - near**2))
    outer = k_of(far) * (1 - ellipe(m) / ellipk(m)) / math.sqrt(m)
    case = huge_plate([[near, 0], [far, 0]], [[-near, 0], [-far, 0]])
    return Known("Two collinear cracks", case, {"K of tip 1": (inner, 0), "K of tip 2": (outer, 0)}, 1e-7)


def edge_life(name: str, **growth: float) -> Known:
    """K = 1.1215222 σ √(πa) in a half plane, so Paris's law has a closed form."""
    case = huge_plate([[0, 0], [0.5, 0]], left=0, growth={"final_a": 2, **growth}, fatigue=PARIS)
    life = 2 * (0.5**-0.5 - 2**-0.5) / (1000 * PARIS["C"] * (1.1215222 * k_of(1)) ** 3)
    return Known(name, case, {"K": (1.1215222 * k_of(0.5), 0), "life": life}, 1e-6)


def surface_life() -> Known:
    """The two points' growth, integrated by SciPy."""
    from scipy.integrate import solve_ivp

    case, formula = cf.read_case(CASES / "surface-life.toml"), cf.formula("surface-crack-plate/newman-raju")
    law, crack = case.fatigue, case.cracks[0]

    def slopes(a: float, state: np.ndarray) -> list[float]:
        deep, wide = (1000 * law.C * ((1 - law.R) * k) ** law.m for k in formula(case, a, state[0]))
        return [wide / deep, 1 / deep]

    c, life = solve_ivp(slopes, (crack.a, case.growth.final_a), [crack.c, 0], "DOP853", rtol=1e-11, atol=1e-12).y[:, -1]
    return Known("Surface crack's life, by formula", case, {"life": life, "final c": c}, 1e-9)


def known_cases() -> Iterator[Known]:
    expected = tomllib.loads((CASES / "expected.toml").read_text())
    yield slanted(0)
    yield slanted(30)
    yield replace(slanted(60, sif={"refine": 0.5}), name="Crack at 60°, coarse mesh")
    yield replace(slanted(45, sif={"method": "extrapolation"}), name="Crack at 45°, by extrapolation")
    yield two_collinear(0.1, 2)
    yield replace(edge_life("Edge crack's life, three levels"), levels=3)
    yield edge_life("Edge crack's life, two steps", increment=0.75)
    beam = cf.read_case(CASES / "speed-path.toml")
    beam = replace(beam, growth=replace(beam.growth, increment=16, max_steps=4))
    yield Known("Six-hole beam, 16 mm steps", beam, {"path": expected["speed-path"]["through"][:3]}, 0.02)
    yield surface_life()
    deepest = {"K deepest": expected["speed-surface"]["front"][-1][1]}
    yield Known("Surface crack, 3D mesh", cf.read_case(CASES / "speed-surface.toml"), deepest, 3e-3)


def distance(value: Any, answer: Any) -> float:
    """For a path, that of the furthest known point from the polyline."""
    if np.ndim(value) < 2:
        return float(np.abs(np.subtract(value, answer)).max())
    track, points = value @ [1, 1j], (np.array(answer) @ [1, 1j])[:, None]
    along = ((points - track[:-1]) / np.diff(track)).real.clip(0, 1)
    return float(np.abs(points - track[:-1] - along * np.diff(track)).min(axis=1).max())


def compare(known: Known, jobs: int | None = None) -> tuple[Any, list[dict[str, Any]]]:
    """The convergence study, and for each answer the true and the stated errors: as shares, or in mm for a path."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        found = cf.converge(known.case, levels=known.levels, jobs=jobs)
    rows = []
    for name, answer in known.answers.items():
        estimate = found.estimates[name]
        size = 1.0 if name == "path" else float(np.linalg.norm(answer))
        errors = {"true_given": distance(estimate.as_given, answer), "stated_given": estimate.error_as_given}
        errors |= {"true": distance(estimate.value, answer), "stated": estimate.error}
        row = {key: error / size for key, error in errors.items()}
        honest = row["true"] <= row["stated"] + known.doubt and row["true_given"] <= row["stated_given"] + known.doubt
        rows.append(row | {"name": name, "orders": estimate.orders, "honest": honest})
    return found, rows


def section(data: Path | None, out: Path) -> str:
    lines, verdicts = [], []
    for known in known_cases():
        found, rows = compare(known)
        if "path" in known.answers:
            found.figure().savefig(out / "convergence.png", dpi=80)
        for row in rows:
            orders = ", ".join(f"{name} {order:.1f}" for name, order in row["orders"].items() if order) or "none"
            errors = [row["true_given"], row["stated_given"], row["true"], row["stated"], known.doubt]
            cells = [f"{error:.2g} mm" if row["name"] == "path" else f"{error:.1e}" for error in errors]
            lines.append([known.name, row["name"], orders, *cells, "yes" if row["honest"] else "NO"])
            verdicts.append(row["honest"])
    table = "\n".join(f"| {' | '.join(line)} |" for line in lines)
    return f"""## Error bars

`crackfront converge`, with four levels unless stated, on cases whose answers are known. The first seven cases have
closed forms, in a plate 20 m wide. The surface crack's life is integrated again by SciPy. The path and the 3D K are
compared with the independent solutions in `tests/cases/expected.toml`.

Errors are relative, but for the path. A bar holds if the true error is within it, give
or take the reference's own error: **{sum(verdicts)} of {len(verdicts)} hold.**
Where the reference's error is the larger of the two, as in 3D, the row tests the bar only to that accuracy.

| Case | Answer | Orders | Error as given | Its bar | Extrapolated error | Its bar | Reference's error | Holds |
|---|---|---|---|---|---|---|---|---|
{table}

![The six-hole beam's path as the mesh and the step are refined](images/convergence.png)
"""


if __name__ == "__main__":
    folder = Path(sys.argv[1] if len(sys.argv) > 1 else "results")
    folder.mkdir(parents=True, exist_ok=True)
    print(section(None, folder))
