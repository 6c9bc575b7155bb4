"""Machida, Toyosada and Okamoto: closure at five stress ratios, three sequences of spikes, and a threshold test.

    python examples/machida_closure.py [FOLDER]

The steel and the stresses are the paper's (Tables 1 and 2). It has the specimen's size, the spikes' levels and the
growth curve only in figures, so those are ours: the curve is against the effective range, as in its Fig. 10,
and is of the order of mild steel's.
"""

import sys
import warnings
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import crackfront as cf

KGF = 9.80665
"""MPa in one kgf/mm²."""
STEEL = cf.Material(E="206 GPa", nu=0.3, yield_stress=31.0 * KGF)
# The lowest and the highest stress of each specimen, in kgf/mm².
STRESSES = {
    "CCT-1": (0.68, 6.8),
    "CCT-2": (3.0, 10.1),
    "CCT-3": (5.46, 10.93),
    "CCT-4": (3.0, 10.11),
    "CCT-5": (11.4, 17.5),
    "CCT-6": (3.26, 10.9),
    "CCT-7": (0.75, 7.47),
    "CCT-9": (4.76, 9.51),
}
SPIKES = {
    "CCT-2": ("over-spike", [cf.Overload(at_a=18, ratio=1.3)]),
    "CCT-3": ("under-spike", [cf.Overload(at_a=18, ratio=1, valley=-1)]),
    "CCT-4": (
        "over-spike; underload, overload",
        [cf.Overload(at_a=14, ratio=1.3), cf.Overload(at_a=22, ratio=1.3, valley=-1)],
    ),
}


def specimen(name, spikes=(), range_from="consuming"):
    low, high = STRESSES[name]
    closure = cf.Interaction(model="strip-yield", constants="effective", range_from=range_from)
    law = {"law": "paris", "C": 1e-10, "m": 3, "rate_unit": "m/cycle", "k_unit": "MPa*m^0.5"}
    case = cf.Case(
        material=STEEL,
        body=cf.CentreCrack(width=300, thickness=4),
        cracks=[cf.Crack(a=10)],
        loads=[cf.Load(tension=high * KGF)],
        sif=cf.Sif(source="handbook", formula="secant"),
        growth=cf.Growth(final_a=30),
        fatigue=cf.Fatigue(**law, R=low / high, overloads=spikes, interaction=closure),
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # `main` prints each result's warnings.
        return cf.run(case)


def stress_ratio_tests():
    """The constant-amplitude tests of Table 2, all predicted from the one curve."""
    names = sorted(set(STRESSES) - set(SPIKES), key=lambda name: STRESSES[name][0] / STRESSES[name][1])
    return {name: specimen(name) for name in names}


def spike_tests(range_from="consuming"):
    return {name: specimen(name, loads, range_from) for name, (_, loads) in SPIKES.items()}


def load_shedding_test():
    """The paper's test: zero to tension, with the load lowered in steps."""
    return cf.threshold_test(STEEL, R=0, drop=0.05)


def column(result, name):
    return np.array([getattr(step, name) for step in result.steps])


def draw_ratios(results):
    """The paper's Figs. 8, 7 and 10."""
    figure = Figure(figsize=(10.5, 3.6), layout="constrained")
    closure, nominal, effective = figure.subplots(1, 3)
    for name, result in results.items():
        low, high = STRESSES[name]
        closure.plot(column(result, "a"), column(result, "consuming"), label=f"{name}, R = {low / high:.2f}")
        nominal.loglog(column(result, "delta_K"), column(result, "rate"))
        effective.loglog(column(result, "delta_K_effective"), column(result, "rate"))
    closure.set(xlabel="a (mm)", ylabel="Consuming stress / peak")
    closure.legend(fontsize=8)
    for axes, label, ticks in ((nominal, "ΔK", (10, 15, 20, 25)), (effective, "Effective ΔK", (5, 7, 10, 15))):
        axes.set(xlabel=f"{label} (MPa√m)", ylabel="da/dN (mm/cycle)")
        axes.set_xticks(ticks, map(str, ticks))
        axes.set_xticks([], minor=True)
    return figure


def draw_spikes(results):
    """The paper's Figs. 11 to 17."""
    figure = Figure(figsize=(10.5, 7), layout="constrained")
    grid = figure.subplots(3, len(results), sharex=True, sharey="row")
    for (name, result), (closure, rate, life) in zip(results.items(), grid.T):
        a = column(result, "a")
        for stress in ("consuming", "opening"):
            closure.plot(a, column(result, stress), label=stress)
        rate.semilogy(a, column(result, "rate"))
        life.plot(a, column(result, "cycles") / 1e3)
        closure.set_title(f"{name}: {SPIKES[name][0]}", fontsize=10)
        life.set_xlabel("a (mm)")
    for axes, label in zip(grid[:, 0], ("Stress / peak", "da/dN (mm/cycle)", "Thousand cycles")):
        axes.set_ylabel(label)
    grid[0, 0].legend()
    return figure


def draw_threshold(test):
    """The paper's Fig. 18, as K."""
    figure = Figure(figsize=(5.5, 3.6), layout="constrained")
    axes = figure.subplots()
    a, peak = column(test, "a"), column(test, "delta_K")
    axes.plot(a, peak, label="peak")
    axes.plot(a, peak * column(test, "consuming"), label="consuming")
    axes.set(xlabel="a (mm)", ylabel="K (MPa√m)", ylim=0)
    axes.legend()
    return figure


def main(folder="results/machida-closure"):
    steady = stress_ratio_tests()
    spiked = spike_tests()
    shed = load_shedding_test()
    print("specimen     R  last opening  last consuming     cycles")
    for name, result in (steady | spiked).items():
        low, high = STRESSES[name]
        last = result.steps[-1]
        print(f"{name:8} {low / high:5.2f} {last.opening:13.3f} {last.consuming:15.3f} {last.cycles:10,.0f}")
        for warning in result.warnings:
            print(f"    {warning}")
    print(f"Threshold: {shed.delta_K:.1f} MPa√m. The paper has 6.8.")
    Path(folder).mkdir(parents=True, exist_ok=True)
    pictures = {"ratios": draw_ratios(steady), "spikes": draw_spikes(spiked), "threshold": draw_threshold(shed)}
    for name, figure in pictures.items():
        figure.savefig(Path(folder) / f"{name}.png", dpi=130)
    print(f"The pictures are in {folder}")


if __name__ == "__main__":
    main(*sys.argv[1:2])
