"""The option `--column`, which says what a table's columns hold."""

import argparse
from pathlib import Path
from typing import Any


def add_column_option(parser: argparse.ArgumentParser, example: str) -> None:
    advice = f'what a column of the table holds, by its heading or its number from 1, as in "{example}"; repeatable'
    parser.add_argument("--column", type=_naming, action="append", default=[], metavar="COLUMN=HEADING", help=advice)


def with_columns(file: str | Path, namings: list[tuple[str, str]]) -> dict[str, Any]:
    """The file, as a case would give it with `columns`."""
    return {"file": file, "columns": dict(namings)}


def _naming(text: str) -> tuple[str, str]:
    column, _, heading = text.rpartition("=")
    if not column.strip() or not heading.strip():
        raise argparse.ArgumentTypeError(f'must be like "2=a (in)", not {text!r}')
    return column.strip(), heading.strip()
