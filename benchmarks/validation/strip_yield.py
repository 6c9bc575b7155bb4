"""Strip-yield closure beside an exact solution, Newman's fit and Machida, Toyosada and Okamoto's paper.

python benchmarks/validation/strip_yield.py [PICTURE_FOLDER [DATA_FOLDER]]
"""

import sys
from dataclasses import replace
from pathlib import Path
from unittest import mock

import numpy as np
import paper_strip
from paper_strip import Choices

import crackfront as cf
from crackfront.app.running import quiet_run
from crackfront.examples import machida_closure as paper
from crackfront.propagation.interaction.strip_yield import stepper as strip_yield
from crackfront.propagation.interaction.strip_yield.calibration import steady_growth
from crackfront.propagation.interaction.strip_yield.parameters import StripYieldParameters
from crackfront.propagation.laws.equations import closure_constants, opening_ratio

CASE = cf.read_case(Path(__file__).parents[2] / "tests" / "cases" / "strip-yield.toml")
SHEET = StripYieldParameters(E=206000, yield_stress=304)
RATIOS = (-1, -0.5, 0, 0.3, 0.5, 0.7)
NOMINAL_RATIOS = (0.1, 0.3, 0.5, 0.7, 0.8, 0.9)
CCT_3 = tuple(stress * paper.KGF for stress in paper.STRESSES["CCT-3"])


def table(heads, rows):
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in (heads, ["---"] * len(heads), *rows))


def life(refine=1, final_a=25, **fatigue):
    growth = cf.Growth(final_a=final_a, refine=refine)
    return quiet_run(replace(CASE, growth=growth, fatigue=replace(CASE.fatigue, **fatigue))).steps[-1].cycles


def small_scale_yielding_table():
    rows, peak = [("Budiansky and Hutchinson (1978), rigid-plastic bars", 0.557, 0.856)], 0.02 * 304
    for name, E in (
        ("ours, with bars 10,000 times as stiff", 2.06e9),
        ("ours, with the elastic bars of steel", 2.06e5),
    ):
        strip = steady_growth(replace(SHEET, E=E, tip_element=1e-4, refine=2), 2000.0, peak, 0)
        wake = strip.lengths[strip.tip - 1] / strip.at_peak[0][strip.tip - 1]
        rows.append((name, f"{strip.closure_stress('opening') / peak:.4f}", f"{wake:.4f}"))
    return table(("", "K_open / K_max", "Wake / tip opening"), rows)


def newman_table():
    rows = []
    for constraint, level in ((1, 0.1), (1, 0.3), (1, 0.6), (2, 0.3), (3, 0.3), (3, 0.6)):
        sheet, cells = replace(SHEET, constraint=constraint), []
        for R in RATIOS:
            ours = steady_growth(sheet, 100.0, level * 304, R).closure_stress("opening") / (level * 304)
            cells.append(f"{ours:.2f} ({opening_ratio(R, *closure_constants(constraint, level)):.2f})")
        rows.append((constraint, level, *cells))
    return table(("Constraint", "Peak / yield", *(f"R = {R}" for R in RATIOS)), rows)


def convergence_table():
    loads = {f"R = {R}": {"R": R} for R in (-1, 0, 0.5, 0.8)}
    loads |= {f"an overload of {ratio} at 18 mm": {"overloads": [{"at_a": 18, "ratio": ratio}]} for ratio in (1.5, 1.8)}
    loads["an overload of 1.2 in every 1000 cycles"] = {"R": None, "history": [0, 1.2] + [0, 1] * 999}
    loads["an overload of 1.2 in every 10,000 cycles"] = {"R": None, "history": [0, 1.2] + [0, 1] * 9999}
    rows = []
    for name, changes in loads.items():
        coarse, fine = life(**changes), life(2, **changes)
        rows.append((name, f"{coarse:,.0f}", f"{fine / coarse - 1:+.2%}"))
    return table(("Loads", "Life", "Change with `refine = 2`"), rows)


