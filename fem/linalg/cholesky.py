"""Sparse Cholesky factorisation, by the CHOLMOD that cvxopt's wheel carries."""

from collections.abc import Callable

import numpy as np
from cvxopt import amd, cholmod, matrix, spmatrix
from scipy import sparse

from ...model.errors import AnalysisError
from .cvxopt_options import AMD_OPTIONS, CHOLMOD_OPTIONS, CHOLMOD_OPTIONS_FOR_GIVEN_ORDER, using_options


def factorise(stiffness: sparse.sparray) -> Callable[[np.ndarray], np.ndarray]:
    """A solver for a symmetric positive definite matrix, of which only the lower triangle is read.

    The solver takes one right-hand side, or several as columns.
    """
    factor = _cholesky_factor(_to_cvxopt(stiffness))

    def solve(loads: np.ndarray) -> np.ndarray:
        solution = matrix(np.asarray(loads, dtype=float))
        with using_options(cholmod, CHOLMOD_OPTIONS):
            cholmod.solve(factor, solution)
        return np.asarray(solution).reshape(loads.shape)

    return solve


def schur_complement(stiffness: sparse.sparray, count: int) -> np.ndarray:
    """What is left of a lower triangle once its first `count` unknowns are eliminated, as a full dense matrix.

    With the other unknowns ordered last, it is L Lᵀ of the factor's last block. That is several times quicker than a
    solve for each of them. A shift of their diagonal, taken off again, lets the whole matrix be singular.
    """
    size = stiffness.shape[0]
    shift = stiffness.diagonal()
    shift[:count] = 0
    shifted = _to_cvxopt(stiffness + sparse.diags_array(shift))
    order = np.append(_minimum_degree_order(stiffness[:count, :count]), np.arange(count, size))
    lower = _to_scipy(_cholesky_factor(shifted, order))
    last_block = lower[:, count:][count:].toarray()
    return last_block @ last_block.T - np.diag(shift[count:])


def compliance(stiffness: sparse.sparray, movements: sparse.csr_array) -> np.ndarray:
    """B K⁻¹ Bᵀ, for a B whose rows use few of the unknowns, by condensing K's lower triangle onto those."""
    from scipy.linalg import solve_triangular  # only contact needs it

    used = np.unique(movements.indices)
    order = np.r_[np.setdiff1d(np.arange(stiffness.shape[0]), used), used]
    new_number = np.argsort(order)
    entries = sparse.tril(stiffness, format="coo")
    rows, columns = new_number[entries.row], new_number[entries.col]
    lower = sparse.csc_array((entries.data, (np.maximum(rows, columns), np.minimum(rows, columns))), stiffness.shape)
    factor = np.linalg.cholesky(schur_complement(lower, len(order) - len(used)))
    root = solve_triangular(factor, movements[:, used].toarray().T, lower=True, check_finite=False)
    return root.T @ root


def _minimum_degree_order(stiffness: sparse.sparray) -> np.ndarray:
    system = _to_cvxopt(stiffness)
    with using_options(amd, AMD_OPTIONS):
        return np.ravel(amd.order(system))


def _cholesky_factor(system: spmatrix, order: np.ndarray | None = None) -> object:
    """CHOLMOD's factor, with the unknowns eliminated in `order`, or else in an order of its own choice."""
    options = CHOLMOD_OPTIONS if order is None else CHOLMOD_OPTIONS_FOR_GIVEN_ORDER
    with using_options(cholmod, options):
        try:
            factor = cholmod.symbolic(system) if order is None else cholmod.symbolic(system, p=matrix(order))
            cholmod.numeric(system, factor)
        except ArithmeticError:
            raise AnalysisError("the stiffness matrix is singular: a piece of the body is free to move") from None
    return factor


def _to_scipy(factor: object) -> sparse.csc_array:
    """The L of a factor. cvxopt doesn't document `getfactor`, so a test compares the result with a dense one."""
    with using_options(cholmod, CHOLMOD_OPTIONS):
        lower = cholmod.getfactor(factor)
    column_starts, rows, values = (np.asarray(part).ravel() for part in lower.CCS)
    return sparse.csc_array((values, rows, column_starts), lower.size)


def _to_cvxopt(stiffness: sparse.sparray) -> spmatrix:
    """The lower triangle, as cvxopt's kind of matrix."""
    # cvxopt inserts entry by entry, which is quick only if they come sorted by column and row.
    by_column = stiffness.tocsc()
    by_column.sum_duplicates()
    values = by_column.data
    rows = by_column.indices.astype(np.int64)
    columns = np.arange(by_column.shape[1]).repeat(np.diff(by_column.indptr))
    lower = rows >= columns
    if not lower.all():
        values, rows, columns = values[lower], rows[lower], columns[lower]
    return spmatrix(matrix(values), matrix(rows), matrix(columns), by_column.shape)
