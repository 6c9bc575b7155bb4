"""Surface cracks: formulae beside FEM, and three papers beside us.

python benchmarks/validation/surface.py [PICTURE_FOLDER]
"""

import sys
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

import crackfront as cf
from crackfront.app.output.plots.figures import png_bytes
from crackfront.examples import boljanovic_surface as boljanovic
from crackfront.examples import carpinteri_bar as carpinteri
from crackfront.examples import peng_shapes as peng
from crackfront.handbook.weld_factors import gradient_stress, toe_magnification
from crackfront.handbook.weld_joint import JOINT
from crackfront.propagation.sources.weld_toe import NOMINAL, fem_magnification, toe_stresses

POINTS = 4
PENG_RATIOS = {"tension": (0.2, 0.8), "bending": (0.13, 0.9)}


def markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))


def formula_table() -> str:
    found = [cf.verify(kind, points=POINTS) for kind in ("surface-crack-plate", "weld-joint", "round-bar")]
    problems = [warning for verification in found for warning in verification.warnings]
    if problems:
        raise cf.AnalysisError(" ".join(problems))
    groups: dict[tuple[str, str], list] = {}
    for row in (row for one in found for row in one.rows):
        groups.setdefault((row.source.split("/")[1], row.series.split(",")[0]), []).append(row)

    def spread(rows: list, point: str, deepest: float) -> str:
        differences = [row.difference for row in rows if row.quantity == point and row.x <= deepest]
        return f"{min(differences):+.0f}% to {max(differences):+.0f}%" if differences else "not given"

    columns = [(point, deepest) for deepest in (0.35, 1) for point in ("deepest", "surface")]
    return markdown(
        [
            "Formula",
            "Load",
            "Deepest, to a/t = 0.35",
            "Surface, to 0.35",
            "Deepest, whole range",
            "Surface, whole range",
        ],
        ([f"`{name}`", load, *(spread(rows, *column) for column in columns)] for (name, load), rows in groups.items()),
    )


def weld_table() -> str:
    rows, depths = [], np.array([0.15, 0.5, 1.5, 3])
    for index, load in enumerate(NOMINAL):
        fit = toe_magnification(depths / JOINT.thickness, JOINT.footprint / JOINT.thickness)[index]
        lines = {"M_k by the fit": fit}
        for kind in ("cruciform", "T"):
            sharp = replace(JOINT, joint=kind)
            lines[f"{kind}: M_k by FEM"] = [fem_magnification(sharp, load, a) for a in depths.tolist()]
            x, stresses = toe_stresses(replace(sharp, toe_radius=0.1))
            plain = 1 - 4 / np.pi * depths / JOINT.thickness if load == "bending" else 1
            lines[f"{kind}: F_G, over the plain plate's"] = gradient_stress(x, stresses[index], depths) / plain
        rows += [[load, name, *(f"{value:.2f}" for value in values)] for name, values in lines.items()]
    return markdown(["Load", "Factor", *(f"a/t = {a / JOINT.thickness:g}" for a in depths)], rows)


def boljanovic_tables() -> str:
    rows = [
        [point, source, *(f"{one:.2f} ({other:.2f})" for one, other in zip(ours, printed))]
        for source in boljanovic.SOURCES
        for point, ours, printed in zip("AB", boljanovic.table_columns(source), boljanovic.PRINTED[source])
    ]
    return markdown(["Point", "Source", *(f"a = {a} mm" for a in boljanovic.DEPTHS)], sorted(rows, key=lambda r: r[0]))


def boljanovic_tests() -> str:
    rows = []
    for test in boljanovic.TESTS:
        ends = [boljanovic.tested_life(source, test).steps[-1] for source in boljanovic.SOURCES]
        rows.append([f"{test[0]} to {test[2]}", f"{test[3]}", *(f"{end.c:.2f}; {end.cycles:,.0f}" for end in ends)])
    return markdown(["a (mm)", "Last c, measured", *(f"{source}: c; cycles" for source in boljanovic.SOURCES)], rows)


def lives(study: dict) -> str:
    return ", ".join(f"{result.steps[-1].cycles / 1000:,.0f} at {value} mm" for value, result in study.items())


def peng_table(out: Path) -> str:
    results = peng.evolutions(first_ratios=PENG_RATIOS)
    (out / "surface-peng.png").write_bytes(png_bytes(peng.draw(results), dpi=90))
    rows = []
    for load, ratios in PENG_RATIOS.items():
        for ratio in ratios:
            *ends, judge = (results[load, ratio, model].steps[-1] for model in peng.MODELS)
            cells = [f"{end.a / end.c:.2f}; {end.cycles / judge.cycles:.2f}" for end in ends]
            rows.append([load, f"{ratio}", *cells, f"{judge.a / judge.c:.2f}"])
    return markdown(["Load", "First a/c", *peng.MODELS], rows)


def notch_table() -> str:
    radii = [notch for notch in carpinteri.PRINTED_KT if notch != carpinteri.SMOOTH]
    net = np.array([carpinteri.concentration(notch) for notch in radii])
    lines = {"Printed": [carpinteri.PRINTED_KT[notch] for notch in radii], "Ours, net section": net}
    lines |= {"Ours, gross section": net / 0.8**2, "1.25 times ours, net": 1.25 * net}
    rows = ([name, *(f"{value:.2f}" for value in values)] for name, values in lines.items())
    return markdown(["K_t", *(f"ρ/D₀ = {notch}" for notch in radii)], rows)


