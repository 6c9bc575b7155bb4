"""Every 2D formula beside FEM, and FEM beside accurate solutions.

python benchmarks/validation/handbook.py [PICTURE_FOLDER]
"""

import math
import sys
from collections.abc import Iterable, Sequence
from itertools import groupby
from pathlib import Path

import crackfront as cf
from crackfront.app.output.plots.figures import new_figure, png_bytes
from crackfront.app.verification.comparison import KComparison, curves
from crackfront.handbook.catalogue import KINDS, formulae
from crackfront.model.bodies.kinds import body_class
from crackfront.model.bodies.specimen import Specimen

POINTS = 45
REFINE = 2
MATERIAL = cf.Material(E=73_100, nu=0.33)
STRIP = {"width": 100, "thickness": 1}
MIXED_MODE = ("sen", "arcan", "centre-crack/slanted")

# The specimen, its load, the source, and F = K / (σ √(πa)) by a in mm.
ACCURATE = [
    ("edge crack, tension", cf.EdgeCrack(**STRIP), "tension", "Kaya and Erdogan", {10: 1.1892, 40: 2.1114, 80: 11.955}),
    ("edge crack, bending", cf.EdgeCrack(**STRIP), "bending", "Kaya and Erdogan", {10: 1.0472, 40: 1.2606, 80: 4.6764}),
    ("centre crack", cf.CentreCrack(**STRIP), "tension", "Isida", {5: 1.0060, 25: 1.1867, 40: 1.8160}),
    (
        "one crack at a hole",
        cf.CrackedHole(**STRIP, radius=0.2),
        "tension",
        "Tweed and Rooke",
        {0.1: 1.728, 0.2: 1.306},
    ),
    (
        "two cracks at a hole",
        cf.CrackedHole(**STRIP, radius=0.2, cracks=2),
        "tension",
        "Tweed and Rooke",
        {0.1: 1.833, 0.2: 1.472},
    ),
]


def markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))


def factors(body: Specimen, load: cf.Load, a: float, refine: float) -> tuple[float, float]:
    """FEM's K_I and K_II over σ √(πa)."""
    case = cf.Case(material=MATERIAL, body=body, cracks=[{"a": a}], loads=[load], sif={"refine": refine})
    tip, unit = cf.run(case).steps[0].tips[0], body.nominal_stress(load) * math.sqrt(math.pi * a / 1000)
    return tip.KI / unit, tip.KII / unit


def fem_accuracy_table() -> str:
    rows = []
    for name, body, key, source, published in ACCURATE:
        load = cf.Load(**{key: 1})
        errors = [
            max((100 * (factors(body, load, a, refine)[0] / F - 1) for a, F in published.items()), key=abs)
            for refine in (1, REFINE)
        ]
        rows.append([name, source, ", ".join(f"{F:g}" for F in published.values()), *(f"{e:+.3f}%" for e in errors)])
    return markdown(["Specimen", "Solution", "Its F", "Largest error, default mesh", f"With `refine = {REFINE}`"], rows)


def formula_table(rows: Sequence[KComparison]) -> str:
    lines = []
    for curve in curves(rows):
        worst = max(curve, key=lambda row: abs(row.difference))
        differences = [row.difference for row in curve]
        lines.append(
            [
                f"`{worst.source}`",
                worst.series + (f", {worst.quantity}" if worst.source.startswith(MIXED_MODE) else ""),
                f"{worst.ratio} = {curve[0].x:.2g} to {curve[-1].x:.2g}",
                f"{min(differences):+.2f}% to {max(differences):+.2f}%",
                f"{worst.x:.2g}",
            ]
        )
    return markdown(["Formula", "Case", "Swept over", "Difference", "Worst at"], lines)


