"""Solve a brick mesh's equations by nested dissection (George 1973), on LAPACK's dense Cholesky factorisation.

The mesh is halved again and again, and each piece is condensed to the nodes that it shares with the rest. No sparse
matrix is ever built: with 81 unknowns an element, building one for CHOLMOD costs more than this whole solve.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.linalg import blas, lapack

from ...model.errors import AnalysisError

SMALLEST = 12
"""A piece with no more cells than this is assembled whole."""
RIGID = 1e60
"""A spring so stiff that its unknown is zero to rounding."""
_WORKSPACE: ContextVar[list[np.ndarray] | None] = ContextVar("workspace", default=None)


@contextmanager
def reusing_memory() -> Iterator[None]:
    """Let the solves inside share one workspace: fresh pages are a fifth of a solve's time."""
    token = _WORKSPACE.set([np.empty(0)])
    try:
        yield
    finally:
        _WORKSPACE.reset(token)


def _workspace(size: int) -> np.ndarray:
    if (kept := _WORKSPACE.get()) is None:
        return np.empty(size)
    if len(kept[0]) < size:
        kept[0] = np.empty(3 * size)  # pages cost nothing until they are touched, and deeper cracks need more
    return kept[0][:size]


@dataclass(frozen=True)
class _Piece:
    cells: np.ndarray
    halves: tuple["_Piece", ...]
    inner: np.ndarray
    """The nodes that this piece eliminates."""
    outer: np.ndarray


