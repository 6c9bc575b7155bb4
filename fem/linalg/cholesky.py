"""Sparse Cholesky factorisation, by the CHOLMOD that cvxopt's wheel carries."""

import threading
from collections.abc import Callable

import numpy as np
from cvxopt import amd, cholmod, matrix, spmatrix
from scipy import sparse

from ...model.errors import AnalysisError

_OPTIONS_LOCK = threading.Lock()


def factorise(stiffness: sparse.sparray) -> Callable[[np.ndarray], np.ndarray]:
    """A solver for a symmetric positive definite matrix, of which only the lower triangle is read.

    The solver takes one right-hand side, or several as columns.
    """
    factor = _factor(_lower_triangle(stiffness))

    def solve(loads: np.ndarray) -> np.ndarray:
        solution = matrix(np.asarray(loads, dtype=float))
        cholmod.solve(factor, solution)
        return np.asarray(solution).reshape(loads.shape)

    return solve


def schur_complement(stiffness: sparse.sparray, count: int) -> np.ndarray:
    """What is left of a lower triangle once its first `count` unknowns are eliminated, as a full dense matrix.

    With the other unknowns ordered last, it is the square of the factor's last block. That is several times quicker
    than a solve for each of them. A shift, taken off again, lets the whole matrix be singular.
    """
    size = stiffness.shape[0]
    shift = stiffness.diagonal()
    shift[:count] = 0
    system = _lower_triangle(stiffness + sparse.diags_array(shift))
    order = np.append(np.ravel(amd.order(_lower_triangle(stiffness[:count, :count]))), np.arange(count, size))
    factor = _factor(system, order)
    starts, rows, values = (np.asarray(part).ravel() for part in cholmod.getfactor(factor).CCS)
    root = sparse.csc_array((values, rows, starts), (size, size))[:, count:][count:].toarray()
    return root @ root.T - np.diag(shift[count:])


def _factor(system: spmatrix, order: np.ndarray | None = None) -> object:
    with _OPTIONS_LOCK:
        theirs = dict(cholmod.options)
        try:
            if order is None:
                factor = cholmod.symbolic(system)
            else:
                cholmod.options.update(nmethods=1, postorder=False)  # this order and no other
                factor = cholmod.symbolic(system, p=matrix(order))
            cholmod.numeric(system, factor)
        except ArithmeticError:
            raise AnalysisError("the stiffness matrix is singular: a piece of the body is free to move") from None
        finally:
            cholmod.options.clear()
            cholmod.options.update(theirs)
    return factor


def _lower_triangle(stiffness: sparse.sparray) -> spmatrix:
    # cvxopt inserts entry by entry, which is quick only if they come sorted by column and row.
    by_column = stiffness.tocsc()
    by_column.sum_duplicates()
    values, rows = by_column.data, by_column.indices.astype(np.int64)
    columns = np.arange(by_column.shape[1]).repeat(np.diff(by_column.indptr))
    if not (lower := rows >= columns).all():
        values, rows, columns = values[lower], rows[lower], columns[lower]
    return spmatrix(matrix(values), matrix(rows), matrix(columns), by_column.shape)
