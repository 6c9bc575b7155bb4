"""Check seeded parts against the handbook, and against themselves after changes that should not matter.

    python benchmarks/robustness/invariances.py [COUNT] [--first SEED] [--jobs N]

Each part's K is found again after every change, and its Paris life after one of them. Each K must also agree with
every formula that was swept on such a part, as closely as docs/validation.md says.
"""

import argparse
import math
import os
import re
import sys
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
from invariant_changes import CHANGES, Variant
from seeded_parts import Trial, formula_ranges, random_trial

import crackfront as cf
from crackfront.app.verification.samples import sample_of

LIMITS = {"formula": 1e-3, "K": 1e-3, "life": 1e-2}
"""The shares by which K may lie outside a formula's stated difference, and by which K and a life may change."""

PARIS = cf.Fatigue(law="paris", C=1e-11, m=3, R=0, rate_unit="m/cycle", k_unit="MPa*m^0.5")
VALIDATION = Path(__file__).parents[2] / "docs" / "validation.md"
_ROW = re.compile(r"^\| `(\S+/\S+)` \| ([^|]+) \| [^|]+ \| ([-+][\d.]+)% to ([-+][\d.]+)% \|", re.MULTILINE)


@dataclass
class Outcome:
    """What one part showed. `errors` has the worst share for each quantity of `LIMITS` and each change or formula."""

    seed: int
    name: str = ""
    errors: dict[tuple[str, str], float] = field(default_factory=dict)
    exempt: float | None = None
    """The change in the life, if the path was warned of as unstable."""
    problems: list[str] = field(default_factory=list)

    def record(self, quantity: str, name: str, error: float) -> None:
        error = math.inf if math.isnan(error) else error
        self.errors[quantity, name] = max(error, self.errors.get((quantity, name), 0.0))

    @property
    def misses(self) -> list[str]:
        over = {key: error for key, error in self.errors.items() if error >= LIMITS[key[0]]}
        return [f"{quantity}, {name}: {error:.3%}" for (quantity, name), error in over.items()] + self.problems


@cache
def stated_differences() -> dict[tuple[str, str], tuple[float, float]]:
    """The least and the greatest share by which a formula is above FEM, by formula and case."""
    rows = _ROW.findall(VALIDATION.read_text(encoding="utf-8"))
    return {(name, case): (float(low) / 100, float(high) / 100) for name, case, low, high in rows}


def formula_errors(specimen: cf.Case, k: complex) -> Iterator[tuple[str, float]]:
    """For each formula that covers the specimen, the share by which K lies outside the stated difference."""
    stated = stated_differences()
    for checked in formula_ranges(specimen.body.kind):
        if not checked.covers(specimen):
            continue
        sample = sample_of(checked.formula, specimen, specimen.cracks[0].a)
        KI, KII = sample.evaluate()
        if (sample.source_name, sample.series) in stated:
            rows = [(sample.series, KI, k.real)]
        else:
            rows = [(f"{sample.series}, KI", KI, k.real), (f"{sample.series}, KII", KII, k.imag)]
        for case, formula, fem in rows:
            low, high = stated[sample.source_name, case]
            # As `verify` takes it for the page: a weak mode is measured against a quarter of the stronger.
            difference = (formula - fem) / math.copysign(max(abs(fem), abs(k.real) / 4, abs(k.imag) / 4), fem)
            yield sample.source_name, float(max(low - difference, difference - high, 0.0))


def check(seed: int) -> Outcome:
    outcome = Outcome(seed)
    try:
        _check(outcome, random_trial(seed))
    except cf.InputError as error:
        outcome.problems.append(f"a valid part is refused: {error}")
    return outcome


def _check(outcome: Outcome, trial: Trial) -> None:
    outcome.name = trial.name
    rng = np.random.default_rng([outcome.seed, 1])  # apart from the stream that drew the part
    variants = {change.__name__: variant for change in CHANGES if (variant := change(rng, trial.case))}
    grown_variant = rng.choice(list(variants))
    first = _run(outcome, "as drawn", _growing(Variant(trial.case), trial.advance))
    if first is None:
        return
    _compare_k(outcome, trial, "as drawn", Variant(trial.case), first, first)
    for name, variant in variants.items():
        if name == grown_variant:
            result = _run(outcome, name, _growing(variant, _same_advance(variant, first)))
        elif variant.growth_refine == 1:
            result = _run(outcome, name, variant.case)
        else:
            continue
        if result is not None:
            _compare_k(outcome, trial, name, variant, first, result)
            if name == grown_variant:
                _compare_life(outcome, name, variant, first, result)


