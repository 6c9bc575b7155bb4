"""`crackfront verify`: compare a formula, a table or a function of K with finite elements."""

import argparse
import re
import runpy
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout
from pathlib import Path
from typing import Any

from ...handbook.catalogue import select
from ...model.errors import InputError
from ...model.fields import match_name, number, under_key
from ..output.files import ResultsFolder
from ..output.terminal import one_line
from ..verification.result import Verification
from ..verification.verify import verify
from .columns import add_column_option, with_columns


def add_arguments(parser: argparse.ArgumentParser) -> None:
    sources = "a formula, a kind of body, a table's file or FILE.py:FUNCTION"
    parser.add_argument("source", nargs="?", help=f"{sources} (default: the case's own, or every formula)")
    parser.add_argument("--case", type=Path, help="the case file whose body and loads to use")
    add_column_option(parser, "3=beta")
    parser.add_argument("--sizes", nargs="+", metavar="A", help="the crack sizes to compare")
    points_help = "how many sizes, if none are given (default: 8, or a table's rows up to 100)"
    parser.add_argument("--points", type=int, metavar="N", help=points_help)
    parser.add_argument("--tip", type=int, metavar="N", help="the tip to compare, from 1 (default: the most open)")
    parser.add_argument("--refine", type=float, default=1.0, metavar="FACTOR", help="divide the element sizes")
    parser.add_argument("--within", type=float, metavar="PERCENT", help="exit with 1 if a difference is larger")
    parser.add_argument("--list", action="store_true", help="list the formulae and their ranges")
    parser.add_argument("--json", action="store_true", help="print one JSON document; write files only with --out")
    parser.add_argument("--out", type=Path, metavar="DIR", help="the results folder (default: verify-results)")


def main(args: argparse.Namespace) -> int:
    if args.list:
        for entry in select(args.source or "all"):
            print(entry)
        return 0
    with under_key("--within"):
        tolerance = None if args.within is None else number(above=0)(args.within)
    out = args.out
    if out is None and not args.json:
        out = Path("verify-results")
    if out and out.exists():  # now, so that a file in the way costs no solving
        ResultsFolder(out).refuse_foreign_files("verify.csv", "verify.json", "verify.html")

    with redirect_stdout(sys.stderr):  # what the user's script prints must not spoil the JSON
        verification = _compare(args)
    _print_and_save(verification, out, args.json)
    if tolerance is not None and verification.worst > tolerance:
        excess = f"the largest difference, {verification.worst:.2f}%, is above {tolerance:g}%"
        print(f"crackfront: {excess}", file=sys.stderr)
        return 1
    return 1 if verification.failed else 0


def _compare(args: argparse.Namespace) -> Verification:
    source, case = args.source, args.case
    script = re.fullmatch(r"(?P<file>.*\.py)(?::(?P<function>\w*))?", source or "", re.IGNORECASE)
    with ExitStack() as stack:
        if source and source.lower().endswith(".toml") and case is None:
            case, source = Path(source), None
        elif script:
            file = Path(script["file"])
            stack.enter_context(_importing_from(file.absolute().parent))
            source = _load_function(file, script["function"])
        if args.column:
            if not isinstance(source, str):
                raise InputError("--column", "applies only to a table's file that is named on the command line")
            source = with_columns(source, args.column)
        return verify(source, case, sizes=args.sizes, points=args.points, refine=args.refine, tip=args.tip)


def _print_and_save(verification: Verification, out: Path | None, as_json: bool) -> None:
    print(verification.to_json() if as_json else verification)
    if as_json:
        for warning in verification.warnings:
            print(one_line(f"Warning: {warning}"), file=sys.stderr)
    if out and verification.rows:
        report = verification.save(out)
        print(f"\nTable and plots: {report}", file=sys.stderr if as_json else sys.stdout)


@contextmanager
def _importing_from(folder: Path) -> Iterator[None]:
    """Inside, the user's script finds the modules beside it, as it would if Python ran it."""
    original = list(sys.path)
    sys.path.insert(0, str(folder))
    try:
        yield
    finally:
        sys.path[:] = original


def _load_function(file: Path, name: str | None) -> Callable:
    """Run the user's script, as an import would, and take the named function or else its only one."""
    if not file.is_file():
        raise InputError("", "no such file", str(file))
    try:
        namespace: dict[str, Any] = runpy.run_path(str(file), run_name=file.stem)
    except (Exception, SystemExit) as error:
        raise InputError("", f"raised {type(error).__name__}: {error}", str(file)) from None
    functions = {key: value for key, value in namespace.items() if callable(value)}
    if name in functions:
        return functions[name]
    defined_here = [key for key, value in functions.items() if getattr(value, "__module__", "") == file.stem]
    if name:
        with under_key(str(file)):
            return functions[match_name(name, defined_here, "function")]
    if len(defined_here) != 1:
        listed = ", ".join(defined_here) or "none"
        raise InputError("", f"name one function, as {file.name}:NAME; it has {listed}", str(file))
    return functions[defined_here[0]]
