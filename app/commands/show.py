"""`crackfront show`: draw a case without solving it."""

import argparse
from pathlib import Path

from ...model.errors import InputError
from ..case_file import build_case, read_toml
from ..output.files import ResultsFolder, default_folder
from ..output.sketch import sketch


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", type=Path, help="the case file")
    parser.add_argument("--out", type=Path, metavar="DIR", help="the folder for case.png (default: CASE-results)")


def main(args: argparse.Namespace) -> int:
    from ..output.plots.figures import png_bytes
    from ..output.plots.geometry import case_figure

    table = {key: value for key, value in read_toml(args.case).items() if key.lower() != "study"}
    case = build_case(table, args.case)
    case_sketch = sketch(case)
    if not case_sketch:
        raise InputError("crack", "is too small beside the body to be drawn", str(args.case))
    folder = ResultsFolder(args.out or default_folder(args.case), job="show")
    picture = png_bytes(case_figure(case.title, case_sketch))
    print(folder.write("case.png", picture))
    return 0
