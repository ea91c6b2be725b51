"""How a Problem's design variables hang together, read from the rows that hold nothing else.

A wish has a value for each design variable, or NaN where an LP dive is to decide.
"""

from collections.abc import Callable, Collection
from functools import lru_cache

import numpy as np
from scipy.sparse import csr_array, hstack, vstack

from . import tolerances
from .arrays import Flags, Floats
from .problem import Problem, for_products

# As in a site, its assignments, and their vehicles.
_LONGEST_CHAIN = 3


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

    def loosened(self, wishes: Floats, changed: Flags) -> Floats:
        """Keeps the changed values, and frees those that may have to follow suit. Each wish is a row."""
        free = self._with_followers(changed)
        wishes = np.where(self._with_followers(free | self._partners_of(free)) & ~changed, np.nan, wishes)
        for _ in range(_LONGEST_CHAIN):
            if not (broken := self._broken_rows(wishes)).any():
                break
            wishes[(self._rows_of @ broken > 0).T & ~changed] = np.nan
        return wishes

    def _with_followers(self, chosen: Flags) -> Flags:
        for _ in range(_LONGEST_CHAIN):
            if not (new := self._followers_of(chosen) & ~chosen).any():
                break
            chosen = chosen | new
        return chosen

    def _broken_rows(self, wishes: Floats) -> Flags:
        """With a column for each wish."""
        extremes = np.hstack([np.where(np.isnan(wishes), bound, wishes) for bound in (self.lower, self.upper)])
        too_high, too_low = np.split(self._least_from @ extremes.T > self._ceilings[:, None], 2)
        return np.asarray(too_high | too_low)


@lru_cache(maxsize=1)
def designs_of(problem: Problem, fixed: frozenset[int]) -> Designs:
    return Designs(problem, fixed)


def _pattern(matrix: csr_array) -> csr_array:
    return csr_array(matrix != 0, dtype=float)


def _links(sources: csr_array, targets: csr_array) -> Callable[[Flags], Flags]:
    """Gives the targets of the rows that have a chosen source. Transposing takes longer than both products."""
    rows_of_sources, targets_of_rows = for_products(_pattern(sources)), for_products(_pattern(targets).T)
    return lambda chosen: np.asarray(targets_of_rows @ (rows_of_sources @ chosen.T) > 0).T
