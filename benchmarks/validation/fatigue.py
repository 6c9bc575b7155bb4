"""Fatigue lives beside Virkler's measurements, and the mixed-mode paper's lives by formula and by finite elements.

python benchmarks/validation/fatigue.py [DATA_FOLDER [PICTURE_FOLDER]]
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

import crackfront as cf
from crackfront.app.output.plots.figures import new_figure, png_bytes
from crackfront.app.running import quiet_run
from crackfront.examples import overload_studies
from crackfront.propagation.fitting.measured_growth import read_specimens

ROOT = Path(__file__).parents[2]
VIRKLER = "virkler_2024T3_a_N.csv"


def growth_curve(case):
    steps = quiet_run(case, described=False).steps
    return np.array([step.cycles for step in steps]), np.array([step.a for step in steps])


def virkler_section(data, out):
    if data is None or not (data / VIRKLER).exists():
        return f"Not computed: `{VIRKLER}` wasn't given."
    records = read_specimens(data / VIRKLER)
    a, cycles = records[0][0], np.column_stack([N for _, N in records])
    case, rows = cf.read_case(ROOT / "tests" / "cases" / "paris.toml"), []
    halves = {"odd": cycles[:, ::2], "even": cycles[:, 1::2]}
    figure, axes = new_figure()
    axes.plot(halves["even"] / 1000, a, color="0.75", linewidth=0.6)
    axes.lines[0].set_label("the 34 even specimens, measured")
    for fitted, predicted in (("odd", "even"), ("even", "odd")):
        for method in ("secant", "polynomial"):
            fit = cf.fit_law(case, (a, halves[fitted]), method=method)
            N, sizes = growth_curve(replace(case, fatigue=fit.fatigue))
            lives = halves[predicted][-1]
            errors = N[-1] / lives - 1
            rows.append(
                f"| {fitted} | {method} | {fit.constants['C']:.3g} | {fit.constants['m']:.3f} | {N[-1]:,.0f} | "
                f"{lives.mean():,.0f} | {N[-1] / lives.mean() - 1:+.1%} | {np.sqrt(np.mean(errors**2)):.1%} | "
                f"{errors.min():+.0%} to {errors.max():+.0%} |"
            )
            if fitted == "odd":
                axes.plot(N / 1000, sizes, "-" if method == "secant" else "--", label=f"predicted, {method}")
    axes.set(xlabel="thousands of cycles", ylabel="a (mm)")
    axes.legend()
    (out / "fatigue-virkler.png").write_bytes(png_bytes(figure, dpi=100))
    table = "\n".join(rows)
    return f"""\
Virkler, Hillberry and Goel (1979) grew centre cracks in 68 like panels of 2024-T3 from a = 9 to 49.8 mm, under a range
of 48.28 MPa at R = 0.2. We fit Paris's law to every second specimen, with the secant formula for a width of 152.4 mm,
and predict the others. C is for m/cycle and MPa√m.

| Fitted to | Rates by | C | m | Predicted life | Mean life of the others | Error | Each specimen: rms | Extremes |
|---|---|---|---|---|---|---|---|---|
{table}

![Virkler's curves and the prediction](images/fatigue-virkler.png)

The lives themselves scatter by {cycles[-1].std(ddof=1) / cycles[-1].mean():.1%} (one standard deviation), which
no single curve can follow. The prediction is short because the fit weighs every rate alike, whereas life is spent most
at the lowest rates, which lie below the straight line. Our copy of the data is second-hand, and we couldn't confirm the
width; as fit and prediction use the same K, it affects C and m more than the life."""


def mixed_mode_section(out):
    arcan, sen = (cf.read_case(ROOT / "examples" / name) for name in ("arcan-life.toml", "sen-overload.toml"))
    cases = {
        "Arcan, 60°": arcan,
        "SEN, 18°, overload at 20.4 mm": sen,
        "The same with no overload": replace(sen, fatigue=replace(sen.fatigue, overloads=())),
        "The same at 0°, with the overload": replace(sen, loads=[replace(sen.loads[0], angle=0)]),
    }
    for rows in overload_studies.STUDIES.values():
        cases |= {
            "SEN, {force} N, 17.5 kN at {at_a} mm".format(**row): overload_studies.specimen(**row) for row in rows
        }
    figure, panels = new_figure(columns=2, size=(9, 3.8))
    lines = []
    for index, (name, case) in enumerate(cases.items()):
        meshed = replace(case, sif=cf.Sif(source="fem"))
        results = [
            quiet_run(one, False) for one in (case, meshed, replace(meshed, growth=replace(case.growth, refine=2)))
        ]
        lives = [result.steps[-1].cycles for result in results]
        stops = "".join(f" ({r.stop} at {r.steps[-1].a:.1f} mm)" for r in results[:2] if r.stop != "final-size")
        changes = f"{lives[1] / lives[0] - 1:+.1%} | {lives[2] / lives[1] - 1:+.2%}"
        lines.append(f"| {name} | {lives[0]:,.0f} | {lives[1]:,.0f}{stops} | {changes} |")
        for axes in panels[index : index + 1]:
            for result, label in zip(results, ("formulae", "FEM")):
                axes.plot([step.cycles / 1000 for step in result.steps], [step.a for step in result.steps], label=label)
            axes.set(title=name, xlabel="thousands of cycles", ylabel="a (mm)")
            axes.legend()
    (out / "fatigue-paper.png").write_bytes(png_bytes(figure, dpi=100))
    table = "\n".join(lines)
    return f"""\
Boljanović and Maksimović give their lives only as figures, which we don't have, and they don't give Wheeler's exponent:
we take p = 0.5. All lives end at a/b = 0.6.

| Case | Formulae | FEM | Difference | FEM with steps halved |
|---|---|---|---|---|
{table}

![Lives by formula and by finite elements](images/fatigue-paper.png)

The formulae keep the crack straight and in mixed mode, and the SEN's uses the opening factor for shear too. On the mesh
the crack turns at once into pure opening, and `a` is its length along that path. The Arcan formulae are those of a
plain strip, whereas the mesh is a notched butterfly of our own proportions, since the paper's is only drawn. At 0°,
where both describe the same crack, they agree. [The handbook](handbook.md) compares K itself."""


def section(data, out):
    out.mkdir(parents=True, exist_ok=True)
    return f"""## Fatigue lives

### Virkler's specimens

{virkler_section(data, out)}

### The mixed-mode paper, by formula and by FEM

{mixed_mode_section(out)}
"""


if __name__ == "__main__":
    folders = [Path(name) for name in sys.argv[1:]]
    print(section(folders[0] if folders else None, folders[1] if folders[1:] else Path("results/validation")))