def solve_dissected(
    cells: np.ndarray,
    centres: np.ndarray,
    stiffness: Callable[[np.ndarray], np.ndarray],
    fixed: np.ndarray,
    loads: np.ndarray,
) -> np.ndarray:
    """Displacements [load, node, axis] under `loads` of that shape, with the `fixed` [node, axis] ones at zero.

    `stiffness` gives the matrices [cell, node, node, axis, axis] of the cells with given indices.
    Cuts follow the coordinates in `centres`.
    """
    pieces: list[_Piece] = []
    whole = _dissect(cells, centres, np.arange(len(cells)), np.bincount(cells.ravel()), pieces)
    order = _elimination_order(cells, pieces)
    rank = np.argsort(order)
    springs = RIGID * fixed[order].ravel()
    x = loads[:, order].reshape(len(loads), -1).T.copy()
    factors = []
    # Fresh memory costs as much as the arithmetic, so the factors fill one array and the rest take turns in two more.
    room = _room(whole)
    kept = sum(9 * len(piece.inner) * (len(piece.inner) + len(piece.outer)) for piece in pieces)
    *stacks, store = np.split(_workspace(2 * room + kept), [room, 2 * room])

    def condense(piece: _Piece, stack: np.ndarray, spare: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The outer unknowns and their matrix, which is left at the start of `stack`."""
        nonlocal store
        halves, free = [], spare
        for half in piece.halves:
            halves.append(condense(half, free, stack))
            free = free[halves[-1][1].size :]
        inner, outer = (_unknowns(np.sort(rank[nodes])) for nodes in (piece.inner, piece.outer))
        unknowns, n, m = np.concatenate([inner, outer]), len(inner), len(outer)
        pivot, coupling, rest = _zeros(store, n, n), _zeros(store[n * n :], m, n), _zeros(stack, m, m)
        store = store[n * (n + m) :]
        if halves:
            _merge(unknowns, halves, (pivot, coupling, rest))
        else:
            local = np.searchsorted(unknowns, 3 * rank[cells[piece.cells]])
            front = _assemble(_zeros(spare, n + m, n + m), local, stiffness(piece.cells))
            pivot[:], coupling[:], rest[:] = front[:n, :n], front[n:, :n], front[n:, n:]
        if not n:
            return outer, rest
        pivot[np.diag_indices(n)] += springs[inner]
        pivot, failed = lapack.dpotrf(pivot, lower=True, clean=False, overwrite_a=True)
        if failed:
            raise AnalysisError("the stiffness matrix is singular to rounding: the body's proportions are too extreme")
        coupling = blas.dtrsm(1.0, pivot, coupling, side=1, lower=True, trans_a=True, overwrite_b=True)
        x[inner] = blas.dtrsm(1.0, pivot, x[inner], lower=True)
        x[outer] -= coupling @ x[inner]
        factors.append((inner, outer, pivot, coupling))
        return outer, blas.dsyrk(-1.0, coupling, 1.0, rest, lower=True, overwrite_c=True) if m else rest

    condense(whole, *stacks)
    while factors:
        inner, outer, pivot, coupling = factors.pop()
        x[inner] = blas.dtrsm(1.0, pivot, x[inner] - (x[outer].T @ coupling).T, lower=True, trans_a=True)
    return np.where(fixed, 0, x.T.reshape(loads.shape)[:, rank])


def _dissect(
    cells: np.ndarray, centres: np.ndarray, part: np.ndarray, uses: np.ndarray, pieces: list[_Piece]
) -> _Piece:
    """Cut the cells of `part` where the halves share fewest nodes, and list every piece after its halves."""
    nodes, local = np.unique(cells[part], return_inverse=True)
    count = np.bincount(local.ravel())
    enclosed = count == uses[nodes]
    inner, halves = nodes[enclosed], []
    if len(part) > SMALLEST:

        def cost(side: np.ndarray) -> float:
            on_side = np.bincount(local[side].ravel(), minlength=len(nodes))
            balance = np.count_nonzero(side) * np.count_nonzero(~side)
            return np.count_nonzero(on_side % count) / balance if balance else np.inf

        places = centres[part]
        cuts = np.sort(places, axis=0)[len(part) * np.array([3, 2, 4]) // 6, None]
        side = min(np.vstack([places < cuts, places > cuts]).mT.reshape(-1, len(part)), key=cost)
        halves = [_dissect(cells, centres, half, uses, pieces) for half in (part[side], part[~side])]
        inner = np.intersect1d(inner, halves[0].outer, assume_unique=True)
    pieces.append(_Piece(part, tuple(halves), inner, nodes[~enclosed]))
    return pieces[-1]


def _elimination_order(cells: np.ndarray, pieces: list[_Piece]) -> np.ndarray:
    """The nodes piece by piece. Within one, those that share cells stay together, which keeps `_merge`'s runs long."""
    first, last, eliminated = np.zeros((3, cells.max() + 1), dtype=int)
    for index, piece in enumerate(pieces):
        eliminated[piece.inner] = index
        if not piece.halves:
            nodes = piece.outer
            first[nodes[last[nodes] == 0]] = index
            last[nodes] = index + 1
    return np.lexsort((last, first, eliminated))


def _unknowns(nodes: np.ndarray) -> np.ndarray:
    return (3 * nodes[..., None] + np.arange(3)).reshape(*nodes.shape[:-1], -1)


def _room(piece: _Piece) -> int:
    """Entries that are enough for either stack while this piece is condensed."""
    if not piece.halves:
        return 9 * (len(piece.inner) + len(piece.outer)) ** 2
    first, second = piece.halves
    return max(9 * len(piece.outer) ** 2, _room(first), 9 * len(first.outer) ** 2 + _room(second))


def _zeros(memory: np.ndarray, rows: int, columns: int) -> np.ndarray:
    """A matrix at the start of `memory`, laid out so that LAPACK can work on it in place."""
    memory[: rows * columns] = 0
    return memory[: rows * columns].reshape(columns, rows).T


def _assemble(front: np.ndarray, first: np.ndarray, matrices: np.ndarray) -> np.ndarray:
    """Add the cells' matrices to `front`, where the unknowns of each [cell, node] start at `first`."""
    within = (len(front) * np.arange(3)[:, None] + np.arange(3)).ravel()
    within = np.tile(within, first.shape[1] ** 2)
    for nodes, matrix in zip(first, matrices):
        np.add.at(front.T.ravel(), (len(front) * nodes[:, None] + nodes).repeat(9) + within, matrix.ravel())
    return front


def _merge(unknowns: np.ndarray, halves: list[tuple[np.ndarray, np.ndarray]], blocks: tuple[np.ndarray, ...]) -> None:
    """Add the halves' lower triangles to the inner, coupling and outer `blocks`.

    They are copied run by run, which is far quicker than entry by entry.
    """
    n = len(blocks[0])
    for theirs, matrix in halves:
        local = np.searchsorted(unknowns, theirs)
        breaks = (np.diff(local) > 1) | (local[1:] == n)
        runs = []
        for low, high in pairwise([0, *(1 + np.flatnonzero(breaks)).tolist(), len(local)]):
            is_outer = int(local[low] >= n)
            start = int(local[low]) - n * is_outer
            runs.append((slice(low, high), slice(start, start + high - low), is_outer))
        for index, (columns, to_columns, right) in enumerate(runs):
            for rows, to_rows, below in runs[index:]:
                blocks[below + right][to_rows, to_columns] += matrix[rows, columns]
