"""What `crackfront run` does with a case file that has a `[study]` table."""

import argparse
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...model.errors import AnalysisError
from ..output.files import default_folder
from ..output.terminal import one_line
from .execution.runner import run_all
from .output.folder import REPORT_FILE
from .run import count_failed
from .study import build_study, expand


def run_study(document: Mapping[str, Any], path: Path, args: argparse.Namespace) -> int:
    """Run the study of the file at `path`, and print its result. The exit status is 1 if any run failed."""
    out = args.out
    if not out and not args.json:
        out = default_folder(path)
    study = build_study(document, path)
    try:
        result = run_all(expand(study), out, jobs=args.jobs, scheduler=args.scheduler, notify=_print_note)
    except (KeyboardInterrupt, AnalysisError):
        if out:
            _print_note(f"the finished runs are saved in {out}; the same command goes on from there")
        raise
    if args.json:
        print(result.to_json())
    else:
        print(f"{result}\n\nReport: {Path(out) / REPORT_FILE}")
    return 1 if count_failed(result.runs) else 0


def _print_note(message: str) -> None:
    print(f"crackfront: {one_line(message)}", file=sys.stderr)
