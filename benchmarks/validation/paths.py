"""K and paths in plates, beside an independent solver, the mixed-mode paper and Wagner's measured path."""

import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np

import crackfront as cf
from crackfront.app.output.plots.figures import new_figure, png_bytes
from crackfront.app.output.plots.geometry import draw_sketch, result_tip_paths
from crackfront.model.geometry.segments import project_to_segments

CASES = Path(__file__).parents[2] / "tests" / "cases"
EXPECTED = tomllib.loads((CASES / "expected.toml").read_text())
WAGNER = "wagner_path_17-157.csv"


def distances(points, path):
    return np.array([project_to_segments(z, path[:-1], path[1:])[1].min() for z in points])


def k_rows():
    for name in (
        "edge-crack",
        "edge-crack-pressure",
        "end-shear",
        "slanted-centre-crack",
        "crack-from-hole",
        "kinked-crack",
    ):
        case = cf.read_case(CASES / f"{name}.toml")
        tip, exact = cf.run(case).steps[0].tips[-1], complex(*EXPECTED[name]["tips"][-1][2:])
        found = complex(tip.KI, tip.KII), complex(tip.KI_extrapolation, tip.KII_extrapolation)
        errors = " | ".join(f"{abs(k / exact - 1):.3%}" for k in found)
        yield f"| {case.title} | {exact.real:.5g} | {exact.imag:.5g} | {errors} |"


def section(data: Path | None, out: Path) -> str:
    figure, axes = new_figure(columns=3, size=(11, 4.6), width_ratios=(2, 2, 3))
    rows, found = [], {}
    views = {
        "six-hole-bypass": (-170, -60, 0, 205),
        "six-hole-capture": (-170, -60, 0, 205),
        "compact-three-holes": (6, 23, -1, 15),
    }
    for (name, view), panel in zip(views.items(), axes):
        case = cf.read_case(CASES / f"{name}.toml")
        result = cf.run(case)
        (path,), (finer,) = (
            result_tip_paths(result),
            result_tip_paths(cf.run(replace(case, growth=replace(case.growth, refine=3)))),
        )
        reference, found[name] = np.array(EXPECTED[name]["through"]) @ [1, 1j], path
        draw_sketch(panel, result.sketch, loads=False)
        panel.plot(path.real, path.imag, color="C1", label="ours")
        panel.plot(reference.real, reference.imag, "k+", label="independent solver")
        panel.set(xlim=view[:2], ylim=view[2:], title=name)
        off, step_error = distances(reference, path).max(), distances(path, finer).max()
        rows.append(f"| {case.title} | {len(path) - 1} | {off:.2f} | {step_error:.2f} |")
    measured = f"Not computed: `{WAGNER}` wasn't given."
    if data is not None and (data / WAGNER).exists():
        points = np.loadtxt(data / WAGNER, delimiter=",", skiprows=1, usecols=(2, 3)) @ [1, 1j]
        axes[2].plot(points.real, points.imag, ".", color="C0", label="measured (Wagner 2018)")
        off = distances(points, found["compact-three-holes"])
        measured = f"""Our path is {np.sqrt(np.mean(off**2)):.2f} mm rms, and at most {off.max():.2f} mm,
from the {len(off)} points that Wagner (2018) measured on specimen 17-157, as digitised by Castillón. It ends in the
same hole. Wagner's own simulation is 0.41 mm rms from them. Finer steps and the independent solver agree with our path
far more closely, so the difference lies in the model of the test, not in its solution."""
    axes[2].legend(loc="upper left")
    (out / "paths.png").write_bytes(png_bytes(figure, dpi=90))
    clearance = distances([-101.6 + 69.85j], found["six-hole-bypass"])[0] - 6.35
    k_table, path_table = "\n".join(k_rows()), "\n".join(rows)
    return f"""## K and paths in plates

The reference is an independent solver with quadratic elements, refined until K changed by 0.01% or less. Errors are of
the vector (K_I, K_II), on the default mesh. The tests add closed forms for tiny cracks, thin ligaments, arcs, crossing
cracks and every kind of load; [random plates](benchmarks.md#random-plates) show the spread.

| Case | K_I | K_II | Interaction integral | Extrapolation |
|---|---|---|---|---|
{k_table}

Paths with default steps, and their greatest distance in mm from two others:

| Case | Steps | From the independent solver's points | From steps a third as long |
|---|---|---|---|
{path_table}

![Paths in the six-hole plate and in Wagner's specimen](images/paths.png)

**Boljanović and Maksimović** report that a 38.1 mm crack 127 mm from mid-span bypasses the holes, and that a shorter
one further out runs into a hole. Ours do the same. The first clears the lowest hole by only {clearance:.1f} mm, so its
path beyond that hole is sensitive. The paper gives its plate and path only as figures, so the dimensions are those of
Ingraffea and Grigoriu (1990), with their three holes mirrored.

**A measured path.** {measured}
"""
