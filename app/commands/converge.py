"""`crackfront converge`: refine the mesh and the growth step, and estimate the error."""

import argparse
from pathlib import Path

from ..case_file import in_case_file, read_case
from ..output.files import ResultsFolder, default_folder
from ..studies.convergence.converge import quiet_converge
from ..studies.convergence.result import CONVERGENCE_FILES


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", type=Path, help="the case file")
    parser.add_argument(
        "--levels", type=int, default=4, metavar="N", help="meshes and steps to try: 3 to 6 (default 4)"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON document; write files only with --out")
    parser.add_argument("--out", type=Path, metavar="DIR", help="the results folder (default: NAME-results)")
    parser.add_argument("--jobs", type=int, metavar="N", help="use N processes (default: every core)")


def main(args: argparse.Namespace) -> int:
    case = read_case(args.case)
    out = args.out
    if out is None and not args.json:
        out = default_folder(args.case)
    if out:
        ResultsFolder(out, "converge").refuse_foreign_files(
            *CONVERGENCE_FILES
        )  # now, so that a file in the way costs no solving
    with in_case_file(args.case):
        convergence = quiet_converge(case, args.levels, args.jobs)
    print(convergence.to_json() if args.json else convergence, flush=True)
    if out:
        report = convergence.save(out)
        if not args.json:
            print(f"\nReport: {report}")
    return 0
