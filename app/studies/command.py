"""A case file with a `[study]` table, and what `crackfront run` does with it."""

import argparse
import sys
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...model.errors import AnalysisError, InputError
from ...model.fields import FOLDER, shown, under
from ..case import Case
from ..case_file import reading
from ..output.files import default_folder
from ..output.terminal import one_line
from .execution.runner import first_case, run_all
from .keys import LOAD_FACTOR, changed, is_numbers, with_load_factor
from .result import REPORT
from .study import Study, dotted


def build_study(table: Mapping[str, Any], path: Path) -> Study:
    """The study of a table that came from the file at `path`."""
    base = {key: value for key, value in table.items() if key.lower() != "study"}
    folder = path.absolute().parent

    def case(**values: Any) -> Case:
        token = FOLDER.set(folder)
        try:
            return with_load_factor(Case.parse(changed(base, values)), values)
        finally:
            FOLDER.reset(token)

    with reading(path):
        with under("study"):
            keys, *twice = [value for key, value in table.items() if key.lower() == "study"] or [None]
            if twice or not isinstance(keys, Mapping):
                cause = "is missing" if keys is None else f"expected one table of keys, not {shown(keys)}"
                raise InputError("", cause)
            if any(key.lower() == "case" for key in keys):
                raise InputError("case", "unknown key 'case'; the study's case is the rest of this file")
            study = Study.parse({"case": case, **keys})
            if study.rows:  # a script's row may hold a whole table, but TOML makes one of any bare dotted key
                study = replace(study, rows=[dict(dotted(row, lambda table: False)) for row in study.rows])
        rows = study.parameters()
        first_case(study, rows)
        # Numbers can be set in a case that is already made, which reads its files only once.
        if all(is_numbers(row.values()) for row in rows):
            with suppress(InputError):
                return replace(study, case=case())
            if all(row.keys() == rows[0].keys() for row in rows):  # the file leaves out what the study sets
                unscaled = [{key: value for key, value in row.items() if key != LOAD_FACTOR} for row in rows]
                return replace(study, case=first_case(study, unscaled))
        return study


def run_study(table: Mapping[str, Any], path: Path, args: argparse.Namespace) -> int:
    """The exit status is 1 if any run failed."""
    out = args.out or (None if args.json else default_folder(path))
    study = build_study(table, path)
    try:
        result = run_all(study, out, args.jobs, None, args.scheduler, _note)
    except (KeyboardInterrupt, AnalysisError):
        if out:
            _note(f"the finished runs are saved in {out}; the same command goes on from there")
        raise
    if args.json:
        print(result.to_json())
    else:
        print(f"{result}\n\nReport: {Path(out or '') / REPORT}")
    return int(any(run.error is not None for run in result.runs))


def _note(message: str) -> None:
    print(f"crackfront: {one_line(message)}", file=sys.stderr)
