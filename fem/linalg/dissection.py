"""Solve a brick mesh's equations by nested dissection (George 1973), on LAPACK's dense Cholesky factorisation.

The mesh is halved again and again, and each subdomain is condensed to the nodes that it shares with the rest. No sparse
matrix is ever built: with 81 unknowns an element, building one for CHOLMOD costs more than this whole solve.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, lapack

from ...model.errors import AnalysisError
from .dissection_tree import Subdomain, dissect, elimination_order
from .workspace import workspace

PENALTY_STIFFNESS = 1e60
"""A spring so stiff that its unknown is zero to rounding."""
ENTRIES_PER_NODE_PAIR = 3 * 3


class _Blocks(NamedTuple):
    """The lower triangle of a subdomain's matrix, split between its inner and its interface unknowns."""

    inner: np.ndarray
    coupling: np.ndarray
    interface: np.ndarray


class _Condensed(NamedTuple):
    """A subdomain's interface unknowns, and the lower triangle of its Schur complement on them."""

    unknowns: np.ndarray
    matrix: np.ndarray


class _Factor(NamedTuple):
    """A subdomain's columns of the Cholesky factor: the rows of its inner unknowns, and those of its interface."""

    inner: np.ndarray
    interface: np.ndarray
    diagonal: np.ndarray
    coupling: np.ndarray


class _Run(NamedTuple):
    """Unknowns that are consecutive both in a half's matrix and in a block of its parent's."""

    source: slice
    target: slice
    on_interface: bool


