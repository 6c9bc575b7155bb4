"""Measured crack sizes against cycles, and the growth rates that ASTM E647 (Appendix X1) takes from them."""

import re
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ...model.errors import InputError
from ...model.fields import path
from ...model.tables.reader import Table, read_table

Record = tuple[np.ndarray, np.ndarray]
"""One specimen's sizes in mm and cycles, in time order."""

SPAN = 7
_SIZE = re.compile(r"(2\s*)?a(?![a-z/])|(half[ _-])?(crack|length|size|depth)", re.IGNORECASE)
_CYCLES = re.compile(r"n(?![a-z])|k?cycle|number of cycles", re.IGNORECASE)


def read_records(data: Any) -> list[Record]:
    """From a file, or from a pair of arrays (a, N), either of which may have a column for each specimen."""
    if isinstance(data, str | PathLike):
        table = read_table(path(Path(data)))
        return [_checked(a, N, rows, table) for a, N, rows in _columns(table)]
    try:
        a, N = (np.asarray(values, float) for values in data)
        a, N = np.broadcast_arrays(a.reshape(len(a), -1), N.reshape(len(N), -1))
    except (TypeError, ValueError):
        raise InputError("data", "expected a file's name, or sizes and cycles (a, N) of the same length") from None
    return [_checked(*pair, np.arange(len(a)), None) for pair in zip(a.T, N.T)]


def _columns(table: Table) -> list[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    sizes = [i for i, name in enumerate(table.names) if _SIZE.match(name)]
    counts = [i for i, name in enumerate(table.names) if _CYCLES.match(name)]
    if not sizes or not counts or (len(sizes) != len(counts) and min(len(sizes), len(counts)) > 1):
        raise table.error("needs a header with a column a (or 2a) and a column N, or several of either: N_1, N_2")
    a = [np.array(table.column(i, "length", gaps=True)) / (2 if table.names[i][0] == "2" else 1) for i in sizes]
    N = [np.array(table.column(i, "cycles", gaps=True)) * (1e3 if table.names[i][0] in "kK" else 1) for i in counts]
    rows = np.arange(len(table.lines))
    label = table.find("specimen", "test", "id")
    labels = np.zeros(len(rows)) if label is None else np.array(table.column(label))
    groups = [labels == each for each in np.unique(labels)]
    return [(x[group], n[group], rows[group]) for x, n in zip(*np.broadcast_arrays(a, N)) for group in groups]


def _checked(a: np.ndarray, N: np.ndarray, rows: np.ndarray, table: Table | None) -> Record:
    known = ~np.isnan(a + N)
    a, N, rows = a[known], N[known], rows[known]
    faults = {
        "a crack size must be finite and above zero": rows[~((a > 0) & np.isfinite(a + N))],
        "the cycles must rise from row to row (number the specimens in a column 'specimen')": rows[1:][np.diff(N) <= 0],
    }
    for cause, where in faults.items():
        if len(where):
            raise table.error(cause, int(where[0])) if table else InputError(f"data, row {where[0] + 1}", cause)
    return a, N


def secant(a: np.ndarray, N: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean size and the slope between neighbouring readings."""
    return (a[1:] + a[:-1]) / 2, np.diff(a) / np.diff(N)


def polynomial(a: np.ndarray, N: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The size and slope, at the middle reading, of a parabola in N fitted to each seven readings."""
    if len(a) < SPAN:
        return np.empty(0), np.empty(0)
    sizes, cycles = (np.lib.stride_tricks.sliding_window_view(values, SPAN) for values in (a, N))
    scale = cycles[:, -1:] - cycles[:, :1]
    powers = ((cycles - cycles[:, SPAN // 2, None]) / scale)[..., None] ** np.arange(3)
    parabolas = (np.linalg.pinv(powers) @ sizes[..., None])[..., 0]
    return parabolas[:, 0], parabolas[:, 1] / scale[:, 0]