def lumping_table(data):
    random = np.random.default_rng(1)
    amplitudes = random.rayleigh(0.17, 200)
    histories = {
        "200 cycles of Rayleigh amplitudes": np.column_stack([0.5 - amplitudes, 0.5 + amplitudes]).ravel(),
        "200 random peaks and valleys": np.column_stack(random.uniform((0, 0.55), (0.45, 1), (200, 2)).T).ravel(),
    }
    file = data / "rainflow-seq2.txt" if data else None
    if file and file.exists():
        histories["rainflow-seq2 (Defence Science and Technology Group)"] = file
    rows = []
    for name, history in histories.items():
        changes = {"R": None, "history": history, "C": 1e-9, "final_a": 10.5}
        lumped = life(**changes)
        with mock.patch.multiple(strip_yield, RECURRENCE_GROWTH=0, MIN_RECURRENCE=(0, 0)):
            each = life(**changes)
        rows.append((name, f"{each:,.0f}", f"{lumped / each - 1:+.1%}"))
    return table(("History", "Life, cycle by cycle", "The default differs by"), rows)


def spike_table(results):
    rows = []
    for (name, result), by_opening in zip(results.items(), paper.spike_tests("opening").values()):
        plain = [paper.specimen(name, (), stress).steps[-1].cycles for stress in ("consuming", "opening")]
        gains = [each.steps[-1].cycles / cycles - 1 for each, cycles in zip((result, by_opening), plain)]
        rows.append((name, paper.SPIKES[name][0], *(f"{gain:+.1%}" for gain in gains)))
    return table(("Specimen", "Spikes", "Change of life, consuming stress", "Opening stress"), rows)


def threshold_table():
    schedules = ((-0.02, None), (-0.08, None), (-0.08, 0.05), (-0.08, 0.1), (-0.3, None), (-1, None))
    rows = [
        (
            tip,
            *(
                f"{cf.threshold_test(paper.STEEL, tip_element=tip, gradient=gradient, drop=drop).delta_K:.1f}"
                for gradient, drop in schedules
            ),
        )
        for tip in (0.001, 0.005, 0.02)
    ]
    heads = (f"{gradient}/mm" + (f", {drop:.0%} steps" if drop else "") for gradient, drop in schedules)
    return table(("Tip element, mm", *heads), rows)


def dip_cell(grown, rates):
    """The highest rate after a spike and the lowest after that, over the rate without it."""
    later = slice(rates.argmax(), None)
    lowest = rates[later].min()
    return f"{rates.max():.1f}, {lowest:.2f}" + (
        f" at {grown[later][rates[later].argmin()]:.2f} mm" * int(lowest < 0.99)
    )


def our_rates_after_spikes(valleys, ratio=1.0, refine=1.0, constraint=1.0):
    closure = replace(CASE.fatigue.interaction, precracked=True, constraint=constraint)
    peak, R = CCT_3[1], CCT_3[0] / CCT_3[1]
    case = replace(
        CASE,
        cracks=[cf.Crack(a=17)],
        loads=[cf.Load(tension=peak)],
        growth=cf.Growth(final_a=20, increment=0.04, refine=refine),
    )

    def rates(*spikes):
        result = quiet_run(replace(case, fatigue=replace(case.fatigue, R=R, overloads=spikes, interaction=closure)))
        return paper.column(result, "a"), paper.column(result, "rate")

    plain = rates()
    for valley in valleys:
        a, rate = rates(cf.Overload(at_a=18, ratio=ratio, valley=valley))
        yield a[a > 18 + 1e-7] - 18, (rate / np.interp(a, *plain))[a > 18 + 1e-7]


