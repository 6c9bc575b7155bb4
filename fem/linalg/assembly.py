"""Assemble a symmetric sparse matrix, as its lower triangle."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, csc_array

LEFT_OUT = -1
"""The equation number of an unknown that is not solved for."""


class MatrixEntries(NamedTuple):
    """Terms of a symmetric matrix, with one of each pair of mirrored entries."""

    values: np.ndarray
    rows: np.ndarray
    columns: np.ndarray


def concatenate_entries(parts: Iterable[MatrixEntries]) -> MatrixEntries:
    values, rows, columns = zip(*parts)
    return MatrixEntries(np.concatenate(values), np.concatenate(rows), np.concatenate(columns))


def equation_numbers(solved: np.ndarray, unknown_count: int) -> np.ndarray:
    """Each unknown's position in the list `solved`, or LEFT_OUT."""
    numbers = np.full(unknown_count, LEFT_OUT, np.int32)
    numbers[solved] = np.arange(len(solved))
    return numbers


def assemble_lower_triangle(entries: MatrixEntries, size: int) -> csc_array:
    """Sum the entries, but for those whose row or column is LEFT_OUT."""
    values = entries.values
    rows = np.maximum(entries.rows, entries.columns)
    columns = np.minimum(entries.rows, entries.columns)
    kept = columns != LEFT_OUT
    if not kept.all():
        values, rows, columns = values[kept], rows[kept], columns[kept]
    matrix = coo_array((values, (rows, columns)), shape=(size, size))
    matrix.has_canonical_format = True  # sum the duplicates only once they lie side by side
    lower = matrix.tocsr().tocsc()  # passing through rows leaves each column sorted, in linear time
    lower.sum_duplicates()
    return lower
