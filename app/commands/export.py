"""`crackfront export`: write a 2D model for another program."""

import argparse
import re
import sys
from dataclasses import replace
from pathlib import Path

from ..._version import __version__
from ...fem.plane.checks import solution_warnings
from ...fem.plane.solver import PlateSolver
from ...model.bodies.solids import SurfaceCrackBody
from ...model.errors import InputError
from ..case import Case
from ..case_file import build_case, in_case_file, read_toml
from ..output.export.abaqus import deck_text
from ..output.export.geo import geo_text
from ..output.export.msh import msh_bytes
from ..output.fields import vtu_bytes
from ..output.files import write_named_file
from ..output.terminal import one_line

SUFFIXES = (".geo", ".msh", ".vtu", ".inp")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", type=Path, help="the case file")
    what = "a gmsh script (.geo), a mesh (.msh), the solved mesh (.vtu) or an Abaqus deck (.inp)"
    parser.add_argument("--out", type=Path, metavar="FILE", required=True, help=what)
    parser.add_argument("--force", action="store_true", help="replace the file, if it is there")


def main(args: argparse.Namespace) -> int:
    suffix = args.out.suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError("--out", f"must end in one of {', '.join(SUFFIXES)}", str(args.out))
    table = {key: value for key, value in read_toml(args.case).items() if key.lower() != "study"}
    case = build_case(table, args.case)
    with in_case_file(args.case):
        content, warnings = exported(case, suffix)
    write_named_file(args.out, content, replace=args.force)
    for warning in warnings:
        print(f"Warning: {one_line(warning)}", file=sys.stderr)
    print(args.out)
    return 0


def exported(case: Case, suffix: str) -> tuple[bytes, list[str]]:
    """The first cracks under the loads as written, on six-node triangles; and what to doubt in that model."""
    if isinstance(case.body, SurfaceCrackBody):
        raise InputError("body.kind", f"only 2D models can be exported, and a {case.body.kind} is 3D")
    if case.regions and suffix != ".vtu":
        raise InputError("region", f"a {suffix} file would lose the regions; export a .vtu, which keeps them")
    solver = PlateSolver(case, case.sif.refine, mesh=replace(case.mesh, element="quadratic"))
    # The title is the user's text, so nothing in it may be read as a keyword.
    title = re.sub(r"[^ -~]+", " ", one_line(case.title)).strip()
    heading = f"crackfront {__version__}" + (f": {title}" if title else "")
    layout = case.layout.whole
    if suffix == ".geo":
        return geo_text(layout, solver.mesher.size_field(layout), heading).encode(), list(layout.warnings)
    solution = solver.solve(layout)
    warnings = [*layout.warnings, *(message for _, message in solution_warnings(solution))]
    if suffix == ".inp":
        return deck_text(solution, solver.plate.thickness, heading).encode(), warnings
    return (msh_bytes(solution.mesh) if suffix == ".msh" else vtu_bytes(solution)), warnings
