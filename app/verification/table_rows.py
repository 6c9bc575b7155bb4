"""Which rows of a table of K `verify` checks, and what it says of the others."""

from collections.abc import Mapping, Sequence

import numpy as np

from ...model.tables.k_table import KTable

MOST_ROWS = 100
"""How many rows are checked by default: under a minute of 2D solves."""

ODD = 0.01
"""How far from its neighbours' curve a row stands out. Rounding to three figures stays below it."""


def thinned(sizes: Sequence[float], most: int) -> list[float]:
    """Evenly spread, with the first and the last."""
    return [sizes[index] for index in np.unique(np.linspace(0, len(sizes) - 1, most).round().astype(int))]


def chosen_rows(sizes: Sequence[float], odd: Mapping[float, float]) -> list[float]:
    """All rows of a short table. Of a long one, up to half are those that stand out, and the rest are spread."""
    if len(sizes) <= MOST_ROWS:
        return list(sizes)
    suspects = set(sorted(odd.keys() & sizes, key=odd.__getitem__)[-MOST_ROWS // 2 :])
    others = [a for a in sizes if a not in suspects]
    return sorted([*suspects, *thinned(others, MOST_ROWS - len(suspects))])


def odd_rows(table: KTable, sizes: Sequence[float]) -> dict[float, float]:
    """By size, the inner rows that stand out: how far each is from the cubic through four neighbours, over its K."""
    real = np.array(sizes) > 0
    a = np.array(sizes)[real]
    if len(a) < 5:
        return {}
    columns = np.array([column for column in (table.KI, table.KII, table.factor) if column])[:, real]
    values = columns if table.factor else columns / np.sqrt(a)
    inner = np.arange(1, len(a) - 1)
    windows = np.clip(inner - 2, 0, len(a) - 5)[:, None] + np.arange(5)
    neighbours = windows[windows != inner[:, None]].reshape(-1, 4).T
    expected = np.zeros_like(values[:, inner])
    for index, row in enumerate(neighbours):
        others = a[np.delete(neighbours, index, axis=0)]
        expected += values[:, row] * np.prod((a[inner] - others) / (a[row] - others), axis=0)
    scale = np.maximum(np.linalg.norm(expected, axis=0), np.finfo(float).eps)
    apart = np.linalg.norm(values[:, inner] - expected, axis=0) / scale
    return {size: share for size, share in zip(a[inner].tolist(), apart.tolist()) if share > ODD}


def skipped_message(name: str, total: int, skipped: Mapping[str, Sequence[float]], odd: Mapping[float, float]) -> str:
    """`skipped` holds the sizes that were left out, by the reason."""
    left_out = [a for sizes in skipped.values() for a in sizes]
    reasons = "; ".join(f"{len(sizes)} {reason}" for reason, sizes in skipped.items() if sizes)
    message = f"Skipped {len(left_out)} of the {total} rows of {name}: {reasons}."
    if suspects := odd.keys() & left_out:
        message += f" Look near a = {max(suspects, key=odd.__getitem__):g} mm, where a skipped row stands out."
    return message