def solve_by_dissection(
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
    subdomains = dissect(cells, centres)
    whole_mesh = subdomains[-1]
    order = elimination_order(cells, subdomains)
    rank = np.argsort(order)
    springs = PENALTY_STIFFNESS * fixed[order].ravel()

    # Fresh memory costs as much as the arithmetic, so the factors fill one array and the rest take turns in two more.
    stack_size = _stack_size(whole_mesh)
    memory = workspace(2 * stack_size + sum(map(_factor_size, subdomains)))
    stack, spare, factor_memory = np.split(memory, [stack_size, 2 * stack_size])
    factorisation = _Factorisation(cells, stiffness, rank, springs, factor_memory)
    factorisation.condense(whole_mesh, stack, spare)

    forces = loads[:, order].reshape(len(loads), -1).T
    displacements = factorisation.solve(forces).T.reshape(loads.shape)[:, rank]
    return np.where(fixed, 0, displacements)


class _Factorisation:
    """The Cholesky factor, built one subdomain at a time. Unknowns are numbered by their node's `rank`."""

    def __init__(
        self,
        cells: np.ndarray,
        stiffness: Callable[[np.ndarray], np.ndarray],
        rank: np.ndarray,
        springs: np.ndarray,
        memory: np.ndarray,
    ) -> None:
        self._cells = cells
        self._stiffness = stiffness
        self._rank = rank
        self._springs = springs
        self._free_memory = memory
        self._factors: list[_Factor] = []

    def condense(self, subdomain: Subdomain, stack: np.ndarray, spare: np.ndarray) -> _Condensed:
        """Eliminate all but the interface, whose matrix is left at the start of `stack`. `spare` is overwritten."""
        halves = []
        unused = spare
        for half in subdomain.halves:
            halves.append(self.condense(half, stack=unused, spare=stack))
            unused = unused[halves[-1].matrix.size :]

        inner = self._unknowns(subdomain.inner)
        interface = self._unknowns(subdomain.interface)
        unknowns = np.concatenate([inner, interface])
        blocks = _Blocks(
            self._allocate(len(inner), len(inner)),
            self._allocate(len(interface), len(inner)),
            _zero_matrix(stack, len(interface), len(interface)),
        )
        if halves:
            for condensed in halves:
                _add_half(blocks, unknowns, condensed)
        else:
            self._assemble_leaf(blocks, unknowns, subdomain.cells, spare)
        return _Condensed(interface, self._eliminate(blocks, inner, interface))

    def solve(self, forces: np.ndarray) -> np.ndarray:
        """Forward and back substitution, for each column of `forces`."""
        x = forces.copy()
        for inner, interface, diagonal, coupling in self._factors:
            x[inner] = blas.dtrsm(1.0, diagonal, x[inner], lower=True)
            x[interface] -= coupling @ x[inner]
        for inner, interface, diagonal, coupling in reversed(self._factors):
            remainder = x[inner] - (x[interface].T @ coupling).T
            x[inner] = blas.dtrsm(1.0, diagonal, remainder, lower=True, trans_a=True)
        return x

    def _unknowns(self, nodes: np.ndarray) -> np.ndarray:
        return (3 * np.sort(self._rank[nodes])[:, None] + np.arange(3)).ravel()

    def _allocate(self, rows: int, columns: int) -> np.ndarray:
        matrix = _zero_matrix(self._free_memory, rows, columns)
        self._free_memory = self._free_memory[matrix.size :]
        return matrix

    def _assemble_leaf(self, blocks: _Blocks, unknowns: np.ndarray, chosen: np.ndarray, spare: np.ndarray) -> None:
        """Fill the blocks from the matrices of the `chosen` cells."""
        size = len(unknowns)
        assembled = _zero_matrix(spare, size, size)
        first_unknowns = np.searchsorted(unknowns, 3 * self._rank[self._cells[chosen]])
        axis_offsets = (size * np.arange(3)[:, None] + np.arange(3)).ravel()
        axis_offsets = np.tile(axis_offsets, first_unknowns.shape[1] ** 2)
        for first, matrix in zip(first_unknowns, self._stiffness(chosen)):
            node_offsets = (size * first[:, None] + first).repeat(ENTRIES_PER_NODE_PAIR)
            np.add.at(assembled.T.ravel(), node_offsets + axis_offsets, matrix.ravel())
        split = len(blocks.inner)
        blocks.inner[:] = assembled[:split, :split]
        blocks.coupling[:] = assembled[split:, :split]
        blocks.interface[:] = assembled[split:, split:]

    def _eliminate(self, blocks: _Blocks, inner: np.ndarray, interface: np.ndarray) -> np.ndarray:
        """Factorise the blocks in place, and return the Schur complement."""
        if not len(inner):
            return blocks.interface
        blocks.inner[np.diag_indices(len(inner))] += self._springs[inner]
        diagonal, failed = lapack.dpotrf(blocks.inner, lower=True, clean=False, overwrite_a=True)
        if failed:
            raise AnalysisError("the stiffness matrix is singular to rounding: the body's proportions are too extreme")
        coupling = blas.dtrsm(1.0, diagonal, blocks.coupling, side=1, lower=True, trans_a=True, overwrite_b=True)
        self._factors.append(_Factor(inner, interface, diagonal, coupling))
        if not len(interface):
            return blocks.interface
        return blas.dsyrk(-1.0, coupling, 1.0, blocks.interface, lower=True, overwrite_c=True)


def _add_half(blocks: _Blocks, unknowns: np.ndarray, half: _Condensed) -> None:
    """Add a half's lower triangle to its parent's blocks. Run by run is far quicker than entry by entry."""
    runs = _consecutive_runs(np.searchsorted(unknowns, half.unknowns), len(blocks.inner))
    for index, columns in enumerate(runs):
        for rows in runs[index:]:
            block = blocks[rows.on_interface + columns.on_interface]  # inner, coupling or interface
            block[rows.target, columns.target] += half.matrix[rows.source, columns.source]


def _consecutive_runs(positions: np.ndarray, inner_count: int) -> list[_Run]:
    """Split rising `positions` among the parent's unknowns at each gap, and where the interface begins."""
    breaks = (np.diff(positions) > 1) | (positions[1:] == inner_count)
    bounds = [0, *(1 + np.flatnonzero(breaks)).tolist(), len(positions)]
    runs = []
    for low, high in pairwise(bounds):
        start = int(positions[low])
        on_interface = start >= inner_count
        if on_interface:
            start -= inner_count
        runs.append(_Run(slice(low, high), slice(start, start + high - low), on_interface))
    return runs


def _factor_size(subdomain: Subdomain) -> int:
    inner, interface = len(subdomain.inner), len(subdomain.interface)
    return ENTRIES_PER_NODE_PAIR * inner * (inner + interface)


def _stack_size(subdomain: Subdomain) -> int:
    """Entries that are enough for either stack while this subdomain is condensed."""
    if not subdomain.halves:
        return ENTRIES_PER_NODE_PAIR * (len(subdomain.inner) + len(subdomain.interface)) ** 2
    first, second = subdomain.halves
    own_result = ENTRIES_PER_NODE_PAIR * len(subdomain.interface) ** 2
    first_result = ENTRIES_PER_NODE_PAIR * len(first.interface) ** 2
    return max(own_result, _stack_size(first), first_result + _stack_size(second))


def _zero_matrix(memory: np.ndarray, rows: int, columns: int) -> np.ndarray:
    """A matrix at the start of `memory`, laid out so that LAPACK can work on it in place."""
    memory[: rows * columns] = 0
    return memory[: rows * columns].reshape(columns, rows).T