def difference_picture(rows: Sequence[KComparison]) -> bytes:
    figure, grid = new_figure(rows=4, columns=2, size=(10, 11.5))
    for axes, (kind, own) in zip(grid.flat, groupby(rows, lambda row: row.source.split("/")[0])):
        for curve in curves(own):
            first, name = curve[0], curve[0].source.split("/")[1]
            detail = first.quantity if kind in MIXED_MODE else first.series.removeprefix("tension").strip(", ")
            mode = first.quantity if first.source in MIXED_MODE else ""
            label = ", ".join(filter(None, (name, detail.replace("force", ""), mode)))
            style = "--" if first.quantity == "KII" else "-"
            axes.plot([row.x for row in curve], [row.difference for row in curve], style, label=label)
        axes.axhline(0, color="0.3", linewidth=0.8)
        axes.set(title=kind, xlabel=first.ratio, ylabel="formula − FEM (%)")
        axes.legend(fontsize=7, frameon=False)
        if kind == "cracked-hole":
            axes.set_xscale("log")
    return png_bytes(figure, dpi=80)


def boljanovic_table() -> str:
    """Both modes' factors, from one load at 45°."""
    load, arcan = cf.Load(force=1000, angle=45), cf.formula("arcan")
    bodies = [cf.SEN(**STRIP), *(cf.Arcan(**STRIP, notch_radius=radius) for radius in (2.5, 10, 40))]
    rows = []
    for x in (0.08, 0.2, 0.34, 0.5, 0.6):
        fem = [[math.sqrt(2) * F for F in factors(body, load, 100 * x, REFINE)] for body in bodies]
        rows.append([f"{x:g}", *(f"{arcan.factor(x, mode):.3f}" for mode in ("KI", "KII"))])
        rows[-1] += [f"{one:.3f}, {two:.3f}" for one, two in fem]
    radii = [f"Arcan, notch radius {ratio} W" for ratio in (0.025, 0.1, 0.4)]
    return markdown(["a/W", "Eqs. 10 and 12", "Eq. 11", "SEN: f_I, f_II", *radii], rows)


def section(data: Path | None, out: Path) -> str:
    kinds = [kind for kind in KINDS if issubclass(body_class(kind), Specimen)]
    found = [cf.verify(entry, points=POINTS, refine=REFINE) for entry in formulae(kinds)]
    problems = [warning for verification in found for warning in verification.warnings]
    if problems:
        raise cf.AnalysisError(" ".join(problems))
    rows = [row for verification in found for row in verification.rows]
    out.mkdir(parents=True, exist_ok=True)
    (out / "handbook.png").write_bytes(difference_picture(rows))
    return f"""## Handbook formulae in 2D

FEM is the judge here, so it is first compared with solutions that are good to about their last digit.

{fem_accuracy_table()}

Each formula is then swept over its range by `crackfront verify NAME --points {POINTS} --refine {REFINE}`. A positive
difference means that the formula is too high, which is the safe side. FEM's own error is that of the last column above,
so **the differences below are the formulae's**.

{formula_table(rows)}

![The difference from FEM of every 2D formula](images/handbook.png)

- Tada's edge-crack formula for bending is low for middling cracks, where the polynomial is the better one.
- The slanted crack's formula and Bowie's are for an infinite plate, so they fall below FEM as the crack grows.
- Newman's fit for one crack at a hole is high where the crack is about as long as the radius. Schijve's is the default.
  Both are swept at 2r/W = 0.2; the width correction that they share is rougher for larger holes.
- ASTM's SE(B) formula is high for short cracks: it tends to the beam theory's stress, which the load point lowers.

### The Arcan and SEN equations of Boljanović and Maksimović

The paper writes K_I = σ cos φ f_I √(πa) and K_II = σ sin φ f_II √(πa), with σ = P/(Wt). Eq. 10 is its f_I for both
specimens. Its f_II is Eq. 11 for the Arcan specimen and Eq. 12, the same polynomial as f_I, for the SEN. The other
columns are FEM's f_I and f_II under a real inclined load. Its examples start at a/W = 0.08 (Arcan) and 0.34 (SEN).

{boljanovic_table()}

- SEN: f_I is right. f_II is far too high, because a shear force with no moment doesn't bend the ligament, as tension
  does. He and Hutchinson's formula agrees with FEM, and `formula = "he-hutchinson"` selects it.
- Arcan: the equations are those of a plain strip. The notch raises a short crack's K_I well above them, which is the
  unsafe side, and f_II is somewhat too high. The paper doesn't give its outline, so three root radii are shown;
  0.1 W is our default.
"""


if __name__ == "__main__":
    print(section(None, Path(sys.argv[1] if sys.argv[1:] else "results/validation")))
