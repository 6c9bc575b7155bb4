"""`crackfront show`: draw a case without solving it, or show what is read from a drawing."""

import argparse
import json
import re
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ...model.bodies.plate import Plate
from ...model.bodies.specimen import Specimen
from ...model.drawn import unused_cut_warnings
from ...model.errors import InputError
from ...model.geometry.shape import PlateShape
from ..case import Case
from ..case_file import build_case, read_toml
from ..output.files import ResultsFolder, default_folder
from ..output.shape_facts import Facts, facts_text, shape_facts
from ..output.sketch import sketch
from ..output.terminal import one_line
from .first_case import first_case

_CASE_SUFFIXES = (".toml", ".txt", "")
_FIRST_CASE_HEADING = """\
# A case to start from: save these lines in this folder as part.toml, and try `crackfront show part.toml`.
# The material, thickness, crack, load and support are only examples. Put your own in their place."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="a case file, or a drawing or mesh")
    parser.add_argument("--json", action="store_true", help="print the shape as JSON; draw it only with --out")
    parser.add_argument("--out", type=Path, metavar="DIR", help="the folder for the picture (default: FILE-results)")
    parser.add_argument(
        "--layer",
        action="append",
        metavar="NAME",
        help="the drawing's layer, group or set that is the part; repeatable",
    )
    parser.add_argument("--unit", help="the drawing's unit of length, such as in (default: its own, or else mm)")


def main(args: argparse.Namespace) -> int:
    table = _case_table(args.file)
    if table is None:
        _show_drawing(args)
    else:
        _show_case(table, args)
    return 0


def _case_table(file: Path) -> dict[str, Any] | None:
    """The tables of a case file, whatever it is called, or None for a drawing."""
    try:
        return read_toml(file)
    except InputError:
        if file.suffix.lower() in _CASE_SUFFIXES:
            raise
        return None


def _show_case(table: Mapping[str, Any], args: argparse.Namespace) -> None:
    for option in ("layer", "unit"):
        if getattr(args, option) is not None:
            raise InputError(f"--{option}", f"is for a bare drawing; in a case, set [body] {option}", str(args.file))
    case = build_case({key: value for key, value in table.items() if key.lower() != "study"}, args.file)
    warnings = case.layout.warnings if isinstance(case.body, Plate) else ()
    picture = _write_case_picture(case, args) if args.out or not args.json else None
    if args.json:
        _print_json(_case_facts(case), warnings)
    else:
        print(picture)  # alone on standard output, for scripts
    _print_warnings(warnings)


def _case_facts(case: Case) -> Facts:
    plate = case.body.as_plate() if isinstance(case.body, Specimen) else case.body
    if isinstance(plate, Plate):
        return shape_facts(plate, plate.shape())
    note = f"a body of kind '{case.body.kind}' is a solid, so it has no outline in a plane"
    return {"area": None, "bounds": None, "holes": [], "names": [], "note": note}


def _write_case_picture(case: Case, args: argparse.Namespace) -> Path:
    from ..output.plots.figures import png_bytes
    from ..output.plots.geometry import case_figure

    case_sketch = sketch(case)
    if not case_sketch:
        raise InputError("crack", "is too small beside the body to be drawn", str(args.file))
    return _folder(args).write("case.png", png_bytes(case_figure(case.title, case_sketch)))


def _show_drawing(args: argparse.Namespace) -> None:
    plate, shape = _read_drawing(args)
    assert plate.drawing is not None
    facts = shape_facts(plate, shape)
    warnings = (*shape.warnings, *unused_cut_warnings((), plate.drawing))
    picture = _write_drawing_picture(shape, facts, args) if args.out or not args.json else None
    if args.json:
        _print_json(facts, warnings)
        _print_warnings(warnings)
        return
    print(facts_text(facts))
    print(f"\nPicture: {picture}", flush=True)
    _print_warnings(shape.warnings)  # the text lists the possible cracks already
    print(f"\n{_FIRST_CASE_HEADING}\n\n{first_case(plate, shape.boundary, facts, args.file.as_posix())}")


def _read_drawing(args: argparse.Namespace) -> tuple[Plate, PlateShape]:
    """Errors speak of this command's options, and not of a case's keys."""
    from ...meshing.drawings.plate import read_bare_drawing

    try:
        plate = read_bare_drawing(args.file, args.layer, args.unit)
        return plate, plate.shape()
    except InputError as error:
        cause = re.sub(r"\b(layer|unit) = (?=\")", r"--\1 ", error.cause)
        cause = re.sub(r"`(layer|unit)`|\[body\] (layer|unit)\b", r"--\1\2", cause)
        if error.key == "file":  # its cause starts with the file's name
            raise InputError("", cause) from None
        key = f"--{error.key}" if error.key in ("layer", "unit") else error.key
        raise InputError(key, cause, str(args.file)) from None


def _write_drawing_picture(shape: PlateShape, facts: Facts, args: argparse.Namespace) -> Path:
    from ..output.plots.drawing import drawing_figure
    from ..output.plots.figures import png_bytes

    return _folder(args).write("drawing.png", png_bytes(drawing_figure(args.file.name, shape, facts)))


def _folder(args: argparse.Namespace) -> ResultsFolder:
    return ResultsFolder(args.out or default_folder(args.file), job="show")


def _print_json(facts: Facts, warnings: Sequence[str]) -> None:
    print(json.dumps({**facts, "warnings": warnings}))


def _print_warnings(warnings: Sequence[str]) -> None:
    for warning in warnings:
        print(f"Warning: {one_line(warning)}", file=sys.stderr)
