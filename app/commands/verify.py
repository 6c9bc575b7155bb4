"""`crackfront verify`: compare a formula, a table or a function of K with finite elements."""

import argparse
import re
import runpy
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

from ...model.errors import InputError
from ...model.fields import match, number, under


def add_arguments(parser: argparse.ArgumentParser) -> None:
    what = "a formula, a kind of body, a table's file or FILE.py:FUNCTION (default: the case's own, or every formula)"
    parser.add_argument("source", nargs="?", help=what)
    parser.add_argument("--case", type=Path, help="the case file whose body and loads to use")
    parser.add_argument("--sizes", nargs="+", metavar="A", help="the crack sizes to compare")
    how_many = "how many sizes, if none are given (default: 8, or a table's rows up to 100)"
    parser.add_argument("--points", type=int, metavar="N", help=how_many)
    parser.add_argument("--tip", type=int, metavar="N", help="the tip to compare, from 1 (default: the most open)")
    parser.add_argument("--refine", type=float, default=1.0, metavar="FACTOR", help="divide the element sizes")
    parser.add_argument("--within", type=float, metavar="PERCENT", help="exit with 1 if a difference is larger")
    parser.add_argument("--list", action="store_true", help="list the formulae and their ranges")
    parser.add_argument("--json", action="store_true", help="print one JSON document; write files only with --out")
    parser.add_argument("--out", type=Path, metavar="DIR", help="the results folder (default: verify-results)")


def main(args: argparse.Namespace) -> int:
    from ...handbook.catalogue import select
    from ..output.files import Folder
    from ..output.terminal import one_line
    from ..verification.verify import verify

    if args.list:
        for entry in select(args.source or "all"):
            print(f"{entry.full_name}\n    {entry.source}\n    {entry.valid}")
        return 0
    source, case = args.source, args.case
    if source and source.lower().endswith(".toml") and case is None:
        case, source = Path(source), None
    elif found := re.fullmatch(r"(.*\.py)(?::(\w*))?", source or "", re.IGNORECASE):
        with redirect_stdout(sys.stderr):
            source = _function(Path(found[1]), found[2])
    with under("--within"):
        within = None if args.within is None else number(above=0)(args.within)
    out = args.out or (None if args.json else Path("verify-results"))
    if out and out.exists():
        Folder(out).check("verify.csv", "verify.json", "verify.html")
    with redirect_stdout(sys.stderr):  # what the user's function prints must not spoil the JSON
        checked = verify(source, case, sizes=args.sizes, points=args.points, refine=args.refine, tip=args.tip)
    print(checked.to_json() if args.json else checked)
    for warning in checked.warnings if args.json else ():
        print(one_line(f"Warning: {warning}"), file=sys.stderr)
    if out and checked.rows:
        print(f"\nTable and plots: {checked.save(out)}", file=sys.stderr if args.json else sys.stdout)
    if too_far := within is not None and checked.worst > within:
        print(f"crackfront: the largest difference, {checked.worst:.2f}%, is above {within:g}%", file=sys.stderr)
    return int(too_far or checked.failed > 0)


def _function(file: Path, name: str | None) -> Callable:
    """Run the user's script, as an import would, and take the named function or else its only one."""
    if not file.is_file():
        raise InputError("", "no such file", str(file))
    sys.path.insert(0, str(file.absolute().parent))
    try:
        names: dict[str, Any] = runpy.run_path(str(file), run_name=file.stem)
    except (Exception, SystemExit) as error:
        raise InputError("", f"raised {type(error).__name__}: {error}", str(file)) from None
    own = [key for key, value in names.items() if callable(value) and getattr(value, "__module__", "") == file.stem]
    if name and callable(names.get(name)):
        return names[name]
    if not name and len(own) != 1:
        raise InputError("", f"name one function, as {file.name}:NAME; it has {', '.join(own) or 'none'}", str(file))
    with under(str(file)):
        return names[match(name, own, "function") if name else own[0]]
