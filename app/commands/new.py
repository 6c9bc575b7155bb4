"""`crackfront new`: a commented case to start from."""

import argparse
import sys
from pathlib import Path

from ...model.bodies.kinds import KINDS
from ...model.errors import InputError
from ...model.fields import match_name
from .templates import template


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("specimen", metavar="SPECIMEN", help=f"one of: {', '.join(KINDS)}")
    parser.add_argument("--out", type=Path, metavar="FILE", help="write this new file instead of standard output")


def main(args: argparse.Namespace) -> int:
    kind = match_name(args.specimen, KINDS, "specimen")
    if args.out is None:
        sys.stdout.write(template(kind))
        if sys.stdout.isatty():
            print(f"\nTo save it: crackfront new {kind} --out {kind}.toml", file=sys.stderr)
        return 0
    try:
        with args.out.open("x", encoding="utf-8") as file:
            file.write(template(kind))
    except FileExistsError:
        raise InputError("", "already exists; choose another name", str(args.out)) from None
    except OSError as error:
        raise InputError("", f"can't be written: {error.strerror}", str(args.out)) from None
    print(f"Wrote {args.out}. Edit it, and then: crackfront run {args.out}")
    return 0
