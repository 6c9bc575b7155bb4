"""Which rows of a table of K `verify` checks, and what it says of the others. A row is known by its size."""

from collections.abc import Mapping, Sequence

import numpy as np

from ...model.tables.k_table import KTable

MOST_ROWS = 100
"""How many rows are checked by default: under a minute of 2D solves."""

OUTLIER_SHARE = 0.01
"""A row stands out if it is this share away from its neighbours' curve. Rounding to three figures stays below it."""

_NEIGHBOURS = 4  # which fix a cubic

SkippedRows = dict[str, list[float]]
"""The rows that are left out, by the reason."""


def evenly_spread(sizes: Sequence[float], most: int) -> list[float]:
    """Up to `most` of the rows, with the first and the last."""
    indices = np.linspace(0, len(sizes) - 1, most).round().astype(int)
    return [sizes[index] for index in np.unique(indices)]


def default_rows(sizes: Sequence[float], outliers: Mapping[float, float]) -> list[float]:
    """All rows of a short table. Of a long one, up to half are the worst outliers, and the rest are spread evenly."""
    if len(sizes) <= MOST_ROWS:
        return list(sizes)
    worst_last = sorted(outliers.keys() & sizes, key=lambda a: outliers[a])
    worst = set(worst_last[-MOST_ROWS // 2 :])
    others = [a for a in sizes if a not in worst]
    return sorted([*worst, *evenly_spread(others, MOST_ROWS - len(worst))])


def outlying_rows(table: KTable, sizes: Sequence[float]) -> dict[float, float]:
    """The inner rows that stand out, each with its relative distance from the cubic through its neighbours."""
    has_crack = np.array(sizes) > 0
    a = np.array(sizes)[has_crack]
    if len(a) <= _NEIGHBOURS:
        return {}
    columns = np.array([column for column in (table.KI, table.KII, table.factor) if column])[:, has_crack]
    values = columns if table.factor else columns / np.sqrt(a)  # K/√a is smoother than K
    inner = np.arange(1, len(a) - 1)
    expected = _cubic_through_neighbours(a, values, inner)
    scale = np.maximum(np.linalg.norm(expected, axis=0), np.finfo(float).eps)
    distances = np.linalg.norm(values[:, inner] - expected, axis=0) / scale
    return {size: distance for size, distance in zip(a[inner].tolist(), distances.tolist()) if distance > OUTLIER_SHARE}


def _cubic_through_neighbours(a: np.ndarray, values: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """The values at each of `rows`, by Lagrange's interpolation between the rows next to it."""
    window = _NEIGHBOURS + 1
    starts = np.clip(rows - window // 2, 0, len(a) - window)
    windows = starts[:, None] + np.arange(window)
    neighbours = windows[windows != rows[:, None]].reshape(-1, _NEIGHBOURS).T
    interpolated = np.zeros_like(values[:, rows])
    for index, neighbour in enumerate(neighbours):
        other_sizes = a[np.delete(neighbours, index, axis=0)]
        weight = np.prod((a[rows] - other_sizes) / (a[neighbour] - other_sizes), axis=0)
        interpolated += values[:, neighbour] * weight
    return interpolated


def skipped_message(table_name: str, row_count: int, skipped: SkippedRows, outliers: Mapping[float, float]) -> str:
    """How many rows were left out and why, and the worst outlier among them."""
    left_out = [a for sizes in skipped.values() for a in sizes]
    reasons = "; ".join(f"{len(sizes)} {reason}" for reason, sizes in skipped.items() if sizes)
    message = f"Skipped {len(left_out)} of the {row_count} rows of {table_name}: {reasons}."
    skipped_outliers = outliers.keys() & left_out
    if skipped_outliers:
        worst = max(skipped_outliers, key=lambda a: outliers[a])
        message += f" Look near a = {worst:g} mm, where a skipped row stands out."
    return message
