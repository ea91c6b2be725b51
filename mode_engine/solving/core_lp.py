"""Some columns of an LP in HiGHS, with the rows that they are in. The others are at 0."""

import math
import time

import numpy as np

from ..core.arrays import Flags, Floats
from .highs import ANY_PIVOTS, AT_LOWER, BASIC, PRIMAL, Choices, Highs
from .layout import Layout
from .subproblem import Basis, Status

# After pivots for this share of its columns, or so many, the optimum is far. The primal method is then much the faster.
_NEAR_SHARE, _NEAR = 0.1, 600


class CoreLp:
    """It follows the bounds of the `layout` as they change. Its bases, values and duals are those of the whole LP."""

    def __init__(self, layout: Layout, columns: Flags) -> None:
        self._layout, self.columns, matrix = layout, columns, layout.matrix[:, columns]
        self._rows = rows = (np.diff(matrix.indptr) > 0) | (layout.row_lower > 0) | (layout.row_upper < 0)
        self._bounds = layout.lower[columns], layout.upper[columns]
        limits, costs = (layout.row_lower[rows], layout.row_upper[rows]), layout.costs[columns]
        self._highs = Highs(Layout(matrix[rows], *limits, *self._bounds, layout.integer[columns], costs), {})
        self._share, self._pivots = float(columns.mean()), 0
        self.is_whole, self.is_spent = bool(columns.all()), False

    def set_basis(self, basis: Basis) -> None:
        self._highs.set_basis(basis[np.concatenate([self.columns, self._rows])])

    def run(self, choices: Choices, deadline: float) -> Status:
        """The choices must name a simplex strategy. It `is_spent` if it runs out of time or pivots."""
        self._follow_bounds()
        most = min(math.ceil(int(choices.get("simplex_iteration_limit", ANY_PIVOTS)) / self._share), ANY_PIVOTS)
        few = most if self.is_whole else min(most, max(int(_NEAR_SHARE * self.columns.sum()), _NEAR))
        self._pivots = 0
        status = self._run(choices, few, deadline)
        if status is Status.UNKNOWN and few < most:
            status = self._run({**choices, **PRIMAL}, most - self._pivots, deadline)
        self.is_spent = status is Status.UNKNOWN and (self._pivots >= most or time.perf_counter() >= deadline)
        return status

    def pivots(self) -> int:
        """Of the last run. Here and in their limit, each counts for the core's share of a pivot of the whole LP."""
        return math.ceil(self._pivots * self._share)

    def met_cutoff(self) -> bool:
        return self._highs.met_cutoff()

    def basis(self) -> Basis:
        basis = np.repeat(np.array([AT_LOWER, BASIC], dtype=np.int8), [len(self.columns), len(self._rows)])
        basis[np.concatenate([self.columns, self._rows])] = self._highs.basis()
        return basis

    def values(self) -> Floats:
        return _spread(self._highs.solution()[0], self.columns)

    def duals(self) -> Floats:
        return _spread(self._highs.duals(), self._rows)

    def ray(self) -> Floats:
        return _spread(self._highs.ray(), self._rows)

    def _follow_bounds(self) -> None:
        lower, upper = self._layout.lower[self.columns], self._layout.upper[self.columns]
        if (changed := np.flatnonzero((lower != self._bounds[0]) | (upper != self._bounds[1]))).size:
            self._highs.set_bounds(changed, lower[changed], upper[changed])
        self._bounds = lower, upper

    def _run(self, choices: Choices, pivots: int, deadline: float) -> Status:
        self._highs.choose({**choices, "simplex_iteration_limit": pivots})
        status = self._highs.run(deadline - time.perf_counter())
        self._pivots += self._highs.pivots()
        return status


def _spread(values: Floats, places: Flags) -> Floats:
    spread = np.zeros(len(places))
    spread[places] = values
    return spread