def interpolation_table() -> str:
    """Each bar's life again, beside direct solves at shapes that the fit never saw."""
    rows = []
    for load in carpinteri.LOADS:
        for notch, name in ((carpinteri.SMOOTH, "smooth"), (0.1, "notched")):
            result, errors = carpinteri.life(notch, load, 1, carpinteri.DEPTHS[-1]), []
            for step in (result.steps[len(result.steps) * part // 4] for part in (1, 2, 3)):
                case = carpinteri.case(notch, load, step.a / carpinteri.bar(notch).depth, step.a / step.c)
                direct, ours = (np.array([point.KI for point in one.front]) for one in (cf.run(case).steps[0], step))
                errors.append(np.abs(ours - direct).max() / np.abs(direct).max())
            fit = result.details["interpolation"]
            rows.append([f"{name}, {load}", f"{fit['solves']}", f"{fit['error']:.2%}", f"{max(errors):.2%}"])
    return markdown(["Bar", "Solves", "Error it reports", "Worst of three more solves"], rows)


def section(data: Path | None, out: Path) -> str:
    out.mkdir(parents=True, exist_ok=True)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        (out / "surface-carpinteri.png").write_bytes(png_bytes(carpinteri.draw_growth(), dpi=80))
        return f"""## Surface cracks

### Formulae beside 3D finite elements

From `crackfront verify KIND --points {POINTS}`: a/t from 0.1 to 0.8, and a/c of 0.2, 0.5, 1 and 2 where the formula
allows; for the bar, read a/D, from 0.1 to 0.49. A negative difference means that the formula is too low, which is the
unsafe side. Where one point's K is under a quarter of the other's, as in bending, the difference is taken on that
quarter. The weld's judge is the 3D plate's K times M_k from a 2D mesh of the cracked cruciform joint.

{formula_table()}

- Newman and Raju's is the best, and its larger differences are at a/t = 0.8, on the safe side.
- Peng's Eq. 4 has too weak a back-face term for long cracks. That is the formula's own error.
- The three formulae that take bending through F_G fail for deep cracks. F_G reaches zero at a/t = π/4 whatever the
  shape, and stays 1 at the surface.
- Forman and Shivakumar's is good to a/D = 0.25. The right-angled arc that it assumes is straight by a/D = 0.5, while
  its K stays that of a curved front.

### The weld's factors

A joint with t = 10 mm, an 8 mm attachment and 45° fillets with 6 mm legs. M_k by FEM is K of an edge crack at the sharp
toe, over K without the attachment. F_G is from the uncracked joint with a toe radius of 0.1 mm.

{weld_table()}

The fits suit the cruciform joint, where they are on the safe side. For a T-joint they are high in tension and about 10%
**low** in bending. F_G follows each joint, and is high for short cracks.

### Boljanović (2012)

K in MPa√m as the crack grows from a = c = 3 mm under 100 MPa, with the paper's Tables 1 and 2 in brackets. They are
peak values, not ranges. Its second formula is not printed, but starts at Newman and Raju's values.

{boljanovic_tables()}

- The paper never defines f_φ. We use Newman's, and its first column comes back with f_φ = 1. They part as a/c falls
  below 1.
- Its later values for the second formula depend on a c that it doesn't print.
- Its first FEM value at A is 3% above the converged one. At B, K depends on how the surface point is taken.

The two tests of Hall, Shah and Engstrom (1974). The paper's text gives neither the stress nor the measured cycles, so
only the last c can be compared; cycles are for 100 MPa.

{boljanovic_tests()}

Its studies, in thousands of cycles to the end of the formula's range: by thickness,
{lives(boljanovic.thickness_study())}; by first half length, {lives(boljanovic.length_study())}.
The paper shows these only as curves, and concludes that both matter.

### Peng, Tong, Zhao and Xiao (2011)

The last a/c, and the life over FEM's, from a/t = 0.2 to 0.8 in tension and 0.1 to 0.6 in bending. The paper's measured
shapes are only in its figures, so FEM is the judge.

{peng_table(out)}

![The aspect ratio by three models and by FEM](images/surface-peng.png)

As in the paper, Yamada and Hirt's a/c keeps rising in tension where the others converge, and in bending it lies below
Newman and Raju's. That supports our reconstruction. Unlike the paper, we find that the modified equations flatten a
crack too fast in bending. The paper doesn't say what F_G is at the surface; we take 1, where the real K is lower. By
FEM, Newman and Raju's model is the closest on the whole, and the other two give lives that are too long in bending.

### Carpinteri, Brighenti, Spagnoli and Vantadori

{notch_table()}

The paper defines K_t on the net section, but its values match neither that nor the gross one. They are near 1.25 times
the net values, which is D₀/D to the first power. Ours are [converged](solid-fem.md). K itself doesn't use K_t.

![Aspect ratios and fronts, with thousands of cycles](images/surface-carpinteri.png)

The paper prints these only as curves. Ours show what it describes: the notched bar's front becomes straight, and the
smooth bar's fronts approach one inclined line from either start. Its K is on the gross stress, as ours is.

### The interpolation of K during growth

The lives above from a circular front, a/D = 0.1 to 0.8. Errors are the largest on the front, over its highest K.
The reported error is an estimate, not a bound; the direct solves carry the meshes' own scatter too.

{interpolation_table()}
"""


if __name__ == "__main__":
    print(section(None, Path(sys.argv[1] if sys.argv[1:] else "results/validation")))
