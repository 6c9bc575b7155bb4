"""`crackfront run`: analyse a case file."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from ...model.errors import InputError

if TYPE_CHECKING:
    from ..result import Result


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", type=Path, help="the case file")
    parser.add_argument("--json", action="store_true", help="print one JSON document; write files only with --out")
    parser.add_argument("--out", type=Path, metavar="DIR", help="the results folder (default: CASE-results)")
    parser.add_argument("--jobs", type=_count, metavar="N", help="run a study on N processes (default: every core)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="send a study to this Dask scheduler")


def main(args: argparse.Namespace) -> int:
    from ..case_file import build_case, read_toml
    from ..output.files import default_folder
    from ..running import run_with

    table = read_toml(args.case)
    if any(key.lower() == "study" for key in table):
        from ..studies.command import run_study

        return run_study(table, args.case, args)
    case = build_case(table, args.case)
    if args.scheduler:
        raise InputError("study", "is missing, and only a study can go to --scheduler", str(args.case))
    out = args.out or (None if args.json else default_folder(args.case))
    try:
        result = run_with(case, out, None, _note)
    except BaseException as error:
        so_far = getattr(error, "result", None)
        if so_far and (so_far.steps or (args.json and not isinstance(error, InputError))):
            _show(so_far, args.json)
            if out and so_far.steps and not so_far.finished:
                _note(f"The steps so far are in {out}; the same command goes on from there.")
        if isinstance(error, InputError) and not error.file:
            raise InputError(error.key, error.cause, str(args.case)) from None
        raise
    _show(result, args.json)
    if out and not args.json:
        print(f"\nResults: {out / 'report.html'} and the files beside it")
    return 0


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number, at least 1, not {text!r}")
    return int(text)


def _show(result: "Result", as_json: bool) -> None:
    print(result.to_json() if as_json else result, flush=True)
    for warning in result.warnings if as_json else ():
        _note(f"Warning: {warning}")


def _note(message: str) -> None:
    from ..output.terminal import one_line

    print(one_line(message), file=sys.stderr)
