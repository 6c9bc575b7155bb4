"""Linear constraints on the unknowns, imposed by elimination: each makes one unknown depend on others."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from ...linalg.cholesky import compliance, factorise

Terms = dict[int | str, float]
"""A sum: the coefficient of each unknown, by its number, and of each channel's factor, by the channel's name."""

CANCELLED = 1e-9
"""What is left of terms that cancel, over their size: rounding, with a wide margin."""
LEAST_PIVOT = 0.5
"""Over the largest coefficient. The first unknown that reaches it is eliminated, which is stable and stays sparse."""


class ConflictingConstraint(Exception):
    """The constraints so far already settle this sum, and at another value."""


class Elimination:
    """Takes constraints one at a time, in any number and order. Those that repeat earlier ones do no harm."""

    def __init__(self) -> None:
        self._dependent: dict[int | str, Terms] = {}
        self._largest_value = 0.0

    def add(self, coefficients: Terms, value: float = 0.0, channel: str = "") -> bool:
        """Require a sum of unknowns to be `value` times the channel's factor. False if that follows already.

        The coefficients are of the order of 1, and none is zero.
        """
        self._largest_value = max(self._largest_value, abs(value))
        terms = self._substituted(coefficients | {channel: -value} if value else coefficients)
        sizes = {term: abs(coefficient) for term, coefficient in terms.items() if isinstance(term, int)}
        if not sizes:
            if terms:
                raise ConflictingConstraint
            return False
        least = LEAST_PIVOT * max(sizes.values())
        pivot = next(unknown for unknown, size in sizes.items() if size >= least)
        self._dependent[pivot] = {term: -own / terms[pivot] for term, own in terms.items() if term != pivot}
        return True

    def prescribe(self, unknowns: np.ndarray, values: np.ndarray, channel: str) -> np.ndarray:
        """A quick `add` of many single unknowns. It leaves out those that are dependent already, and marks them."""
        self._largest_value = max(self._largest_value, float(np.abs(values).max(initial=0)))
        is_left_out = np.array([unknown in self._dependent for unknown in unknowns.tolist()], bool)
        rows = zip(unknowns[~is_left_out].tolist(), values[~is_left_out].tolist())
        self._dependent |= {unknown: {channel: value} if value else {} for unknown, value in rows}
        return is_left_out

    def constraints(self) -> "Constraints":
        return Constraints(
            {int(unknown): terms and self._substituted(terms) for unknown, terms in self._dependent.items()}
        )

    def _substituted(self, terms: Terms) -> Terms:
        """The same sum, in independent unknowns alone."""
        if self._dependent.keys().isdisjoint(terms):
            return terms
        total: Terms = {}
        for term, coefficient in terms.items():
            parts = self._substituted(self._dependent[term]) if term in self._dependent else {term: 1.0}
            for part, share in parts.items():
                total[part] = total.get(part, 0.0) + coefficient * share
        return {term: own for term, own in total.items() if abs(own) > CANCELLED * self._size_of(term)}

    def _size_of(self, term: int | str) -> float:
        return 1.0 if isinstance(term, int) else self._largest_value


@dataclass(frozen=True)
class Constraints:
    """u = T q + g, where q are the independent unknowns, and g is prescribed."""

    dependent: dict[int, Terms]

    @cached_property
    def _links(self) -> list[tuple[int, int, float]]:
        """The entries of T in the rows of the dependent unknowns."""
        rows = self.dependent.items()
        return [(row, term, share) for row, terms in rows for term, share in terms.items() if isinstance(term, int)]

    @cached_property
    def tied(self) -> np.ndarray:
        """The unknowns that follow others, and those that they follow."""
        return np.unique(np.array([link[:2] for link in self._links], int))

    @cached_property
    def fixed(self) -> np.ndarray:
        """The unknowns that are simply prescribed."""
        return np.array(list(self.dependent.keys() - set(self.tied.tolist())), int)

    def prescribed(self, channels: tuple[str, ...], shape: tuple[int, ...]) -> np.ndarray:
        """g, as [unknown, load case]. The channels' cases come first."""
        values = np.zeros(shape)
        for index, channel in enumerate(channels):
            values[list(self.dependent), index] = [terms.get(channel, 0.0) for terms in self.dependent.values()]
        return values

    def factorise(self, lower: sparse.sparray, equations: np.ndarray) -> Callable[[np.ndarray, np.ndarray], np.ndarray]:
        """u against f and g, from Tᵀ K T q = Tᵀ (f - K g), for a system with the tied unknowns and not the fixed ones.

        `lower` is K's lower triangle, and `equations` has each unknown's number in the system.
        """
        if not self._links:
            solve = factorise(lower)
            return lambda forces, g: solve(forces)
        stiffness = lower + sparse.tril(lower, -1).T
        T = self._transformation(equations, lower.shape[0])
        solve = factorise(T.T @ stiffness @ T)
        return lambda forces, g: T @ solve(T.T @ (forces - stiffness @ g)) + g

    def compliance(self, lower: sparse.sparray, equations: np.ndarray, movements: sparse.csr_array) -> np.ndarray:
        """B K⁻¹ Bᵀ under the constraints, for the same system."""
        if not self._links:
            return compliance(lower, movements)
        T = self._transformation(equations, lower.shape[0])
        return compliance(T.T @ (lower + sparse.tril(lower, -1).T) @ T, (movements @ T).tocsr())

    def _transformation(self, equations: np.ndarray, size: int) -> sparse.csc_array:
        followers, leaders, shares = map(np.array, zip(*self._links))
        links = sparse.csc_array((shares, (equations[followers], equations[leaders])), shape=(size, size))
        independent = np.setdiff1d(np.arange(size), equations[followers])
        return (sparse.eye_array(size, format="csc") + links)[:, independent]
