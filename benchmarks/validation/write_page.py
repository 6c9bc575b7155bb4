"""Write docs/validation.md and its pictures, with a section from each other script in this folder.

    python benchmarks/validation/write_page.py DATA_FOLDER

The folder holds other people's measurements and tables, which are not part of this project.
"""

import argparse
import os
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib import import_module
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

DOCS = Path(__file__).parents[2] / "docs"
TOPICS = (
    "paths",
    "regions",
    "orthotropy",
    "contact",
    "handbook",
    "fatigue",
    "solid",
    "surface",
    "strip_yield",
    "convergence",
)
HEAD = """# Validation

Our figures beside closed forms, published values, measurements and the five papers.
`python benchmarks/validation/write_page.py DATA` writes this page.
DATA is a folder of other people's data, credited below and not distributed here.
"""


def section(topic: str, data: Path) -> str:
    warnings.simplefilter("ignore", UserWarning)
    return import_module(topic).section(data, DOCS / "images").strip() + "\n"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    with ProcessPoolExecutor(min(os.cpu_count() or 1, len(TOPICS))) as pool:
        sections = pool.map(partial(section, data=parser.parse_args().data), TOPICS)
        (DOCS / "validation.md").write_text("\n".join([HEAD, *sections]), encoding="utf-8")
