"""How a Problem's design variables hang together, read from the rows that hold nothing else.

A wish has a value for each design variable, or NaN where an LP dive is to decide.
"""

from collections.abc import Callable, Collection
from functools import lru_cache

import numpy as np
from scipy.sparse import csr_array, hstack, vstack

from . import tolerances
from .arrays import Flags, Floats, Ints
from .problem import Problem, for_products

# As in a site, its assignments, and their vehicles.
_LONGEST_CHAIN = 3
# Mutations and local searches make the same few changes again and again.
_CHANGES_KEPT = 500


class Designs:
    """A follower can be above 0 only with a leader, as in `assign <= open`. The rest `lead`."""

    def __init__(self, problem: Problem, fixed: Collection[int]) -> None:
        self.columns = np.flatnonzero(problem.design)
        self.lower, self.upper = np.ceil(problem.lower[self.columns]), np.floor(problem.upper[self.columns])
        self.movable = (self.lower < self.upper) & ~np.isin(self.columns, list(fixed))
        sizes = abs(problem.matrix)
        rows = np.flatnonzero((sizes @ ~problem.design == 0) & (sizes @ problem.design > 0))
        matrix, lower, upper = problem.matrix[rows][:, self.columns], problem.row_lower[rows], problem.row_upper[rows]
        # Each row counts twice, the second time turned round. Sparse, or a zero would meet an infinite bound.
        self._ceilings = np.concatenate([upper, -lower]) + tolerances.FEASIBILITY
        both_ways = vstack([matrix, -matrix])
        self._least_from = csr_array(hstack([both_ways.maximum(0), both_ways.minimum(0)]))
        self._rows_of, equalities = for_products(_pattern(matrix).T), matrix[lower == upper]
        self._partners_of = _links(equalities, equalities)
        sides = ((upper == 0) & np.isinf(lower)).astype(float) - ((lower == 0) & np.isinf(upper))
        gates = csr_array(matrix.multiply(sides[:, None]))
        self._followers_of = _links(gates.minimum(0), gates.maximum(0))
        self.leads: Flags = ~self._followers_of(np.ones(len(self.columns), dtype=bool))
        self._freed_by = lru_cache(_CHANGES_KEPT)(self._dependants)

    def loosened(self, wish: Floats, changed: Flags) -> Floats:
        """Keeps the changed values, and frees those that may have to follow suit."""
        wish = wish.copy()
        wish[self._freed_by(*changed.nonzero()[0].tolist())] = np.nan
        for _ in range(_LONGEST_CHAIN):
            if not (broken := self._broken_rows(wish)).any():
                break
            wish[(self._rows_of @ broken > 0) & ~changed] = np.nan
        return wish

    def _dependants(self, *positions: int) -> Ints:
        changed = np.zeros(len(self.columns), dtype=bool)
        changed[list(positions)] = True
        free = self._with_followers(changed)
        return np.flatnonzero(self._with_followers(free | self._partners_of(free)) & ~changed)

    def _with_followers(self, chosen: Flags) -> Flags:
        for _ in range(_LONGEST_CHAIN):
            if not (new := self._followers_of(chosen) & ~chosen).any():
                break
            chosen = chosen | new
        return chosen

    def _broken_rows(self, wish: Floats) -> Flags:
        extremes = np.where(np.isnan(wish), (self.lower, self.upper), wish).ravel()
        too_high, too_low = (self._least_from @ extremes > self._ceilings).reshape(2, -1)
        return np.asarray(too_high | too_low)


def _pattern(matrix: csr_array) -> csr_array:
    return csr_array(matrix != 0, dtype=float)


def _links(sources: csr_array, targets: csr_array) -> Callable[[Flags], Flags]:
    """Gives the targets of the rows that have a chosen source. Transposing takes longer than both products."""
    rows_of_sources, targets_of_rows = for_products(_pattern(sources)), for_products(_pattern(targets).T)
    return lambda chosen: np.asarray(targets_of_rows @ (rows_of_sources @ chosen) > 0)