def under_spike_table():
    valleys = (0, -1, -2)
    low, high = CCT_3
    ours = {
        "Ours": {},
        "Ours, 25 bars in all": {"refine": 0.3},
        "Ours, constraint 3": {"constraint": 3},
        "Ours, and the next peak is 2% higher": {"ratio": 1.02},
        "Ours, and the next peak is 5% higher": {"ratio": 1.05},
        "Ours, and the next peak is 10% higher": {"ratio": 1.1},
    }
    theirs = {
        "The text's, increments of 0.5% of the zone": Choices(0.005),
        "The text's, 2%": Choices(0.02),
        "The text's, 10%": Choices(0.1),
        "The text's, 2%, 25 bars in all": Choices(bars=12),
        "The text's, 2%, merging to the longer bar": Choices(merges_to_longest=True),
        "The text's, 0.5%, growing with the rate": Choices(0.005, follows_rate=True),
        "The text's, 2%, growing with the rate": Choices(0.02, follows_rate=True),
    }
    curves = {name: our_rates_after_spikes(valleys, **changes) for name, changes in ours.items()}
    for name, choices in theirs.items():
        curves[name] = paper_strip.rates_after_spikes(choices, high, low, [valley * high for valley in valleys])
    rows = [(name, *(dip_cell(*curve) for curve in row)) for name, row in curves.items()]
    return table(("Calculation", *(f"Spike to {valley} × peak" for valley in valleys)), rows)


def threshold_causes_table():
    def ours(material=paper.STEEL, **changes):
        return cf.threshold_test(material, **{"drop": 0.05} | changes).delta_K

    flow_stress = (31.0 + 48.3) / 2 * paper.KGF
    values = {
        "Ours": ours(),
        "Ours, 25 bars in all": ours(refine=0.3),
        "The text's, increments of 2% of the zone": paper_strip.threshold(Choices(0.02), 15),
        "The text's, 10%": paper_strip.threshold(Choices(0.1), 15),
        "The text's, 10%, in steps of 20%": paper_strip.threshold(Choices(0.1), 15, drop=0.2),
        "Ours, yielding midway to the tensile strength": ours(replace(paper.STEEL, yield_stress=flow_stress)),
        "Ours, constraint 3": ours(constraint=3),
        "Ours, from 30 MPa√m": ours(delta_K=30),
        "Ours, in steps of 20%": ours(drop=0.2),
        "Ours, in steps of 30%": ours(drop=0.3),
    }
    return table(("Calculation", "Threshold, MPa√m"), [(name, f"{value:.1f}") for name, value in values.items()])


def nominal_table():
    rows = []
    for name, E, yield_stress in (("Steel", 206000, 304), ("Titanium", 114000, 900)):
        material, cells = replace(CASE.material, E=E, yield_stress=yield_stress), []
        for R in NOMINAL_RATIOS:
            case = replace(CASE, material=material, loads=[cf.Load(tension=20 / (1 - R))], growth=cf.Growth(final_a=12))
            models = cf.Interaction(model="strip-yield", constants="nominal", test_R=0.1), None
            lives = [
                quiet_run(replace(case, fatigue=replace(CASE.fatigue, R=R, interaction=model))).steps[-1].cycles
                for model in models
            ]
            cells.append(f"{lives[1] / lives[0]:.2f}")
        rows.append((f"{name}, yielding at {yield_stress} MPa", *cells))
    return table(("", *(f"R = {R}" for R in NOMINAL_RATIOS)), rows)


def section(data: Path | None, out: Path) -> str:
    return f"""## Strip-yield closure

The steel has E = 206 GPa and a yield stress of 304 MPa; the tip element is 0.005 mm unless a table says otherwise.

### Steady growth

Small-scale yielding at R = 0 has an exact solution. Ours is at 2% of the yield stress, with a 0.0001 mm tip element.

{small_scale_yielding_table()}

The opening stress over the peak, at a half length of 100 mm, with Newman's (1984) fit in brackets:

{newman_table()}

Ours is the higher, most of all in plane stress under a high load, so with effective constants it gives the longer
life. The fit is to another model: its bars are rigid, and it finds opening from the contact stresses at the valley,
without their redistribution on reloading. Effective constants that were derived with the fit don't carry over;
give the nominal ones and let the model calibrate itself.

### Convergence

`tests/cases/strip-yield.toml`, with other loads. `refine = 2` halves the step and doubles the bars.
The overload of 1.8 all but stops the crack, and the run warns that its life is sensitive.

{convergence_table()}

Mixed cycles are taken together. Against solving the strip at every cycle, over the first 0.5 mm at C = 1e-9:

{lumping_table(data)}

{paper_section(out)}"""


