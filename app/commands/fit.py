"""`crackfront fit`: fit a growth law's constants to measured crack sizes and cycles."""

import argparse
import json
import math
import statistics
import sys
from pathlib import Path

from ...model.errors import InputError
from ...propagation.fitting.fit import Fit, GrowthTest, fit_tests
from ...propagation.fitting.least_squares import trial_law
from ...propagation.fitting.measured_growth import GrowthData
from ..case_file import build_case, in_case_file, read_toml
from ..output.files import write_file
from ..output.terminal import one_line
from .columns import add_column_option, with_columns


def add_arguments(parser: argparse.ArgumentParser) -> None:
    files_help = "a case file that describes the test, then its table of a and N; more pairs for more tests"
    parser.add_argument("files", nargs="+", type=Path, metavar="CASE DATA", help=files_help)
    parser.add_argument("--method", default="secant", help="ASTM E647's secant (default) or polynomial")
    add_column_option(parser, "2=2a (in)")
    parser.add_argument("--json", action="store_true", help="print one JSON document")
    parser.add_argument("--plot", type=Path, metavar="FILE.png", help="draw the rates and the fitted law")


def main(args: argparse.Namespace) -> int:
    case_files, data_files = args.files[::2], args.files[1::2]
    if len(case_files) != len(data_files) or any(path.suffix.lower() == ".toml" for path in data_files):
        raise InputError("", "give each case file and then its data: crackfront fit CASE.toml DATA.csv")
    data = [with_columns(file, args.column) for file in data_files]
    fit = fit_tests(list(map(_read_test, case_files, data)), args.method)
    if args.json:
        _print_json(fit)
    else:
        _print_toml(fit)
    if args.plot:
        _save_plot(fit, args.plot)
    return 0


def _read_test(case_file: Path, data: GrowthData) -> GrowthTest:
    """The [fatigue] table is kept apart, because it needn't hold the constants yet."""
    table = read_toml(case_file)
    fatigue_key = next((key for key in table if key.lower() == "fatigue"), "")
    fatigue = table.pop(fatigue_key, None)
    with in_case_file(case_file):
        if not isinstance(fatigue, dict):
            raise InputError("fatigue", "is missing: give the law, R, rate_unit and k_unit")
        trial_law(fatigue)  # checked here, so that an error names this file
    return build_case(table, case_file), fatigue, data


def _fatigue_table(fit: Fit) -> dict[str, object]:
    fatigue = fit.fatigue
    return {"law": fatigue.law, **fit.constants, "rate_unit": fatigue.rate_unit, "k_unit": fatigue.k_unit}


def _print_json(fit: Fit) -> None:
    ratios = [ratio if math.isfinite(ratio) else None for ratio in fit.life_ratios]
    quality = {"scatter": fit.scatter, "life_ratios": ratios, "warnings": fit.warnings, "notes": fit.notes}
    rates = {"delta_K": fit.delta_K.tolist(), "rate": fit.rate.tolist(), "fitted": fit.fitted.tolist()}
    print(json.dumps({"format": 1, "fatigue": _fatigue_table(fit), **quality, **rates}))


def _print_toml(fit: Fit) -> None:
    """The law as a table to paste into a case file."""
    for note in fit.notes:
        print(f"# {one_line(note)}")
    print(f"# {len(fit.rate)} rates, which scatter by a factor of {10**fit.scatter:.3f} (one standard deviation)")
    print(f"# The law's life over the measured one: {statistics.median(fit.life_ratios):.3f} (median)")
    print("[fatigue]")
    for key, value in _fatigue_table(fit).items():
        print(f"{key} = {value:.6g}" if isinstance(value, float) else f"{key} = {json.dumps(value)}")
    for warning in fit.warnings:
        print(f"crackfront: warning: {one_line(warning)}", file=sys.stderr)


def _save_plot(fit: Fit, path: Path) -> None:
    from ..output.plots.figures import png_bytes
    from ..output.plots.fit import fit_figure

    write_file(path, png_bytes(fit_figure(fit)))