def _run(outcome: Outcome, name: str, case: cf.Case) -> cf.Result | None:
    try:
        with warnings.catch_warnings(action="ignore"):  # they are read from the result instead
            result = cf.run(case)
    except Exception as error:
        outcome.problems.append(f"{name}: {type(error).__name__}: {error}")
        return None
    outcome.problems += [f"{name}: {warning}" for warning in result.warnings if "not to be trusted" in warning]
    if case.fatigue and result.stop not in ("final-size", "boundary"):
        outcome.problems.append(f"{name}: stopped at {result.stop}")
    return result


def _first_tips(case: cf.Case) -> list[complex]:
    """Those of the first crack, whose mean growth is that of `a`."""
    return [case.layout.position(tip) for tip in case.layout.tips if tip[0] == 0]


def _growing(variant: Variant, advance: float) -> cf.Case:
    case = variant.case
    a = case.cracks[0].a or case.layout.cracks[0].length / len(_first_tips(case))
    return replace(case, fatigue=PARIS, growth=cf.Growth(final_a=a + advance, refine=variant.growth_refine))


def _counterpart(variant: Variant, first: cf.Result, z: complex) -> int:
    """Which tip of the first run is the variant's tip at z."""
    return int(np.argmin([abs(variant.moved_point(complex(tip.x, tip.y)) - z) for tip in first.steps[0].tips]))


def _same_advance(variant: Variant, first: cf.Result) -> float:
    """How far the crack that the variant lists first grew in the first run."""
    tips = [first.steps[-1].tips[_counterpart(variant, first, z)] for z in _first_tips(variant.case)]
    return variant.scale * float(np.mean([tip.grown for tip in tips]))


def _compare_k(
    outcome: Outcome, trial: Trial, name: str, variant: Variant, first: cf.Result, result: cf.Result
) -> None:
    before, after = first.steps[0].tips, result.steps[0].tips
    if len(after) != len(before):
        outcome.problems.append(f"{name}: {len(after)} tips for {len(before)}")
        return
    for tip in after:
        original = before[_counterpart(variant, first, complex(tip.x, tip.y))]
        k = variant.original_k(tip)
        if result is not first:
            outcome.record("K", name, abs(k / complex(original.KI, original.KII) - 1))
        if trial.specimen:
            for formula, error in formula_errors(trial.specimen, k):
                outcome.record("formula", formula, error)


def _compare_life(outcome: Outcome, name: str, variant: Variant, first: cf.Result, result: cf.Result) -> None:
    expected = first.steps[-1].cycles * variant.scale ** (1 - PARIS.m / 2)  # dN = da / (C ΔK^m), and K goes with √size
    error = abs(result.steps[-1].cycles / expected - 1)
    if any("unstable" in warning for warning in first.warnings + result.warnings):
        outcome.exempt = error
    else:
        outcome.record("life", name, error)


def summary(outcomes: Sequence[Outcome]) -> str:
    counts = Counter(key for outcome in outcomes for key in outcome.errors)

    def worst(key: tuple[str, str]) -> str:
        if not counts[key]:
            return "-"
        found = max(outcomes, key=lambda outcome: outcome.errors.get(key, -1))
        return f"{found.errors[key]:.4%} of {counts[key]} (seed {found.seed})"

    lines = [f"{sum(not outcome.misses for outcome in outcomes)} of {len(outcomes)} parts hold"]
    lines.append(f"{'Change':15}{'Worst in K':32}Worst in life")
    for name in (change.__name__ for change in CHANGES):
        lines.append(f"{name:15}{worst(('K', name)):32}{worst(('life', name))}")
    if formulae := [key for key in counts if key[0] == "formula"]:
        key = max(formulae, key=lambda key: max(outcome.errors.get(key, 0) for outcome in outcomes))
        checks = f"{sum(counts[key] for key in formulae)} checks of {len(formulae)} formulae"
        lines.append(f"{checks}. Farthest outside its stated difference: {key[1]}, {worst(key)}")
    exempt = [outcome.exempt for outcome in outcomes if outcome.exempt is not None]
    changed = sum(error >= LIMITS["life"] for error in exempt)
    lines.append(f"{len(exempt)} lives are exempt as unstable; {changed} of them change by over {LIMITS['life']:.0%}")
    return "\n".join(lines)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("count", nargs="?", type=int, default=1000)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    args = parser.parse_args()
    outcomes = []
    with ProcessPoolExecutor(args.jobs) as pool:
        for outcome in pool.map(check, range(args.first, args.first + args.count)):
            outcomes.append(outcome)
            if outcome.misses:
                print(f"seed {outcome.seed} ({outcome.name}): {'; '.join(outcome.misses)}", flush=True)
    print(summary(outcomes))
    return any(outcome.misses for outcome in outcomes)


if __name__ == "__main__":
    sys.exit(main())