def paper_section(out: Path) -> str:
    spiked = paper.spike_tests()
    paper.draw_ratios(paper.stress_ratio_tests()).savefig(out / "strip-yield-ratios.png", dpi=80)
    paper.draw_spikes(spiked).savefig(out / "strip-yield-spikes.png", dpi=80)
    return f"""### Nominal constants

The rate over that of Paris's law (m = 3), for constants from R = 0.1. The stress range is 20 MPa, and the half length
goes from 10 to 12 mm, so ΔK is under 4 MPa√m.

{nominal_table()}

### Machida, Toyosada and Okamoto

`examples/machida_closure.py` runs the paper's Table 2. The specimen's size, the spikes' levels and the measured rates
are only in figures that our copy lacks, so the comparison is of trends, and nothing here is checked against a test.
As in the paper, the consuming stress climbs and then levels off, lies a little above the opening stress, and one
curve gives rates that rise with R.

![Consuming stress and rates at the paper's stress ratios](images/strip-yield-ratios.png)

An over-spike accelerates the crack, retards it after a delay, and wears off, as in the paper. An under-spike does far
less, also as in the paper.

{spike_table(spiked)}

![The paper's three sequences of spikes](images/strip-yield-spikes.png)

#### Two results that we don't reproduce

The paper finds a delayed retardation after an under-spike, and a threshold of 6.8 MPa√m at R = 0. Its text states an
infinite sheet, elastic bars, 25 of them, none narrower than 0.005 mm, a crack that is extended under the peak, and a
load that is shed in steps. Ours has finer bars behind the tip and solves for the wake of a whole step, so
`benchmarks/validation/paper_strip.py` follows the text to the letter: those rows are "the text's". The text leaves
out the size of the extension, how bars are merged, whether the 25 are for each of the wake and the zone, the spikes'
levels and the shedding schedule. We vary those, and fit none.

**The under-spike**, at CCT-3's stresses and a half length of 18 mm. A cell has the highest rate after the spike and
then the lowest, over the rate without it:

{under_spike_table()}

The spike's depth, the bars and their merging give no retardation, in either calculation. Two differences could explain
it. If the load overshot its usual peak by 5% on the way back, the delayed dip is that of a small over-spike.
And if each extension stood for a fixed number of cycles, the faster growth lays a coarser wake, which leaves a slight
dip that vanishes with shorter extensions. The text doesn't say whether either was so.

**The threshold**, with the paper's tip element. Unless a row says otherwise, ΔK starts from 15 MPa√m at a half length
of 10 mm, and falls in steps of 5% at ASTM E647's gradient of -0.08/mm:

{threshold_causes_table()}

Ours against the tip element and the shedding gradient (dK/da)/K, where K falls smoothly unless steps are given:

{threshold_table()}

Following the text closes at most a fifth of the gap, and a higher flow stress a quarter. The schedule can close all of
it: 6.8 lies between our values for steps of 20% and of 30%, and faster shedding raises it too. The crack then
stops in the wake of the last drop, as after an overload. A tip element four times as wide would also do, but the text
rules that out. So this threshold is a property of those choices as much as of the steel.
"""


if __name__ == "__main__":
    folder = Path(sys.argv[1] if len(sys.argv) > 1 else "results")
    folder.mkdir(parents=True, exist_ok=True)
    print(section(Path(sys.argv[2]) if len(sys.argv) > 2 else None, folder))
