"""Boljanović and Maksimović's two studies of the SEN specimen: the crack's size at the overload, and the peak force.

python overload_studies.py [FOLDER]
"""

import sys
from dataclasses import replace
from pathlib import Path

from matplotlib.figure import Figure

import crackfront as cf

SEN = cf.read_case(Path(__file__).with_name("sen-overload.toml"))
OVERLOAD_FORCE = 17_500  # N
STUDIES = {
    "Size at the overload": [{"force": 7000, "at_a": a} for a in (19.52, 23.93, 27.47)],
    "Peak force": [{"force": force, "at_a": 20.4} for force in (7000, 8400, 9800)],
}


def specimen(force, at_a):
    """The overload is the same force whatever the peak, so its ratio falls as the peak rises."""
    fatigue = replace(SEN.fatigue, overloads=[cf.Overload(at_a=at_a, ratio=OVERLOAD_FORCE / force)])
    return replace(SEN, loads=[cf.Load(force=force, angle=18)], fatigue=fatigue)


def main(folder="results/overload-studies"):
    figure = Figure(figsize=(9, 4), layout="constrained")
    lives = {}
    for axes, (title, rows) in zip(figure.subplots(1, 2, sharey=True), STUDIES.items()):
        for row, run in zip(rows, cf.Study(specimen, rows=rows).run(jobs=1).runs):
            steps = run.result.steps
            label = "{force} N, overload at {at_a} mm".format(**row)
            lives[label] = steps[-1].cycles
            print(f"{label}: {lives[label]:,.0f} cycles")
            axes.plot([step.cycles / 1000 for step in steps], [step.a for step in steps], label=label)
        axes.set(title=title, xlabel="thousands of cycles", ylabel="a (mm)", ylim=(17, 36))
        axes.legend(loc="upper left", frameon=False)
    Path(folder).mkdir(parents=True, exist_ok=True)
    figure.savefig(Path(folder) / "overload-studies.png", dpi=110)
    print(f"The picture is in {folder}")
    return lives


if __name__ == "__main__":
    main(*sys.argv[1:2])
