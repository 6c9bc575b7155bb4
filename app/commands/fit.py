"""`crackfront fit`: fit a growth law's constants to measured crack sizes and cycles."""

import argparse
import json
import math
import statistics
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from ...model.errors import InputError

if TYPE_CHECKING:
    from ...propagation.fitting.fit import Fit, Test


def add_arguments(parser: argparse.ArgumentParser) -> None:
    what = "a case file that describes the test, then its table of a and N; more pairs for more tests"
    parser.add_argument("files", nargs="+", type=Path, metavar="CASE DATA", help=what)
    parser.add_argument("--method", default="secant", help="ASTM E647's secant (default) or polynomial")
    parser.add_argument("--json", action="store_true", help="print one JSON document")
    parser.add_argument("--plot", type=Path, metavar="FILE.png", help="draw the rates and the fitted law")


def main(args: argparse.Namespace) -> int:
    from ...propagation.fitting.fit import fit_tests

    if len(args.files) % 2 or any(path.suffix.lower() == ".toml" for path in args.files[1::2]):
        raise InputError("", "give each case file and then its data: crackfront fit CASE.toml DATA.csv")
    fit = fit_tests([_test(*pair) for pair in zip(args.files[::2], args.files[1::2])], args.method)
    law = {"law": fit.fatigue.law, **fit.constants, "rate_unit": fit.fatigue.rate_unit, "k_unit": fit.fatigue.k_unit}
    if args.json:
        ratios = [ratio if math.isfinite(ratio) else None for ratio in fit.life_ratios]
        rates = {name: getattr(fit, name).tolist() for name in ("delta_K", "rate", "fitted")}
        quality = {"scatter": fit.scatter, "life_ratios": ratios, "warnings": fit.warnings}
        print(json.dumps({"format": 1, "fatigue": law, **quality, **rates}))
    else:
        print(f"# {len(fit.rate)} rates, which scatter by a factor of {10**fit.scatter:.3f} (one standard deviation)")
        print(f"# The law's life over the measured one: {statistics.median(fit.life_ratios):.3f} (median)")
        print("[fatigue]")
        for key, value in law.items():
            print(f"{key} = {value:.6g}" if isinstance(value, float) else f"{key} = {json.dumps(value)}")
        for warning in fit.warnings:
            print(f"crackfront: warning: {warning}", file=sys.stderr)
    if args.plot:
        _draw(fit, args.plot)
    return 0


def _test(case: Path, data: Path) -> "Test":
    """The [fatigue] table is kept apart, because it needn't hold the constants yet."""
    from ...propagation.fitting.fit import trial_law
    from ..case_file import build_case, read_toml, reading

    table = read_toml(case)
    keys = table.pop(next((key for key in table if key.lower() == "fatigue"), ""), None)
    with reading(case):
        if not isinstance(keys, dict):
            raise InputError("fatigue", "is missing: give the law, R, rate_unit and k_unit")
        trial_law(keys)
    return build_case(table, case), keys, data


def _draw(fit: "Fit", path: Path) -> None:
    from ..output.files import write_file
    from ..output.plots.figures import new_figure, plain_text, png

    figure, axes = new_figure(f"Fit of the {fit.fatigue.law} law")
    axes.loglog(fit.delta_K, fit.rate, ".", markersize=3, alpha=0.5, label="measured")
    axes.loglog(fit.delta_K, fit.fitted, ".", markersize=2, label="fitted")
    axes.set(xlabel=plain_text(f"ΔK ({fit.fatigue.k_unit})"), ylabel=plain_text(f"da/dN ({fit.fatigue.rate_unit})"))
    axes.legend(markerscale=3)
    write_file(path, png(figure))
