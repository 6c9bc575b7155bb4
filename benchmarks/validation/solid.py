"""3D and axisymmetric finite elements beside other people's results and closed forms.

python benchmarks/validation/solid.py [DATA]   # a folder with raju_newman_fe.csv and shin_cai_2004_bending.csv
"""

import csv
import math
import sys
import tomllib
from functools import cache
from pathlib import Path

import numpy as np
from scipy.special import ellipe

import crackfront as cf
from crackfront.fem.solid.accuracy import relative_k_difference
from crackfront.fem.solid.solver import solve_solid

STEEL = cf.Material(E=210000, nu=0.3)
LOADS = ("tension", "bending")
PEER = Path(__file__).parents[2] / "tests" / "solid_references.toml"
PRINTED_KT = {0.1: 2.83, 0.2: 2.19, 0.5: 1.70, 0.7: 1.58}
"""Carpinteri, Brighenti, Spagnoli and Vantadori, by the notch's radius over the outer diameter."""


def table(heading, rows):
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in [heading, ["---"] * len(heading), *rows])


def read_csv(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


@cache
def factors(body, a, c):
    """K / (S √(πa)) [method, load, place]."""
    solution = solve_solid(STEEL, body, a, c)
    return np.array([solution.K, solution.K_extrapolation]) / math.sqrt(math.pi * a / 1000)


def peer_table():
    rows = []
    for crack in tomllib.loads(PEER.read_text(encoding="utf-8"))["crack"]:
        body = (cf.RoundBar if "diameter" in crack["body"] else cf.SurfaceCrackPlate)(**crack["body"])
        theirs = np.array([crack[load] for load in LOADS])
        ours = factors(body, crack["a"], crack["c"])[..., [18, 36][-theirs.shape[1] :]]
        errors = (ours - theirs) / abs(theirs).max(axis=1, keepdims=True)
        worst = [f"{max(method.ravel(), key=abs):+.2%}" for method in errors]
        rows.append([crack["name"], *(f"{ours[0, load, -1]:.4f} ({theirs[load, -1]:.4f})" for load in (0, 1)), *worst])
    return table(["Crack", "Tension", "Bending", "Domain integral", "Extrapolation"], rows)


def refinement_table():
    body = cf.SurfaceCrackPlate(width=48, length=64, thickness=12)
    solutions = {refine: solve_solid(STEEL, body, 3, 6, refine) for refine in (0.5, 1, 1.5, 2)}
    rows = [
        [
            refine,
            f"{each.unknowns:,}",
            *(f"{100 * K:.4f}" for K in (*each.K[0, [0, 18, 36]], each.K_extrapolation[0, 36])),
            f"{relative_k_difference(each.K, solutions[2].K):.2%}" if refine < 2 else "",
        ]
        for refine, each in solutions.items()
    ]
    return table(["`refine`", "Unknowns", "Surface", "45°", "90°", "90°, extrapolated", "Whole front, from 2"], rows)


def raju_newman(data):
    rows = {}
    for row in read_csv(data / "raju_newman_fe.csv"):
        aspect, depth, place, theirs = (float(row[key]) for key in ("a_over_c", "a_over_t", "two_phi_over_pi", "F"))
        size = 10 * max(depth / aspect, 1)
        plate = cf.SurfaceCrackPlate(width=size, length=size, thickness=1)
        ours = factors(plate, depth, depth / aspect)[0, LOADS.index(row["load"]), round(36 * place)]
        ours *= ellipe(1 - min(aspect, 1 / aspect) ** 2)
        rows.setdefault((row["load"], aspect, depth), []).extend(
            [f"{ours:.3f} ({theirs:.3f})", f"{ours / theirs - 1:+.1%}"]
        )
    heading = ["Load", "a/c", "a/t", "Surface", "Difference", "Deepest point", "Difference"]
    return table(heading, [[*key, *cells] for key, cells in rows.items()])


def shin_cai(data):
    bar, rows = cf.RoundBar(diameter=1, length=5), []
    for row in read_csv(data / "shin_cai_2004_bending.csv"):
        depth, aspect = float(row["a_over_D"]), float(row["a_over_b"])
        if depth in (0.133, 0.2, 0.4, 0.6, 0.8) and aspect in (0, 0.5, 1):
            front = factors(bar, depth, depth / aspect if aspect else math.inf)[0, 1]
            rows.append([depth, aspect])
            for ours, theirs in ((front[-1], float(row["F_deepest"])), (front[0], float(row["F_surface"]))):
                rows[-1] += [f"{ours:.3f} ({theirs:.3f})", f"{ours / theirs - 1:+.1%}"]
    return table(["a/D", "a/c", "Deepest point", "Difference", "Surface", "Difference"], rows)


def notch_table():
    rows = []
    for radius, printed in PRINTED_KT.items():
        notch = cf.notch_concentration(STEEL, cf.RoundBar(diameter=1, length=5, notch_radius=radius, notch_depth=0.1))
        meshes = [f"{Kt:.4f} ({unknowns:,})" for unknowns, Kt in notch.convergence]
        rows.append([radius, *meshes, f"{notch.Kt_gross:.3f}", f"{printed:.2f}"])
    return table(["ρ/D₀", "Mesh 1", "Mesh 2", "Mesh 3", "Mesh 4", "Gross", "Printed"], rows)


def ring_crack_table():
    bar, rows = cf.RoundBar(diameter=2000, length=10000), []
    for name, crack, exact in (
        ("Penny, a/R = 0.001: (2/π) S √(πa)", cf.penny_crack(STEEL, bar, 1, 100), 200 / math.pi),
        (
            "Circumferential, a/R = 0.0001: 1.1215 S √(πa)",
            cf.circumferential_crack(STEEL, bar, 0.1, 100),
            112.15 * 0.1**0.5,
        ),
        ("Circumferential, ligament b/R = 0.001: P / (2b √(πb))", cf.circumferential_crack(STEEL, bar, 999, 100), 5e7),
    ):
        exact *= math.sqrt(math.pi / 1000)
        rows.append([name, f"{crack.KI / exact - 1:+.3%}", f"{crack.KI_extrapolation / exact - 1:+.3%}"])
    return table(["Crack, and its limit", "Domain integral", "Extrapolation"], rows)


def published_section(data):
    if data is None:
        return "The comparisons with Raju and Newman and with Shin and Cai need their data's folder."
    return f"""### Raju and Newman's plates

F = K / (S √(πa/Q)), with their finite-element values (NASA TP-1578) in brackets. Our plate's width and length are ten
times the larger of c and t.

{raju_newman(data)}

Their values are good to about 3%. The largest difference at a deepest point is where bending leaves little K: it is
under 2% of the K at that front's surface. At the surface the definitions differ too: theirs is the value at the
surface node, and ours is a mean over the outer 5°.

### Shin and Cai's smooth bars in bending

F = K / (S √(πa)), with a sample of their values (Shin and Cai 2004, as tabulated in easigrow) in brackets.

{shin_cai(data)}

At the deepest point, straight fronts agree, and their values fall below ours as the front curves. NGSolve sides with
ours: it gives 0.5253 at a/D = 0.2, a/c = 1. The surface values don't compare. These fronts meet the surface at a slant,
so K there tends to zero or to infinity, and any figure depends on how it is taken. On that same front, which ends at
φ = 11.5°, NGSolve's K has already risen to 0.743 at φ = 20°, where ours is 0.740."""


def section(data: Path | None, out: Path) -> str:
    return f"""## 3D and axisymmetric finite elements

All with ν = 0.3 and, unless stated, the default mesh. [The method](solid-fem.md) has its own page.

### An independent solver

K / (S √(πa)) at the deepest point, with NGSolve's in brackets: quartic tetrahedra, refined towards the front, and its
own domain integral. The last columns give the largest difference in either load, at 90° and for plates at 45°, over
that load's larger K.

{peer_table()}

### Refinement

K in MPa√m for a = 3, c = 6 mm in a plate of 48 × 64 × 12 mm under 100 MPa of tension. NGSolve gives 8.102 at 45° and
8.976 at 90°. The last column is the largest difference from the finest mesh, from 15° on, in tension or bending.

{refinement_table()}

{published_section(data)}

### K_t of notched bars

The net-section K_t in tension, with the unknowns in brackets, for a notch 0.1 D₀ deep. Each mesh halves the elements'
size. The values that Carpinteri, Brighenti, Spagnoli and Vantadori print match neither the net nor the gross section.

{notch_table()}

### Circular fronts

The axisymmetric model's difference from closed forms.

{ring_crack_table()}
"""


if __name__ == "__main__":
    print(section(Path(sys.argv[1]) if sys.argv[1:] else None, Path("results/validation")))
