"""`crackfront run`: analyse a case file."""

import argparse
import sys
from pathlib import Path

from ...model.errors import InputError
from ..case_file import build_case, has_study, read_toml
from ..output.files import default_folder
from ..output.run_folder import REPORT_FILE
from ..output.terminal import one_line
from ..result import Result
from ..running import run_with_listeners


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", type=Path, help="the case file")
    parser.add_argument("--json", action="store_true", help="print one JSON document; write files only with --out")
    parser.add_argument("--out", type=Path, metavar="DIR", help="the results folder (default: CASE-results)")
    parser.add_argument("--jobs", type=_count, metavar="N", help="run a study on N processes (default: every core)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="send a study to this Dask scheduler")


def main(args: argparse.Namespace) -> int:
    table = read_toml(args.case)
    if has_study(table):
        from ..studies.command import run_study  # loads cloudpickle

        return run_study(table, args.case, args)
    case = build_case(table, args.case)
    if args.scheduler:
        raise InputError("study", "is missing, and only a study can go to --scheduler", str(args.case))
    out = args.out
    if out is None and not args.json:
        out = default_folder(args.case)
    try:
        result = run_with_listeners(case, out, on_warning=None, on_note=_print_note)
    except BaseException as error:
        _print_steps_so_far(error, out, args.json)
        if isinstance(error, InputError) and not error.file:
            raise InputError(error.key, error.cause, str(args.case)) from None
        raise
    _print_result(result, args.json)
    if not args.json:
        print(f"\nResults: {out / REPORT_FILE} and the files beside it")
    return 0


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number, at least 1, not {text!r}")
    return int(text)


def _print_steps_so_far(error: BaseException, out: Path | None, as_json: bool) -> None:
    """A program that asked for JSON gets a document even with no steps, unless its input was bad."""
    result = getattr(error, "result", None)
    if not result:
        return
    expects_document = as_json and not isinstance(error, InputError)
    if result.steps or expects_document:
        _print_result(result, as_json)
    if out and result.steps and not result.finished:
        _print_note(f"The steps so far are in {out}; the same command goes on from there.")


def _print_result(result: Result, as_json: bool) -> None:
    print(result.to_json() if as_json else result, flush=True)
    if as_json:
        for warning in result.warnings:
            _print_note(f"Warning: {warning}")


def _print_note(message: str) -> None:
    print(one_line(message), file=sys.stderr)
