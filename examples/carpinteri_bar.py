"""Carpinteri, Brighenti, Spagnoli and Vantadori: an elliptical-arc crack in a notched round bar, beside a smooth one.

Usage: python carpinteri_bar.py [FOLDER]. It takes a few minutes: nearly every number is a 3D finite-element solve.
"""

import math
import sys
import warnings
from functools import cache
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import crackfront as cf

STEEL = cf.Material(E="206 GPa", nu=0.3)
STRESS = 100
OUTER_DIAMETER = 10  # With m = 2, no result depends on the bar's size.
SMOOTH = math.inf  # the notch radius of a bar with no notch
PRINTED_KT = {0.1: 2.83, 0.2: 2.19, 0.5: 1.70, 0.7: 1.58, SMOOTH: 1.0}  # by notch radius over outer diameter
LOADS = ("tension", "bending")
DEPTHS = (0.1, 0.4, 0.8)  # a/D
RATIOS = (0, 0.6, 1.2)  # a/c
STYLES = {0.1: "--", SMOOTH: "-"}
PARIS = cf.Fatigue(law="paris", C=1.64e-10, m=2, rate_unit="mm/cycle", k_unit="N/mm^1.5", R=0)


def bar(notch):
    groove = {} if notch == SMOOTH else {"notch_radius": notch * OUTER_DIAMETER, "notch_depth": 0.1 * OUTER_DIAMETER}
    return cf.RoundBar(diameter=OUTER_DIAMETER, length=5 * OUTER_DIAMETER, **groove)


def case(notch, load, depth, ratio, **more):
    a = depth * bar(notch).depth
    crack = cf.Crack(a=a, c=a / ratio if ratio else math.inf)
    return cf.Case(material=STEEL, body=bar(notch), cracks=[crack], loads=[{load: STRESS}], **more)


@cache
def stress_concentration(notch):
    """K_t in tension, on the net section."""
    return 1.0 if notch == SMOOTH else cf.notch_concentration(STEEL, bar(notch)).Kt


@cache
def along_front(notch, load, depth, ratio):
    """x over the front's half width, and K / (σ √(πa)) for the gross stress, from the surface to the deepest point."""
    step = cf.run(case(notch, load, depth, ratio)).steps[0]
    x, K = np.array([(point.x, point.KI) for point in step.front]).T
    return x / x[0], K / (STRESS * math.sqrt(math.pi * step.a / 1000))


@cache
def life(notch, load, ratio, last_depth=DEPTHS[-1]):
    growth = cf.Growth(final_a=last_depth * bar(notch).depth)
    return cf.run(case(notch, load, DEPTHS[0], ratio, growth=growth, fatigue=PARIS))


def panels(title, columns, **options):
    figure = Figure(figsize=(3.3 * columns + 1, 6.4), layout="constrained")
    figure.suptitle(title)
    return figure, figure.subplots(len(LOADS), columns, squeeze=False, **options)


def draw_k_along_front(depths=DEPTHS, ratios=RATIOS):
    figure, grid = panels("K along the front: notched (dashed) and smooth", len(depths))
    for (row, column), axes in np.ndenumerate(grid):
        for index, ratio in enumerate(ratios):
            for notch, style in STYLES.items():
                label = f"a/c = {ratio}" if notch == SMOOTH else None
                axes.plot(*along_front(notch, LOADS[row], depths[column], ratio), f"C{index}{style}", label=label)
        axes.set(title=f"{LOADS[row]}, a/D = {depths[column]}", xlabel="x / half width", ylabel="K / (σ √(πa))")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
    return figure


def draw_k_against_kt(depths=DEPTHS, ratios=RATIOS[::2], notches=tuple(PRINTED_KT)):
    figure, grid = panels("K against the notch's K_t: deepest point, and near the surface (dashed)", len(depths))
    Kt = [stress_concentration(notch) for notch in notches]
    for (row, column), axes in np.ndenumerate(grid):
        for index, ratio in enumerate(ratios):
            fronts = [along_front(notch, LOADS[row], depths[column], ratio) for notch in notches]
            axes.plot(Kt, [F[-1] for _, F in fronts], f"C{index}o-", label=f"a/c = {ratio}")
            axes.plot(Kt, [np.interp(0.9, x[::-1], F[::-1]) for x, F in fronts], f"C{index}s--")
        axes.set(title=f"{LOADS[row]}, a/D = {depths[column]}", xlabel="K_t (net)", ylabel="K / (σ √(πa))")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
    return figure


def draw_growth(ratios=(0, 1), last_depth=DEPTHS[-1]):
    """The aspect-ratio curves, and the fronts at four depths with the thousands of cycles that reach them."""
    figure, grid = panels("Growth: notched (dashed, left) and smooth (right)", 1 + len(ratios))
    circle = np.exp(1j * np.linspace(0, 2 * np.pi, 200)) / 2
    for load, (curves, *sections) in zip(LOADS, grid):
        curves.set(title=load, xlabel="a/D", ylabel="a/c", ylim=(-0.03, 1.03))
        for index, (ratio, section) in enumerate(zip(ratios, sections)):
            section.plot(circle.real, 0.5 + circle.imag, color="0.6")
            section.set(title=f"from a/c = {ratio}", aspect="equal", xlim=(-0.7, 0.7), ylim=(1.02, -0.02))
            section.axis("off")
            for (notch, style), side in zip(STYLES.items(), (-1, 1)):
                steps = life(notch, load, ratio, last_depth).steps
                D = bar(notch).depth
                a, c = np.array([(step.a, step.c) for step in steps]).T
                curves.plot(a / D, a / c, f"C{index}{style}")
                for depth in np.linspace(a[0], a[-1], 4):
                    step = steps[np.abs(a - depth).argmin()]
                    x, y = np.array([(side * point.x, point.y) for point in step.front]).T / D
                    section.plot(x, y, f"C{index}{style}")
                    label = f" {step.cycles / 1000:,.0f} "
                    section.text(x[0], y[0], label, ha="left" if side > 0 else "right", va="bottom", fontsize=8)
    return figure


def main(folder="results/carpinteri-bar"):
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    warnings.filterwarnings("ignore", ".*K is negative")  # deep cracks in bending; the pictures show where
    print("notch radius / D₀   K_t (net)   printed")
    for notch, printed in PRINTED_KT.items():
        print(f"{notch:17}   {stress_concentration(notch):9.3f}   {printed:7.2f}")
    for name, draw in (("k-along-front", draw_k_along_front), ("k-kt", draw_k_against_kt), ("growth", draw_growth)):
        draw().savefig(folder / f"{name}.png", dpi=120)
        print(f"Drew {folder / name}.png")


if __name__ == "__main__":
    main(*sys.argv[1:2])
